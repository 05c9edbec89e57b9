/* The options and the output that analyze and extrapolate share. */
#ifndef TEK_CLI_REPORTING_H
#define TEK_CLI_REPORTING_H

#include "cli/usage.h"
#include "format/document.h"
#include "format/record.h"
#include "request/files.h"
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

/* Parses them, and leaves only the operands. */
tek_status tek_read_report_arguments(tek_report_arguments *given, const tek_usage *usage, int *argc,
                                     char **argv, tek_error *error);

/* Adds them to given->request, whose arena the caller destroys, and finds the operands' files. */
tek_status tek_read_request(tek_report_arguments *given, int argc, char **argv, tek_file_set *files,
                            tek_error *error);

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

/* What is reported of one ensemble or of one fit. A folder may hold several. */
typedef struct {
    const char *name; /* of its subfolder in a report */
    const tek_health *health;
    const char *csv_columns; /* of the list `lines` */
    tek_document document;
    tek_records records;
} tek_report_part;

/* Writes the pages, and prints the documents, or else the records with the alarms as warnings. With
 * a `json_path` the records go there, and nothing is printed. Clears the parts. */
tek_status tek_write_report(const tek_report_arguments *given, tek_report_part *parts, int count,
                            const char *json_path, tek_error *error);

/* The same with a part for each fit. */
tek_status tek_report_fits(tek_report_arguments *given, tek_extrapolation *const *fits, int count,
                           const char *json_path, tek_error *error);

#endif
