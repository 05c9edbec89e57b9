#include "limits/ensemble.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "chain/noise.h"
#include "input/keys.h"
#include "store/results.h"

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_theories(const tek_parameters *a, const tek_parameters *b)
{
    int order = tek_is_perturbative(b) - tek_is_perturbative(a);
    order = order ? order : compare(a->lambda, b->lambda);
    order = order ? order : a->n - b->n;
    return order ? order : a->flux - b->flux;
}

bool tek_same_theory(const tek_parameters *a, const tek_parameters *b)
{
    return compare_theories(a, b) == 0;
}

static int compare_ensembles(const void *first, const void *second)
{
    const tek_ensemble *a = first, *b = second;
    int order = compare_theories(&a->parameters, &b->parameters);
    order = order ? order : compare(tek_step_size(&b->parameters), tek_step_size(&a->parameters));
    return order ? order : strcmp(a->paths[0], b->paths[0]);
}

static void keep_shared_loops(tek_parameters *ensemble, const tek_parameters *file)
{
    int kept = 0;
    for (int i = 0; i < ensemble->loop_count; i++) {
        ensemble->loops[kept] = ensemble->loops[i];
        kept += tek_measures_loop(file, ensemble->loops[i]);
    }
    ensemble->loop_count = kept;
}

static void place_file(tek_ensemble **ensembles, int *count, const char *path,
                       const tek_parameters *parameters, tek_arena *arena)
{
    int i = 0;
    while (i < *count && tek_keys_forbid_pooling(&(*ensembles)[i].parameters, parameters) >= 0) {
        i++;
    }
    if (i == *count && (*ensembles = tek_arena_grow(arena, *ensembles, i, sizeof **ensembles))) {
        (*ensembles)[(*count)++].parameters = *parameters;
    }
    if (!*ensembles) {
        return;
    }
    tek_ensemble *own = &(*ensembles)[i];
    keep_shared_loops(&own->parameters, parameters);
    own->paths = tek_arena_grow(arena, own->paths, own->path_count, sizeof *own->paths);
    own->seeds = tek_arena_grow(arena, own->seeds, own->path_count, sizeof *own->seeds);
    if (!arena->failed) {
        own->paths[own->path_count] = path;
        own->seeds[own->path_count++] = parameters->seed;
    }
}

tek_status tek_sort_files(tek_ensemble **ensembles, int *count, const char *const *paths,
                          int path_count, tek_arena *arena, tek_error *error)
{
    *ensembles = NULL;
    *count = 0;
    for (int i = 0; i < path_count; i++) {
        tek_results *results;
        const tek_status status = tek_results_open(&results, paths[i], error);
        if (status != TEK_OK) {
            return status;
        }
        place_file(ensembles, count, paths[i], tek_results_parameters(results), arena);
        tek_results_close(results);
        if (arena->failed) {
            return tek_fail(error, TEK_FAILURE, "out of memory");
        }
    }
    if (!*ensembles) {
        return tek_fail(error, TEK_BAD_INPUT, "no results file was given");
    }
    qsort(*ensembles, (size_t)*count, sizeof **ensembles, compare_ensembles);
    return TEK_OK;
}

tek_status tek_check_own_noise(const tek_ensemble *a, const tek_ensemble *b, tek_error *error)
{
    const bool same_update = tek_stream_of(&a->parameters, 0, 0).ensemble ==
                             tek_stream_of(&b->parameters, 0, 0).ensemble;
    for (int i = 0; same_update && i < a->path_count; i++) {
        for (int j = 0; j < b->path_count; j++) {
            if (a->seeds[i] == b->seeds[j]) {
                return tek_fail(error, TEK_BAD_INPUT,
                                "%s and %s share their noise, having the same seed and update, so "
                                "the fit's errors would be wrong; leave one out, or run it with "
                                "another seed",
                                a->paths[i], b->paths[j]);
            }
        }
    }
    return TEK_OK;
}

tek_phrase tek_describe_theory(const tek_parameters *parameters)
{
    tek_phrase phrase;
    snprintf(phrase.text, sizeof phrase.text,
             tek_is_perturbative(parameters) ? "N = %d, k = %d"
                                             : "N = %d, k = %d, lambda = %g (b = %g)",
             parameters->n, parameters->flux, parameters->lambda, 1 / parameters->lambda);
    return phrase;
}
