/* What a study does next, for the job that runs it and for the forecast alike. */
#ifndef TEK_STUDY_ROUND_H
#define TEK_STUDY_ROUND_H

#include "study/schedule.h"
#include "study/shares.h"

/* Brings study->limits and the ensembles' variances up to the rows that there are, and may ask for
 * a twin. */
typedef tek_status tek_study_fitter(tek_study *study, void *context, tek_error *error);

typedef struct {
    tek_machine machine;
    tek_study_fitter *fit;
    double (*spent)(void *context); /* core-seconds so far */
    void *context;
} tek_planner;

/* The next round. If that has no turns, *state says why the study is over. */
tek_status tek_next_round(tek_round *round, tek_study_state *state, tek_study *study,
                          const tek_planner *planner, tek_error *error);

/* Times the rows of each wanted ensemble that has no timing yet. */
tek_status tek_time_ensembles(tek_study *study, tek_error *error);

/* Rows that were in the folder before the study began count as spent, at their forecast cost. */
tek_status tek_count_rows_as_spent(tek_study *study, tek_error *error);

#endif
