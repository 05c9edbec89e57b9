#include "cli/commands.h"
#include "cli/reporting.h"
#include "report/analysis.h"

static tek_status write_outputs(const tek_report_arguments *given, const tek_analysis *analysis,
                                tek_error *error)
{
    tek_document document = {0};
    tek_records records;
    tek_record top = tek_records_begin(&records);
    if (tek_wants_document(given)) {
        tek_show_analysis(&document, analysis);
    }
    if (tek_wants_records(given)) {
        tek_put_analysis(top, analysis, tek_wants_csv(given));
    }
    if (given->covariance) {
        tek_put_covariances(top, &analysis->table);
    }
    return tek_write_report(given, &analysis->table.health, &document, &records,
                            tek_analysis_columns, error);
}

int tek_command_analyze(int argc, char **argv)
{
    tek_report_arguments given = {0};
    tek_list_report_options(&given, TEK_FOR_ANALYZE);
    const tek_usage usage = {
        "analyze", "FILE...",
        "Prints the coefficients of the Wilson loops and the other observables with their\n"
        "errors, and checks the health of the run. Several files of one ensemble are\n"
        "pooled; they must differ in seed. The run need not be finished.",
        .options = given.options};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error error;
    tek_analysis *analysis = NULL;
    tek_status status = tek_read_report_arguments(&given, &usage, &argc, argv, &error);
    if (status == TEK_OK) {
        given.request.fit.analysis.plots = given.report != NULL;
        status = tek_analysis_create(&analysis, (const char *const *)argv, argc,
                                     &given.request.fit.analysis, &error);
    }
    if (status == TEK_OK) {
        status = write_outputs(&given, analysis, &error);
    }
    tek_analysis_destroy(analysis);
    tek_arena_destroy(&given.request.arena);
    return tek_exit_code(status, &error);
}
