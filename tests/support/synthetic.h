/* Random series, and results files made of them, whose statistics are known exactly. */
#ifndef TESTS_SUPPORT_SYNTHETIC_H
#define TESTS_SUPPORT_SYNTHETIC_H

#include <gsl/gsl_rng.h>

#include "analysis/analysis.h"
#include "support/results_fixture.h"

gsl_rng *seeded_generator(unsigned long seed);

/* Independent chains of the process x' = a x + sqrt(1 - a^2) noise, each started in equilibrium:
 * mean 0, variance 1. The caller frees the values. */
double *autoregressive(gsl_rng *generator, double a, const int64_t *lengths, int chains);

static inline double autoregressive_tau(double a)
{
    return (1 + a) / (2 * (1 - a));
}

/* A healthy run. The real and imaginary part of each coefficient that is not trivial is such a
 * process, the same in all planes, with the mean and spread below; the imaginary mean is 0. */
typedef struct {
    double a;
    void (*spoil)(const fixture_row *row); /* may be NULL */
    const int64_t *completed;              /* as for write_results() */
} synthetic_run;

double synthetic_mean(const tek_parameters *parameters, int loop, int order);
double synthetic_spread(int order);

/* Whether w_order is fixed in every sample, so that its spread is only leak and round-off:
 * orders 0 and 1 always, and orders 2 and 3 when both sides are multiples of L. */
bool coefficient_is_trivial(int n, tek_loop loop, int order);

/* The noise follows the parameters' seed. */
void write_synthetic(const char *path, const tek_parameters *parameters, synthetic_run run);

/* Adds to w_order of one loop in all planes. */
void shift_row(const fixture_row *row, int loop, int order, tek_complex change);

/* Fails the test if the file cannot be analysed. */
tek_analysis *analysis_of(const char *path, tek_analysis_options options);

/* The result of this name in a list, such as "2x2" in "ratios". Fails the test if there is none. */
const tek_result *result_in(const tek_result_table *table, const char *list, const char *name);

/* Fails the test if the check gave no line. */
const tek_health_line *health_line(const tek_analysis *analysis, const char *check);

#endif
