#include "cli/reporting.h"

#include <string.h>

#include "analysis/pool.h"
#include "base/error.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "linalg/backend.h"
#include "report/extrapolation.h"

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
    return status;
}

tek_status tek_read_request(tek_report_arguments *given, int argc, char **argv, tek_file_set *files,
                            tek_error *error)
{
    tek_status status = TEK_OK;
    for (int i = 0; tek_request_options[i].name; i++) {
        for (int k = 0; status == TEK_OK && k < TEK_MOST_FORMULAS && given->texts[i][k]; k++) {
            warn_of_commas(tek_request_options[i].name, given->texts[i][k]);
            status = tek_request_set(&given->request, &tek_request_options[i], given->texts[i][k],
                                     error);
        }
    }
    if (status == TEK_OK) {
        status = tek_backend_reserve(error);
    }
    return status == TEK_OK ? tek_list_files(files, argv, argc, &given->request.arena, error)
                            : status;
}

static void fill_part(tek_report_part *part, tek_report_arguments *given,
                      const tek_extrapolation *extrapolation)
{
    part->name = tek_arena_text(&given->request.arena, "b%.8g", 1 / extrapolation->common.lambda);
    part->health = &extrapolation->table.health;
    part->csv_columns = tek_extrapolation_columns(extrapolation);
    const tek_record top = tek_records_begin(&part->records);
    if (tek_wants_document(given)) {
        tek_show_extrapolation(&part->document, extrapolation, given->report != NULL);
    }
    if (tek_wants_records(given)) {
        tek_put_extrapolation(top, extrapolation, tek_wants_csv(given));
    }
    if (given->covariance) {
        tek_put_covariances(top, &extrapolation->table);
    }
}

static tek_status write_records(const tek_report_arguments *given, tek_report_part *parts,
                                int count, const char *json_path, tek_error *error)
{
    tek_records joined = {0}, *each[TEK_MAX_ENSEMBLES];
    for (int i = 0; i < count; i++) {
        each[i] = &parts[i].records;
    }
    if (count > 1) {
        tek_join_records(&joined, each, count, tek_wants_csv(given));
    }
    const tek_records *records = count > 1 ? &joined : &parts->records;
    const tek_status status = json_path ? tek_publish_json(json_path, records, error)
                              : tek_wants_csv(given)
                                  ? tek_write_csv(stdout, records, "lines", parts->csv_columns,
                                                  given->spreadsheet != NULL, error)
                                  : tek_write_json(stdout, records, error);
    tek_records_clear(&joined);
    return status;
}

static void warn_of_alarms(const tek_report_part *part, bool is_named)
{
    const tek_health *health = part->health;
    for (int i = 0; i < health->count; i++) {
        if (health->lines[i].verdict == TEK_ALARM || strstr(health->lines[i].text, TEK_IGNORED)) {
            char text[2 * sizeof(tek_error)];
            snprintf(text, sizeof text, "%s: %s", part->name, health->lines[i].text);
            tek_warn(is_named ? text : health->lines[i].text);
        }
    }
}

static tek_status write_pages(const char *folder, const tek_report_part *parts, int count,
                              tek_error *error)
{
    const char *names[TEK_MAX_ENSEMBLES];
    tek_error notice = {""};
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < count; i++) {
        char subfolder[2 * TEK_MAX_PATH];
        snprintf(subfolder, sizeof subfolder, "%s/%s", folder, names[i] = parts[i].name);
        status = tek_write_page(count > 1 ? subfolder : folder, &parts[i].document, &notice, error);
    }
    if (status == TEK_OK && count > 1) {
        status = tek_write_contents(folder, "TEK Wilson loops", names, count, error);
    }
    tek_warn(status == TEK_OK ? notice.message : NULL);
    return status;
}

tek_status tek_write_report(const tek_report_arguments *given, tek_report_part *parts, int count,
                            const char *json_path, tek_error *error)
{
    tek_status status =
        tek_wants_records(given) ? write_records(given, parts, count, json_path, error) : TEK_OK;
    for (int i = 0; !json_path && i < count; i++) {
        if (tek_wants_records(given)) {
            warn_of_alarms(&parts[i], count > 1);
        } else if (status == TEK_OK) {
            if (count > 1) {
                printf("%s==== %s ====\n", i > 0 ? "\n" : "", parts[i].name);
            }
            status = tek_write_terminal(stdout, &parts[i].document, given->details != NULL, error);
        }
    }
    if (status == TEK_OK && given->report) {
        status = write_pages(given->report, parts, count, error);
    }
    for (int i = 0; i < count; i++) {
        tek_document_clear(&parts[i].document);
        tek_records_clear(&parts[i].records);
    }
    return status;
}

tek_status tek_report_fits(tek_report_arguments *given, tek_extrapolation *const *fits, int count,
                           const char *json_path, tek_error *error)
{
    tek_report_part *parts = tek_arena_take(&given->request.arena, (size_t)count, sizeof *parts);
    for (int i = 0; parts && i < count; i++) {
        fill_part(&parts[i], given, fits[i]);
    }
    return parts ? tek_write_report(given, parts, count, json_path, error)
                 : tek_fail(error, TEK_FAILURE, "out of memory");
}
