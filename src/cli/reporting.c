#include "cli/reporting.h"

#include <string.h>

#include "analysis/pool.h"
#include "base/error.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "input/keys.h"

static tek_status read_loops(const char *text, tek_analysis_options *options, tek_error *error)
{
    tek_parameters parsed = {0};
    tek_error cause;
    tek_status status = tek_key_parse(TEK_KEY(loops), text, &parsed, &cause);
    if (status != TEK_OK) {
        return tek_fail(error, status, "--loops \"%s\": %s", text, cause.message);
    }
    options->loop_count = parsed.loop_count;
    memcpy(options->loops, parsed.loops, sizeof options->loops);
    return TEK_OK;
}

tek_status tek_read_report_arguments(const tek_report_arguments *given,
                                     tek_analysis_options *options, tek_error *error)
{
    if (tek_wants_csv(given) && (given->json || given->covariance)) {
        return tek_fail(error, TEK_BAD_INPUT, "choose one of %s and %s",
                        given->json ? "--json" : "--covariance",
                        given->csv ? "--csv" : "--spreadsheet");
    }
    options->plain = given->plain != NULL;
    tek_status status =
        tek_option_integer("--bin", given->bin, 1, INT64_MAX / 4, &options->bin, error);
    if (status == TEK_OK) {
        status = tek_option_integer("--skip", given->skip, 0, INT64_MAX / 4, &options->skip, error);
    }
    return status == TEK_OK && given->loops ? read_loops(given->loops, options, error) : status;
}

tek_status tek_write_report(const tek_report_arguments *given, const tek_document *document,
                            const tek_records *records, const char *csv_columns, tek_error *error)
{
    tek_status status = tek_wants_csv(given) ? tek_write_csv(stdout, records, "lines", csv_columns,
                                                             given->spreadsheet != NULL, error)
                        : tek_wants_records(given)
                            ? tek_write_json(stdout, records, error)
                            : tek_write_terminal(stdout, document, given->details != NULL, error);
    for (int i = 0; tek_wants_records(given) && i < document->count; i++) {
        const tek_block *block = &document->blocks[i];
        if ((block->kind == TEK_ALARM_LINE ||
             (block->kind == TEK_NOTE_LINE && strstr(block->text, TEK_IGNORED))) &&
            tek_document_shows(document, i, TEK_IN_BRIEF)) {
            tek_warn(block->text);
        }
    }
    tek_error notice = {""};
    if (status == TEK_OK && given->report) {
        status = tek_write_page(given->report, document, &notice, error);
    }
    tek_warn(status == TEK_OK ? notice.message : NULL);
    return status;
}
