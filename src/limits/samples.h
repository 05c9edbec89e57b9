/* The limits' jackknife samples, from which their covariance follows. A sample leaves out one
 * shared bin of one ensemble. */
#ifndef TEK_LIMITS_SAMPLES_H
#define TEK_LIMITS_SAMPLES_H

#include "limits/extrapolation.h"

/* The changes are scaled so that sum weight * change^2 is each limit's squared error. */
typedef struct {
    int entries, samples;
    tek_target *targets; /* [entry] */
    double *values;      /* [entry] */
    double *changes;     /* [sample][entry]: the sample minus the value */
    double *weights;     /* [sample]: 1 - the share of its ensemble's rows that it leaves out */
} tek_limit_samples;

/* The first subject that has the same samples as this one. Results that are measured in every row
 * share their bins; any other dataset has its own. */
const tek_subject *tek_sampling_leader(const tek_extrapolation *extrapolation,
                                       const tek_subject *subject);

/* Of the whole subjects with this leader, at the shown orders that have an error. False when memory
 * runs out; clear the samples in either case. */
bool tek_sample_limits(tek_limit_samples *samples, const tek_extrapolation *extrapolation,
                       const tek_subject *leader);
void tek_limit_samples_clear(tek_limit_samples *samples);

#endif
