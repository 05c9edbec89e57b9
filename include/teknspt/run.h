/* Starting or resuming a run, as `teknspt run` does. */
#ifndef TEKNSPT_RUN_H
#define TEKNSPT_RUN_H

#include <mpi.h>
#include <stdbool.h>
#include <teknspt/input.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Rows over all chains, thermalization included. */
typedef struct {
    double rows_done, rows_wanted;
    double seconds_left; /* negative while unknown */
} tek_progress;

/* Start from {0}: any callback may be NULL. All but stop_requested are called on rank 0 only. */
typedef struct {
    /* Once for each resolved key, and for each fact about the job, such as "kernel". */
    void (*header)(const char *name, const char *value, void *context);

    /* As the rows come, at most a few times a second, and once at the end. */
    void (*progress)(const tek_progress *progress, void *context);

    void (*warning)(const char *message, void *context);

    /* Asked on every rank between trajectories. True on any of them ends the run cleanly. */
    bool (*stop_requested)(void *context);

    void *context;

    /* How much of `walltime` has gone before the call. */
    double seconds_spent;
} tek_run_options;

/* After any of these, the same input resumes the run. */
typedef enum {
    TEK_RUN_FINISHED,
    TEK_RUN_STOP_REQUESTED,
    TEK_RUN_STOP_FILE,
    TEK_RUN_OUT_OF_TIME
} tek_run_ending;

/* Runs until every chain has its rows, or stops early with a checkpoint. Only rank 0 needs an
 * input; `options` and `ending` may be NULL. All ranks get the same status, message and ending.
 * Rank 0 keeps a second thread, which never calls MPI, if MPI's thread level is at least
 * MPI_THREAD_FUNNELED. Collective. */
tek_status tek_run(const tek_input *input, MPI_Comm ranks, const tek_run_options *options,
                   tek_run_ending *ending, tek_error *error);

/* tek_run() on all the ranks of a program that need not know MPI. It starts MPI unless that is
 * running, and then ends it when the program exits. While it lasts, the signals that stop `teknspt
 * run` stop it too. Call it on every rank. If a rank exits during the run, the whole job is
 * aborted; if one has exited before it, the others get TEK_FAILURE. */
tek_status tek_launch(const tek_input *input, const tek_run_options *options,
                      tek_run_ending *ending, tek_error *error);

/* For printing once. Before MPI has started, it is true on every rank. */
bool tek_is_first_rank(void);

#ifdef __cplusplus
}
#endif

#endif
