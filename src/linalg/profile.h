/* Where the time goes. Only `bench` turns this on. */
#ifndef TEK_LINALG_PROFILE_H
#define TEK_LINALG_PROFILE_H

#include "base/clock.h"

typedef enum {
    TEK_PRODUCTS,
    TEK_SUMS,
    TEK_TRACES,
    TEK_TWIST_PRODUCTS,
    TEK_DETERMINANTS,
    TEK_NOISE,
    TEK_CONTROLS,
    TEK_TASKS
} tek_task;

typedef struct {
    double seconds[TEK_TASKS];
    double calls[TEK_TASKS];
    int depth; /* a task within another is counted, but its time is the outer one's */
} tek_profile;

/* Both do nothing when the profile is NULL. */
static inline void tek_profile_begin(tek_profile *profile, tek_task task)
{
    if (profile) {
        profile->calls[task]++;
        profile->seconds[task] -= profile->depth++ == 0 ? tek_seconds() : 0;
    }
}

static inline void tek_profile_end(tek_profile *profile, tek_task task)
{
    if (profile) {
        profile->seconds[task] += --profile->depth == 0 ? tek_seconds() : 0;
    }
}

#endif
