/* Writing the results file from all ranks. Rows gather in memory and go out in batches. A kill at
 * any moment leaves a file that opens, with every completed row intact.
 *
 * A job writes only to a file that it has made itself, starting with a copy of the rows that it
 * found. So an older job that wakes up cannot reach the file, and a completed row never changes. */
#ifndef TEK_STORE_RESULTS_WRITER_H
#define TEK_STORE_RESULTS_WRITER_H

#include "store/job_context.h"

typedef struct tek_writer tek_writer;

/* The rows per chain that a file has room for when it needs room for `rows`. */
int64_t tek_writer_capacity_for(const tek_parameters *parameters, int64_t rows);

/* The memory for a batch, on the first rank of a group that has `slots` chains. */
double tek_writer_bytes(const tek_parameters *parameters, int slots);

/* A writer for chains whose next rows are `next[chain]`. They may be behind the completed rows, if
 * a job was killed after its last checkpoint. It has no file until it grows. It keeps the context
 * up to date, which must outlive it. Collective. */
tek_status tek_writer_create(tek_writer **writer, tek_job_context *context, const int64_t *next,
                             tek_error *error);

/* Collective. Rows that were not flushed are dropped. */
void tek_writer_destroy(tek_writer *writer);

/* Replaces the results, if there are any, by a copy with room for more rows, or leaves them as they
 * were, as it does if they hold anything unknown. The batch must be empty. `warning` is left empty,
 * or tells of damaged rows: those that a chain has yet to pass are dropped, and the others stay
 * marked as damaged. Collective. */
tek_status tek_writer_grow(tek_writer *writer, tek_error *warning, tek_error *error);

/* The next row of every chain as of the last flush, and of one of this group's chains as of now. */
const int64_t *tek_writer_flushed(const tek_writer *writer);
int64_t tek_writer_next(const tek_writer *writer, int slot);

/* Another row needs room in both the batch and the file. */
bool tek_writer_batch_is_full(const tek_writer *writer, int slot);
bool tek_writer_file_is_full(const tek_writer *writer, int slot);

/* Every rank of the group adds the chain's next row. One that the file has already is not written
 * again. */
void tek_writer_add(tek_writer *writer, int slot, const double *row);

/* Writes the batch, syncs it, and only then counts it in /completed. A `guard_failure` that is not
 * NULL is recorded before that. Collective. */
tek_status tek_writer_flush(tek_writer *writer, const tek_error *guard_failure, tek_error *error);

#endif
