#include "base/error.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "linalg/backend.h"
#include "report/pyerrors.h"
#include "store/links.h"

int tek_command_export(int argc, char **argv)
{
    const char *links = NULL;
    const char *pyerrors = NULL;
    const char *skip = NULL;
    const char *controlled = NULL;
    const tek_option options[] = {
        {"--links", "OUT.h5", "The links of the last checkpoint, order by order.", .value = &links},
        {"--pyerrors", "OUT.json.gz", "The rows for pyerrors, a replica per chain.",
         .value = &pyerrors},
        {"--skip", "ROWS", "With --pyerrors: rows of each chain to leave out, as in analyze.",
         .value = &skip},
        {"--controlled", NULL, "With --pyerrors: the rows less their controls, for smaller errors.",
         .value = &controlled},
        {0}};
    const tek_usage usage = {.command = "export",
                             .operands = "FILE",
                             .description = "Writes a run's data in a form for other programs.\n"
                                            "An existing file is never overwritten.",
                             .options = options};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    tek_error warning;
    tek_error error;
    tek_status status = tek_options_parse(&usage, &argc, argv, &error);
    if (status == TEK_OK && (argc != 1 || (!links && !pyerrors))) {
        status = tek_fail(&error, TEK_BAD_INPUT,
                          "export takes one results file, and --links OUT.h5 or --pyerrors "
                          "OUT.json.gz");
    }
    if (status == TEK_OK && !pyerrors && (skip || controlled)) {
        status = tek_fail(&error, TEK_BAD_INPUT, "%s goes only with --pyerrors",
                          skip ? "--skip" : "--controlled");
    }
    tek_analysis_options rows = {.plain = !controlled};
    if (status == TEK_OK) {
        status = tek_option_integer("--skip", skip, 0, INT64_MAX / 4, &rows.skip, &error);
    }
    if (status == TEK_OK) {
        status = tek_backend_reserve(&error);
    }
    if (status == TEK_OK && links) {
        status = tek_export_links(argv[0], links, TEK_LINKS_SLAB_BYTES, &warning, &error);
        tek_warn(status == TEK_OK ? warning.message : NULL);
    }
    if (status == TEK_OK && pyerrors) {
        status = tek_export_pyerrors(argv[0], pyerrors, &rows, tek_warn, &error);
    }
    return tek_exit_code(status, &error);
}
