#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/values.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/reporting.h"
#include "linalg/backend.h"
#include "report/extrapolation.h"

typedef struct {
    const char *in, *degree, *fix, *model, *sizes, *all_sizes, *separate_steps;
    tek_report_arguments report;
} arguments;

/* The place of the text among the names, or -1. */
static int find_name(const char *text, const char *const *names, int count)
{
    for (int i = 0; text && i < count; i++) {
        if (strcasecmp(text, names[i]) == 0) {
            return i;
        }
    }
    return -1;
}

/* LOOP:ELL=VALUE or LOOP:PLANES:ELL=VALUE, where a path may stand for the loop. Cuts the text into
 * its parts. */
static bool read_one_fixed(char *text, tek_fixed_coefficient *fixed)
{
    static const char *const plane_sets[] = {"all", "S1", "S2"};
    char *left = strsep(&text, "=");
    const char *name = strsep(&left, ":");
    int planes = left && strchr(left, ':') ? find_name(strsep(&left, ":"), plane_sets, 3) : 0;
    uint64_t ell = 0;
    if (!text || !left || planes < 0 || tek_parse_whole(left, &ell) || ell > TEK_MAX_ORDER ||
        tek_parse_number(text, &fixed->value)) {
        return false;
    }
    fixed->ell = (int)ell;
    tek_loop loop;
    int loops = 0;
    if (*name == '+' || *name == '-') {
        snprintf(fixed->name, sizeof fixed->name, "%s", name);
        return planes == 0;
    }
    if (tek_parse_pairs(name, &loop, 1, &loops) || loops != 1) {
        return false;
    }
    snprintf(fixed->name, sizeof fixed->name, planes == 0 ? "%dx%d" : "%dx%d %s", loop.r, loop.t,
             plane_sets[planes]);
    return true;
}

/* The caller frees *list, also on failure. */
static tek_status read_fixed(const char *text, tek_fixed_coefficient **list, int *count,
                             tek_error *error)
{
    char *copy = strdup(text);
    *list = calloc(strlen(text) + 1, sizeof **list);
    tek_status status = TEK_OK;
    if (!copy || !*list) {
        status = tek_fail(error, TEK_FAILURE, "out of memory");
    }
    char *rest = copy;
    for (char *item; status == TEK_OK && (item = strsep(&rest, ", "));) {
        if ((*item || !*text) && !read_one_fixed(item, &(*list)[(*count)++])) {
            status = tek_fail(error, TEK_BAD_INPUT,
                              "--fix \"%s\": write LOOP:ELL=VALUE, as in 1x1:2=0.00505146, with "
                              "commas between several",
                              text);
        }
    }
    free(copy);
    return status;
}

/* One end of a range, which may be left open. */
static bool read_size(const char *text, int *n)
{
    uint64_t value = 0;
    bool valid = !*text || (!tek_parse_whole(text, &value) && value > 0 && value <= INT32_MAX);
    *n = (int)value;
    return valid;
}

/* FROM-TO, FROM- or -TO. */
static tek_status read_sizes(const char *text, tek_extrapolation_options *options, tek_error *error)
{
    char from[32];
    size_t length = strcspn(text, "-:");
    snprintf(from, sizeof from, "%.*s", (int)length, text);
    if (!text[length] || length >= sizeof from || strlen(text) < 2 ||
        !read_size(from, &options->smallest_n) ||
        !read_size(text + length + 1, &options->largest_n)) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "--sizes \"%s\": write a range of N, as in 25-121, 49- or -81", text);
    }
    return TEK_OK;
}

static tek_status read_options(const arguments *given, int files,
                               tek_extrapolation_options *options, tek_error *error)
{
    if (files == 0) {
        return tek_fail(error, TEK_BAD_INPUT, "extrapolate needs results files; see --help");
    }
    int64_t degree = 0;
    tek_status status =
        tek_option_integer("--degree", given->degree, 1, TEK_MAX_LAMBDA_DEGREE, &degree, error);
    *options = (tek_extrapolation_options){.variable = given->in,
                                           .degree = (int)degree,
                                           .model = given->model,
                                           .all_sizes = given->all_sizes != NULL,
                                           .separate_steps = given->separate_steps != NULL};
    if (status == TEK_OK && given->sizes) {
        status = read_sizes(given->sizes, options, error);
    }
    return status == TEK_OK ? tek_read_report_arguments(&given->report, &options->analysis, error)
                            : status;
}

static tek_status write_outputs(const tek_report_arguments *given,
                                const tek_extrapolation *extrapolation, tek_error *error)
{
    tek_document document;
    tek_records records;
    tek_record top = tek_records_begin(&records);
    tek_show_extrapolation(&document, extrapolation, given->report != NULL);
    if (tek_wants_records(given)) {
        tek_put_extrapolation(top, extrapolation, tek_wants_csv(given));
    }
    if (given->covariance) {
        tek_put_covariances(top, &extrapolation->table);
    }
    tek_status status = tek_write_report(given, &document, &records,
                                         tek_extrapolation_columns(extrapolation), error);
    tek_document_clear(&document);
    tek_records_clear(&records);
    return status;
}

int tek_command_extrapolate(int argc, char **argv)
{
    arguments given = {0};
    const tek_option flags[] = {
        {"--in", "VARIABLE", "steps, N, k or lambda", &given.in},
        {"--degree", "D", "terms beyond the limit (1), or the highest power of lambda",
         &given.degree},
        {"--fix", "LIST", "known coefficients of the fit in lambda: 1x1:2=0.00505146,...",
         &given.fix},
        {"--model", "NAME", "of the fit in N: power (the default), or running for the plaquette",
         &given.model},
        {"--sizes", "RANGE", "use only the files with these N: 25-121, 49- or -81", &given.sizes},
        {"--all-sizes", NULL, "keep a size that is too small for a loop", &given.all_sizes},
        {"--separate-steps", NULL, "give each N its own slope in the step size",
         &given.separate_steps},
        {"--loops", "LIST", "only these Wilson loops: 1x1,2x2", &given.report.loops},
        {"--plain", NULL, "leave the controls out", &given.report.plain},
        {"--bin", "ROWS", "rows per jackknife bin, as in analyze", &given.report.bin},
        {"--skip", "ROWS", "rows of each chain to leave out beyond the thermalization",
         &given.report.skip},
        {"--json", NULL, "print JSON", &given.report.json},
        {"--covariance", NULL, "print JSON with the covariance matrix and jackknife samples",
         &given.report.covariance},
        {"--csv", NULL, "print CSV", &given.report.csv},
        {"--spreadsheet", NULL, "print that CSV, safe to open in a spreadsheet",
         &given.report.spreadsheet},
        {"--report", "DIR", "also write DIR/index.html, with plots and a LaTeX table",
         &given.report.report},
        {0}};
    const tek_usage usage = {
        "extrapolate", "--in VARIABLE FILE...",
        "Fits across ensembles. The files of one ensemble are pooled first.\n\n"
        "  steps   the limit of zero step size, in dt^4 (omf4) or dt^2\n"
        "  N       the limit of infinite N, in 1/N^2; --degree 2 adds 1/N^4\n"
        "  k       compares the fluxes at one N\n"
        "  lambda  fits W = 1 - sum of W_l lambda^l to non-perturbative runs, and\n"
        "          subtracts from them the series of any NSPT file given too\n\n"
        "The last three also take the step size to zero where there are several.",
        flags, false};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error error;
    tek_extrapolation_options options = {0};
    tek_fixed_coefficient *fixed = NULL;
    tek_extrapolation *extrapolation = NULL;
    tek_status status = tek_options_parse(&usage, &argc, argv, &error);
    if (status == TEK_OK) {
        status = read_options(&given, argc, &options, &error);
    }
    if (status == TEK_OK && given.fix) {
        status = read_fixed(given.fix, &fixed, &options.fixed_count, &error);
        options.fixed = fixed;
    }
    if (status == TEK_OK) {
        status = tek_backend_reserve(&error);
    }
    if (status == TEK_OK) {
        status = tek_extrapolation_create(&extrapolation, (const char *const *)argv, argc, &options,
                                          &error);
    }
    if (status == TEK_OK) {
        status = write_outputs(&given.report, extrapolation, &error);
    }
    tek_extrapolation_destroy(extrapolation);
    free(fixed);
    return tek_exit_code(status, &error);
}
