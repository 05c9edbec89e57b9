#include <inttypes.h>
#include <jansson.h>

#include "base/error.h"
#include "base/printable.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "store/results.h"

enum { EXIT_ROWS_REMAIN = 3 };

static int64_t rows_left(const tek_results *results, int chain)
{
    int64_t left =
        tek_rows_wanted(tek_results_parameters(results)) - tek_results_completed(results, chain);
    return left > 0 ? left : 0;
}

static const char *state_of(const tek_results *results, int code)
{
    if (tek_results_guard_failure(results)) {
        return "failed";
    }
    return code == EXIT_ROWS_REMAIN ? "unfinished" : "finished";
}

static void print_table(const char *path, const tek_results *results, const char *state)
{
    const tek_parameters *parameters = tek_results_parameters(results);
    printf("%s: %s. Each chain is to have %" PRId64 " rows: %" PRId64
           " of thermalization and %" PRId64 " of production.\n%6s %14s %14s\n",
           tek_printable(path).text, state, tek_rows_wanted(parameters), parameters->thermalization,
           parameters->trajectories, "chain", "done", "left");
    for (int chain = 0; chain < parameters->chains; chain++) {
        printf("%6d %14" PRId64 " %14" PRId64 "\n", chain, tek_results_completed(results, chain),
               rows_left(results, chain));
    }
}

static tek_status print_json(const tek_results *results, const char *state, tek_error *error)
{
    const tek_parameters *parameters = tek_results_parameters(results);
    json_t *completed = json_array();
    int failed = 0;
    for (int chain = 0; chain < parameters->chains; chain++) {
        failed |=
            json_array_append_new(completed, json_integer(tek_results_completed(results, chain)));
    }
    json_t *root = json_pack("{s:s, s:I, s:I, s:o}", "state", state, "thermalization",
                             (json_int_t)parameters->thermalization, "trajectories",
                             (json_int_t)parameters->trajectories, "completed", completed);
    failed |= json_dumpf(root, stdout, 0);
    json_decref(root);
    putchar('\n');
    if (failed) {
        return tek_fail(error, TEK_FAILURE, "cannot write the JSON");
    }
    return TEK_OK;
}

static int report(const char *path, const tek_results *results, bool as_json)
{
    int code = TEK_OK;
    for (int chain = 0; chain < tek_results_parameters(results)->chains; chain++) {
        code = rows_left(results, chain) > 0 ? EXIT_ROWS_REMAIN : code;
    }
    tek_error error;
    tek_status status = TEK_OK;
    if (as_json) {
        status = print_json(results, state_of(results, code), &error);
    } else {
        print_table(path, results, state_of(results, code));
    }
    if (tek_results_guard_failure(results)) {
        status = tek_fail(&error, TEK_FAILURE, "%s: %s", path, tek_results_guard_failure(results));
    }
    return status == TEK_OK ? code : tek_exit_code(status, &error);
}

int tek_command_status(int argc, char **argv)
{
    const char *json = NULL;
    const tek_option options[] = {{"--json", NULL, "Print JSON.", .value = &json}, {0}};
    const tek_usage usage = {
        .command = "status",
        .operands = "FILE",
        .description = "Shows the rows that each chain has done, also while the run goes on.\n"
                       "Exits 0 when the run is finished, 3 when rows remain, and 1 when the\n"
                       "spectral guard has ended it.",
        .options = options};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error error;
    tek_results *results = NULL;
    tek_status status = tek_options_parse(&usage, &argc, argv, &error);
    if (status == TEK_OK && argc != 1) {
        status = tek_fail(&error, TEK_BAD_INPUT, "status takes one results file");
    }
    if (status == TEK_OK) {
        status = tek_results_open(&results, argv[0], &error);
    }
    /* Whatever kept the file from being read, 1 would say that the run has failed. */
    int code =
        status == TEK_OK ? report(argv[0], results, json) : tek_exit_code(TEK_BAD_INPUT, &error);
    tek_results_close(results);
    return code;
}
