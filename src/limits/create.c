/* From results files to an extrapolation: checked against each other, analysed and fitted. */
#include <stdlib.h>
#include <string.h>

#include "analysis/analysis.h"
#include "base/error.h"
#include "limits/fit.h"

static tek_status check_same_limit(const tek_extrapolation *extrapolation,
                                   const tek_ensemble *first, const tek_ensemble *second,
                                   tek_error *error)
{
    const tek_variable *variable = extrapolation->fit->variable;
    const tek_parameters *a = &first->parameters, *b = &second->parameters;
    const bool are_mixed = tek_is_perturbative(a) != tek_is_perturbative(b);
    const struct {
        const char *key;
        double a, b;
        bool is_free;
    } keys[] = {{"N", a->n, b->n, variable->varies_n},
                {"k", a->flux, b->flux, variable->varies_flux},
                {"lambda", a->lambda, b->lambda, variable->varies_lambda || are_mixed}};
    if (are_mixed && !variable->varies_lambda &&
        !tek_has_formulas(&extrapolation->options.analysis.derived)) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s and %s differ in algorithm: NSPT and non-perturbative runs meet only "
                        "in --in lambda, or with --derive or --sum",
                        first->paths[0], second->paths[0]);
    }
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        if (!keys[i].is_free && keys[i].a != keys[i].b) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s and %s differ in %s (%.15g and %.15g), which --in %s needs to be "
                            "the same",
                            first->paths[0], second->paths[0], keys[i].key, keys[i].a, keys[i].b,
                            variable->name);
        }
    }
    return TEK_OK;
}

static tek_status check_shared_loop(const tek_ensemble *ensembles, int count, tek_error *error)
{
    const tek_parameters *first = &ensembles->parameters;
    int reached = 0; /* the most ensembles in a row that have one of the first one's loops */
    for (int loop = 0; loop < first->loop_count; loop++) {
        int i = 0;
        while (i < count && tek_measures_loop(&ensembles[i].parameters, first->loops[loop])) {
            i++;
        }
        reached = i > reached ? i : reached;
    }
    return reached == count
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT,
                          "%s has none of the loops that the other files have in common",
                          ensembles[reached].paths[0]);
}

/* A fit in lambda is of the runs at finite coupling, so there those come first. */
static void put_series_last(tek_ensemble *ensembles, int count)
{
    for (int i = 0; i < count && tek_is_perturbative(&ensembles->parameters); i++) {
        const tek_ensemble first = *ensembles;
        memmove(ensembles, ensembles + 1, (size_t)(count - 1) * sizeof *ensembles);
        ensembles[count - 1] = first;
    }
}

/* Keeps the ensembles of the chosen sizes, and checks them against each other. */
static tek_status choose_ensembles(tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_extrapolation_options *options = &extrapolation->options;
    tek_ensemble *ensembles = extrapolation->ensembles;
    int count = 0;
    for (int i = 0; i < extrapolation->all_ensemble_count; i++) {
        const int n = ensembles[i].parameters.n;
        if (n >= options->smallest_n && (options->largest_n == 0 || n <= options->largest_n)) {
            memmove(&ensembles[count++], &ensembles[i], sizeof *ensembles);
        }
    }
    extrapolation->all_ensemble_count = count;
    if (count < 1 || count > TEK_MAX_ENSEMBLES) {
        return count < 1 ? tek_fail(error, TEK_BAD_INPUT, "no file has an N within --sizes")
                         : tek_fail(error, TEK_BAD_INPUT, "a fit takes 1 to %d ensembles, not %d",
                                    TEK_MAX_ENSEMBLES, count);
    }
    if (extrapolation->fit->variable->varies_lambda) {
        put_series_last(ensembles, count);
    }
    tek_status status = TEK_OK;
    for (int i = 1; status == TEK_OK && i < count; i++) {
        status = check_same_limit(extrapolation, ensembles, &ensembles[i], error);
        for (int j = 0; status == TEK_OK && j < i; j++) {
            status = tek_check_own_noise(&ensembles[j], &ensembles[i], error);
        }
    }
    return status == TEK_OK ? check_shared_loop(ensembles, count, error) : status;
}

/* Takes the ensembles from `first` on, as far as they are of its kind. */
static void take_ensembles(tek_extrapolation *extrapolation, tek_ensemble *first,
                           const tek_ensemble *end)
{
    tek_parameters *common = &extrapolation->common;
    *common = first->parameters;
    extrapolation->ensembles = first;
    for (int i = 0; first + i < end; i++, extrapolation->ensemble_count++) {
        const tek_parameters *parameters = &first[i].parameters;
        if (tek_is_perturbative(parameters) != tek_is_perturbative(common) ||
            (!extrapolation->fit->variable->varies_lambda &&
             parameters->lambda != common->lambda)) {
            break;
        }
        if (i == 0 || !tek_same_theory(&first[i - 1].parameters, parameters)) {
            extrapolation->groups[extrapolation->group_count++].first = i;
        }
        extrapolation->groups[extrapolation->group_count - 1].count++;
        common->order = parameters->order < common->order ? parameters->order : common->order;
    }
    tek_result_table_start(&extrapolation->table, common);
    extrapolation->table.is_fit = true;
    extrapolation->table.is_at_infinite_n = extrapolation->fit->variable->varies_n;
}

static tek_status check_enough_points(tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_fit *fit = extrapolation->fit;
    const int values = tek_count_abscissas(extrapolation);
    int *degree = &extrapolation->options.degree;
    if (*degree == 0 && fit->most_degree > 0) {
        *degree = !fit->variable->varies_lambda ? 1 : values < 3 ? 2 : 3;
    }
    if (fit->check && fit->check(extrapolation, error) != TEK_OK) {
        return TEK_BAD_INPUT;
    }
    const int needed = !fit->variable->varies_flux ? 0 : *degree > 0 ? *degree + 1 : 2;
    return values >= needed
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT,
                          "this fit needs %d different values of %s, and the files have %d", needed,
                          fit->variable->name, values);
}

/* The series beside a fit in lambda, or the runs at one coupling beside a series. They go to
 * infinite N if the main fit does, and to zero step size where they can. */
static tek_status add_companion(tek_extrapolation *extrapolation, int *taken, tek_error *error)
{
    tek_extrapolation *other = calloc(1, sizeof *other);
    if (!other) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    extrapolation->companions[extrapolation->companion_count++] = other;
    const tek_variable *variable = extrapolation->fit->variable;
    other->twins = extrapolation->twins;
    other->options = extrapolation->options;
    other->options.model = NULL;
    if (!variable->varies_flux) {
        other->options = (tek_extrapolation_options){"steps", .degree = 1,
                                                     .analysis = extrapolation->options.analysis};
    }
    other->suits = variable->varies_lambda ? extrapolation->suits : NULL;
    const tek_fit *fit;
    if (tek_find_fit(&fit, &other->options, error) != TEK_OK) {
        return TEK_BAD_INPUT;
    }
    other->fit = fit;
    take_ensembles(other, extrapolation->ensembles + *taken,
                   extrapolation->ensembles + extrapolation->all_ensemble_count);
    *taken += other->ensemble_count;
    tek_error cause;
    return !variable->varies_n || check_enough_points(other, &cause) == TEK_OK
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT, "at lambda = %g, %s; --in lambda compares at one N",
                          other->common.lambda, cause.message);
}

static tek_status analyse(const tek_extrapolation *extrapolation, tek_ensemble *ensemble,
                          tek_error *error)
{
    const tek_extrapolation_options *options = &extrapolation->options;
    tek_error cause;
    tek_status status = tek_analysis_create(&ensemble->analysis, ensemble->paths,
                                            ensemble->path_count, &options->analysis, &cause);
    if (status == TEK_OK) {
        tek_take_to_zero_step(ensemble, extrapolation->twins, options->separate_steps);
        status = ensemble->analysis->table.arena.failed
                     ? tek_fail(&cause, TEK_FAILURE, "out of memory")
                     : tek_analysis_derive(ensemble->analysis, &cause);
    }
    if (status != TEK_OK) {
        const bool names_file = strstr(cause.message, ensemble->paths[0]);
        return tek_fail(error, status, "%s%s%s", names_file ? "" : ensemble->paths[0],
                        names_file ? "" : ": ", cause.message);
    }
    for (int loop = 0; loop < ensemble->parameters.loop_count; loop++) {
        const tek_coefficient *highest = tek_coefficient_at(
            ensemble->analysis, loop, TEK_ALL_PLANES, ensemble->parameters.order);
        if (!highest->trivial && !(highest->real.error > 0)) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s has too few rows or bins, so there is no error to weigh it by; run "
                            "it for longer, or leave it out",
                            ensemble->paths[0]);
        }
    }
    return status;
}

static tek_status sort_files(tek_extrapolation *extrapolation, const char *const *paths,
                             int path_count, tek_error *error)
{
    tek_arena *arena = &extrapolation->table.arena;
    tek_twins *twins = extrapolation->twins = tek_arena_take(arena, 1, sizeof *twins);
    const char **others = tek_arena_take(arena, (size_t)path_count + 1, sizeof *others);
    if (!twins || !others) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    for (int i = 0; i < path_count; i++) {
        others[i] = paths[i];
    }
    tek_status status = tek_find_twins(twins, others, &path_count, arena, error);
    if (status == TEK_OK) {
        status = tek_sort_files(&extrapolation->ensembles, &extrapolation->all_ensemble_count,
                                others, path_count, arena, error);
    }
    for (int i = 0; status == TEK_OK && i < extrapolation->all_ensemble_count; i++) {
        tek_ensemble *ensemble = &extrapolation->ensembles[i];
        for (int t = 0; t < twins->count; t++) {
            ensemble->is_at_zero_step |= tek_twin_serves(&twins->of[t], &ensemble->parameters,
                                                         extrapolation->options.separate_steps);
        }
    }
    return status;
}

static tek_status fill(tek_extrapolation *extrapolation, const char *const *paths, int path_count,
                       tek_error *error)
{
    const tek_fit *fit;
    tek_status status = tek_find_fit(&fit, &extrapolation->options, error);
    if (status == TEK_OK) {
        extrapolation->fit = fit;
        extrapolation->suits = fit->suits;
        status = sort_files(extrapolation, paths, path_count, error);
    }
    if (status == TEK_OK) {
        status = choose_ensembles(extrapolation, error);
    }
    if (status == TEK_OK) {
        take_ensembles(extrapolation, extrapolation->ensembles,
                       extrapolation->ensembles + extrapolation->all_ensemble_count);
        status = check_enough_points(extrapolation, error);
    }
    for (int taken = extrapolation->ensemble_count;
         status == TEK_OK && taken < extrapolation->all_ensemble_count;) {
        status = add_companion(extrapolation, &taken, error);
    }
    if (status == TEK_OK) {
        status = tek_apply_options(&extrapolation->table, &extrapolation->options.analysis, error);
    }
    if (status == TEK_OK) {
        status = tek_read_twins(extrapolation->twins, extrapolation->options.analysis.skip, error);
    }
    for (int i = 0; status == TEK_OK && i < extrapolation->all_ensemble_count; i++) {
        status = analyse(extrapolation, &extrapolation->ensembles[i], error);
    }
    for (int c = 0; status == TEK_OK && c < extrapolation->companion_count; c++) {
        status = tek_fit_all(extrapolation->companions[c], error);
    }
    return status == TEK_OK ? tek_fit_all(extrapolation, error) : status;
}

tek_status tek_extrapolation_create(tek_extrapolation **extrapolation, const char *const *paths,
                                    int path_count, const tek_extrapolation_options *options,
                                    tek_error *error)
{
    *extrapolation = calloc(1, sizeof **extrapolation);
    if (!*extrapolation) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    (*extrapolation)->options = *options;
    (*extrapolation)->options.analysis.is_for_fit = true;
    (*extrapolation)->options.analysis.derived.is_plain = options->analysis.plain;
    const tek_status status = fill(*extrapolation, paths, path_count, error);
    if (status != TEK_OK) {
        tek_extrapolation_destroy(*extrapolation);
        *extrapolation = NULL;
    }
    return status;
}

tek_status tek_check_fit_of(const tek_extrapolation_options *options,
                            const tek_parameters *parameters, tek_error *error)
{
    tek_ensemble ensemble = {.parameters = *parameters};
    tek_extrapolation trial = {
        .options = *options, .common = *parameters, .ensemble_count = 1, .ensembles = &ensemble};
    const tek_fit *fit;
    const tek_status status = tek_find_fit(&fit, options, error);
    return status == TEK_OK && fit->check ? fit->check(&trial, error) : status;
}

void tek_extrapolation_destroy(tek_extrapolation *extrapolation)
{
    if (!extrapolation) {
        return;
    }
    for (int c = 0; c < extrapolation->companion_count; c++) {
        tek_arena_destroy(&extrapolation->companions[c]->table.arena);
        free(extrapolation->companions[c]);
    }
    for (int i = 0; extrapolation->ensembles && i < extrapolation->all_ensemble_count; i++) {
        tek_analysis_destroy(extrapolation->ensembles[i].analysis);
    }
    if (extrapolation->twins) {
        tek_twins_clear(extrapolation->twins);
    }
    tek_arena_destroy(&extrapolation->table.arena);
    free(extrapolation);
}
