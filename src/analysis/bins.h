/* The jackknife bins of an ensemble. All its results share them, so that their errors and their
 * covariances come from the same samples. A measurement belongs to the bin of its row. */
#ifndef TEK_ANALYSIS_BINS_H
#define TEK_ANALYSIS_BINS_H

#include "analysis/survey.h"

/* The least rows in a bin: `chosen`, or if that is 0 what the autocorrelation asks for. */
int64_t tek_choose_bin(const tek_survey *survey, int64_t chosen);

/* By what whole factor bins of `bin` rows are too short for this decay time, in rows. */
int64_t tek_bin_shortfall(int64_t bin, double decay, int64_t rows);

/* Returns the number of bins when each `joined` successive ones of a chain are made one. Unless it
 * is NULL, sizes[bin] is raised by the dataset's measurements in each. */
int tek_cut_bins(const tek_pool *pool, const tek_dataset *dataset, int64_t bin, int64_t joined,
                 int64_t *sizes);

/* Adds up sums[bin] in the same way, in place. */
void tek_join_bins(const tek_pool *pool, int64_t bin, int64_t joined, double *sums);

/* The jackknife error of a mean, from each bin's size and its sum of deviations from that mean. */
double tek_error_of_bins(const double *sums, const int64_t *sizes, int count);

#endif
