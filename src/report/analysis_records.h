/* An analysis for scripts. */
#ifndef TEK_REPORT_ANALYSIS_RECORDS_H
#define TEK_REPORT_ANALYSIS_RECORDS_H

#include "analysis/analysis.h"
#include "base/arena.h"
#include "format/record.h"

void tek_put_analysis(tek_record top, const tek_analysis *analysis);

/* The record `covariance`, of the best estimates that the tables show in their first column. */
void tek_put_analysis_covariance(tek_record top, const tek_analysis *analysis);

/* For tek_write_csv(): the lists of coefficients, and their columns. */
const char *tek_analysis_lists(tek_arena *arena, const tek_analysis *analysis);
extern const char tek_analysis_columns[];

#endif
