/* What a run will take on a layout, from the timing on one core. Nothing here runs anything. */
#ifndef TEK_PLAN_FORECAST_H
#define TEK_PLAN_FORECAST_H

#include "run/trial.h"

/* The network between the ranks of a chain is assumed, not measured. */
#define TEK_ASSUMED_BYTES_PER_SECOND 2e9
#define TEK_ASSUMED_LATENCY_SECONDS 1e-5

typedef struct {
    int ranks;
    tek_timing timing;
    double rank_bytes;   /* the memory that a rank may take */
    bool chains_are_set; /* if not, there is one per group */
    double rows_needed;  /* production rows over all chains for a wanted error, or else 0 */
    const int64_t *done; /* [done_chains]: the rows that a results file already has */
    int done_chains;
    bool values_controls; /* a grid, which has none, then counts as that much slower */
} tek_outlook;

typedef struct {
    tek_layout layout;
    int chains;
    int64_t trajectories;

    /* On the busiest rank; the last two are per trajectory. */
    double bytes, trajectory_seconds, received_bytes;

    /* For the rows still to come, thermalization included. */
    double seconds, core_hours;

    /* By what factor the error needs more rows than on a layout that keeps the controls. */
    double lost_gain;
} tek_forecast;

/* With rows_needed, the trajectories are as many as those take. */
tek_forecast tek_forecast_of(const tek_parameters *parameters, const tek_outlook *outlook);

/* The layout with the fewest core-hours per production row among those that fit in memory, or the
 * one with the least memory when none does. */
tek_forecast tek_best_layout(const tek_parameters *parameters, const tek_outlook *outlook);

#endif
