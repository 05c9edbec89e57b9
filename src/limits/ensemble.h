/* Which results files belong together, and which may meet in one fit. */
#ifndef TEK_LIMITS_ENSEMBLE_H
#define TEK_LIMITS_ENSEMBLE_H

#include "analysis/estimates.h"

/* Files that may be pooled. The paths point to the caller's strings. */
typedef struct {
    tek_parameters parameters; /* of the first file, but with only the loops that all files have */
    int path_count;
    const char **paths;
    uint64_t *seeds;
    bool is_at_zero_step;   /* twins serve it, so its numbers get no term in the step size */
    tek_analysis *analysis; /* once the rows have been read */
} tek_ensemble;

/* Sorts files into ensembles: NSPT first, and then by rising lambda, N and k, and falling step
 * size. Reads no rows: two copies of one chain are refused when their ensemble is analysed. */
tek_status tek_sort_files(tek_ensemble **ensembles, int *count, const char *const *paths,
                          int path_count, tek_arena *arena, tek_error *error);

/* Whether the two have the same limit of zero step size. */
bool tek_same_theory(const tek_parameters *a, const tek_parameters *b);

/* A fit takes its points as independent, so this refuses two files with the same noise. */
tek_status tek_check_own_noise(const tek_ensemble *a, const tek_ensemble *b, tek_error *error);

/* Of its numbers: 0 if they have no step-size bias. */
static inline double tek_step_of(const tek_ensemble *ensemble)
{
    return tek_has_step_bias(&ensemble->parameters) && !ensemble->is_at_zero_step
               ? tek_step_size(&ensemble->parameters)
               : 0;
}

/* "N = 16, k = 1", with the coupling of a non-perturbative run. */
tek_phrase tek_describe_theory(const tek_parameters *parameters);

#endif
