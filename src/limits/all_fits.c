/* Filling the table of the limits from those of the ensembles. */
#include <string.h>

#include "base/error.h"
#include "chain/bias.h"
#include "limits/fit.h"
#include "limits/steps.h"

/* The samples of all ensembles, those that they share, and one more for the biases that limit.c
 * knows exactly. */
static void join_samplings(tek_extrapolation *extrapolation)
{
    tek_sampling *sampling = &extrapolation->table.sampling;
    const int count = extrapolation->ensemble_count;
    const int shared = sampling->shared = extrapolation->ensembles->analysis->table.sampling.shared;
    int *first = tek_arena_take(sampling->arena, (size_t)count + 1, sizeof *first);
    for (int i = 0; first && i < count; i++) {
        first[i + 1] =
            first[i] + extrapolation->ensembles[i].analysis->table.sampling.samples - shared;
        sampling->samples = first[i + 1] + shared + 1;
    }
    sampling->first = first;
    sampling->variations = extrapolation->fit->variations;
    sampling->weights = tek_arena_take(sampling->arena, (size_t)sampling->samples, sizeof(double));
    /* Each ensemble's copy of the shared weights is overwritten by the next, and the last stays. */
    for (int i = 0; first && sampling->weights && i < count; i++) {
        memcpy(sampling->weights + first[i],
               extrapolation->ensembles[i].analysis->table.sampling.weights,
               (size_t)(first[i + 1] - first[i] + shared) * sizeof(double));
    }
}

/* NULL unless every ensemble has it, and it has a limit. */
static tek_fits *find_in_all(tek_extrapolation *extrapolation, const tek_result *first)
{
    const tek_fit *fit = extrapolation->fit;
    if (tek_winds_at_every_size(extrapolation, first)) {
        fit = fit->of_self_energy;
        if (!fit || !fit->suits(first)) {
            return NULL;
        }
    }
    const tek_result *in[TEK_MAX_ENSEMBLES];
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        in[i] = tek_same_result(&extrapolation->ensembles[i].analysis->table, first);
        if (!in[i]) {
            return NULL;
        }
    }
    tek_arena *arena = &extrapolation->table.arena;
    const tek_fits fits = {
        fit, .in = tek_arena_copy(arena, in,
                                  (size_t)extrapolation->ensemble_count * sizeof(tek_result *))};
    return tek_arena_copy(arena, &fits, sizeof fits);
}

static void find_known_effects(tek_extrapolation *extrapolation, tek_result *result)
{
    tek_arena *arena = &extrapolation->table.arena;
    tek_fits *fits = result->fits;
    const size_t count = (size_t)extrapolation->ensemble_count;
    fits->one_loop = tek_arena_take(arena, count, sizeof(double));
    fits->one_loop_bias = tek_arena_take(arena, count, sizeof(double));
    fits->likely_bias =
        tek_arena_take(arena, tek_is_whole(result) ? count : 0, sizeof *fits->likely_bias);
    for (size_t i = 0; !arena->failed && i < count; i++) {
        const tek_result *in = fits->in[i];
        const bool is_known = !isnan(in->rows->exact_with_bias);
        fits->one_loop[i] =
            is_known ? in->one_loop : tek_component_one_loop(in->dataset, in->index, NULL, NULL);
        if (tek_has_step_bias(in->dataset->parameters) &&
            !(in->orders.highest >= 2 && in->rows->coefficients[2].is_at_zero_step)) {
            fits->one_loop_bias[i] =
                (is_known ? in->rows->exact_with_bias
                          : tek_component_one_loop_with_bias(in->dataset, in->index)) -
                fits->one_loop[i];
        }
        double values[TEK_MAX_ORDER + 1];
        for (int order = 0; order <= in->orders.highest; order++) {
            values[order] = in->at[order].value;
        }
        if (tek_is_whole(result)) {
            tek_likely_step_bias(in->dataset, in->index, values, fits->likely_bias[i]);
            for (int order = 0; order <= in->orders.highest; order++) {
                if (in->rows->coefficients[order].is_at_zero_step) {
                    fits->likely_bias[i][order] = 0;
                }
            }
        }
        result->one_loop = fits->one_loop[0];
    }
    /* The integral is dear, and a loop's sets of planes share it. */
    if (extrapolation->table.is_at_infinite_n && !arena->failed) {
        const bool is_like_whole =
            !tek_is_whole(result) &&
            memcmp(fits->one_loop, result->whole->fits->one_loop, count * sizeof(double)) == 0;
        result->one_loop =
            is_like_whole ? result->whole->one_loop
                          : tek_component_one_loop_at_infinite_n(result->dataset, result->index);
    }
}

static tek_status fit_measured(tek_extrapolation *extrapolation, const tek_result_list *measured,
                               tek_error *error)
{
    tek_result_table *table = &extrapolation->table;
    tek_result_list *list = NULL;
    tek_status status = TEK_OK;
    for (const tek_result *first = measured->first; first && status == TEK_OK;
         first = first->next) {
        tek_fits *fits = !extrapolation->suits || extrapolation->suits(first)
                             ? find_in_all(extrapolation, first)
                             : NULL;
        if (!fits) {
            continue;
        }
        tek_result like = *first;
        like.orders.highest =
            first->orders.highest > 0 || table->order > table->parameters->order ? table->order : 0;
        list = list ? list : tek_add_list(table, *measured);
        tek_result *result = tek_add_result(table, list, like);
        result->fits = fits;
        result->at[0] = first->at[0];
        find_known_effects(extrapolation, result);
        status = table->arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory")
                                     : tek_fit_result(extrapolation, result, error);
        result->smallest_n = result->whole->fits->smallest_n;
        for (int i = 0;
             status == TEK_OK && table->is_at_infinite_n && i < extrapolation->ensemble_count;
             i++) {
            const int n = extrapolation->ensembles[i].parameters.n;
            result->smallest_n =
                tek_result_winds(result, i) && n >= result->smallest_n ? n + 1 : result->smallest_n;
        }
    }
    return status;
}

/* The fit takes the place of what the limits give, and keeps only their marks and exact orders. */
static tek_status fit_derived(tek_extrapolation *extrapolation, const tek_result_list *derived,
                              tek_error *error)
{
    tek_result_table *table = &extrapolation->table;
    tek_result_list *list = tek_list_named(table, derived->name);
    tek_status status = TEK_OK;
    for (const tek_result *first = derived->first; first && status == TEK_OK; first = first->next) {
        tek_fits *fits = find_in_all(extrapolation, first);
        if (!fits) {
            continue;
        }
        tek_result *result = tek_same_result(table, first);
        if (!result) {
            list = list ? list : tek_add_list(table, *derived);
            tek_result like = *first;
            like.orders.highest = table->order;
            result = tek_add_result(table, list, like);
        }
        for (int i = 0;
             tek_is_perturbative(&extrapolation->common) && i < extrapolation->ensemble_count;
             i++) {
            const int highest = fits->in[i]->orders.highest;
            result->orders.highest =
                highest < result->orders.highest ? highest : result->orders.highest;
        }
        result->fits = fits;
        fits->smallest_n = result->smallest_n;
        status = tek_fit_result(extrapolation, result, error);
    }
    for (tek_result *result = list ? list->first : NULL; result; result = result->next) {
        result->is_hidden |= !result->fits;
    }
    return status;
}

static tek_status refuse_winding(const tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_result_list *formulas =
        tek_list_named(&extrapolation->ensembles->analysis->table, TEK_DERIVED_LIST);
    for (const tek_result *formula = formulas ? formulas->first : NULL;
         formula && !extrapolation->fit->of_self_energy; formula = formula->next) {
        if (tek_winds_at_every_size(extrapolation, formula)) {
            return tek_fail(error, TEK_BAD_INPUT, "--derive %s: " TEK_WINDING_HAS_NO_LIMIT,
                            formula->component->name);
        }
    }
    return TEK_OK;
}

/* Formulas may use its limit, so this comes before them. */
static tek_status fit_self_energy(tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_fit *fit = extrapolation->fit->of_self_energy;
    tek_status status = TEK_OK;
    for (const tek_result_list *list = extrapolation->ensembles->analysis->table.lists;
         fit && status == TEK_OK && list; list = list->next) {
        if (list->first && fit->suits(list->first)) {
            status = fit_derived(extrapolation, list, error);
        }
    }
    if (fit && status == TEK_OK) {
        tek_mark_poor_fits(extrapolation);
        fit->finish(extrapolation);
    }
    return status;
}

/* A fit of all orders at once has no form for a formula, so there the formula of the limits stays.
 * A fit in lambda gives a series in lambda, which changes its coupling afterwards. */
static tek_status derive(tek_extrapolation *extrapolation, tek_error *error)
{
    tek_result_table *table = &extrapolation->table;
    const tek_derived_options *options = &extrapolation->options.analysis.derived;
    const bool refits = !extrapolation->fit->solve,
               changes_last = !refits || extrapolation->fit->variable->varies_lambda;
    tek_derive_built_in(table, options);
    tek_status status = table->arena.failed ? TEK_OK : fit_self_energy(extrapolation, error);
    if (status == TEK_OK && !table->arena.failed) {
        status = tek_derive_formulas(table, options, refits, error);
    }
    if (!changes_last) {
        tek_change_coupling(table, options, error);
    }
    for (const tek_result_list *list = extrapolation->ensembles->analysis->table.lists;
         refits && status == TEK_OK && list; list = list->next) {
        if (list->is_fitted && !list->is_measured &&
            (!extrapolation->suits || tek_list_named(table, list->name))) {
            status = fit_derived(extrapolation, list, error);
        }
    }
    for (tek_result_list *list = table->lists; !refits && list; list = list->next) {
        list->is_fitted = list->is_measured || (list->first && list->first->fits);
    }
    tek_mark_poor_fits(extrapolation);
    if (status == TEK_OK && changes_last) {
        status = tek_change_coupling(table, options, error);
    }
    tek_note_unknown_values(table);
    const bool has_scales =
        tek_list_named(table, "flow_scales") || extrapolation->all_ensemble_count == 0;
    return status == TEK_OK && options->flow_reference_count > 0 && !has_scales
               ? tek_fail(
                     error, TEK_BAD_INPUT,
                     "--flow-reference needs non-perturbative runs that have measured the flow")
               : status;
}

/* Beside a fit in lambda, the series is that of NSPT. A companion has no sums of its own. */
static tek_status sum(tek_extrapolation *extrapolation, tek_error *error)
{
    if (extrapolation->all_ensemble_count == 0) {
        return TEK_OK;
    }
    const bool has_nspt =
        extrapolation->fit->variable->varies_lambda && extrapolation->companion_count > 0;
    tek_extrapolation *series = has_nspt ? extrapolation->companions[0] : extrapolation;
    const tek_status status = tek_add_sums(&extrapolation->table, &series->table,
                                           &extrapolation->options.analysis.derived, error);
    return status == TEK_OK && extrapolation->companion_count > 0
               ? tek_add_remainders(extrapolation, series, error)
               : status;
}

static tek_status check_fixed_names(const tek_extrapolation *extrapolation, tek_error *error)
{
    for (int i = 0; i < extrapolation->options.fixed_count; i++) {
        const tek_fixed_coefficient *fixed = &extrapolation->options.fixed[i];
        const tek_result *result = NULL;
        while ((result = tek_next_result(&extrapolation->table, result)) &&
               strcmp(result->component->name, fixed->name) != 0) {
        }
        if (!result) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "cannot fix %s:%d: that loop is not in every file", fixed->name,
                            fixed->ell);
        }
    }
    return TEK_OK;
}

/* Such as "N = 49, k = 2 for 4x4": a point that keeps its step-size bias. NULL if none does. */
static const char *find_uncorrected(tek_extrapolation *extrapolation)
{
    tek_result_table *table = &extrapolation->table;
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        tek_curve curve;
        if (!result->list->is_measured || result->is_hidden) {
            continue;
        }
        tek_gather_points(&curve, extrapolation, (tek_target){0});
        extrapolation->fit->pose(&curve, extrapolation, (tek_target){.result = result},
                                 TEK_MAIN_FIT);
        for (int i = 0; i < curve.point_count; i++) {
            if (tek_point_is_fitted(&curve, i) && curve.points[i].step > 0 &&
                !tek_point_is_corrected(&curve, i)) {
                return tek_arena_text(
                    &table->arena, "%s for %s",
                    tek_describe_theory(&extrapolation->ensembles[i].parameters).text,
                    result->component->name);
            }
        }
    }
    return NULL;
}

static const char *describe_step_limits(tek_extrapolation *extrapolation)
{
    tek_arena *arena = &extrapolation->table.arena;
    const int groups = extrapolation->group_count;
    int limits = 0;
    for (int g = 0; g < groups; g++) {
        limits += tek_group_fits_steps(extrapolation, g);
    }
    if (limits == 0 || extrapolation->fit->variable == &tek_in_steps) {
        return "";
    }
    if (!extrapolation->fit->variable->varies_n || extrapolation->options.separate_steps) {
        return tek_arena_text(
            arena, " The step size is first taken to zero at %d of the %d points.", limits, groups);
    }
    const char *uncorrected = find_uncorrected(extrapolation);
    return tek_arena_text(arena,
                          uncorrected
                              ? " A slope in the step size is measured at %d of the %d points. "
                                "Some points cannot use it and keep their bias, such as %s."
                              : " The same fit takes the step size to zero at every size, with a "
                                "slope that is measured at %d of the %d points.%s",
                          limits, groups, uncorrected ? uncorrected : "");
}

static const char *describe_twins(tek_extrapolation *extrapolation)
{
    int served = 0;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        served += extrapolation->ensembles[i].is_at_zero_step;
    }
    return served == 0 ? ""
           : served == extrapolation->ensemble_count
               ? " Twins have first taken each ensemble to zero step size."
               : tek_arena_text(&extrapolation->table.arena,
                                " Twins have first taken %d of the %d ensembles to zero step size.",
                                served, extrapolation->ensemble_count);
}

tek_status tek_fit_all(tek_extrapolation *extrapolation, tek_error *error)
{
    tek_result_table *table = &extrapolation->table;
    const tek_fit *fit = extrapolation->fit;
    join_samplings(extrapolation);
    tek_status status = refuse_winding(extrapolation, error);
    for (const tek_result_list *list = extrapolation->ensembles->analysis->table.lists;
         status == TEK_OK && list && list->is_measured; list = list->next) {
        status = fit_measured(extrapolation, list, error);
    }
    if (status == TEK_OK) {
        status = check_fixed_names(extrapolation, error);
    }
    if (status == TEK_OK) {
        tek_mark_poor_fits(extrapolation);
        status = derive(extrapolation, error);
    }
    if (status == TEK_OK) {
        status = sum(extrapolation, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    tek_check_fits(extrapolation);
    const char *description = fit->finish ? fit->finish(extrapolation) : NULL;
    extrapolation->description =
        tek_arena_text(&table->arena, "%s%s%s", description ? description : fit->description,
                       describe_twins(extrapolation), describe_step_limits(extrapolation));
    return table->arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory") : TEK_OK;
}
