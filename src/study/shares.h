/* How many rows each ensemble of a study should have, and when the study ends.
 *
 * The limit is taken to be that of a polynomial in 1/N^2 through the sizes, each with an error
 * that falls like the root of its rows. A size that has had the time t and adds V to the limit's
 * squared error then deserves a time in proportion to sqrt(V t). That changes the weights in the
 * fit and so V, and the rule is repeated until it settles. */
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

/* The part of the goal's squared error that more rows would lower, by that model. */
double tek_variance_of_rows(const tek_study *study, int coupling);

/* From the fit and the core-seconds that are left of the budget. */
tek_study_state tek_state_of(const tek_study *study, double left);

/* Sets each ensemble's `aim` and `most` from the fit. Needs the cost of a row. */
void tek_share_round(tek_study *study, double left);

/* The rows that an ensemble is to have if its aim is scaled by this factor. */
double tek_rows_at(const tek_study_ensemble *ensemble, double scale);

#endif
