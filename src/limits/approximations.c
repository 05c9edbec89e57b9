#include "limits/approximations.h"

#include <math.h>

#include "chain/bias.h"
#include "chain/scheme.h"
#include "model/flux.h"
#include "model/twist.h"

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

/* effects[i] is what ensemble i holds of the effect. Only the size and the ensemble are set. */
static tek_miss put_through(const tek_extrapolation *extrapolation, const double *weights,
                            const double *effects)
{
    tek_miss miss = {0};
    double largest = -1;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        if (weights[i] != 0) {
            const double part = weights[i] * effects[i];
            miss.size += part;
            miss.ensemble = fabs(part) > largest ? i : miss.ensemble;
            largest = fmax(largest, fabs(part));
        }
    }
    return miss;
}

static tek_miss in_errors(tek_miss miss, double error)
{
    miss.errors = error > 0 ? fabs(miss.size) / error : (double)NAN;
    return miss;
}

/* The likely bias has no sign, so those of different integrators must not cancel. */
static tek_miss likely_step_bias_left(const tek_extrapolation *extrapolation, tek_target target,
                                      const double *weights, double error)
{
    tek_miss all = {0};
    for (int integrator = 0; integrator < tek_integrator_count(); integrator++) {
        double bias[TEK_MAX_ENSEMBLES];
        for (int i = 0; i < extrapolation->ensemble_count; i++) {
            bias[i] = (int)extrapolation->ensembles[i]->parameters.integrator == integrator
                          ? target.subject->whole->likely_bias[i][target.order]
                          : 0;
        }
        const tek_miss own = put_through(extrapolation, weights, bias);
        all.ensemble = fabs(own.size) > all.size ? own.ensemble : all.ensemble;
        all.size += fabs(own.size);
    }
    return in_errors(all, error);
}

tek_miss tek_step_bias_left(const tek_extrapolation *extrapolation, tek_target target,
                            const double *weights, tek_estimate estimate)
{
    double bias[TEK_MAX_ENSEMBLES];
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        bias[i] = target.subject->one_loop_bias[i] * one_loop_factor(target.subject->in[i]);
    }
    tek_miss miss = put_through(extrapolation, weights, bias);
    judge(&miss, extrapolation, target, weights, estimate);
    if (target.order != 2 || isnan(miss.size)) {
        const tek_miss likely =
            likely_step_bias_left(extrapolation, target, weights, estimate.error);
        miss.ensemble = likely.errors > miss.errors ? likely.ensemble : miss.ensemble;
        miss.errors = fmax(miss.errors, likely.errors);
    }
    return miss;
}

tek_miss tek_size_effect_left(const tek_extrapolation *extrapolation, tek_target target,
                              const double *weights, tek_estimate estimate)
{
    tek_miss miss = put_through(extrapolation, weights, target.subject->one_loop);
    miss.size =
        (miss.size - target.subject->one_loop_limit) * one_loop_factor(target.subject->in[0]);
    judge(&miss, extrapolation, target, weights, estimate);
    return miss;
}

/* The plaquette's finite-size term at l loops over that at two: f_l / W_l grows about like l. */
static double finite_size_growth(int ell)
{
    return ell < 2 ? 0 : ell / 2.0 * tek_typical_plaquette(ell) / tek_typical_plaquette(2);
}

/* This is exact for the plaquette at two loops. Any other result is taken to feel the flux in
 * proportion to its finite-size term at one loop, which for the plaquette is 1/8N^2. */
tek_miss tek_flux_effect_left(const tek_extrapolation *extrapolation, tek_target target,
                              const double *weights, double error)
{
    const tek_subject *subject = target.subject;
    const tek_parameters *common = &extrapolation->common;
    double growth = target.order % 2 == 0 ? finite_size_growth(target.order / 2) : 0;
    for (int ell = 2; !tek_is_perturbative(common) && ell <= TEK_TRUSTED_LOOPS; ell++) {
        growth += finite_size_growth(ell) * pow(common->lambda, ell);
    }
    double effects[TEK_MAX_ENSEMBLES] = {0}, group_weights[TEK_MAX_ENSEMBLES] = {0};
    for (int g = 0; g < extrapolation->group_count; g++) {
        const tek_group group = extrapolation->groups[g];
        const tek_parameters *parameters = tek_group_parameters(extrapolation, group);
        effects[group.first] = growth * 8 *
                               (subject->one_loop_limit - subject->one_loop[group.first]) *
                               tek_flux_effect(tek_box_size(parameters->n), parameters->flux);
        for (int i = group.first; i < group.first + group.count; i++) {
            group_weights[group.first] += weights[i];
        }
    }
    return in_errors(put_through(extrapolation, group_weights, effects), growth > 0 ? error : 0);
}

/* A larger loop is taken to have the plaquette's series, scaled by its one-loop coefficient. */
tek_miss tek_truncation_left(const tek_extrapolation *extrapolation, tek_target target,
                             const double *weights, double error)
{
    enum { MEASURED_LOOPS = 35 };
    double rest[TEK_MAX_ENSEMBLES] = {0};
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        for (int ell = extrapolation->options.degree + 1; ell <= MEASURED_LOOPS; ell++) {
            rest[i] += fmax(8 * target.subject->one_loop[i], 1) * tek_typical_plaquette(ell) *
                       pow(extrapolation->ensembles[i]->parameters.lambda, ell);
        }
    }
    return in_errors(put_through(extrapolation, weights, rest), error);
}
