#include <stdlib.h>
#include <teknspt/run.h>

#include "base/clock.h"
#include "base/error.h"
#include "base/printable.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/progress.h"
#include "input/resolve.h"
#include "parallel/topology.h"
#include "run/launch.h"
#include "store/h5.h"

static const tek_usage run_usage = {
    .command = "run",
    .operands = "[INPUT.ini] [key=value ...]",
    .description =
        "Starts the run, or resumes it when `output` exists. Works with or without mpirun.\n"
        "It stops cleanly, with a checkpoint, before `walltime` has passed, when a file named\n"
        "like `output` plus .stop exists, and on SIGUSR1, SIGUSR2, SIGTERM, SIGINT, SIGHUP,\n"
        "SIGXCPU or SIGALRM.",
    .takes_keys = true};

static const tek_usage measure_usage = {
    .command = "measure",
    .operands = "LINKS... [key=value ...]",
    .description =
        "Measures on a run's saved links, which are folders or files, and writes a results\n"
        "file with a row for each: by default measured.h5. The keys loops, paths, winding,\n"
        "open_paths, flow and flowed say what, and default to those of the run. The keys of\n"
        "the dynamics cannot change. The same command resumes it, and takes up links that\n"
        "were saved since. It works under mpirun and stops as teknspt run does.",
    .takes_keys = true,
    .takes_links = true};

static void print_header(const char *name, const char *value, void *context)
{
    (void)context;
    fprintf(stderr, "  %-14s = %s\n", name, tek_printable(value).text);
}

static void print_progress(const tek_progress *progress, void *meter)
{
    tek_meter_show(meter, progress);
}

static void print_warning(const char *message, void *meter)
{
    tek_meter_clear(meter);
    tek_warn(message);
}

static void print_ending(tek_run_ending ending, const tek_meter *meter, const char *output,
                         bool has_checkpoint)
{
    tek_rough_time took = tek_rough_time_of(tek_seconds() - meter->began);
    if (ending == TEK_RUN_FINISHED) {
        printf("Finished after %s: %s has all its %.0f rows.\n", took.text, output,
               meter->latest.rows_wanted);
        return;
    }
    printf("Stopped %s after %s%s: %s has %.0f of %.0f rows.\n", tek_reason_for(ending), took.text,
           has_checkpoint ? ", with a checkpoint" : "", output, meter->latest.rows_done,
           meter->latest.rows_wanted);
    if (ending == TEK_RUN_STOP_FILE) {
        printf("Remove %s.stop, and the same command resumes the run.\n", output);
    } else {
        puts("The same command resumes the run.");
    }
}

/* UCX, which many MPIs use, takes SIGHUP as soon as it is loaded. This runs even before that. */
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = tek_notice_nohup;

static tek_status read_input(tek_input **input, const tek_usage *usage, int argc, char **argv,
                             tek_error *error)
{
    const tek_status status = tek_options_parse(usage, &argc, argv, error);
    if (status != TEK_OK || !usage->takes_links) {
        return status == TEK_OK ? tek_options_input(input, argc, argv, error) : status;
    }
    *input = tek_input_create();
    return *input ? tek_input_measure_arguments(*input, argc, argv, error)
                  : tek_fail(error, TEK_FAILURE, "out of memory");
}

static int launch(const tek_usage *usage, int argc, char **argv)
{
    if (tek_options_help(usage, argc, argv)) {
        return TEK_OK;
    }
    tek_meter meter = tek_meter_start();
    tek_catch_stop_signals();
    tek_h5_start_for_good();
    int rank = tek_launch_mpi();

    /* The input may be a pipe, or on one node's disk only. */
    tek_error error;
    tek_input *input = NULL;
    tek_status status = rank == 0 ? read_input(&input, usage, argc, argv, &error) : TEK_OK;
    status = tek_agree(MPI_COMM_WORLD, status, &error);

    tek_run_ending ending = TEK_RUN_FINISHED;
    if (status == TEK_OK) {
        tek_run_options options = {print_header, print_progress, print_warning,
                                   NULL,         &meter,         tek_seconds() - meter.began};
        status = tek_launch(input, &options, &ending, &error);
    }
    if (rank == 0) {
        tek_meter_clear(&meter);
        if (tek_exit_code(status, &error) == TEK_OK) {
            print_ending(ending, &meter, tek_printable(tek_input_output(input)).text,
                         !usage->takes_links);
        }
    }
    tek_input_destroy(input);
    tek_end_mpi();
    return (int)status;
}

int tek_command_run(int argc, char **argv)
{
    return launch(&run_usage, argc, argv);
}

int tek_command_measure(int argc, char **argv)
{
    return launch(&measure_usage, argc, argv);
}
