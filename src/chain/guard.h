/* How far the spectral ring's coefficients can be from the exact ones of the same sample. The guard
 * watches every dataset of results that is a series. */
#ifndef TEK_CHAIN_GUARD_H
#define TEK_CHAIN_GUARD_H

#include <teknspt/status.h>

#include "observables/observable.h"

/* Coefficients count as exact while leak and round-off stay below this share of their spread. */
#define TEK_GUARD_LIMIT 0.01

typedef struct tek_guard tek_guard;

/* Estimates for one coefficient in one entry of one row, all as root mean squares. */
typedef struct {
    double leak, round_off;
    double spread; /* 0 for a low order that is, or seems to be, the same in every sample */
} tek_inexactness;

/* NULL when memory runs out. For the other rings it watches nothing and finds all exact. The rows
 * and datasets that it is then given must be those of a run with these parameters. */
tek_guard *tek_guard_create(const tek_parameters *parameters);
void tek_guard_destroy(tek_guard *guard);

/* Takes in row number `index`, counted from 0 with the thermalization. Give it production rows
 * only, of any chains. */
void tek_guard_add_row(tek_guard *guard, int64_t index, const double *row);

/* The same for one dataset, whose doubles begin at `values`. The other datasets' leak is found from
 * the Wilson loops, so give it those too. */
void tek_guard_add_measurement(tek_guard *guard, const tek_dataset *dataset, int64_t index,
                               const double *values);

/* Fills in found[dataset->orders]. A part of a component has the estimates of the whole. */
void tek_guard_errors(const tek_guard *guard, const tek_dataset *dataset, int component,
                      tek_inexactness *found);

/* Fails, saying what to change, when the rows so far put any coefficient past the limit. While they
 * are few or unsettled, the spread is the one that they are likely to reach, and the default ring
 * passes. A user's observable never fails it, since too little is known of one to end a run. */
tek_status tek_guard_check(const tek_guard *guard, tek_error *error);

/* A warning when the ring has not been verified for these parameters, or else NULL. */
const char *tek_guard_caveat(const tek_parameters *parameters);

#endif
