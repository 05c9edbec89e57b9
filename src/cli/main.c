#include <errno.h>
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>
#include <teknspt/version.h>

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/printable.h"
#include "cli/blas_threads.h"
#include "cli/commands.h"
#include "cli/usage.h"
#include "input/spelling.h"

static const tek_command commands[] = {
    {"study", tek_command_study, "Plan, run and fit all that one question needs."},
    {"run", tek_command_run, "Start a run, or resume it."},
    {"measure", tek_command_measure, "Measure on the links that a run has saved."},
    {"plan", tek_command_plan, "Show the keys, memory, disk and time of a run or a study."},
    {"status", tek_command_status, "Show how far runs or a study have come."},
    {"analyze", tek_command_analyze, "Show coefficients with errors, and the health of a run."},
    {"extrapolate", tek_command_extrapolate, "Fit in the step size, N, k or lambda."},
    {"export", tek_command_export, "Write the links, or the rows for pyerrors."},
    {"bench", tek_command_bench, "Time this machine beside its BLAS."},
    {0},
};

int tek_exit_code(tek_status status, const tek_error *error)
{
    if (status != TEK_OK) {
        fprintf(stderr, "teknspt: %s\n", tek_printable(error->message).text);
    }
    return (int)status;
}

void tek_warn(const char *text)
{
    if (text && *text) {
        fprintf(stderr, "teknspt: warning: %s\n", tek_printable(text).text);
    }
}

void tek_warn_of_all(const tek_warnings *warnings)
{
    for (int line = 0; line < warnings->count; line++) {
        tek_warn(warnings->lines[line].message);
    }
}

static void print_help(FILE *stream)
{
    fputs("Usage: teknspt COMMAND [ARGUMENTS]\n\n"
          "Wilson loops of the twisted Eguchi-Kawai model, as perturbative series (NSPT)\n"
          "or at finite coupling.\n\nCommands:\n",
          stream);
    for (const tek_command *entry = commands; entry->name; entry++) {
        fprintf(stream, "  %-12s %s\n", entry->name, entry->summary);
    }
    fputs("\nteknspt COMMAND --help explains a command; teknspt --version names the release.\n"
          "Exit codes: 0 done or stopped cleanly, 2 bad input or usage, 1 any other failure.\n",
          stream);
}

static int run_command(const char *name, int argc, char **argv)
{
    tek_guess guess = {.word = name};
    for (const tek_command *entry = commands; entry->name; entry++) {
        if (strcmp(entry->name, name) == 0) {
            return entry->function(argc, argv);
        }
        tek_guess_consider(&guess, entry->name);
    }
    tek_error error;
    if (tek_guess_is_close(&guess)) {
        tek_error_format(&error, "unknown command \"%s\"; did you mean %s?", name, guess.nearest);
    } else {
        tek_error_format(&error, "unknown command \"%s\"; see teknspt --help", name);
    }
    return tek_exit_code(TEK_BAD_INPUT, &error);
}

static int explain(const char *topic)
{
    if (strcmp(topic, "--man") == 0) {
        tek_print_man_page(commands);
        return TEK_OK;
    }
    if (strcmp(topic, "--bash-completion") == 0) {
        tek_print_completion(commands);
        return TEK_OK;
    }
    char help[] = "--help";
    return run_command(topic, 1, (char *[]){help, NULL});
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return TEK_BAD_INPUT;
    }
    const char *first = argv[1];
    if (strcmp(first, "--version") == 0) {
        printf("teknspt %s (commit %s)\n", tek_version(), tek_commit());
        return TEK_OK;
    }
    if (strcmp(first, "help") == 0 && argc > 2) {
        return explain(argv[2]);
    }
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0) {
        print_help(stdout);
        return TEK_OK;
    }
    return run_command(first, argc - 2, argv + 2);
}

int main(int argc, char **argv)
{
    tek_restore_cores();
    gsl_set_error_handler_off(); /* it would abort, even at an underflow */
    tek_error error;
    tek_status status = tek_arithmetic_start(&error);
    int code = status == TEK_OK ? dispatch(argc, argv) : tek_exit_code(status, &error);

    /* Results cut short by a full disk must not look like success. */
    errno = EIO;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "teknspt: cannot write to standard output: %s\n", strerror(errno));
        return TEK_FAILURE;
    }
    return code;
}
