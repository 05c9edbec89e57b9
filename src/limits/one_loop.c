#include "limits/one_loop.h"

#include <math.h>

/* The exact values are no more precise than this. */
static const double resolution = 1e-11;

/* A non-perturbative loop is 1 - W_1 lambda. */
static double one_loop_factor(const tek_component_estimate *estimate)
{
    const tek_parameters *parameters = estimate->parent->dataset->parameters;
    return tek_is_perturbative(parameters) ? 1
           : estimate->component.negated   ? -parameters->lambda
                                           : parameters->lambda;
}

/* At one loop itself, a miss that only the controls have made visible goes into the error instead:
 * see limits/limit.c. A higher order has no exact value to miss. It is in doubt when the miss
 * stands out of the noise of one loop without controls, which is like its own noise; or when l
 * times the relative miss exceeds its relative error, as it would if W_l were a product of l
 * one-loop factors. */
static void judge(tek_miss *miss, const tek_extrapolation *extrapolation, tek_target target,
                  const double *weights, tek_estimate estimate)
{
    double plain_error = 0, one_loop = 0;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        if (weights[i] != 0) {
            const tek_coefficient *lowest =
                &target.subject->in[i]->coefficients[target.order < 2 ? 0 : 2];
            plain_error = hypot(plain_error, weights[i] * lowest->real.error);
            one_loop = fmax(one_loop, fabs(target.subject->one_loop[i]));
        }
    }
    double size = fabs(miss->size);
    if (isnan(size) || !(estimate.error > 0)) {
        miss->errors = miss->plain_errors = NAN;
    } else if (size > resolution) {
        miss->plain_errors = size / plain_error;
        miss->errors = size / estimate.error;
        if (target.order == 2) {
            miss->errors = fmin(miss->errors, miss->plain_errors);
        } else if (target.order > 2 && one_loop > 0) {
            miss->errors = fmax(miss->plain_errors, miss->errors * 0.5 * target.order *
                                                        fabs(estimate.value) / one_loop);
        }
    }
}

tek_miss tek_step_bias_left(const tek_extrapolation *extrapolation, tek_target target,
                            const double *weights, tek_estimate estimate)
{
    tek_miss miss = {0};
    double largest = -1;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        if (weights[i] == 0) {
            continue;
        }
        double part =
            weights[i] * target.subject->one_loop_bias[i] * one_loop_factor(target.subject->in[i]);
        miss.size += part;
        miss.ensemble = fabs(part) > largest ? i : miss.ensemble;
        largest = fmax(largest, fabs(part));
    }
    judge(&miss, extrapolation, target, weights, estimate);
    return miss;
}

tek_miss tek_size_effect_left(const tek_extrapolation *extrapolation, tek_target target,
                              const double *weights, tek_estimate estimate)
{
    tek_miss miss = {.size = -target.subject->one_loop_limit};
    for (int i = extrapolation->ensemble_count - 1; i >= 0; i--) {
        if (weights[i] != 0) {
            miss.size += weights[i] * target.subject->one_loop[i];
            miss.ensemble = i;
        }
    }
    miss.size *= one_loop_factor(target.subject->in[0]);
    judge(&miss, extrapolation, target, weights, estimate);
    return miss;
}
