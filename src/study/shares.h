/* How many rows each ensemble of a study should have, and when the study ends.
 *
 * An ensemble that has had the time t, and adds V to the goal's squared error, would add V t / t'
 * after the time t'. The sum of these is least when each t' is in proportion to sqrt(V t). */
#ifndef TEK_STUDY_SHARES_H
#define TEK_STUDY_SHARES_H

#include "study/study.h"

typedef enum {
    TEK_GOES_ON,
    TEK_ERROR_IS_MET,
    TEK_ERROR_IS_OUT_OF_REACH, /* what is left of it does not fall with more rows */
    TEK_BUDGET_IS_SPENT,
    TEK_ROWS_ARE_DONE
} tek_study_state;

/* Sets each ensemble's `least`. Returns whether any has fewer rows, so that no fit is due yet. */
bool tek_lacks_first_rows(tek_study *study);

/* Sets each ensemble's `aim` and `most` for the first rows, which share any idle ranks equally. */
void tek_share_first_round(tek_study *study);

/* From the fit and the core-seconds that are left of the budget. */
tek_study_state tek_state_of(const tek_study *study, double left);

/* Sets each ensemble's `aim` and `most` from the fit. Needs the cost of a row. */
void tek_share_round(tek_study *study, double left);

/* The rows that an ensemble is to have if its aim is scaled by this factor. */
double tek_rows_at(const tek_study_ensemble *ensemble, double scale);

#endif
