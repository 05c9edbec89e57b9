/* The fit of a study's rows so far, and what it says of each ensemble. */
#ifndef TEK_STUDY_ANSWER_H
#define TEK_STUDY_ANSWER_H

#include "study/study.h"

/* Refuses, before any time is spent, a formula or an option that these runs cannot serve. */
tek_status tek_rehearse_fit(const tek_study *study, tek_error *error);

/* Fills study->limits, and each ensemble's `row_variance` and `is_too_short`. */
tek_status tek_fit_study(tek_study *study, tek_error *error);

/* The goal in a table, at its highest order. Its result is NULL if the table has none. */
tek_target tek_goal_in(const tek_result_table *table);

/* Asks for the next twin, if the fit needs one or would gain by it. The study has spent these
 * core-seconds so far. */
void tek_choose_twins(tek_study *study, double spent);

#endif
