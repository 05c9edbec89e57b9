/* An analysis for people. */
#ifndef TEK_REPORT_ANALYSIS_DOCUMENT_H
#define TEK_REPORT_ANALYSIS_DOCUMENT_H

#include "analysis/analysis.h"
#include "format/document.h"

/* Builds the document, which the caller clears. It has the figures of the rows if the analysis was
 * made with options.plots. */
void tek_show_analysis(tek_document *document, const tek_analysis *analysis);

#endif
