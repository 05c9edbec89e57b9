/* The differences between two sets of runs with the same noise, in the rows that both have. */
#ifndef TEK_ANALYSIS_DIFFERENCES_H
#define TEK_ANALYSIS_DIFFERENCES_H

#include "analysis/estimates.h"

typedef struct {
    /* Its table has the measured results alone. Each number is the plain mean of the twins less
     * that of their partners, with the samples of that difference. It is NaN where the two did not
     * measure the same thing in the same rows, or too seldom for an error. */
    tek_analysis *analysis;
    tek_analysis *partners; /* their plain means in those rows, with the same samples */
    /* The error of such a difference over that of a mean, as an rms up to order 8. It is sqrt(2)
     * for independent runs. */
    double distance;
} tek_differences;

/* File twins[i] has the noise of partners[i]. Too few rows for an error are TEK_BAD_INPUT. */
tek_status tek_find_differences(tek_differences *differences, const char *const *twins,
                                const char *const *partners, int count, int64_t skip,
                                tek_error *error);

#endif
