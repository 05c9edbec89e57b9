/* Which results files belong together. */
#ifndef TEK_LIMITS_ENSEMBLE_H
#define TEK_LIMITS_ENSEMBLE_H

#include <teknspt/status.h>

#include "base/parameters.h"

/* Files that may be pooled. The paths point to the caller's strings. */
typedef struct {
    tek_parameters parameters; /* of the first file */
    int path_count;
    const char **paths;
} tek_ensemble;

/* Sorts files into ensembles, in the order of their first files. Reads no rows: two copies of one
 * chain are refused when their ensemble is analysed. */
tek_status tek_ensembles_create(tek_ensemble **ensembles, int *count, const char *const *paths,
                                int path_count, tek_error *error);
void tek_ensembles_destroy(tek_ensemble *ensembles, int count);

#endif
