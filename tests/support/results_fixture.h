/* Results files with rows of the test's choosing, written without MPI. */
#ifndef TESTS_SUPPORT_RESULTS_FIXTURE_H
#define TESTS_SUPPORT_RESULTS_FIXTURE_H

#include "observables/observable.h"

/* Resolves keys as on a command line: "N=16 order=4 loops=1x1,2x2 trajectories=100 chains=2". */
tek_parameters fixture_parameters(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* One row to fill in. It starts as zeros, but for w_0 = 1 and accepted = 1. */
typedef struct {
    const tek_parameters *parameters;
    int chain;
    int64_t index;            /* from 0, thermalization included */
    tek_complex *wilson;      /* [loop][plane][order + 1] */
    double *energy_violation; /* [order + 1] */
    double *accepted;         /* one value; stored for non-perturbative runs only */
    double *polyakov;         /* [mu]; likewise */
    const tek_row_format *format;
    double *values; /* the whole row, into which the pointers above lead */
} fixture_row;

/* Calls `fill`, unless it is NULL, for each row in turn, chain after chain. `completed` gives each
 * chain's rows, thermalization included; NULL means all of them. */
void write_results(const char *path, const tek_parameters *parameters, const int64_t *completed,
                   void (*fill)(const fixture_row *row, void *context), void *context);

#endif
