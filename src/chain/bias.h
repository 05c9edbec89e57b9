/* The bias that a finite step size leaves in a run without a Metropolis test. */
#ifndef TEK_CHAIN_BIAS_H
#define TEK_CHAIN_BIAS_H

#include "observables/observable.h"

/* The one-loop coefficient that a run converges to: exact, step-size bias included. It is NaN for a
 * component whose one-loop value is not known. */
double tek_component_one_loop_with_bias(const tek_dataset *dataset, int index);
double tek_one_loop_with_bias(const tek_parameters *parameters, tek_loop loop);

/* The plaquette's W_l at infinite N: analytic up to three loops (hep-lat/9801003), and beyond that
 * a fit to docs/results/high_limit.csv. It is within a quarter from N = 16 on. */
double tek_typical_plaquette(int l);

/* The measured share by which the step size changes it, for l >= 2; NaN if that is not known. */
double tek_relative_step_bias(const tek_parameters *parameters, int l);

/* An effect at finite coupling is estimated from this many terms of its series. */
enum { TEK_TRUSTED_LOOPS = 4 };

/* The likely size of the bias in each order of a component, into bias[dataset->orders]. `values`
 * holds the component's measured orders; NULL stands for those of a typical plaquette.
 *
 * Order 2 is exact. The higher ones, and the bias at finite coupling, come from measurements on
 * loops. A component without a known one-loop value is taken to have the plaquette's relative bias.
 * Anything else is NaN, as it is for an integrator that has not been measured. */
void tek_likely_step_bias(const tek_dataset *dataset, int index, const double *values,
                          double *bias);

#endif
