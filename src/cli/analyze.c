#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/values.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/reporting.h"
#include "linalg/backend.h"
#include "observables/flow.h"
#include "report/analysis.h"

static tek_status write_outputs(const tek_report_arguments *given, const tek_analysis *analysis,
                                tek_error *error)
{
    tek_document document;
    tek_records records;
    tek_record top = tek_records_begin(&records);
    tek_show_analysis(&document, analysis);
    if (tek_wants_records(given)) {
        tek_put_analysis(top, analysis, tek_wants_csv(given));
    }
    if (given->covariance) {
        tek_put_covariances(top, &analysis->table);
    }
    tek_status status = tek_write_report(given, &document, &records, tek_analysis_columns, error);
    tek_document_clear(&document);
    tek_records_clear(&records);
    return status;
}

static tek_status read_flow_references(const char *text, tek_derived_options *options,
                                       tek_error *error)
{
    char *list = strdup(text), *rest = list;
    if (!list) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    if (tek_may_have_decimal_comma(text)) {
        tek_warn("a comma separates the values of --flow-reference; write decimals with a point, "
                 "as in 0.3");
    }
    tek_status status = TEK_OK;
    tek_tidy_list(list);
    for (const char *item; status == TEK_OK && (item = strsep(&rest, " "));) {
        status = options->flow_reference_count < TEK_MOST_FLOW_REFERENCES
                     ? tek_option_positive(
                           "--flow-reference", item,
                           &options->flow_references[options->flow_reference_count++], error)
                     : tek_fail(error, TEK_BAD_INPUT, "--flow-reference takes at most %d values",
                                TEK_MOST_FLOW_REFERENCES);
    }
    free(list);
    return status;
}

int tek_command_analyze(int argc, char **argv)
{
    tek_report_arguments given = {0};
    const char *references = NULL;
    const tek_option flags[] = {
        {"--details", NULL, "also imaginary parts, cumulants, ratios, Creutz ratios and dH",
         &given.details},
        {"--json", NULL, "print everything as JSON", &given.json},
        {"--csv", NULL, "print the coefficients as CSV", &given.csv},
        {"--spreadsheet", NULL, "print that CSV, safe to open in a spreadsheet",
         &given.spreadsheet},
        {"--covariance", NULL, "print JSON with covariances and jackknife samples",
         &given.covariance},
        {"--loops", "LIST", "show only these loops: 1x1,2x2", &given.loops},
        {"--plain", NULL, "show plain means, without the controls", &given.plain},
        {"--bin", "ROWS", "rows per jackknife bin (default: from the autocorrelation)", &given.bin},
        {"--skip", "ROWS", "rows of each chain to leave out beyond the thermalization",
         &given.skip},
        {"--flow-reference", "LIST", "values of t^2 E/N that define t0 and w0 (0.1125)",
         &references},
        {"--report", "DIR", "also write DIR/index.html, with plots and LaTeX tables",
         &given.report},
        {0}};
    const tek_usage usage = {
        "analyze", "FILE...",
        "Prints the coefficients of the Wilson loops and the other observables with their\n"
        "errors, and checks the health of the run. Several files of one ensemble are\n"
        "pooled; they must differ in seed. The run need not be finished.",
        flags, false};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error error;
    tek_analysis *analysis = NULL;
    tek_status status = tek_options_parse(&usage, &argc, argv, &error);
    tek_analysis_options options = {.plots = given.report != NULL};
    if (status == TEK_OK && argc == 0) {
        status = tek_fail(&error, TEK_BAD_INPUT, "analyze needs a results file; see --help");
    }
    if (status == TEK_OK) {
        status = tek_read_report_arguments(&given, &options, &error);
    }
    if (status == TEK_OK && references) {
        status = read_flow_references(references, &options.derived, &error);
    }
    if (status == TEK_OK) {
        status = tek_backend_reserve(&error);
    }
    if (status == TEK_OK) {
        status = tek_analysis_create(&analysis, (const char *const *)argv, argc, &options, &error);
    }
    if (status == TEK_OK && references &&
        (tek_is_perturbative(&analysis->parameters) ||
         !tek_estimates_of(analysis, &tek_flow_energy))) {
        status =
            tek_fail(&error, TEK_BAD_INPUT,
                     "--flow-reference needs a non-perturbative run that has measured the flow");
    }
    if (status == TEK_OK) {
        status = write_outputs(&given, analysis, &error);
    }
    tek_analysis_destroy(analysis);
    return tek_exit_code(status, &error);
}
