/* The options and the output that analyze and extrapolate share. */
#ifndef TEK_CLI_REPORTING_H
#define TEK_CLI_REPORTING_H

#include "analysis/analysis.h"
#include "format/document.h"
#include "format/record.h"

/* The options as typed, or NULL. */
typedef struct {
    const char *bin, *skip, *loops, *plain;
    const char *details, *json, *csv, *spreadsheet, *covariance, *report;
} tek_report_arguments;

/* Checks them, and fills in all of the options but `plots`. */
tek_status tek_read_report_arguments(const tek_report_arguments *given,
                                     tek_analysis_options *options, tek_error *error);

static inline bool tek_wants_csv(const tek_report_arguments *given)
{
    return given->csv || given->spreadsheet;
}

static inline bool tek_wants_records(const tek_report_arguments *given)
{
    return given->json || tek_wants_csv(given) || given->covariance;
}

/* Prints the document, or else the records with the document's alarms as warnings, and writes the
 * page if one is wanted. CSV has these columns of the list `lines`. */
tek_status tek_write_report(const tek_report_arguments *given, const tek_document *document,
                            const tek_records *records, const char *csv_columns, tek_error *error);

#endif
