#include "cli/reporting.h"

#include <string.h>

#include "analysis/pool.h"
#include "base/error.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "linalg/backend.h"

void tek_list_report_options(tek_report_arguments *given, unsigned command)
{
    const tek_option outputs[TEK_OUTPUT_OPTIONS] = {
        {"--details", NULL, "print every table: imaginary parts, ratios, Creutz ratios and more",
         .value = &given->details},
        {"--json", NULL, "print everything as JSON", .value = &given->json},
        {"--covariance", NULL, "print JSON with covariances and jackknife samples",
         .value = &given->covariance},
        {"--csv", NULL, "print the coefficients as CSV", .value = &given->csv},
        {"--spreadsheet", NULL, "print that CSV, safe to open in a spreadsheet",
         .value = &given->spreadsheet},
        {"--report", "DIR", "also write DIR/index.html, with plots and LaTeX tables",
         .value = &given->report}};
    tek_option *next = given->options;
    for (const tek_request_option *option = tek_request_options; option->name; option++) {
        if (option->takers & command) {
            *next++ = (tek_option){option->name, option->argument, option->help,
                                   given->texts[option - tek_request_options],
                                   option->is_repeated ? TEK_MOST_FORMULAS - 1 : 0};
        }
    }
    memcpy(next, outputs, sizeof outputs);
}

static void warn_of_commas(const char *name, const char *text)
{
    const bool has_decimals = strcmp(name, "--flow-reference") == 0 || strcmp(name, "--sum") == 0;
    if (has_decimals &&
        tek_may_have_decimal_comma(strchr(text, '=') ? strchr(text, '=') + 1 : text)) {
        tek_error warning;
        tek_error_format(
            &warning, "a comma separates the values of %s; write decimals with a point, as in 0.3",
            name);
        tek_warn(warning.message);
    }
}

tek_status tek_read_report_arguments(tek_report_arguments *given, const tek_usage *usage, int *argc,
                                     char **argv, tek_error *error)
{
    tek_status status = tek_options_parse(usage, argc, argv, error);
    if (status == TEK_OK && *argc == 0) {
        return tek_fail(error, TEK_BAD_INPUT, "%s needs %s; see --help", usage->command,
                        strcmp(usage->command, "analyze") == 0 ? "a results file"
                                                               : "results files");
    }
    if (status == TEK_OK && tek_wants_csv(given) && (given->json || given->covariance)) {
        return tek_fail(error, TEK_BAD_INPUT, "choose one of %s and %s",
                        given->json ? "--json" : "--covariance",
                        given->csv ? "--csv" : "--spreadsheet");
    }
    for (int i = 0; tek_request_options[i].name; i++) {
        for (int k = 0; status == TEK_OK && k < TEK_MOST_FORMULAS && given->texts[i][k]; k++) {
            warn_of_commas(tek_request_options[i].name, given->texts[i][k]);
            status = tek_request_set(&given->request, &tek_request_options[i], given->texts[i][k],
                                     error);
        }
    }
    return status == TEK_OK ? tek_backend_reserve(error) : status;
}

tek_status tek_write_report(const tek_report_arguments *given, const tek_health *health,
                            tek_document *document, tek_records *records, const char *csv_columns,
                            tek_error *error)
{
    tek_status status = tek_wants_csv(given) ? tek_write_csv(stdout, records, "lines", csv_columns,
                                                             given->spreadsheet != NULL, error)
                        : tek_wants_records(given)
                            ? tek_write_json(stdout, records, error)
                            : tek_write_terminal(stdout, document, given->details != NULL, error);
    for (int i = 0; tek_wants_records(given) && i < health->count; i++) {
        if (health->lines[i].verdict == TEK_ALARM || strstr(health->lines[i].text, TEK_IGNORED)) {
            tek_warn(health->lines[i].text);
        }
    }
    tek_error notice = {""};
    if (status == TEK_OK && given->report) {
        status = tek_write_page(given->report, document, &notice, error);
    }
    tek_warn(status == TEK_OK ? notice.message : NULL);
    tek_document_clear(document);
    tek_records_clear(records);
    return status;
}
