/* Cutting an analysis down to the Wilson loops of its options. It is done last, so that no number
 * depends on the choice, and a Creutz ratio may use loops that were not chosen. */
#ifndef TEK_ANALYSIS_SELECTION_H
#define TEK_ANALYSIS_SELECTION_H

#include "analysis/estimates.h"

/* A loop that was not measured is TEK_BAD_INPUT. */
tek_status tek_check_selection(const tek_analysis *analysis, tek_error *error);

void tek_select_loops(tek_analysis *analysis);

#endif
