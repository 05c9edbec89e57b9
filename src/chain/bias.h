/* The bias that a finite step size leaves in a run without a Metropolis test. */
#ifndef TEK_CHAIN_BIAS_H
#define TEK_CHAIN_BIAS_H

#include "observables/observable.h"

/* The one-loop coefficient that a run converges to: exact, step-size bias included. It is NaN for a
 * component whose one-loop value is not known. */
double tek_component_one_loop_with_bias(const tek_dataset *dataset, int index);
double tek_one_loop_with_bias(const tek_parameters *parameters, tek_loop loop);

/* The likely size of the bias in each order of a component, into bias[dataset->orders]. `values`
 * holds the component's measured orders; NULL stands for those of a typical plaquette.
 *
 * Order 2 is exact. The higher ones come from measurements on loops, and are NaN for anything else,
 * for an integrator that has not been measured, and in a biased non-perturbative run. */
void tek_likely_step_bias(const tek_dataset *dataset, int index, const double *values,
                          double *bias);

#endif
