/* The tables of an analysis, for any observable. */
#ifndef TEK_REPORT_ANALYSIS_TABLES_H
#define TEK_REPORT_ANALYSIS_TABLES_H

#include "report/common.h"

/* A result's best estimates, and among the details everything else that is known of them. */
void tek_show_coefficients(tek_document *document, const tek_dataset_estimate *dataset);

void tek_show_ratios(tek_document *document, const tek_dataset_estimate *dataset);

/* The mean and the root mean square, at the orders that fluctuate. */
void tek_show_diagnostic(tek_document *document, const tek_dataset_estimate *dataset);

#endif
