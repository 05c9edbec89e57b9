/* One call of tek_run(): what its stages share. They are prepare, header, start and produce, in
 * that order; on saved links, measure takes the place of the last two. Every stage is collective,
 * and gives all ranks the same status. */
#ifndef TEK_RUN_JOB_H
#define TEK_RUN_JOB_H

#include <teknspt/run.h>

#include "chain/guard.h"
#include "run/backlog.h"
#include "run/pace.h"
#include "store/checkpoint.h"
#include "store/results_writer.h"

#define TEK_PROGRESS_SECONDS 0.25

typedef struct {
    tek_run_options options;
    tek_job_context context;
    bool resumes;
    bool has_new_target;   /* a resumed run's trajectories have changed */
    tek_warnings warnings; /* on rank 0 */

    tek_backlog backlog; /* of a job that measures on saved links */

    int slots; /* this group's chains; on saved links, the one that they are loaded into */
    tek_engine *engine;
    tek_chain **chains; /* [slot] */
    tek_guard *guard;
    int64_t guarded_rows;
    tek_writer *writer;
    tek_error damage; /* what the job last warned of, in the results */

    tek_checkpoint_label checkpoint; /* the last one loaded or saved */
    tek_pace pace;
    bool stop_requested, stop_file; /* as far as this rank has seen */
    double next_stop_file_look;
} tek_job;

/* The job must not be moved between these two. */
void tek_job_begin(tek_job *job, MPI_Comm ranks, const tek_run_options *options);
void tek_job_end(tek_job *job);

/* Whether the results have every row of every chain. */
bool tek_job_is_finished(const tek_job *job);

/* Whether this rank has been asked to stop, or has found the stop file. Not collective. */
bool tek_job_must_stop(tek_job *job, double now);

/* Writes the rows in hand, and the guard's verdict if that ends the run, which is TEK_FAILURE.
 * `is_last` says that this group has no more rows to come. */
tek_status tek_job_flush(tek_job *job, bool is_last, tek_error *error);

/* Gives the results room for more rows. */
tek_status tek_job_grow(tek_job *job, tek_error *error);

/* Fails if a checkpoint that would be replaced holds anything unknown. On rank 0. */
tek_status tek_job_check_checkpoints(const tek_job *job, tek_error *error);

/* Saves a checkpoint of the flushed rows, unless the newest one is of those. */
tek_status tek_job_save(tek_job *job, tek_error *error);

/* Renames a checkpoint that is of no use to this run, since it may be to another. On rank 0. */
tek_status tek_job_set_aside(const tek_job *job, int which, const char *cause, tek_error *error);

/* Not collective: only rank 0's warnings are passed on. */
void tek_job_warn(const tek_job *job, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
