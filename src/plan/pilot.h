/* How noisy the plaquette is: from a run's own rows, or from a pilot while it has none. */
#ifndef TEK_PLAN_PILOT_H
#define TEK_PLAN_PILOT_H

#include <stddef.h>
#include <teknspt/status.h>

#include "analysis/estimates.h"

/* How the error of the plaquette's highest coefficient falls with the production rows. */
typedef struct {
    double variance;    /* error^2 x rows of the best estimate, autocorrelation included */
    double uncertainty; /* of the variance, relative */
    double gain;        /* the plain mean's variance over that one: 1 without controls */
    double of_order[TEK_MAX_ORDER + 1]; /* the variance of each even order */
    int64_t rows;                       /* that it was found from */
    int pilot_n;                        /* 0 when they were the run's own */
} tek_noise_level;

/* The highest even order; 0, the plaquette itself, for a non-perturbative run. */
static inline int tek_highest_coefficient(const tek_parameters *parameters)
{
    return parameters->order / 2 * 2;
}

/* Is told every few seconds how far a pilot at this N has come. */
typedef void tek_pilot_progress(int n, int64_t rows_done, int64_t rows, double seconds_left);

/* From a pilot chain at small N, scaled by 1/N^2. Refuses a pilot that would take minutes.
 * `progress` may be NULL. */
tek_status tek_noise_of_pilot(const tek_parameters *parameters, tek_pilot_progress *progress,
                              tek_noise_level *level, tek_error *error);

/* Runs a chain of these keys in memory, and analyses its rows. */
tek_status tek_analyze_pilot(tek_analysis **analysis, const tek_parameters *pilot,
                             const tek_analysis_options *options, tek_pilot_progress *progress,
                             tek_error *error);

/* From a results file that has the loop 1x1. */
tek_status tek_noise_of_results(const char *path, tek_noise_level *level, tek_error *error);

/* The rows that bring the highest coefficient to this error. */
double tek_rows_for_error(const tek_noise_level *level, double error);

#endif
