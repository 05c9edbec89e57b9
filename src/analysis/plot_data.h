/* Filling in the histories, autocorrelations and histograms of a result's whole components. */
#ifndef TEK_ANALYSIS_PLOT_DATA_H
#define TEK_ANALYSIS_PLOT_DATA_H

#include "analysis/estimates.h"
#include "analysis/survey.h"

/* Everything but the counts of the histograms. False when memory runs out. */
bool tek_plot_data_prepare(tek_dataset_estimate *dataset, const tek_dataset_survey *survey);

/* Does nothing for a dataset that was not prepared. */
void tek_plot_data_count(const tek_dataset_estimate *dataset, const tek_pooled_dataset *pooled,
                         const tek_chunk *chunk);

#endif
