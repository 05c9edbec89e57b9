#include "cli/commands.h"
#include "cli/reporting.h"
#include "study/ledger.h"

static tek_status extrapolate(tek_report_arguments *given, const tek_file_set *sets, int count,
                              tek_error *error)
{
    tek_extrapolation *fits[TEK_MAX_ENSEMBLES] = {NULL};
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < count; i++) {
        status = tek_extrapolation_create(&fits[i], sets[i].paths, sets[i].count,
                                          &given->request.fit, error);
    }
    status = status == TEK_OK ? tek_report_fits(given, fits, count, NULL, error) : status;
    for (int i = 0; i < count; i++) {
        tek_extrapolation_destroy(fits[i]);
    }
    return status;
}

/* Without --in, a study's folder brings the study's own fit, which the options then add to. */
static tek_status take_fit_of_study(tek_report_arguments *given, char *folder, tek_error *error)
{
    tek_study_keys keys;
    tek_study study = {0};
    tek_status status = tek_study_keys_read(&keys, 1, &folder, error);
    status = status == TEK_OK ? tek_study_open(&study, &keys, error) : status;
    given->request = study.request;
    study.request = (tek_request){0};
    tek_study_destroy(&study);
    tek_study_keys_destroy(&keys);
    return status;
}

int tek_command_extrapolate(int argc, char **argv)
{
    tek_report_arguments given = {0};
    tek_list_report_options(&given, TEK_FOR_EXTRAPOLATE);
    const tek_usage usage = {
        "extrapolate", "--in VARIABLE FILE... | FOLDER",
        "Fits across ensembles. The files of one ensemble are pooled first.\n\n"
        "  steps   the limit of zero step size, in dt^4 (omf4) or dt^2\n"
        "  N       the limit of infinite N, in 1/N^2; --degree 2 adds 1/N^4\n"
        "  k       compares the fluxes at one N\n"
        "  lambda  fits W = 1 - sum of W_l lambda^l to non-perturbative runs, and\n"
        "          subtracts from them the series of any NSPT file given too\n\n"
        "The last three also take the step size to zero where there are several.\n"
        "A short NSPT run that differs from another only in substeps is its twin. In any\n"
        "fit, their difference takes out the step-size bias at almost no cost in error.\n\n"
        "A folder stands for its .h5 files, and each of its couplings has a fit of its own.\n"
        "That of a study needs no --in: it is fitted as the study does it.",
        .options = given.options};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error error;
    tek_file_set files, sets[TEK_MAX_ENSEMBLES];
    int count = 0;
    tek_status status = tek_read_report_arguments(&given, &usage, &argc, argv, &error);
    const bool has_variable = *given.options[0].value; /* --in */
    if (status == TEK_OK && !has_variable && tek_path_exists(tek_ledger_path(argv[0]).text)) {
        status = take_fit_of_study(&given, argv[0], &error);
    }
    status = status == TEK_OK ? tek_read_request(&given, argc, argv, &files, &error) : status;
    if (status == TEK_OK) {
        status = tek_split_by_coupling(sets, &count, files, &given.request, &error);
    }
    status = status == TEK_OK ? extrapolate(&given, sets, count, &error) : status;
    tek_arena_destroy(&given.request.arena);
    return tek_exit_code(status, &error);
}
