#include "cli/commands.h"
#include "cli/reporting.h"
#include "report/extrapolation.h"

static tek_status write_outputs(const tek_report_arguments *given,
                                const tek_extrapolation *extrapolation, tek_error *error)
{
    tek_document document = {0};
    tek_records records;
    tek_record top = tek_records_begin(&records);
    if (tek_wants_document(given)) {
        tek_show_extrapolation(&document, extrapolation, given->report != NULL);
    }
    if (tek_wants_records(given)) {
        tek_put_extrapolation(top, extrapolation, tek_wants_csv(given));
    }
    if (given->covariance) {
        tek_put_covariances(top, &extrapolation->table);
    }
    return tek_write_report(given, &extrapolation->table.health, &document, &records,
                            tek_extrapolation_columns(extrapolation), error);
}

int tek_command_extrapolate(int argc, char **argv)
{
    tek_report_arguments given = {0};
    tek_list_report_options(&given, TEK_FOR_EXTRAPOLATE);
    const tek_usage usage = {
        "extrapolate", "--in VARIABLE FILE...",
        "Fits across ensembles. The files of one ensemble are pooled first.\n\n"
        "  steps   the limit of zero step size, in dt^4 (omf4) or dt^2\n"
        "  N       the limit of infinite N, in 1/N^2; --degree 2 adds 1/N^4\n"
        "  k       compares the fluxes at one N\n"
        "  lambda  fits W = 1 - sum of W_l lambda^l to non-perturbative runs, and\n"
        "          subtracts from them the series of any NSPT file given too\n\n"
        "The last three also take the step size to zero where there are several.\n"
        "A short NSPT run that differs from another only in substeps is its twin. In any\n"
        "fit, their difference takes out the step-size bias at almost no cost in error.",
        .options = given.options};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error error;
    tek_extrapolation *extrapolation = NULL;
    tek_status status = tek_read_report_arguments(&given, &usage, &argc, argv, &error);
    if (status == TEK_OK) {
        status = tek_extrapolation_create(&extrapolation, (const char *const *)argv, argc,
                                          &given.request.fit, &error);
    }
    if (status == TEK_OK) {
        status = write_outputs(&given, extrapolation, &error);
    }
    tek_extrapolation_destroy(extrapolation);
    tek_arena_destroy(&given.request.arena);
    return tek_exit_code(status, &error);
}
