/* One rank's account of time: what things have taken, and so what still fits. Times called `now`
 * are those of tek_seconds(). Nothing here calls MPI. */
#ifndef TEK_RUN_PACE_H
#define TEK_RUN_PACE_H

#include "base/parameters.h"

typedef struct {
    const tek_parameters *parameters;
    double started;                    /* when the walltime began */
    double saved;                      /* when the last checkpoint was done */
    double trajectories, busy;         /* this job's, and the seconds they took */
    double slowest_step, fastest_step; /* seconds per integrator step, over whole trajectories */
    double earlier_step_cost;          /* from the checkpoint, or forecast */
    double flush, checkpoint, growth, links; /* seconds that each last took */
} tek_pace;

/* The parameters must outlive the pace, and may be filled in later. */
tek_pace tek_pace_start(const tek_parameters *parameters, double seconds_spent);

void tek_pace_note_trajectory(tek_pace *pace, double seconds, int steps);
void tek_pace_note_checkpoint(tek_pace *pace, double seconds);
void tek_pace_note_checkpoint_read(tek_pace *pace, double seconds, double step_cost);

/* The mean, or 0 before the first. */
double tek_pace_trajectory(const tek_pace *pace);

/* What the next job may take a step to cost: see tek_checkpoint_label. */
double tek_pace_step_cost(const tek_pace *pace);

/* Whether the walltime leaves room for `seconds` of other work, a trajectory of `steps`, and then
 * a clean stop. */
bool tek_pace_has_time(const tek_pace *pace, double now, double seconds, int steps);

/* Whether another trajectory would end past the time for the next checkpoint. */
bool tek_pace_checkpoint_is_due(const tek_pace *pace, double now);

/* How long to run between two writes. */
double tek_pace_batch_seconds(const tek_pace *pace, int groups);

#endif
