/* From results files to the estimates and the health of their ensemble. */
#ifndef TEK_ANALYSIS_ANALYSIS_H
#define TEK_ANALYSIS_ANALYSIS_H

#include "analysis/estimates.h"
#include "analysis/pool.h"

/* Files that cannot be pooled, or that leave no row to use, are TEK_BAD_INPUT. So is a loop in the
 * options that was not measured. */
tek_status tek_analysis_create(tek_analysis **analysis, const char *const *paths, int path_count,
                               const tek_analysis_options *options, tek_error *error);

/* The same for rows that are already pooled; options->skip is only recorded. Datasets and
 * components have the numbers that they have in the pool. */
tek_status tek_analysis_of_pool(tek_analysis **analysis, const tek_pool *pool,
                                const tek_analysis_options *options, tek_error *error);

/* Appends the derived quantities and the formulas to the table. Both of the above do that, unless
 * the analysis is for a fit, which may first take it to zero step size. */
tek_status tek_analysis_derive(tek_analysis *analysis, tek_error *error);

/* One without any estimate yet. NULL when memory runs out. */
tek_analysis *tek_analysis_allocate(const tek_pool *pool, const tek_analysis_options *options);

/* Refuses options that do not suit a table of this order, and chooses its orders. */
tek_status tek_apply_options(tek_result_table *table, const tek_analysis_options *options,
                             tek_error *error);

/* variance_fit.c: fills analysis->ansatz, the paper's ansatz for the variance of Wilson loops. */
void tek_fit_variance_ansatz(tek_analysis *analysis);

/* The fitted ansatz at one loop and order. */
double tek_ansatz_variance(const tek_analysis *analysis, tek_loop loop, int order);

#endif
