/* The second pass over the rows: the plain mean of every coefficient with its jackknife error, the
 * best estimates, and the data of the plots. */
#ifndef TEK_ANALYSIS_MEANS_H
#define TEK_ANALYSIS_MEANS_H

#include "analysis/estimates.h"
#include "analysis/histories.h"

/* Creates analysis->datasets. The analysis must have its parameters, format and options. */
tek_status tek_estimate_means(tek_analysis *analysis, const tek_histories *histories,
                              tek_error *error);

/* plot_data.c: the histories, autocorrelations and histograms of a result's whole components. */

/* Everything but the counts of the histograms. */
void tek_plot_data_prepare(tek_dataset_estimate *dataset, const tek_dataset_histories *histories,
                           tek_arena *arena);

/* Does nothing for a dataset that was not prepared. */
void tek_plot_data_count(const tek_dataset_estimate *dataset, const tek_pooled_dataset *pooled,
                         const tek_chunk *chunk);

#endif
