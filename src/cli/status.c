#include <inttypes.h>
#include <jansson.h>

#include "base/error.h"
#include "base/printable.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/status_list.h"
#include "store/disk.h"

static int64_t rows_left(const tek_results *results, int chain)
{
    int64_t left =
        tek_rows_wanted(tek_results_parameters(results)) - tek_results_completed(results, chain);
    return left > 0 ? left : 0;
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
    const int code = tek_status_of_run(results);
    tek_error error;
    tek_status status = TEK_OK;
    if (as_json) {
        status = print_json(results, tek_name_of_status(code), &error);
    } else {
        print_table(path, results, tek_name_of_status(code));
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
        .operands = "FILE... | FOLDER | STUDY.ini [key=value ...]",
        .description = "Shows the rows that each chain has done, also while the run goes on.\n"
                       "For a study, a folder or many files it gives a line for each file, with\n"
                       "its alarms. Exits 0 when all is finished, 3 when rows remain, and 1 when\n"
                       "the spectral guard has ended a run.",
        .options = options};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error error;
    tek_results *results = NULL;
    tek_status status = tek_options_parse(&usage, &argc, argv, &error);
    if (status == TEK_OK && argc == 0) {
        status = tek_fail(&error, TEK_BAD_INPUT, "status needs results files, a folder or a study");
    }
    if (status == TEK_OK && (argc > 1 || tek_path_is_folder(argv[0]))) {
        return tek_status_of_many(argc, argv, json);
    }
    if (status == TEK_OK && (status = tek_results_open(&results, argv[0], &error)) != TEK_OK &&
        tek_names_a_study(argc, argv)) {
        return tek_status_of_many(argc, argv, json);
    }
    /* Whatever kept the file from being read, 1 would say that the run has failed. */
    int code =
        status == TEK_OK ? report(argv[0], results, json) : tek_exit_code(TEK_BAD_INPUT, &error);
    tek_results_close(results);
    return code;
}
