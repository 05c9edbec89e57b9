/* What a fit's form leaves out. Each effect is known for every ensemble, exactly or roughly. Put
 * through the fit, it shows the bias of the result, even when no degree of freedom is left for a
 * chi2. */
#ifndef TEK_LIMITS_APPROXIMATIONS_H
#define TEK_LIMITS_APPROXIMATIONS_H

#include "limits/extrapolation.h"

/* The numbers are NaN where the effect is not known. */
typedef struct {
    double size;         /* of the miss; for the step and the size, at one loop */
    double errors;       /* by how many of its errors that puts the result in doubt */
    double plain_errors; /* the miss at one loop over its error without controls */
    int ensemble;        /* the one that adds most to it */
} tek_miss;

/* Each is for a result sum_i weights[i] * (the target in ensemble i). */

/* From the exact bias at one loop, and the likely one of chain/bias.h at the target's order. */
tek_miss tek_step_bias_left(const tek_extrapolation *extrapolation, tek_target target,
                            const double *weights, tek_estimate estimate);

/* From the exact one-loop values. */
tek_miss tek_size_effect_left(const tek_extrapolation *extrapolation, tek_target target,
                              const double *weights, tek_estimate estimate);

/* From the two-loop plaquette of model/flux.h. */
tek_miss tek_flux_effect_left(const tek_extrapolation *extrapolation, tek_target target,
                              const double *weights, double error);

/* From the plaquette's series beyond the degree of a fit in lambda. */
tek_miss tek_truncation_left(const tek_extrapolation *extrapolation, tek_target target,
                             const double *weights, double error);

#endif
