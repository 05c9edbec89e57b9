#include "limits/prepare.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/analysis.h"
#include "base/error.h"
#include "limits/checks.h"
#include "limits/health.h"
#include "limits/subjects.h"

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_groups(const tek_parameters *a, const tek_parameters *b)
{
    int order = tek_is_perturbative(a) - tek_is_perturbative(b);
    order = order ? order : a->n - b->n;
    order = order ? order : a->flux - b->flux;
    return order ? order : compare(a->lambda, b->lambda);
}

static int compare_ensembles(const void *first, const void *second)
{
    const tek_ensemble *a = first;
    const tek_ensemble *b = second;
    int order = compare_groups(&a->parameters, &b->parameters);
    order = order ? order : compare(tek_step_size(&b->parameters), tek_step_size(&a->parameters));
    return order ? order : strcmp(a->paths[0], b->paths[0]);
}

static bool has_errors(const tek_analysis *analysis)
{
    for (int loop = 0; loop < analysis->parameters.loop_count; loop++) {
        const tek_coefficient *highest =
            tek_coefficient_at(analysis, loop, TEK_ALL_PLANES, analysis->parameters.order);
        if (!highest->trivial && !(highest->real.error > 0)) {
            return false;
        }
    }
    return true;
}

static tek_status add_ensemble(tek_extrapolation *extrapolation, const tek_ensemble *ensemble,
                               tek_error *error)
{
    tek_analysis **place = &extrapolation->ensembles[extrapolation->ensemble_count];
    tek_status status = tek_analysis_create(place, ensemble->paths, ensemble->path_count,
                                            &extrapolation->options.analysis, error);
    if (status != TEK_OK) {
        return status;
    }
    extrapolation->ensemble_count++;
    if (!has_errors(*place)) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s has too few rows or bins, so there is no error to weigh it by; run it "
                        "for longer, or leave it out",
                        ensemble->paths[0]);
    }
    tek_group *group = &extrapolation->series;
    if (extrapolation->options.variable != TEK_IN_LAMBDA ||
        !tek_is_perturbative(&ensemble->parameters)) {
        extrapolation->group_count +=
            extrapolation->group_count == 0 ||
            compare_groups(&place[-1]->parameters, &ensemble->parameters) != 0;
        group = &extrapolation->groups[extrapolation->group_count - 1];
    }
    if (group->count++ == 0) {
        group->first = extrapolation->ensemble_count - 1;
    }
    return TEK_OK;
}

/* Moves the ensembles of the chosen sizes to the front, and counts them. */
static int choose_ensembles(const tek_extrapolation_options *options, tek_ensemble *ensembles,
                            int count)
{
    int chosen = 0;
    for (int i = 0; i < count; i++) {
        tek_ensemble ensemble = ensembles[i];
        int n = ensemble.parameters.n;
        if (n >= options->smallest_n && (options->largest_n == 0 || n <= options->largest_n)) {
            ensembles[i] = ensembles[chosen];
            ensembles[chosen++] = ensemble;
        }
    }
    return chosen;
}

static tek_status fill(tek_extrapolation *extrapolation, tek_ensemble *ensembles, int given,
                       tek_error *error)
{
    int count = choose_ensembles(&extrapolation->options, ensembles, given);
    if (count == 0 && given > 0) {
        return tek_fail(error, TEK_BAD_INPUT, "no file has an N within --sizes");
    }
    if (count < 1 || count > TEK_MAX_ENSEMBLES) {
        return tek_fail(error, TEK_BAD_INPUT, "a fit takes 1 to %d ensembles, not %d",
                        TEK_MAX_ENSEMBLES, count);
    }
    qsort(ensembles, (size_t)count, sizeof *ensembles, compare_ensembles);
    tek_status status = tek_check_extrapolation(extrapolation, ensembles, count, error);
    for (int i = 0; status == TEK_OK && i < count; i++) {
        status = add_ensemble(extrapolation, &ensembles[i], error);
    }
    if (status == TEK_OK) {
        status = tek_find_subjects(extrapolation, error);
    }
    if (status == TEK_OK) {
        extrapolation->least_probability = tek_least_healthy_probability(extrapolation);
    }
    return status;
}

tek_status tek_extrapolation_create(tek_extrapolation **extrapolation, const char *const *paths,
                                    int path_count, const tek_extrapolation_options *options,
                                    tek_error *error)
{
    tek_ensemble *ensembles = NULL;
    int count = 0;
    tek_status status = tek_check_extrapolation_options(options, error);
    if (status == TEK_OK) {
        status = tek_ensembles_create(&ensembles, &count, paths, path_count, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    tek_extrapolation *created = calloc(1, sizeof *created);
    if (created) {
        created->options = *options;
        status = fill(created, ensembles, count, error);
    } else {
        status = tek_fail(error, TEK_FAILURE, "out of memory");
    }
    tek_ensembles_destroy(ensembles, count);
    if (status == TEK_OK) {
        *extrapolation = created;
    } else {
        tek_extrapolation_destroy(created);
    }
    return status;
}

void tek_extrapolation_destroy(tek_extrapolation *extrapolation)
{
    if (!extrapolation) {
        return;
    }
    tek_subjects_clear(extrapolation);
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        tek_analysis_destroy(extrapolation->ensembles[i]);
    }
    free(extrapolation);
}
