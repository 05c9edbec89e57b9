/* Whole chains on one rank, and means of their rows. */
#ifndef TESTS_SUPPORT_SAMPLING_H
#define TESTS_SUPPORT_SAMPLING_H

#include "chain/chain.h"
#include "observables/observable.h"

/* The production rows of chain 0. */
typedef struct {
    tek_parameters parameters;
    tek_row_format format;
    double *rows;        /* [row][format.width] */
    tek_complex *wilson; /* [row][loop][plane][order + 1] */
    double *energy;      /* [row][order + 1] */
    double acceptance;
    double polyakov; /* the mean over rows and links */
} samples;

/* Takes keys as on a command line. */
samples *sample(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same, with other ranks. */
samples *sample_on(const tek_parameters *parameters, const tek_topology *topology);
void samples_destroy(samples *run);

const tek_complex *wilson_row(const samples *run, int64_t row);

/* One stored number of the dataset of this name. */
tek_complex sampled(const samples *run, const char *name, int64_t row, int entry, int order);

typedef struct {
    double value, error;
} measured;

/* The mean of Re w_order, or of Im, over the planes "all", "S1" or "S2", by the Gamma-method. */
measured mean_of(const samples *run, int loop, const char *planes, int order, bool imaginary);

/* Over all rows and planes: the root mean square of w_order's difference between two runs, and of
 * its difference from its own mean. */
double rms_difference(const samples *a, const samples *b, int loop, int order);
double rms_spread(const samples *run, int loop, int order);

#define assert_within(sigmas, found, expected, error)                                              \
    ck_assert_msg(fabs((found) - (expected)) < (sigmas) * (error),                                 \
                  "%s = %.8g is not within %g errors of %.8g; the error is %.2g", #found, (found), \
                  (double)(sigmas), (double)(expected), (error))

#endif
