/* What a study will take: its rounds, played through without running them. Starts no MPI. */
#ifndef TEK_STUDY_FORECAST_H
#define TEK_STUDY_FORECAST_H

#include "plan/pilot.h"
#include "run/sizes.h"
#include "study/round.h"

typedef struct {
    tek_study_state state; /* why it will end */
    int rounds;
    double seconds, core_hours; /* still to come */
    double rank_bytes;          /* the most that a rank will need */
    tek_disk_use disk;          /* of all files, without `checkpoint` */
    int pilot_n;                /* the variances are from this size; 0 if from the study's rows */
} tek_study_forecast;

/* Leaves the study with the rows and the errors that it is forecast to end with. Without an error
 * or a budget it needs no variances, and the errors are NaN. */
tek_status tek_forecast_study(tek_study_forecast *forecast, tek_study *study, tek_machine machine,
                              tek_pilot_progress *progress, tek_error *error);

/* Gives the study the rows and the time of a round as if it had run, and adds that to the forecast.
 */
void tek_play_round(tek_study_forecast *forecast, tek_study *study, const tek_round *round,
                    int ranks);

#endif
