/* Reading a results file: read-only, without MPI, also while a run is writing it. */
#ifndef TEK_STORE_RESULTS_H
#define TEK_STORE_RESULTS_H

#include <teknspt/status.h>

#include "observables/observable.h"
#include "store/h5_unknown.h"

typedef struct tek_results tek_results;

/* The rows of a finished chain. */
static inline int64_t tek_rows_wanted(const tek_parameters *parameters)
{
    return parameters->thermalization + parameters->trajectories;
}

/* A file that is missing, truncated, not ours or from a newer format is TEK_BAD_INPUT. */
tek_status tek_results_open(tek_results **results, const char *path, tek_error *error);
void tek_results_close(tek_results *results);

/* Both last as long as the file is open. */
const tek_parameters *tek_results_parameters(const tek_results *results);
const tek_row_format *tek_results_format(const tek_results *results);

/* The chain's whole rows when the file was opened, thermalization included. */
int64_t tek_results_completed(const tek_results *results, int chain);

/* The rows after the thermalization, in all chains. */
int64_t tek_results_production(const tek_results *results);

/* Why the spectral guard ended the run, or NULL if it has not. */
const char *tek_results_guard_failure(const tek_results *results);

/* The random number that ties checkpoints to this file. */
int64_t tek_results_run_id(const tek_results *results);

/* What else the file holds, which no reader uses and a copy would lose. */
tek_status tek_results_find_unknown(const tek_results *results, tek_unknown *unknown,
                                    tek_error *error);

/* Reads the measurements of a dataset that are due in `count` rows of one chain, from row `first`.
 * The dataset may be that of another format with the same name and shape. A damaged measurement is
 * TEK_BAD_INPUT. */
tek_status tek_results_read_dataset(tek_results *results, const tek_dataset *dataset, int chain,
                                    int64_t first, int64_t count, double *values, tek_error *error);

/* The same for all datasets of one row, as the file's format lays it out. */
tek_status tek_results_read_row(tek_results *results, int chain, int64_t index, double *row,
                                tek_error *error);

/* For copying: reads `count` measurements from measurement `first`, and says which are damaged. */
tek_status tek_results_salvage(tek_results *results, const tek_dataset *dataset, int chain,
                               int64_t first, int64_t count, double *values, bool *damaged,
                               tek_error *error);

#endif
