/* The health lines of an analysis. To add a check, write a tek_check with the tools of
 * analysis/examination.h, and give it a row in the table of health.c. */
#ifndef TEK_ANALYSIS_HEALTH_H
#define TEK_ANALYSIS_HEALTH_H

#include "analysis/estimates.h"
#include "analysis/survey.h"

/* Also marks the coefficients that each alarm concerns. */
tek_status tek_check_health(tek_analysis *analysis, const tek_survey *survey, tek_error *error);

#endif
