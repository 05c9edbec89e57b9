/* All results of one ensemble or of a fit across several, with formulas of them and covariances.
 * Opens the files read-only and needs no MPI. */
#ifndef TEKNSPT_NUMBERS_H
#define TEKNSPT_NUMBERS_H

#include <teknspt/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tek_numbers tek_numbers;

/* What `teknspt analyze` and `teknspt extrapolate` compute. `options` is NULL, or a list that ends
 * with NULL of their options as in "--in=N", "--plain" or "--derive=V = -log(W(2x2))". Those that
 * only shape the output are refused: --json, --loops, --orders, --sum and the like. GSL's error
 * handler is off during the call, and is then put back. */
tek_status tek_numbers_analyze(tek_numbers **numbers, const char *const *paths, int path_count,
                               const char *const *options, tek_error *error);
tek_status tek_numbers_extrapolate(tek_numbers **numbers, const char *const *paths, int path_count,
                                   const char *const *options, tek_error *error);
void tek_numbers_destroy(tek_numbers *numbers);

/* The name of result number `index`, from 0, or NULL past the last. It is spelled as in a formula,
 * such as "W(2x2)", "creutz(2x2)" or a name of --derive, and lasts as long as the numbers. Unless
 * it is NULL, *highest_order gets the result's highest power of g, which is 0 at finite coupling.
 */
const char *tek_numbers_name(const tek_numbers *numbers, int index, int *highest_order);

/* What the data cannot give is NaN. */
typedef struct {
    double value, error;
    double systematic; /* NaN unless it is from a fit that has one */
    int alarms;        /* how many concern it */
    int inexact;       /* 1 or 0 */
} tek_numbers_entry;

/* The best estimate of the real part at an even power of g, which is 2l for lambda^l. It has its
 * sign in the series, so order 2 of "W(1x1)" is near -1/8. Another name or order is TEK_BAD_INPUT.
 */
tek_status tek_numbers_get(const tek_numbers *numbers, const char *name, int order,
                           tek_numbers_entry *entry, tek_error *error);

/* Of two such numbers. That of a number with itself is its squared error. */
tek_status tek_numbers_covariance(const tek_numbers *numbers, const char *first, int first_order,
                                  const char *second, int second_order, double *covariance,
                                  tek_error *error);

/* The text of alarm number `index`, from 0, or NULL past the last. */
const char *tek_numbers_alarm(const tek_numbers *numbers, int index);

#ifdef __cplusplus
}
#endif

#endif
