#include <inttypes.h>
#include <math.h>
#include <unistd.h>

#include "chain/guard.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/plan_study.h"
#include "linalg/backend.h"
#include "plan/plan_output.h"
#include "run/sizes.h"
#include "store/disk.h"

enum { MOST_RANKS = 1000000 };

static tek_error lack_of_memory(const tek_plan *plan)
{
    tek_error lack;
    snprintf(lack.message, sizeof lack.message,
             "this layout needs more memory than %s: %.3g GB per rank, of %.3g GB",
             plan->request.rank_bytes > 0             ? "--memory allows"
             : plan->rank_bytes < tek_process_bytes() ? "this node has"
                                                      : "ulimit allows",
             plan->forecast.bytes / 1e9, plan->rank_bytes / 1e9);
    return lack;
}

/* A plan is often made for another machine, so what is lacking here is no reason to refuse it. */
static void print_warnings(const tek_plan *plan)
{
    const tek_parameters *parameters = &plan->parameters;
    tek_warn_of_all(&plan->warnings);
    tek_warn(tek_guard_caveat(parameters));
    if (tek_backend_uses_blas(&parameters->layout)) {
        tek_warn(tek_backend_blas_warning().text);
    }
    if (plan->forecast.bytes > plan->rank_bytes) {
        tek_warn(lack_of_memory(plan).message);
    }
    if (access(tek_path_folder(parameters->output).text, W_OK | X_OK) != 0) {
        tek_warn("the folder of output is missing or not writable, which `run` would refuse");
    }
    if (plan->steps_needed > parameters->steps) {
        tek_warn("with these steps the bias is likely to spoil the wanted error, unless a twin "
                 "takes it out");
    }
    if (plan->forecast.trajectory_seconds > parameters->walltime) {
        tek_warn("one trajectory is forecast to outlast the walltime");
    }
}

static void print_progress(int n, int64_t rows_done, int64_t rows, double seconds_left)
{
    fprintf(stderr,
            "Pilot at N = %d for the variance: %" PRId64 " of %" PRId64 " rows, %.0f s to go\n", n,
            rows_done, rows, ceil(seconds_left));
}

static tek_status print_plan(const tek_plan *plan, bool json, tek_error *error)
{
    print_warnings(plan);
    if (json) {
        return tek_plan_write_json(stdout, plan, error);
    }
    printf("Keys\n");
    tek_print_keys(stdout, &plan->parameters);
    tek_plan_write_text(stdout, plan);
    return TEK_OK;
}

static tek_status read_request(const char *ranks, const char *wanted, const char *memory,
                               tek_plan_request *request, tek_error *error)
{
    int64_t count = 0;
    double gigabytes = 0;
    if (tek_option_integer("--ranks", ranks, 1, MOST_RANKS, &count, error) != TEK_OK ||
        tek_option_positive("--error", wanted, &request->error, error) != TEK_OK ||
        tek_option_positive("--memory", memory, &gigabytes, error) != TEK_OK) {
        return TEK_BAD_INPUT;
    }
    request->ranks = (int)count;
    request->rank_bytes = 1e9 * fmin(gigabytes, 1e9);
    return TEK_OK;
}

int tek_command_plan(int argc, char **argv)
{
    const char *ranks = NULL;
    const char *wanted = NULL;
    const char *memory = NULL;
    const char *json = NULL;
    const tek_option options[] = {
        {"--ranks", "P", "Plan for P ranks, and recommend a layout.", .value = &ranks},
        {"--memory", "GB", "The memory of a rank; by default its share of this node's.",
         .value = &memory},
        {"--error", "E", "Find the rows and steps for this error on the plaquette's top order.",
         .value = &wanted},
        {"--json", NULL, "Print JSON.", .value = &json},
        {0}};
    const tek_usage usage = {
        "plan", "[INPUT.ini] [key=value ...]",
        "Prints what `teknspt run` would do: the resolved keys, the layout of the ranks,\n"
        "memory, disk, the one-loop step-size bias and a forecast of the time. It times a\n"
        "few trajectories on one core, writes nothing and starts no MPI.\n\n"
        "Given the keys or the folder of a study, it forecasts that study's rows, core-hours\n"
        "and disk, from a short pilot if the study has no rows yet.",
        options, .takes_keys = true};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }

    tek_error error;
    tek_study_keys keys = {0};
    tek_plan_request request = {.progress = print_progress};
    tek_plan plan;
    tek_status status = tek_options_parse(&usage, &argc, argv, &error);
    if (status == TEK_OK) {
        status = read_request(ranks, wanted, memory, &request, &error);
    }
    if (status == TEK_OK) {
        status = tek_study_keys_read(&keys, argc, argv, &error);
    }
    if (status == TEK_OK && keys.is_study) {
        status = tek_plan_study(&keys, &request, json != NULL, &error);
    } else if (status == TEK_OK) {
        keys.input->hook = NULL;
        status = tek_make_plan(&plan, keys.input, &request, &error);
        status = status == TEK_OK ? print_plan(&plan, json != NULL, &error) : status;
    }
    tek_study_keys_destroy(&keys);
    return tek_exit_code(status, &error);
}
