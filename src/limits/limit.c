#include "limits/limit.h"

#include <math.h>
#include <string.h>

#include "limits/plaquette.h"
#include "limits/points.h"

static tek_limit unfitted(void)
{
    return (tek_limit){.slope = {NAN, NAN},
                       .shifts[TEK_OTHER_RANGE] = NAN,
                       .step_bias.errors = NAN,
                       .size_effect.errors = NAN,
                       .flux_effect.errors = NAN,
                       .truncation.errors = NAN};
}

double tek_total_error(const tek_limit *limit)
{
    return hypot(limit->estimate.error, isnan(limit->systematic) ? 0 : limit->systematic);
}

static void mark_if(tek_limit *limit, bool applies, const char *check)
{
    if (applies) {
        tek_alarms_add(&limit->alarms, check);
    }
}

/* Fits the curve, and takes one of its terms as the result. */
static void fit(tek_limit *limit, int term)
{
    tek_curve *curve = &limit->curve;
    tek_curve_fit(curve);
    limit->estimate = curve->terms[term].coefficient;
    limit->chi2 = curve->chi2;
    limit->dof = curve->dof;
    limit->probability = curve->probability;
    memcpy(limit->weights, curve->response[term], sizeof limit->weights);
}

static void inherit_marks(tek_limit *limit, tek_target target)
{
    for (int i = 0; i < limit->curve.point_count; i++) {
        if (!limit->curve.points[i].left_out) {
            const tek_coefficient *coefficient = tek_target_coefficient(target, i);
            limit->inexact |= coefficient->inexact;
            tek_alarms_inherit(&limit->alarms, &coefficient->alarms);
        }
    }
}

/* The controls make one loop so precise that no simple form fits it. What the form leaves out is
 * known exactly there. So that goes into the error, and the chi2 is that of the noise alone. */
static void allow_for_exact_values(tek_limit *limit, const tek_extrapolation *extrapolation,
                                   tek_target target)
{
    const tek_miss *misses[] = {&limit->step_bias, &limit->size_effect};
    for (int i = 0; i < 2; i++) {
        limit->known_miss += misses[i]->errors <= 1 ? fabs(misses[i]->size) : 0;
    }
    limit->estimate.error = hypot(limit->estimate.error, limit->known_miss);

    tek_curve noise = limit->curve;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        noise.points[i].y.value -= target.subject->one_loop[i] + target.subject->one_loop_bias[i];
    }
    for (int a = 0; a < noise.term_count; a++) {
        noise.terms[a].coefficient.value = 0;
    }
    tek_curve_fit(&noise);
    if (!isnan(limit->probability) && !isnan(noise.chi2)) {
        limit->chi2 = limit->curve.chi2 = noise.chi2;
        limit->dof = limit->curve.dof = noise.dof;
        limit->probability = limit->curve.probability = noise.probability;
    }
}

/* What follows from the weights, for a fit to `target`. */
static void finish(tek_limit *limit, const tek_extrapolation *extrapolation, tek_target target)
{
    double variance = 0, plain_variance = 0;
    for (int i = 0; i < limit->curve.point_count; i++) {
        const tek_point *point = &limit->curve.points[i];
        if (!point->left_out) {
            double part = pow(limit->weights[i] * point->y.error, 2);
            variance += part;
            plain_variance +=
                part * (target.imaginary ? 1 : tek_target_coefficient(target, i)->best.gain);
            limit->fixed |= tek_target_vanishes(target, i);
        }
    }
    limit->gain = plain_variance / variance;
    for (int v = 0; v < TEK_VARIATIONS; v++) {
        limit->systematic = hypot(limit->systematic, limit->shifts[v]);
    }
    if (!target.imaginary) {
        limit->step_bias =
            tek_step_bias_left(extrapolation, target, limit->weights, limit->estimate);
        mark_if(limit, limit->step_bias.errors > 1, "step_bias");
    }
    if (target.order == 2 && !target.imaginary && limit->gain > 1) {
        allow_for_exact_values(limit, extrapolation, target);
    }
    mark_if(limit, limit->probability < extrapolation->least_probability, "chi2");
    inherit_marks(limit, target);
}

static tek_limit fit_group(const tek_extrapolation *extrapolation, tek_group group,
                           tek_target target)
{
    const tek_extrapolation_options *options = &extrapolation->options;
    tek_limit limit = unfitted();
    tek_gather_points(&limit.curve, extrapolation, group, target);
    tek_pose_step_limit(&limit.curve, group,
                        options->variable == TEK_IN_STEPS ? options->degree : 1);
    fit(&limit, 0);
    if (limit.curve.term_count > 1) {
        limit.slope = limit.curve.terms[1].coefficient;
    }
    finish(&limit, extrapolation, target);
    return limit;
}

static tek_target real_part(tek_target target)
{
    target.imaginary = false;
    return target;
}

tek_limit tek_group_limit(const tek_extrapolation *extrapolation, tek_group group,
                          tek_target target)
{
    tek_limit limit = fit_group(extrapolation, group, target);
    if (target.imaginary) {
        const tek_limit real = fit_group(extrapolation, group, real_part(target));
        tek_alarms_inherit(&limit.alarms, &real.alarms);
    }
    return limit;
}

/* Fitting all ensembles at once is the same as fitting the groups' limits, except that the chi2
 * then holds those of the groups. Unless they share a term, these are taken out again. */
static void account_for_groups(tek_limit *limit, const tek_extrapolation *extrapolation,
                               tek_target target)
{
    bool shared = tek_limit_runs(extrapolation, target);
    for (int a = 0; a < limit->curve.term_count; a++) {
        shared |= limit->curve.terms[a].step_power > 0 && limit->curve.terms[a].group == TEK_EVERY;
    }
    for (int g = 0; g < extrapolation->group_count && !isnan(limit->chi2); g++) {
        tek_group group = extrapolation->groups[g];
        if (group.count < 2 || limit->curve.points[group.first].left_out) {
            continue;
        }
        tek_limit own = fit_group(extrapolation, group, target);
        mark_if(limit, tek_alarms_have(&own.alarms, "chi2"), "chi2");
        if (!shared) {
            limit->dof -= own.dof;
            limit->chi2 = limit->dof > 0 ? fmax(limit->chi2 - own.chi2, 0) : 0;
        }
    }
}

static void fit_in_lambda(tek_limit *limit, const tek_extrapolation *extrapolation,
                          tek_target target)
{
    const tek_subject *subject = target.subject;
    int degree = extrapolation->options.degree, wanted = target.order / 2 - 1;
    tek_curve *curve = &limit->curve;
    for (int ell = 1; ell <= degree; ell++) {
        const tek_fixed_coefficient *given =
            tek_find_fixed(&extrapolation->options, subject->component->name, ell);
        double value = ell == 1 ? subject->one_loop[0] : given ? given->value : 0;
        tek_curve_add_power(curve, ell);
        curve->terms[ell - 1].fixed = ell == 1 || (given && !target.imaginary);
        curve->terms[ell - 1].coefficient.value = target.imaginary ? 0 : value;
    }
    tek_pose_groups(curve, extrapolation, tek_fitted_target(extrapolation, target));
    for (int i = 0; i < curve->point_count; i++) {
        curve->points[i].y.value = !target.imaginary - curve->points[i].y.value;
    }
    fit(limit, wanted);
    for (int i = 0; i < curve->point_count; i++) {
        limit->weights[i] *= -1;
    }
    limit->fixed = curve->terms[wanted].fixed;
    if (!limit->fixed) {
        tek_curve longer = *curve;
        tek_curve_add_power(&longer, degree + 1);
        tek_curve_fit(&longer);
        limit->shifts[TEK_OTHER_RANGE] =
            longer.terms[wanted].coefficient.value - limit->estimate.value;
    }
}

bool tek_subject_outgrows(const tek_subject *subject, int n)
{
    tek_loop extent = subject->component->extent;
    int side = extent.r > extent.t ? extent.r : extent.t;
    return side * side >= n;
}

static void fit_powers_of_n(tek_limit *limit, const tek_extrapolation *extrapolation,
                            tek_target target)
{
    tek_pose_sizes(&limit->curve, extrapolation, target, false);
    fit(limit, 0);
    limit->slope = limit->curve.terms[1].coefficient;
    tek_curve rest = {0};
    if (tek_pose_sizes(&rest, extrapolation, target, true) > extrapolation->options.degree) {
        tek_curve_fit(&rest);
        limit->shifts[TEK_OTHER_RANGE] = rest.terms[0].coefficient.value - limit->estimate.value;
    }
    if (target.imaginary) {
        return;
    }
    limit->size_effect =
        tek_size_effect_left(extrapolation, target, limit->weights, limit->estimate);
    mark_if(limit, limit->size_effect.errors > 1, "size_law");
    for (int i = 0; limit->estimate.error > 0 && i < limit->curve.point_count; i++) {
        mark_if(limit,
                tek_point_is_fitted(&limit->curve, i) &&
                    tek_subject_outgrows(target.subject, extrapolation->ensembles[i]->parameters.n),
                "size_law");
    }
    const tek_plaquette_fit *running = target.subject->plaquette;
    mark_if(limit, running && target.order % 2 == 0 && running->needs_logarithms[target.order / 2],
            "logarithms");
}

bool tek_limit_runs(const tek_extrapolation *extrapolation, tek_target target)
{
    return extrapolation->options.model == TEK_RUNNING_MODEL && !target.imaginary &&
           target.order % 2 == 0;
}

static void read_running_fit(tek_limit *limit, tek_target target)
{
    const tek_plaquette_fit *fits = target.subject->plaquette;
    int ell = target.order / 2;
    tek_running_order order = tek_running_fit_order(fits->full, ell);
    limit->estimate = order.limit;
    limit->slope = order.slope;
    limit->chi2 = order.chi2;
    limit->dof = order.dof;
    limit->probability = order.probability;
    limit->curve = fits->curves[ell];
    memcpy(limit->weights, order.weights, sizeof limit->weights);
    memcpy(limit->curve.leverage, order.leverage, sizeof order.leverage);
    for (int a = 2; a < limit->curve.term_count; a++) {
        limit->curve.terms[a].coefficient = tek_running_fit_term(fits->full, ell, a);
    }
    tek_curve plain = fits->curves[ell];
    tek_curve_fit(&plain);
    const tek_running_fit *fewer = fits->without_smallest ? fits->without_smallest : fits->full;
    const double varied[TEK_VARIATIONS] = {
        [TEK_OTHER_RANGE] = tek_running_fit_at(fewer, ell, 0, NULL).value,
        [TEK_WITHOUT_B2] = tek_running_fit_at(fits->without_b2, ell, 0, NULL).value,
        [TEK_WITHOUT_RUNNING] = plain.terms[0].coefficient.value};
    for (int v = 0; v < TEK_VARIATIONS; v++) {
        limit->shifts[v] = varied[v] - order.limit.value;
    }
    for (int other = 1; other <= TEK_MAX_ELL; other++) {
        if (order.depends_on[other]) {
            inherit_marks(limit, (tek_target){.subject = target.subject, .order = 2 * other});
        }
    }
}

/* The systematic error of a fit in lambda is meant to cover its truncation, and may not. */
static void judge_form(tek_limit *limit, const tek_extrapolation *extrapolation, tek_target target)
{
    if (extrapolation->options.variable == TEK_IN_N) {
        limit->flux_effect =
            tek_flux_effect_left(extrapolation, target, limit->weights, limit->estimate.error);
        mark_if(limit, limit->flux_effect.errors > 1, "flux");
    } else if (extrapolation->options.variable == TEK_IN_LAMBDA && !limit->fixed) {
        limit->truncation =
            tek_truncation_left(extrapolation, target, limit->weights, tek_total_error(limit));
        mark_if(limit, limit->truncation.errors > 1 || isnan(limit->systematic), "truncation");
    }
}

static tek_limit fit_all(const tek_extrapolation *extrapolation, tek_target target)
{
    tek_limit limit = unfitted();
    switch (extrapolation->options.variable) {
    case TEK_IN_STEPS:
        return fit_group(extrapolation, extrapolation->groups[0], target);
    case TEK_IN_N:
        if (tek_limit_runs(extrapolation, target)) {
            read_running_fit(&limit, target);
        } else {
            fit_powers_of_n(&limit, extrapolation, target);
        }
        break;
    case TEK_IN_FLUX:
        tek_curve_add_power(&limit.curve, 0);
        tek_pose_groups(&limit.curve, extrapolation, target);
        fit(&limit, 0);
        limit.probability = NAN; /* a dependence on k is a finding, not a fault */
        break;
    case TEK_IN_LAMBDA:
        fit_in_lambda(&limit, extrapolation, target);
        break;
    }
    finish(&limit, extrapolation, tek_fitted_target(extrapolation, target));
    account_for_groups(&limit, extrapolation, tek_fitted_target(extrapolation, target));
    if (!target.imaginary) {
        judge_form(&limit, extrapolation, target);
    }
    return limit;
}

tek_limit tek_extrapolation_limit(const tek_extrapolation *extrapolation, tek_target target)
{
    tek_limit limit = fit_all(extrapolation, target);
    if (target.imaginary) {
        const tek_limit real = fit_all(extrapolation, real_part(target));
        tek_alarms_inherit(&limit.alarms, &real.alarms);
    }
    if (limit.fixed) {
        limit.alarms.count = 0;
    }
    return limit;
}

tek_estimate tek_limit_at(const tek_extrapolation *extrapolation, tek_target target,
                          const tek_limit *limit, double x)
{
    return tek_limit_runs(extrapolation, target)
               ? tek_running_fit_at(target.subject->plaquette->full, target.order / 2, x, NULL)
               : tek_curve_at(&limit->curve, (tek_point){.x = x, .group = TEK_EVERY});
}

void tek_limit_deviations(double *deviations, const tek_extrapolation *extrapolation,
                          tek_target target, const tek_limit *limit)
{
    if (tek_limit_runs(extrapolation, target)) {
        tek_running_fit_at(target.subject->plaquette->full, target.order / 2, 0, deviations);
        return;
    }
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        double weight = limit->weights[i];
        if (weight != 0) {
            tek_point_deviations(deviations, tek_fitted_target(extrapolation, target), i);
        }
        for (int s = target.subject->first_sample[i]; s < target.subject->first_sample[i + 1];
             s++) {
            deviations[s] = weight != 0 ? weight * deviations[s] : 0;
        }
    }
}

double tek_extrapolation_exact(const tek_extrapolation *extrapolation, tek_target target)
{
    if (target.order != 2) {
        return NAN;
    }
    return extrapolation->options.variable == TEK_IN_N ? target.subject->one_loop_limit
                                                       : target.subject->one_loop[0];
}
