/* Coefficients with errors from results files. Opens them read-only and needs no MPI. */
#ifndef TEKNSPT_ANALYSIS_H
#define TEKNSPT_ANALYSIS_H

#include <stdint.h>

#include <teknspt/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tek_analysis tek_analysis;

/* S1 is the planes (1,2) (1,4) (2,3) (3,4), and S2 is (1,3) (2,4). */
typedef enum { TEK_ALL_PLANES = 0, TEK_S1 = 1, TEK_S2 = 2 } tek_plane_set;

/* The fields of `teknspt analyze --json`. TEK_VALUE is always the plain mean, which the JSON calls
 * `plain`, and TEK_CONTROLLED the best estimate, which the tables show. The JSON's own `value` is
 * the first for a Wilson loop, and the second for anything else. */
typedef enum {
    TEK_VALUE = 0,
    TEK_VALUE_ERROR = 1,
    TEK_IMAG = 2,
    TEK_IMAG_ERROR = 3,
    TEK_GAMMA_ERROR = 4,
    TEK_TAU_INT = 5,
    TEK_VARIANCE = 6,
    TEK_INEXACT = 7,    /* 1 or 0 */
    TEK_CONTROLLED = 8, /* the best estimate of the value: the plain mean if nothing does better */
    TEK_CONTROLLED_ERROR = 9,
    TEK_ALARMS = 10 /* how many alarms concern the coefficient */
} tek_quantity;

/* Pools the files, which must be of one ensemble. `bin` is the rows per jackknife bin, or 0 to
 * take it from the autocorrelation. `skip` rows of each chain are left out beyond the
 * thermalization. GSL's error handler is off during the call, and is then put back. */
tek_status tek_analyze(tek_analysis **analysis, const char *const *paths, int path_count,
                       int64_t bin, int64_t skip, tek_error *error);
void tek_analysis_destroy(tek_analysis *analysis);

/* The rows used, over all chains. */
int64_t tek_analysis_rows(const tek_analysis *analysis);

/* One number of the r x t loop at a power of g, which is 0 for a non-perturbative run. A loop or
 * an order that was not measured is TEK_BAD_INPUT. A number that the rows cannot give is NaN. */
tek_status tek_analysis_get(const tek_analysis *analysis, int r, int t, tek_plane_set planes,
                            int order, tek_quantity quantity, double *result, tek_error *error);

/* The same for anything that was measured, by the name that `teknspt analyze` gives it: a loop such
 * as "2x1" or "2x1 S2", a path such as "+1+2-1-2", or the name of your own observable. */
tek_status tek_analysis_get_named(const tek_analysis *analysis, const char *name, int order,
                                  tek_quantity quantity, double *result, tek_error *error);

/* The text of alarm number `index`, from 0, or NULL past the last. It lasts as long as the
 * analysis. */
const char *tek_analysis_alarm(const tek_analysis *analysis, int index);

#ifdef __cplusplus
}
#endif

#endif
