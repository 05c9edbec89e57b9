#include "limits/ensemble.h"

#include <stdlib.h>

#include "base/error.h"
#include "input/keys.h"
#include "store/results.h"

static tek_status place_file(tek_ensemble *ensembles, int *count, const char *path,
                             tek_error *error)
{
    tek_results *results;
    tek_status status = tek_results_open(&results, path, error);
    if (status != TEK_OK) {
        return status;
    }
    const tek_parameters *parameters = tek_results_parameters(results);
    int i = 0;
    while (i < *count && tek_keys_forbid_pooling(&ensembles[i].parameters, parameters) >= 0) {
        i++;
    }
    tek_ensemble *ensemble = &ensembles[i];
    if (i == *count) {
        ensemble->parameters = *parameters;
        ++*count;
    }
    tek_results_close(results);

    const char **paths =
        realloc(ensemble->paths, ((size_t)ensemble->path_count + 1) * sizeof *paths);
    if (!paths) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    paths[ensemble->path_count++] = path;
    ensemble->paths = paths;
    return TEK_OK;
}

tek_status tek_ensembles_create(tek_ensemble **ensembles, int *count, const char *const *paths,
                                int path_count, tek_error *error)
{
    *count = 0;
    *ensembles = calloc((size_t)path_count + 1, sizeof **ensembles);
    tek_status status = *ensembles ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
    for (int i = 0; status == TEK_OK && i < path_count; i++) {
        status = place_file(*ensembles, count, paths[i], error);
    }
    if (status != TEK_OK) {
        tek_ensembles_destroy(*ensembles, *count);
        *ensembles = NULL;
        *count = 0;
    }
    return status;
}

void tek_ensembles_destroy(tek_ensemble *ensembles, int count)
{
    for (int i = 0; ensembles && i < count; i++) {
        free(ensembles[i].paths);
    }
    free(ensembles);
}
