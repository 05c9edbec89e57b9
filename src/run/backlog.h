/* What a job of `teknspt measure` has to do: the saved links that its results have no row for. */
#ifndef TEK_RUN_BACKLOG_H
#define TEK_RUN_BACKLOG_H

#include "input/resolve.h"
#include "store/job_context.h"

/* One set of links, for the next row of its chain. */
typedef struct {
    int chain, entry;
    int64_t row;       /* in the results */
    int64_t links_row; /* in the run that saved it */
    size_t path;       /* where that begins in `paths` */
} tek_task_of_links;

typedef struct {
    int count;
    tek_task_of_links *tasks; /* by row and then by chain, so that the chains grow together */
    size_t paths_size;
    char *paths;
    int64_t run_id; /* of the links, or 0 */
} tek_backlog;

/* Finds the input's links, and sets them against the results so far, which may be NULL. Gives the
 * keys that the links fix, for tek_input_resolve_measuring(), and a warning for each kind of gap.
 * Calls no MPI. */
tek_status tek_backlog_find(tek_backlog *backlog, const tek_input *input, tek_results *stored,
                            tek_parameters *of_links, tek_warnings *warnings, tek_error *error);

/* Gives every rank that of rank 0. Collective. */
tek_status tek_backlog_share(tek_backlog *backlog, MPI_Comm ranks, tek_error *error);

void tek_backlog_destroy(tek_backlog *backlog);

#endif
