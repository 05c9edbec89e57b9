/* The second pass over the rows: the plain mean of every coefficient with its jackknife error, the
 * shared bins, the best estimates, and the data of the plots. */
#ifndef TEK_ANALYSIS_MEANS_H
#define TEK_ANALYSIS_MEANS_H

#include "analysis/estimates.h"
#include "analysis/survey.h"

/* Creates analysis->datasets. The analysis must have its parameters, format and options. */
tek_status tek_estimate_means(tek_analysis *analysis, const tek_survey *survey, tek_error *error);

#endif
