/* How fast this machine runs a trajectory, beside the BLAS in the same run. */
#ifndef TEK_PLAN_SPEED_H
#define TEK_PLAN_SPEED_H

#include "chain/chain.h"

/* Times are medians, in seconds of the processor. */
typedef struct {
    double zgemm;       /* one N x N product by the BLAS, on one core, with its operands in cache */
    double product;     /* the same by the kernel in use */
    double trajectory;  /* of the mean number of steps */
    double zgemm_times; /* the trajectory over the zgemm, round by round */
    double peak;        /* floating-point operations per second of the kernel's vectors, or 0 */
    double products;    /* per trajectory, on this rank */
    double share[TEK_TASKS]; /* of a trajectory's time */
} tek_speed;

/* Takes a second, or four trajectories if that is longer. Collective over the group. */
tek_status tek_measure_speed(const tek_parameters *parameters, const tek_topology *topology,
                             tek_speed *speed, tek_error *error);

/* Core-seconds, thermalization aside, that bring the highest coefficient of the plaquette to an
 * error of 1. They scale like 1/error^2. */
typedef struct {
    double ours, plain, paper; /* the second is ours without controls */
    double uncertainty;        /* of paper / ours, relative */
    int pilot_n;               /* the variances are from this size, scaled by 1/N^2 */
} tek_cost_of_error;

/* Compares with the parameters of arXiv:1902.09847 on the direct ring. Takes some ten seconds. */
tek_status tek_measure_cost_of_error(const tek_parameters *parameters, tek_cost_of_error *cost,
                                     tek_error *error);

#endif
