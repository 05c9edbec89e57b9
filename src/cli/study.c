#include <stdio.h>

#include "base/clock.h"
#include "base/printable.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/progress.h"
#include "cli/reporting.h"
#include "format/amount.h"
#include "linalg/backend.h"
#include "parallel/topology.h"
#include "report/common.h"
#include "run/launch.h"
#include "store/h5.h"
#include "study/job.h"
#include "study/summary.h"

static const tek_usage usage = {
    .command = "study",
    .operands = "[STUDY.ini | FOLDER] [key=value ...]",
    .description =
        "Runs all ensembles that one number at infinite N needs, and fits them. N, k and b\n"
        "or lambda may be lists, and `output` is a folder: by default study. It shares the\n"
        "time so that the error of `goal` is least, until `error` is met or `budget` is\n"
        "spent. With neither, each ensemble gets `trajectories` rows.\n\n"
        "The options of extrapolate are keys here, such as derive, coupling, sum and model.\n"
        "It works under mpirun, and stops and resumes as teknspt run does. A smaller error,\n"
        "a larger budget or another size extends it.",
    .takes_keys = true,
    .takes_study = true};

static void print_warning(const char *message, void *context)
{
    (void)context;
    tek_warn(message);
}

static void print_beginning(const tek_study *study, int ranks)
{
    fprintf(stderr, "%s the study in %s, on %d rank%s.\n",
            study->has_begun ? "Resuming" : "Beginning", tek_printable(study->folder.text).text,
            ranks, ranks == 1 ? "" : "s");
    tek_document texts = {0};
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (!ensemble->partner) {
            fprintf(stderr, "  %s: %s\n", ensemble->name,
                    tek_describe_keys(&texts, &ensemble->parameters,
                                      "k algorithm steps gamma sweeps thermalization"));
        }
    }
    tek_document_clear(&texts);
    if (tek_backend_uses_blas(&study->ensembles->parameters.layout)) {
        tek_warn(tek_backend_blas_warning().text);
    }
    tek_warn_of_all(&study->warnings);
}

static void print_fit(const tek_study *study)
{
    for (int coupling = 0; coupling < study->coupling_count; coupling++) {
        fprintf(stderr, "  so far: %s\n",
                tek_printable(tek_describe_goal(study, coupling).message).text);
    }
}

static void print_round(const tek_study *study, const tek_round *round)
{
    const double to_come = study->to_come / (round->lanes * round->width);
    fprintf(stderr, "A round of %s", tek_in_time(round->seconds).text);
    if (to_come > 1.1 * round->seconds) {
        fprintf(stderr, ", of about %s to come", tek_in_time(to_come).text);
    }
    fputs(", up to these rows:", stderr);
    const char *comma = "";
    TEK_EACH_ENSEMBLE (ensemble, study) {
        double rows = ensemble->rows;
        for (const tek_turn *turn = round->turns; turn < round->turns + round->count; turn++) {
            if (turn->ensemble == ensemble - study->ensembles) {
                rows +=
                    (double)turn->trajectories * turn->chains - ensemble->files[turn->file].rows;
            }
        }
        if (rows > 0) {
            fprintf(stderr, "%s %s %.0f", comma, ensemble->name, rows);
            comma = ",";
        }
    }
    fputc('\n', stderr);
}

static tek_status write_results(const tek_study *study, tek_error *error)
{
    const tek_path report = tek_path_with(study->folder.text, "/report");
    tek_report_arguments given = {.json = "--json", .report = report.text};
    tek_extrapolation *fits[TEK_MOST_LISTED];
    for (int coupling = 0; coupling < study->coupling_count; coupling++) {
        fits[coupling] = study->limits[coupling].fit;
    }
    const tek_status status =
        tek_report_fits(&given, fits, study->coupling_count,
                        tek_path_with(study->folder.text, "/result.json").text, error);
    tek_arena_destroy(&given.request.arena);
    return status;
}

static void print_ending(const tek_study_outcome *outcome, double seconds)
{
    const tek_study *study = &outcome->study;
    int ranks = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks > 1 && study->busy > 0) {
        fprintf(stderr, "The ranks were %.0f%% busy with rows.\n",
                100 * study->busy / (ranks * seconds));
    }
    if (outcome->ending == TEK_RUN_FINISHED) {
        printf("Finished after %s, and %s in all: %s.\n", tek_rough_time_of(seconds).text,
               tek_in_core_hours(study->spent / 3600).text, tek_describe_state(outcome->state));
        tek_write_answer(stdout, study, outcome->state);
        return;
    }
    printf("Stopped %s after %s: the study has spent %s.\n", tek_reason_for(outcome->ending),
           tek_rough_time_of(seconds).text, tek_in_core_hours(study->spent / 3600).text);
    if (outcome->ending == TEK_RUN_STOP_FILE) {
        printf("Remove %s.stop, and the same command resumes the study.\n",
               tek_printable(study->folder.text).text);
    } else {
        puts("The same command resumes the study.");
    }
}

int tek_command_study(int argc, char **argv)
{
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    const tek_study_listener listener = {tek_seconds(), print_warning, print_beginning,
                                         print_fit,     print_round,   write_results};
    tek_catch_stop_signals();
    tek_h5_start_for_good();
    const int rank = tek_launch_mpi();
    tek_catch_stop_signals(); /* some MPI libraries take SIGHUP when they start */

    tek_error error;
    tek_study_keys keys = {0};
    tek_study_outcome outcome = {0};
    tek_status status = rank == 0 ? tek_options_parse(&usage, &argc, argv, &error) : TEK_OK;
    if (status == TEK_OK && rank == 0) {
        status = tek_study_keys_read(&keys, argc, argv, &error);
    }
    status = tek_agree(MPI_COMM_WORLD, status, &error);
    status = status == TEK_OK ? tek_run_study(&outcome, &keys, &listener, &error) : status;
    if (rank == 0 && tek_exit_code(status, &error) == TEK_OK) {
        print_ending(&outcome, tek_seconds() - listener.began);
    }
    tek_study_destroy(&outcome.study);
    tek_study_keys_destroy(&keys);
    tek_end_mpi();
    return (int)status;
}
