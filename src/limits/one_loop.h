/* One loop is known exactly at every size and step size. Put through a fit, it shows what the fit's
 * form leaves out, even when no degree of freedom is left for a chi2. */
#ifndef TEK_LIMITS_ONE_LOOP_H
#define TEK_LIMITS_ONE_LOOP_H

#include "limits/extrapolation.h"

/* Both numbers are NaN where one loop is not known. */
typedef struct {
    double size;         /* of the miss at one loop */
    double errors;       /* by how many of its errors that puts the result in doubt */
    double plain_errors; /* the miss over the one-loop error without controls */
    int ensemble;        /* the one that adds most to it */
} tek_miss;

/* Each is for the result `estimate` = sum_i weights[i] * (the target in ensemble i). */
tek_miss tek_step_bias_left(const tek_extrapolation *extrapolation, tek_target target,
                            const double *weights, tek_estimate estimate);
tek_miss tek_size_effect_left(const tek_extrapolation *extrapolation, tek_target target,
                              const double *weights, tek_estimate estimate);

#endif
