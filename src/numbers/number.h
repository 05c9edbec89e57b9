/* A number that carries its own samples. A function of numbers is a number, and every error and
 * covariance that teknspt prints of them comes from this file. The idea is that of pyerrors' Obs.
 */
#ifndef TEK_NUMBERS_NUMBER_H
#define TEK_NUMBERS_NUMBER_H

#include <math.h>

#include "numbers/marks.h"
#include "stats/estimate.h"

/* What the numbers of one table share. A jackknife sample leaves out one bin of one ensemble, and a
 * variation is another way to make a fit. */
typedef struct {
    tek_arena *arena;
    int samples, variations;
    double *weights;  /* [sample]: 1 - the share of its ensemble's rows that it leaves out */
    const int *first; /* of a fit: [ensemble], its first sample; and then the end of the last */
    int shared;       /* the samples of twins, which all ensembles of a fit have after their own */
} tek_sampling;

/* A fit has one more sample after the shared ones. */
static inline int tek_first_shared_sample(const tek_sampling *sampling)
{
    return sampling->samples - sampling->shared - (sampling->first != NULL);
}

/* What the data cannot give is NaN. */
typedef struct {
    union {
        tek_estimate estimate;
        struct {
            double value, error;
        };
    };
    double dof; /* of error^2, which is uncertain by sqrt(2/dof) of itself */
    tek_marks marks;
    /* How each sample and then each variation moves the value. NULL for an exact number, and for
     * one that no function takes, such as an imaginary part. */
    double *changes;
} tek_number;

static inline tek_number tek_exact(double value)
{
    return (tek_number){.estimate = {value, isnan(value) ? value : 0}, .dof = INFINITY};
}

static inline bool tek_is_exact(const tek_number *number)
{
    return number->error == 0;
}

/* Room for the changes of `count` numbers, one after the other. NULL when memory runs out. */
double *tek_new_changes(const tek_sampling *sampling, int count);

double tek_covariance(const tek_sampling *sampling, const tek_number *a, const tek_number *b);

/* How one variation moves the number, and all of them in quadrature: NaN if there are none. */
double tek_shift(const tek_sampling *sampling, const tek_number *number, int variation);
double tek_systematic(const tek_sampling *sampling, const tek_number *number);

typedef void tek_function(const double *arguments, const void *context, double *results);

/* Evaluates the function at the values, and again in each sample and variation. A result gets the
 * marks of the arguments that it depends on, which are those that pass a NaN on to it. */
void tek_apply(const tek_sampling *sampling, tek_function *function, const void *context,
               const tek_number *arguments, int argument_count, tek_number *results,
               int result_count);

tek_number tek_difference(const tek_sampling *sampling, tek_number a, tek_number b);

/* A number of one ensemble, in that ensemble's own samples, and its weight in a fit's result. */
typedef struct {
    const tek_number *number;
    int ensemble;
    double weight;
} tek_term;

/* The sum of terms that are sorted by ensemble, without marks. Weights that came from the terms'
 * own errors are noisy, so the sum is widened as in stats/few_bins.h, with leverage[ensemble]. It
 * keeps its samples in `changes`, which may be NULL unless an ensemble has several terms. */
tek_number tek_weighted_sum(const tek_sampling *sampling, const tek_term *terms, int count,
                            const double *leverage, double *changes);

#endif
