/* Running a fit: each number of a result once, with its variations and its groups' own limits. */
#include <string.h>

#include "base/error.h"
#include "limits/biases.h"
#include "limits/steps.h"

/* Returns the term that is the limit, or -1. */
static int fit_variation(tek_curve *curve, const tek_extrapolation *extrapolation,
                         tek_target target, int variation)
{
    tek_gather_points(curve, extrapolation, target);
    const int term = target.result->fits->fit->pose(curve, extrapolation, target, variation);
    if (term >= 0) {
        tek_curve_fit(curve);
    }
    return term;
}

static void fit_group(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                      int group)
{
    const int first = extrapolation->groups[group].first;
    tek_gather_points(curve, extrapolation, target);
    for (int i = 0; i < curve->point_count; i++) {
        curve->points[i].left_out = curve->points[i].group != first;
    }
    tek_curve_add_power(curve, 0);
    tek_add_step_terms(curve, first, 1);
    tek_curve_fit(curve);
}

/* A fit in lambda turns the sign of a loop's points. */
int tek_fit_curve(tek_fitting *fitting)
{
    const tek_extrapolation *extrapolation = fitting->extrapolation;
    const int term = fit_variation(&fitting->curve, extrapolation, fitting->target, TEK_MAIN_FIT);
    const bool is_turned = extrapolation->fit->variable->varies_lambda;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        fitting->weights[i] =
            fitting->curve.response[term][i] * tek_series_sign(fitting->target.result, is_turned);
    }
    return term;
}

/* Makes the limit's number from a term of the fitted curve. */
static void take_term(tek_fitting *fitting, int term, bool keeps_samples)
{
    const tek_sampling *sampling = &fitting->extrapolation->table.sampling;
    const tek_target fitted = tek_fitted_target(fitting->extrapolation, fitting->target);
    const tek_curve *curve = &fitting->curve;
    const tek_estimate coefficient = curve->terms[term].coefficient;
    tek_limit *limit = fitting->limit;
    tek_term terms[TEK_MAX_ENSEMBLES];
    int count = 0;
    bool has_samples = false;
    limit->is_fixed = curve->terms[term].fixed;
    for (int i = 0; i < curve->point_count; i++) {
        if (!curve->points[i].left_out) {
            terms[count] = (tek_term){tek_point_number(fitted, i), i, fitting->weights[i]};
            has_samples |= terms[count].number->changes != NULL;
            limit->is_fixed |= tek_is_exact(terms[count++].number);
        }
    }
    *limit->number = (tek_number){.estimate = coefficient, .dof = INFINITY};
    if (keeps_samples && has_samples && coefficient.error > 0) {
        *limit->number =
            tek_weighted_sum(sampling, terms, count, curve->leverage, tek_new_changes(sampling, 1));
        limit->number->value = coefficient.value;
    }
}

static void vary(tek_fitting *fitting)
{
    const tek_extrapolation *extrapolation = fitting->extrapolation;
    const tek_sampling *sampling = &extrapolation->table.sampling;
    tek_limit *limit = fitting->limit;
    limit->systematic = sampling->variations > 0 ? 0 : NAN;
    for (int v = 0; v < sampling->variations; v++) {
        tek_curve curve;
        const int term = fit_variation(&curve, extrapolation, fitting->target, v);
        const double shift =
            term < 0 ? (double)NAN : curve.terms[term].coefficient.value - limit->number->value;
        limit->systematic = hypot(limit->systematic, shift);
        if (limit->number->changes) {
            limit->number->changes[sampling->samples + v] = shift;
        }
    }
}

/* A bias that is known goes into the error, as the last sample of all. */
static void add_known_bias(const tek_fitting *fitting, double bias)
{
    const tek_sampling *sampling = &fitting->extrapolation->table.sampling;
    tek_number *number = fitting->limit->number;
    if (tek_is_exact(number) && bias != 0) {
        number->changes = tek_new_changes(sampling, 1);
    }
    number->error = hypot(number->error, bias);
    if (number->changes && bias != 0) {
        number->changes[sampling->samples - 1] = bias;
        sampling->weights[sampling->samples - 1] = 1;
    }
}

/* `of_limits` is what the formula gives for the limits. An order that is exact in the ensembles is
 * exact there too. If the formula has N in it that is not known, and the error is how far the fit
 * of the exact points moves in its variation, or else away from them. */
static void finish_derived(tek_fitting *fitting, tek_number of_limits)
{
    tek_limit *limit = fitting->limit;
    const tek_curve *curve = &fitting->curve;
    limit->number->marks |=
        of_limits.marks & ~tek_alarm_mark("chi2") & ~tek_alarm_mark("flow_times");
    if (!tek_is_exact(limit->number) || fitting->extrapolation->fit->variable->varies_lambda) {
        return;
    }
    if (tek_is_exact(&of_limits)) {
        limit->number->value = of_limits.value;
        limit->slope = (tek_estimate){NAN, NAN};
    } else {
        const double last = curve->points[curve->point_count - 1].y.value,
                     value = limit->number->value;
        const double bias = isnan(limit->systematic) ? last - value : limit->systematic;
        add_known_bias(fitting, fabs(bias) > 1e-12 * fabs(value) ? bias : 0);
        limit->is_fixed = tek_is_exact(limit->number);
        if (limit->systematic > 0.1 * fabs(value - curve->points[0].y.value)) {
            limit->number->marks |= tek_alarm_mark("no_limit");
        }
    }
    limit->systematic = tek_systematic(&fitting->extrapolation->table.sampling, limit->number);
    fitting->curve.chi2 = fitting->curve.dof = 0;
    fitting->curve.probability = NAN;
}

/* The controls make one loop so precise that no simple form fits it. What the form leaves out is
 * known exactly there. So that goes into the error, and the chi2 is that
 * of the noise alone. */
static void allow_for_exact_values(tek_fitting *fitting, double bias)
{
    const tek_fits *fits = fitting->target.result->fits;
    add_known_bias(fitting, bias);
    tek_curve noise = fitting->curve;
    for (int i = 0; i < noise.point_count; i++) {
        noise.points[i].y.value -= fits->one_loop[i] + fits->one_loop_bias[i];
    }
    tek_curve_fit(&noise);
    if (!isnan(fitting->curve.probability) && !isnan(noise.chi2)) {
        fitting->curve.chi2 = noise.chi2;
        fitting->curve.dof = noise.dof;
        fitting->curve.probability = noise.probability;
    }
}

/* What follows from the weights. With `counts`, the health lines speak of its biases. */
static void finish(tek_fitting *fitting, bool counts)
{
    const tek_target fitted = tek_fitted_target(fitting->extrapolation, fitting->target);
    const tek_result *result = fitted.result;
    tek_limit *limit = fitting->limit;
    double variance = 0, plain_variance = 0;
    for (int i = 0; i < fitting->curve.point_count; i++) {
        const tek_result *point = result->fits->in[i];
        if (!fitting->curve.points[i].left_out) {
            const double part = pow(fitting->weights[i] * fitting->curve.points[i].y.error, 2);
            variance += part;
            plain_variance += point->rows && !fitted.imaginary
                                  ? part * point->rows->coefficients[fitted.order].gain
                                  : part;
            limit->number->marks |= point->at[fitted.order].marks;
        }
    }
    limit->gain = plain_variance / variance;
    if (result->whole->fits->likely_bias && !fitted.imaginary && !limit->is_fixed) {
        const double bias = tek_judge_biases(fitting, counts);
        if (fitted.order == 2 && limit->gain > 1) {
            allow_for_exact_values(fitting, bias);
        }
    }
    limit->chi2 = fitting->curve.chi2;
    limit->dof = fitting->curve.dof;
    limit->probability = fitting->curve.probability;
}

/* A fit in N corrects the groups that have a single step size, so their own bias does not count. */
static void fit_groups(tek_fitting *fitting, tek_number *numbers)
{
    const tek_extrapolation *extrapolation = fitting->extrapolation;
    for (int g = 0; g < extrapolation->group_count; g++) {
        fitting->limit = tek_group_limit_of(extrapolation, g, fitting->target);
        *fitting->limit = (tek_limit){.number = &numbers[g], .systematic = NAN};
        fitting->biases = 0;
        fit_group(&fitting->curve, extrapolation, fitting->target, g);
        memcpy(fitting->weights, fitting->curve.response[0], sizeof fitting->weights);
        take_term(fitting, 0, false);
        if (extrapolation->groups[g].count == 1) { /* nothing was fitted, so nothing is widened */
            numbers[g].estimate = fitting->curve.points[extrapolation->groups[g].first].y;
        }
        numbers[g].marks =
            fitting->target.imaginary ? numbers[g - extrapolation->group_count].marks : 0;
        if (!fitting->target.result->list->is_measured && fitting->limit->is_fixed) {
            fitting->curve.chi2 = fitting->curve.dof = 0;
            fitting->curve.probability = NAN;
        }
        finish(fitting, !extrapolation->fit->variable->varies_n);
    }
}

static void list_test(const tek_fitting *fitting, int group, const tek_limit *limit)
{
    tek_extrapolation *extrapolation = fitting->extrapolation;
    tek_fit_place *tests = isnan(limit->probability)
                               ? NULL
                               : tek_arena_grow(&extrapolation->table.arena, extrapolation->tests,
                                                extrapolation->test_count, sizeof *tests);
    if (tests) {
        tests[extrapolation->test_count++] = (tek_fit_place){fitting->target, group, limit};
        extrapolation->tests = tests;
    }
}

/* Fitting all ensembles at once is the same as fitting the groups' limits, except that the chi2
 * then holds those of the groups. Unless they share a term, these are taken out again. */
static void account_for_groups(const tek_fitting *fitting, bool shares_terms)
{
    const tek_extrapolation *extrapolation = fitting->extrapolation;
    tek_limit *limit = fitting->limit;
    for (int a = 0; a < fitting->curve.term_count; a++) {
        const tek_curve_term *term = &fitting->curve.terms[a];
        shares_terms |= term->step_power > 0 && term->group == TEK_EVERY;
    }
    for (int g = 0; g < extrapolation->group_count; g++) {
        const int first = extrapolation->groups[g].first;
        tek_limit *own =
            tek_group_limit_of(extrapolation, g, tek_fitted_target(extrapolation, fitting->target));
        own->is_used = tek_point_is_fitted(&fitting->curve, first);
        if (fitting->curve.points[first].left_out) {
            continue;
        }
        list_test(fitting, g, own);
        if (!shares_terms && !isnan(limit->chi2)) {
            limit->dof -= own->dof;
            limit->chi2 = limit->dof > 0 ? fmax(limit->chi2 - own->chi2, 0) : 0;
        }
    }
}

static void keep_step_terms(const tek_fitting *fitting)
{
    tek_curve_term terms[TEK_MAX_CURVE_TERMS];
    size_t count = 0;
    for (int a = 0; !fitting->target.imaginary && a < fitting->curve.term_count; a++) {
        terms[count] = fitting->curve.terms[a];
        count += terms[count].step_power > 0;
    }
    if (count > 0) {
        fitting->limit->step_terms =
            tek_arena_copy(&fitting->extrapolation->table.arena, terms, count * sizeof *terms);
        fitting->limit->step_term_count = fitting->limit->step_terms ? (int)count : 0;
    }
}

/* A fit in the step size has no slope of its own where twins have taken that out. */
static void take_slope_of_twin(const tek_fitting *fitting)
{
    const tek_extrapolation *extrapolation = fitting->extrapolation;
    for (int i = 0;
         extrapolation->fit->variable == &tek_in_steps && i < extrapolation->twins->count; i++) {
        tek_curve_term term;
        if (isnan(fitting->limit->slope.value) &&
            tek_twin_term(&term, extrapolation, &extrapolation->twins->of[i], fitting->target)) {
            fitting->limit->slope = term.coefficient;
        }
    }
}

static void fit_number(tek_fitting *fitting)
{
    const tek_target target = fitting->target;
    const tek_fit *fit = target.result->fits->fit;
    tek_limit *limit = fitting->limit = tek_limit_of(target);
    limit->number = &(target.imaginary ? target.result->imag : target.result->at)[target.order];
    const tek_number of_limits = *limit->number;
    fitting->biases = fit->biases;
    const int term = tek_fit_curve(fitting);
    const bool is_solved = fit->solve && fit->solve(fitting);
    if (!is_solved) {
        take_term(fitting, term, true);
        vary(fitting);
        limit->slope = fit->slope && fitting->curve.term_count > 1
                           ? fitting->curve.terms[1].coefficient
                           : (tek_estimate){NAN, NAN};
    }
    take_slope_of_twin(fitting);
    if (!target.result->list->is_measured) {
        finish_derived(fitting, of_limits);
    }
    if (fit->only_compares) {
        fitting->curve.probability = NAN;
    }
    limit->number->marks |= target.imaginary ? target.result->at[target.order].marks : 0;
    finish(fitting, true);
    limit->number->marks &= limit->is_fixed ? TEK_MARK_INEXACT : ~(tek_marks)0;
    keep_step_terms(fitting);
    list_test(fitting, -1, limit);
    if (target.result->fits->groups) {
        account_for_groups(fitting, is_solved);
    }
}

tek_status tek_fit_result(tek_extrapolation *extrapolation, tek_result *result, tek_error *error)
{
    tek_arena *arena = &extrapolation->table.arena;
    tek_fits *fits = result->fits;
    const tek_status status =
        fits->fit->prepare ? fits->fit->prepare(extrapolation, result, error) : TEK_OK;
    const size_t numbers = 2 * ((size_t)result->orders.highest + 1);
    const size_t groups =
        extrapolation->fit->variable == &tek_in_steps ? 0 : (size_t)extrapolation->group_count;
    fits->limits = tek_arena_take(arena, numbers * (1 + groups), sizeof *fits->limits);
    tek_number *of_groups = tek_arena_take(arena, numbers * groups, sizeof *of_groups);
    if (status != TEK_OK || arena->failed) {
        return status != TEK_OK ? status : tek_fail(error, TEK_FAILURE, "out of memory");
    }
    fits->highest_order = result->orders.highest;
    fits->groups = groups > 0 ? fits->limits + numbers : NULL;
    tek_fitting fitting = {.extrapolation = extrapolation};
    const tek_orders orders = result->orders;
    for (int order = orders.lowest; order <= orders.highest; order += orders.stride) {
        for (int imaginary = 0; imaginary <= (result->imag != NULL); imaginary++) {
            const tek_target target = {result, order, imaginary};
            fitting.target = tek_fitted_target(extrapolation, target);
            if (groups > 0 && (fitting.target.order == order || order == orders.lowest)) {
                fit_groups(&fitting, of_groups + (size_t)(2 * order + imaginary) * groups);
            }
            fitting.target = target;
            fit_number(&fitting);
        }
    }
    return TEK_OK;
}

void tek_curve_of(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                  int group)
{
    if (group >= 0) {
        fit_group(curve, extrapolation, target, group);
        return;
    }
    fit_variation(curve, extrapolation, target, TEK_MAIN_FIT);
    const tek_limit *limit = tek_limit_of(target);
    for (int a = 0, kept = 0; a < curve->term_count && kept < limit->step_term_count; a++) {
        if (curve->terms[a].step_power > 0) {
            curve->terms[a] = limit->step_terms[kept++];
        }
    }
}

tek_estimate tek_limit_at(const tek_extrapolation *extrapolation, tek_target target,
                          const tek_curve *curve, double x)
{
    tek_estimate y;
    const tek_fit *fit = target.result->fits->fit;
    return fit->curve_at && fit->curve_at(extrapolation, target, x, &y)
               ? y
               : tek_curve_at(curve, (tek_point){.x = x, .group = TEK_EVERY});
}

/* The variation uses a part of the main fit's points, so their squared errors subtract. */
double tek_noise_of_shift(const tek_extrapolation *extrapolation, tek_target target)
{
    if (!target.result->fits || extrapolation->fit->solve || extrapolation->fit->variations == 0) {
        return NAN;
    }
    double errors[2];
    for (int variation = TEK_MAIN_FIT; variation <= 0; variation++) {
        tek_curve curve;
        const int term = fit_variation(&curve, extrapolation, target, variation);
        errors[variation + 1] = term < 0 ? (double)NAN : curve.terms[term].coefficient.error;
    }
    return sqrt(errors[1] * errors[1] - errors[0] * errors[0]);
}
