/* Running one round on all ranks. When one lane has to stop or fails, all stop. */
#ifndef TEK_STUDY_LANES_H
#define TEK_STUDY_LANES_H

#include <teknspt/run.h>

#include "study/schedule.h"

/* On every rank. */
typedef struct {
    double began; /* when the walltime did, by tek_seconds() */
    tek_path stop_file;
    void (*warning)(const char *message, void *context); /* on the first rank of each lane */
    void (*tick)(void *context); /* on rank 0, between trajectories and while it waits */
    void *context;
} tek_lane_options;

/* Whether this rank has had a stop signal, or finds the stop file. Not collective. */
tek_run_ending tek_reason_to_stop(const tek_lane_options *options);

/* Only rank 0 has the study and the round, and there the ensembles learn what their rows have
 * cost. All ranks get the same status and ending. Collective. */
tek_status tek_run_round(tek_study *study, const tek_round *round, const tek_lane_options *options,
                         tek_run_ending *ending, tek_error *error);

#endif
