#include "base/error.h"
#include "cli/commands.h"
#include "cli/reporting.h"
#include "report/analysis.h"

static void fill_part(tek_report_part *part, const tek_report_arguments *given,
                      const tek_analysis *analysis)
{
    part->health = &analysis->table.health;
    part->csv_columns = tek_analysis_columns;
    const tek_record top = tek_records_begin(&part->records);
    if (tek_wants_document(given)) {
        tek_show_analysis(&part->document, analysis);
    }
    if (tek_wants_records(given)) {
        tek_put_analysis(top, analysis, tek_wants_csv(given));
    }
    if (given->covariance) {
        tek_put_covariances(top, &analysis->table);
    }
}

static tek_status analyze(tek_report_arguments *given, const tek_file_set *sets, int count,
                          tek_error *error)
{
    tek_analysis *analyses[TEK_MAX_ENSEMBLES] = {NULL};
    tek_report_part *parts = tek_arena_take(&given->request.arena, (size_t)count, sizeof *parts);
    tek_status status = parts ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
    given->request.fit.analysis.plots = given->report != NULL;
    for (int i = 0; status == TEK_OK && i < count; i++) {
        status = tek_analysis_create(&analyses[i], sets[i].paths, sets[i].count,
                                     &given->request.fit.analysis, error);
    }
    for (int i = 0; status == TEK_OK && i < count; i++) {
        parts[i].name = sets[i].name;
        fill_part(&parts[i], given, analyses[i]);
    }
    status = status == TEK_OK ? tek_write_report(given, parts, count, NULL, error) : status;
    for (int i = 0; i < count; i++) {
        tek_analysis_destroy(analyses[i]);
    }
    return status;
}

int tek_command_analyze(int argc, char **argv)
{
    tek_report_arguments given = {0};
    tek_list_report_options(&given, TEK_FOR_ANALYZE);
    const tek_usage usage = {
        "analyze", "FILE... | FOLDER",
        "Prints the coefficients of the Wilson loops and the other observables with their\n"
        "errors, and checks the health of the run. Several files of one ensemble are\n"
        "pooled; they must differ in seed. The run need not be finished. A folder\n"
        "stands for its .h5 files, and each of its ensembles is shown in turn.",
        .options = given.options};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error error;
    tek_file_set files, sets[TEK_MAX_ENSEMBLES];
    int count = 0;
    tek_status status = tek_read_report_arguments(&given, &usage, &argc, argv, &error);
    status = status == TEK_OK ? tek_read_request(&given, argc, argv, &files, &error) : status;
    if (status == TEK_OK) {
        status = tek_split_by_ensemble(sets, &count, files, &given.request.arena, &error);
    }
    status = status == TEK_OK ? analyze(&given, sets, count, &error) : status;
    tek_arena_destroy(&given.request.arena);
    return tek_exit_code(status, &error);
}
