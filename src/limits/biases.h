/* What a fit's form leaves out. Each effect is known for every ensemble, exactly or roughly. Put
 * through the fit, it shows the bias of the limit, even when no degree of freedom is left for a
 * chi2. A bias of more than one error raises an alarm. */
#ifndef TEK_LIMITS_BIASES_H
#define TEK_LIMITS_BIASES_H

#include "limits/fit.h"

/* The numbers are NaN where the effect is not known. */
typedef struct {
    double size;         /* for the step and the size, that at one loop */
    double errors;       /* the bias over the limit's error */
    double plain_errors; /* the bias at one loop over its error without controls */
    int ensemble;        /* the one that adds most to it */
    bool is_certain;     /* it raises the alarm whatever its size */
} tek_bias;

tek_bias tek_size_bias(const tek_fitting *fitting, tek_estimate limit);

/* Marks the real part of a measured limit. With `counts`, the health lines will speak of it.
 * Returns the bias at one loop that is known exactly, but too small for an alarm. */
double tek_judge_biases(const tek_fitting *fitting, bool counts);

/* Adds a health line for each bias that was judged. */
void tek_check_biases(tek_extrapolation *extrapolation);

#endif
