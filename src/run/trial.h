/* Short runs on one core, without MPI, that stand in for the real one. */
#ifndef TEK_RUN_TRIAL_H
#define TEK_RUN_TRIAL_H

#include <teknspt/status.h>

#include "chain/chain.h"
#include "observables/observable.h"

typedef struct {
    tek_engine *engine;
    tek_chain *chain;
    tek_row_format format;
} tek_trial;

/* Turns a run's parameters into those of a stand-in with N = box^2. */
void tek_trial_resize(tek_parameters *parameters, int box);

/* Chain 0 from a cold start, whatever the layout. The parameters must outlive it. End it also after
 * a failure. */
tek_status tek_trial_begin(tek_trial *run, const tek_parameters *parameters, tek_error *error);
void tek_trial_end(tek_trial *run);

/* A mean trajectory of a whole chain on one core. */
typedef struct {
    double seconds;
    double products; /* of N x N matrices */
    int n, order;    /* of the trajectory that was timed */
    bool scaled;     /* that was a smaller one than the run's */
} tek_timing;

/* Takes a few seconds at most, whatever the size of the run. */
tek_status tek_time_trajectory(const tek_parameters *parameters, tek_timing *timing,
                               tek_error *error);

/* The same, timing a smaller trajectory if the run's own takes over `longest` seconds. */
tek_status tek_time_trajectory_within(const tek_parameters *parameters, double longest,
                                      tek_timing *timing, tek_error *error);

#endif
