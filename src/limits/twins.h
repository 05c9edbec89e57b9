/* A twin is an NSPT run with the noise of a longer one, its partner, but other substeps. The two
 * follow each other, so their difference is the step-size bias with hardly any noise. Twins are no
 * points of a fit: they take the ensembles to zero step size before it. docs/twins.md has the
 * rules.
 */
#ifndef TEK_LIMITS_TWINS_H
#define TEK_LIMITS_TWINS_H

#include "analysis/differences.h"
#include "limits/ensemble.h"
#include "stats/curve.h"

/* What a twin leaves in an error: the noise of its bins, the next power of the step size, and the
 * way from its own size to the one that it serves. The last two have one sample each. */
typedef enum { TEK_TWIN_NOISE, TEK_TWIN_LAW, TEK_TWIN_SIZE, TEK_TWIN_DOUBTS } tek_twin_doubt;

/* Twins that may be pooled, and whose partners may be too. */
typedef struct tek_twin {
    tek_parameters parameters, partner; /* of the first file of each */
    int path_count;
    const char **paths, **partner_paths; /* they point to the caller's strings */
    tek_differences differences;
    int first_sample; /* among those that the ensembles share */
    bool is_used;
} tek_twin;

typedef struct {
    int count;
    tek_twin *of;
    int samples;
} tek_twins;

/* twins.c */

/* Takes the twins out of a list of files, and leaves the others in it. Reads no rows. */
tek_status tek_find_twins(tek_twins *twins, const char **paths, int *path_count, tek_arena *arena,
                          tek_error *error);

/* Refuses a twin that does not follow its partner. */
tek_status tek_read_twins(tek_twins *twins, int64_t skip, tek_error *error);
void tek_twins_clear(tek_twins *twins);

/* Whether it knows the bias of runs with these keys. */
bool tek_twin_serves(const tek_twin *twin, const tek_parameters *parameters, bool own_size_only);

/* twin_sizes.c */

/* A twin's differences as they would be at the size of a result, and how far each may be off for
 * that. They are NaN where the twin cannot tell. */
typedef struct {
    tek_number real[TEK_MAX_ORDER + 1];
    const tek_number *imag; /* only at its own size */
    double way[TEK_MAX_ORDER + 1];
} tek_carried;

/* The twin may be NULL. */
void tek_carry_differences(tek_carried *to, const tek_twin *twin, const tek_result *result);

/* zero_step.c */

/* Subtracts the bias from each measured number that a twin has, and appends the twins' samples to
 * those of the table. Nothing may have been derived yet. */
void tek_take_to_zero_step(const tek_ensemble *ensemble, const tek_twins *twins,
                           bool own_size_only);

/* The term b dt^p at the twin's own size, for a number that it has served. */
tek_curve_term tek_twin_slope(const tek_twin *twin, const tek_result *result, int order);

/* That part of the squared error of a number in an ensemble's table, or in a fit's. */
double tek_twin_variance(const tek_twins *twins, const tek_sampling *sampling,
                         const tek_number *number, tek_twin_doubt doubt);

#endif
