/* Results files that follow known laws in N, k, lambda and the step size, and the JSON that
 * `analyze` and `extrapolate` make of them. */
#ifndef TESTS_SUPPORT_ENSEMBLES_H
#define TESTS_SUPPORT_ENSEMBLES_H

#include <jansson.h>
#include <stdbool.h>

#include "base/parameters.h"

/* Writes 400 rows, unless the keys say otherwise, with normal noise of spread 0.001/N, drawn anew
 * for each path, around: W_1      its exact value with the step-size bias, W_2      0.005 + 0.3/N^2
 * + 2 dt^4 + 0.001 (k - 1) + i (0.001 + 0.1/N^2), W_3      0.0008, and 0 at all other orders; or,
 * when non-perturbative, around 1 - W_1 lambda - 0.005 lambda^2 - 0.0008 lambda^3. */
void write_ensemble_file(const char *path, const char *keys);

/* Writes 400 rows of the plaquette of support/renormalon.h, plus dt^4 times its limit. A row's
 * noise is 1e-5 l of each coefficient, and neighbouring even orders correlate by 0.9. */
void write_renormalon_file(const char *path, const char *keys);

/* Writes 400 rows of that plaquette, and of a winding line with the self-energy m[l], whose first
 * coefficient is the exact one whatever m[1]. Its error is `error` l times the plaquette's W_l, and
 * neighbouring orders correlate by 0.9. With `is_exact`, the noise has a mean of exactly zero. */
void write_self_energy_file(const char *path, const char *keys, const double *m, double error,
                            bool is_exact);

/* Writes 400 rows whose means are exactly law(): W_l at the order 2l, or the loop itself when
 * non-perturbative. The error of W_l is `error` up to l = 2, and a hundredth of it beyond. */
typedef double _Complex exact_law(const tek_parameters *parameters, int loop, int order);
void write_exact_file(const char *path, const char *keys, exact_law *law, double error);

/* Each runs its command with --json, which must succeed. A result lasts until its next call. */
const json_t *analyze(const char *arguments);
const json_t *extrapolate(const char *arguments);

/* Whether the entry is marked by the alarm of this check, or with NULL by any. */
bool is_marked(const json_t *entry, const char *check);

/* The entry of a list, such as "coefficients", for all planes. */
const json_t *entry_of(const json_t *root, const char *list, const char *loop, int order);

/* The entry of any result, by its name in the tables. Fails the test if there is none. */
const json_t *entry_named(const json_t *root, const char *list, const char *name, int order);

/* A field that must be a number. */
double number_in(const json_t *object, const char *name);

/* The verdict of a health check, or "none". */
const char *verdict_of(const json_t *root, const char *check);

/* Within four standard errors. */
#define assert_field(entry, value, error, expected)                                                \
    ck_assert_double_eq_tol(number_in(entry, value), expected, 4 * number_in(entry, error))

#endif
