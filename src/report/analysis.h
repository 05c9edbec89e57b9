/* The report of one ensemble. */
#ifndef TEK_REPORT_ANALYSIS_H
#define TEK_REPORT_ANALYSIS_H

#include "report/results.h"

/* For people. The caller clears the document. It has the figures of the rows if the analysis was
 * made with options.plots. */
void tek_show_analysis(tek_document *document, const tek_analysis *analysis);

/* For scripts. CSV has the entries of the list `lines`, with these columns. */
void tek_put_analysis(tek_record top, const tek_analysis *analysis, bool for_csv);
extern const char tek_analysis_columns[];

/* The parts of the document. The first has a result's best estimates, and among the details all
 * else that is known of them. */
void tek_show_coefficients(tek_document *document, const tek_dataset_estimate *dataset);
void tek_show_diagnostic(tek_document *document, const tek_dataset_estimate *dataset);
void tek_plot_histories(tek_document *document, const tek_dataset_estimate *dataset);
void tek_plot_autocorrelations(tek_document *document, const tek_dataset_estimate *dataset);
void tek_plot_histograms(tek_document *document, const tek_dataset_estimate *dataset);
void tek_show_variances(tek_document *document, const tek_analysis *analysis);

#endif
