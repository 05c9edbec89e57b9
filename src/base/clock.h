#ifndef TEK_BASE_CLOCK_H
#define TEK_BASE_CLOCK_H

#include <time.h>

/* Seconds on a clock that never jumps. Only differences mean anything. */
static inline double tek_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Seconds that this thread has run, which leaves out the other users of its core. */
static inline double tek_processor_seconds(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

#endif
