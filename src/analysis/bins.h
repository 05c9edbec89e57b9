/* The jackknife bins of an ensemble. All its results share them, so that their errors and their
 * covariances come from the same samples. A measurement belongs to the bin of its row. */
#ifndef TEK_ANALYSIS_BINS_H
#define TEK_ANALYSIS_BINS_H

#include "analysis/histories.h"

/* The least rows in a bin: `chosen`, or if that is 0 what the autocorrelation asks for. */
int64_t tek_choose_bin(const tek_histories *histories, int64_t chosen);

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

/* slowness.c: how slowly the coefficients of a result decorrelate. The longest of hundreds of noisy
 * tau_int is too long by chance, and their average hides a slow one. So each is taken to be as slow
 * as its neighbours, unless it is clearly slower. */

/* With fewer rows than this many tau_int, errors are uncertain by over a quarter. */
enum { TEK_FEWEST_TAUS = 50 };

/* Whether a table shows this coefficient: it is of a whole component, and is not known to be 0. */
bool tek_has_signal(const tek_dataset_histories *histories, int component, int order);

/* The median tau_int at this order, or also at those next to it where the components are few. A
 * tau_int that the rows are too few to find counts as too long for them. */
double tek_typical_tau(const tek_dataset_histories *histories, int order);

/* The coefficient's own tau_int where chance does not explain it, else the typical one. */
double tek_credible_tau(const tek_dataset_histories *histories, const tek_column *column,
                        double typical);

/* The longest decay time: of an order, averaged over the whole components, or of a coefficient
 * that is clearly slower. */
double tek_slowest_decay(const tek_dataset_histories *histories);

#endif
