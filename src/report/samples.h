/* Jackknife samples of several estimates, and the covariance matrix that follows from them. */
#ifndef TEK_REPORT_SAMPLES_H
#define TEK_REPORT_SAMPLES_H

#include "format/record.h"

/* The covariance of entries i and j is the sum over the samples of
 * weight * change[i] * change[j], where a change is the sample minus the value. */
typedef struct {
    int entries, samples;
    const double *values;  /* [entry] */
    const double *changes; /* [sample][entry] */
    const double *weights; /* [sample]: 1 - the share of its ensemble's rows that it leaves out */
} tek_samples;

/* Puts the lists `matrix`, `samples` and `weights` into the record. The caller adds the list
 * `entries`, which says what each is. */
void tek_put_samples(tek_record record, const tek_samples *samples);

#endif
