#include "run/launch.h"

#include <ftw.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/error.h"
#include "parallel/topology.h"
#include "store/disk.h"

/* How launchers tell a process its rank, and how many processes they have started. */
static const struct {
    const char *rank, *size;
} launchers[] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                 {"PMI_RANK", "PMI_SIZE"},
                 {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},
                 {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"}};
enum { LAUNCHERS = sizeof launchers / sizeof *launchers };

static tek_path scratch_folder;

/* Open MPI gives all runs without a launcher one scratch folder on a node. Version 4 removes it
 * when the first of them ends, and version 5 never does. So each gets a folder of its own, which
 * version 5 takes from TMPDIR. Such a run needs no daemon beside it either. */
static bool stand_alone(const char *parent)
{
#ifndef OPEN_MPI
    return false;
#endif
    for (int i = 0; i < LAUNCHERS; i++) {
        if (getenv(launchers[i].rank)) {
            return false;
        }
    }
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    tek_path folder = tek_path_with(parent && *parent ? parent : "/tmp", "/teknspt.XXXXXX");
    if (!mkdtemp(folder.text)) {
        return false;
    }
    scratch_folder = folder;
    setenv("OMPI_MCA_orte_top_session_dir", tek_path_with(folder.text, "/ompi").text, 0);
    setenv("TMPDIR", folder.text, 1);
    return true;
}

/* Open MPI's shared file pointers, which we never use, take lock files or a semaphore named after
 * the file, on which jobs collide and hang. It insists on a component for them, but passes over one
 * of priority -1. */
int tek_launch_mpi(void)
{
    setenv("OMPI_MCA_sharedfp", "sm", 0);
    setenv("OMPI_MCA_sharedfp_sm_priority", "-1", 0);
    const char *given = getenv("TMPDIR");
    const tek_path parent = tek_path_with(given ? given : "", "");
    const bool is_alone = stand_alone(parent.text);
    int provided = 0;
    int rank = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    if (is_alone && given) {
        setenv("TMPDIR", parent.text, 1);
    } else if (is_alone) {
        unsetenv("TMPDIR");
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

/* Ranks meet here before each run and before they leave, so that neither waits for the other in
 * vain. Returns whether any rank differs from this one. */
static bool ranks_part(bool leaves)
{
    int kinds = leaves ? 1 : 2;
    MPI_Allreduce(MPI_IN_PLACE, &kinds, 1, MPI_INT, MPI_BOR, MPI_COMM_WORLD);
    return kinds == 3;
}

void tek_end_mpi(void)
{
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    if (!has_ended) {
        /* A launcher ends the job once any rank fails, so none leaves before the message is out. */
        while (ranks_part(true)) {
        }
        MPI_Finalize();
    }
    if (scratch_folder.text[0]) {
        nftw(scratch_folder.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    }
}

static long number_in(const char *variable)
{
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

bool tek_is_first_rank(void)
{
    int rank = 0;
    if (tek_mpi_is_running()) {
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    }
    return rank == 0;
}

/* The launcher of another MPI starts copies that are each alone in their world. That is only a
 * warning, since a script may do so on purpose, with an output for each. */
static void warn_of_foreign_launcher(const tek_run_options *options)
{
    int ranks = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    for (int i = 0; ranks == 1 && options->warning && i < LAUNCHERS; i++) {
        if (number_in(launchers[i].size) > 1) {
            tek_error warning;
            tek_error_format(&warning,
                             "a launcher has started %ld processes (%s), but MPI sees only this "
                             "one, so each runs on its own. Use the mpirun of the MPI that teknspt "
                             "was built with, or give srun an --mpi option that fits it",
                             number_in(launchers[i].size), launchers[i].size);
            options->warning(warning.message, options->context);
            return;
        }
    }
}

/* Those that schedulers, terminals and timers send as a warning or a request. */
static const int stop_signals[] = {SIGTERM, SIGINT, SIGUSR1, SIGUSR2, SIGXCPU, SIGHUP, SIGALRM};

/* Neither a closed pipe nor a limit on file size may kill the run: the write fails instead. */
static const int ignored_signals[] = {SIGPIPE, SIGXFSZ};

enum {
    STOP_SIGNALS = sizeof stop_signals / sizeof *stop_signals,
    IGNORED_SIGNALS = sizeof ignored_signals / sizeof *ignored_signals
};

typedef struct {
    struct sigaction stop[STOP_SIGNALS], ignored[IGNORED_SIGNALS];
} signal_actions;

static volatile sig_atomic_t signalled;

static void note_signal(int number)
{
    signalled = number;
}

/* A run under nohup is meant to outlive its terminal. */
static bool under_nohup;

void tek_notice_nohup(void)
{
    struct sigaction hangup;
    under_nohup =
        under_nohup || (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler == SIG_IGN);
}

static void catch_signals(signal_actions *before)
{
    tek_notice_nohup();
    struct sigaction stop = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    struct sigaction ignore = {.sa_handler = SIG_IGN};
    sigemptyset(&stop.sa_mask);
    sigemptyset(&ignore.sa_mask);
    for (int i = 0; i < STOP_SIGNALS; i++) {
        const bool is_ignored = stop_signals[i] == SIGHUP && under_nohup;
        sigaction(stop_signals[i], is_ignored ? &ignore : &stop, &before->stop[i]);
    }
    for (int i = 0; i < IGNORED_SIGNALS; i++) {
        sigaction(ignored_signals[i], &ignore, &before->ignored[i]);
    }
}

static void restore_signals(const signal_actions *before)
{
    for (int i = 0; i < STOP_SIGNALS; i++) {
        sigaction(stop_signals[i], &before->stop[i], NULL);
    }
    for (int i = 0; i < IGNORED_SIGNALS; i++) {
        sigaction(ignored_signals[i], &before->ignored[i], NULL);
    }
}

void tek_catch_stop_signals(void)
{
    signal_actions before;
    catch_signals(&before);
}

bool tek_stop_is_signalled(void)
{
    return signalled != 0;
}

/* The caller's own question, during tek_launch(). */
static bool (*caller_wants_to_stop)(void *context);

static bool must_stop(void *context)
{
    return signalled != 0 || (caller_wants_to_stop && caller_wants_to_stop(context));
}

static pid_t launching_process;
static bool owns_mpi, is_in_run;

static void abort_job(void *unused)
{
    (void)unused;
    fflush(NULL);
    MPI_Abort(MPI_COMM_WORLD, TEK_FAILURE);
}

/* A callback may also end its thread alone, and MPI's own threads would keep the process alive. */
static tek_status run_to_the_end(const tek_input *input, const tek_run_options *options,
                                 tek_run_ending *ending, tek_error *error)
{
    pthread_key_t watch;
    const bool is_watched = pthread_key_create(&watch, abort_job) == 0;
    if (is_watched) {
        pthread_setspecific(watch, &is_in_run);
    }
    is_in_run = true;
    const tek_status status = tek_run(input, MPI_COMM_WORLD, options, ending, error);
    is_in_run = false;
    if (is_watched) {
        pthread_key_delete(watch);
    }
    return status;
}

/* A callback may exit, or throw past the run. The other ranks would wait for this one for ever. A
 * child that the program has forked is no rank. */
static void at_exit(void)
{
    if (getpid() != launching_process) {
        return;
    }
    int ranks = 1;
    if (is_in_run && tek_mpi_is_running()) {
        MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    }
    if (ranks > 1) {
        abort_job(NULL);
    } else if (owns_mpi) {
        tek_end_mpi();
    }
}

tek_status tek_launch(const tek_input *input, const tek_run_options *options,
                      tek_run_ending *ending, tek_error *error)
{
    const double began = tek_seconds();
    signal_actions before;
    catch_signals(&before);
    if (!tek_mpi_is_running()) {
        tek_launch_mpi();
        owns_mpi = true;
    }
    if (!launching_process) {
        launching_process = getpid();
        atexit(at_exit);
    }
    /* Some MPI libraries take SIGHUP for themselves when they start. */
    tek_catch_stop_signals();

    tek_run_options own = options ? *options : (tek_run_options){0};
    caller_wants_to_stop = own.stop_requested;
    own.stop_requested = must_stop;
    own.seconds_spent += tek_seconds() - began;
    warn_of_foreign_launcher(&own);
    const tek_status status =
        ranks_part(false)
            ? tek_fail(error, TEK_FAILURE,
                       "some ranks have left the program, so the others cannot start this run")
            : run_to_the_end(input, &own, ending, error);
    restore_signals(&before);
    signalled = 0;
    return status;
}
