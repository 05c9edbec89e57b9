/* The options and the output that analyze and extrapolate share. */
#ifndef TEK_CLI_REPORTING_H
#define TEK_CLI_REPORTING_H

#include "cli/usage.h"
#include "format/document.h"
#include "format/record.h"
#include "request/request.h"

enum { TEK_OUTPUT_OPTIONS = 6 };

typedef struct {
    tek_option options[TEK_MOST_REQUEST_OPTIONS + TEK_OUTPUT_OPTIONS];
    /* As typed, or NULL. */
    const char *texts[TEK_MOST_REQUEST_OPTIONS][TEK_MOST_FORMULAS];
    const char *details, *json, *csv, *spreadsheet, *covariance, *report;
    tek_request request;
} tek_report_arguments;

/* Lists the options of TEK_FOR_ANALYZE or TEK_FOR_EXTRAPOLATE, in arguments that are all zero. */
void tek_list_report_options(tek_report_arguments *given, unsigned command);

/* Parses them into given->request, whose arena the caller destroys, and leaves only the files. */
tek_status tek_read_report_arguments(tek_report_arguments *given, const tek_usage *usage, int *argc,
                                     char **argv, tek_error *error);

static inline bool tek_wants_csv(const tek_report_arguments *given)
{
    return given->csv || given->spreadsheet;
}

static inline bool tek_wants_records(const tek_report_arguments *given)
{
    return given->json || tek_wants_csv(given) || given->covariance;
}

static inline bool tek_wants_document(const tek_report_arguments *given)
{
    return given->report || !tek_wants_records(given);
}

/* Prints the document, or else the records with the alarms as warnings, and writes the
 * page if one is wanted. CSV has these columns of the list `lines`. Clears both. */
tek_status tek_write_report(const tek_report_arguments *given, const tek_health *health,
                            tek_document *document, tek_records *records, const char *csv_columns,
                            tek_error *error);

#endif
