/* From results files to an extrapolation: checked against each other, analysed and fitted. */
#include <stdlib.h>
#include <string.h>

#include "analysis/analysis.h"
#include "base/error.h"
#include "limits/fit.h"

static tek_status check_same_limit(const tek_variable *variable, const tek_ensemble *first,
                                   const tek_ensemble *second, tek_error *error)
{
    const tek_parameters *a = &first->parameters, *b = &second->parameters;
    const struct {
        const char *key;
        double a, b;
        bool is_free;
    } keys[] = {{"N", a->n, b->n, variable->varies_n},
                {"k", a->flux, b->flux, variable->varies_flux},
                {"lambda", a->lambda, b->lambda, variable->varies_lambda}};
    if (!variable->varies_lambda && tek_is_perturbative(a) != tek_is_perturbative(b)) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s and %s differ in algorithm: NSPT and non-perturbative runs meet only "
                        "in --in lambda",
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
        while (i < count && tek_find_loop(&ensembles[i].parameters, first->loops[loop]) >= 0) {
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
    tek_status status = TEK_OK;
    for (int i = 1; status == TEK_OK && i < count; i++) {
        status = check_same_limit(extrapolation->fit->variable, ensembles, &ensembles[i], error);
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
        if (tek_is_perturbative(parameters) != tek_is_perturbative(common)) {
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

/* The series that a fit in lambda is compared with is taken to zero step size where it can be. */
static tek_status add_companions(tek_extrapolation *extrapolation, tek_error *error)
{
    if (extrapolation->ensemble_count == extrapolation->all_ensemble_count) {
        return TEK_OK;
    }
    tek_extrapolation *other = calloc(1, sizeof *other);
    if (!other) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    extrapolation->companions[extrapolation->companion_count++] = other;
    other->options = (tek_extrapolation_options){"steps", .degree = 1,
                                                 .analysis = extrapolation->options.analysis};
    other->suits = extrapolation->suits;
    const tek_status status = tek_find_fit(&other->fit, &other->options, error);
    if (status == TEK_OK) {
        take_ensembles(other, extrapolation->ensembles + extrapolation->ensemble_count,
                       extrapolation->ensembles + extrapolation->all_ensemble_count);
    }
    return status;
}

static tek_status analyse(tek_ensemble *ensemble, const tek_analysis_options *options,
                          tek_error *error)
{
    const tek_status status = tek_analysis_create(&ensemble->analysis, ensemble->paths,
                                                  ensemble->path_count, options, error);
    for (int loop = 0; status == TEK_OK && loop < ensemble->parameters.loop_count; loop++) {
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

static tek_status fill(tek_extrapolation *extrapolation, const char *const *paths, int path_count,
                       tek_error *error)
{
    tek_status status = tek_find_fit(&extrapolation->fit, &extrapolation->options, error);
    if (status == TEK_OK) {
        extrapolation->suits = extrapolation->fit->suits;
        status = tek_sort_files(&extrapolation->ensembles, &extrapolation->all_ensemble_count,
                                paths, path_count, &extrapolation->table.arena, error);
    }
    if (status == TEK_OK) {
        status = choose_ensembles(extrapolation, error);
    }
    if (status == TEK_OK) {
        take_ensembles(extrapolation, extrapolation->ensembles,
                       extrapolation->ensembles + extrapolation->all_ensemble_count);
        status = check_enough_points(extrapolation, error);
    }
    if (status == TEK_OK) {
        status = add_companions(extrapolation, error);
    }
    for (int i = 0; status == TEK_OK && i < extrapolation->all_ensemble_count; i++) {
        status = analyse(&extrapolation->ensembles[i], &extrapolation->options.analysis, error);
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
    const tek_status status = fill(*extrapolation, paths, path_count, error);
    if (status != TEK_OK) {
        tek_extrapolation_destroy(*extrapolation);
        *extrapolation = NULL;
    }
    return status;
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
    tek_arena_destroy(&extrapolation->table.arena);
    free(extrapolation);
}
