/* The figures of an analysis, for any result. */
#ifndef TEK_REPORT_ANALYSIS_FIGURES_H
#define TEK_REPORT_ANALYSIS_FIGURES_H

#include "report/common.h"

/* Each of these draws a figure for each of a few coefficients. They need options.plots. */
void tek_plot_histories(tek_document *document, const tek_dataset_estimate *dataset);
void tek_plot_autocorrelations(tek_document *document, const tek_dataset_estimate *dataset);
void tek_plot_histograms(tek_document *document, const tek_dataset_estimate *dataset);

/* The sizes of the coefficients against the order, and their ratios. */
void tek_plot_high_orders(tek_document *document, const tek_dataset_estimate *dataset);

/* The whole component to plot in this place, or NULL past the last. */
const tek_component_estimate *tek_component_to_plot(const tek_dataset_estimate *dataset, int place);

/* Adds a point for the size of a number, unless noise could explain it: that would only fill a
 * logarithmic plot with bars. */
void tek_plot_size(tek_figure *figure, double x, tek_estimate estimate);

#endif
