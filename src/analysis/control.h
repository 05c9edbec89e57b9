/* The best estimates: each even order of a result, less what the controls explain of it. */
#ifndef TEK_ANALYSIS_CONTROL_H
#define TEK_ANALYSIS_CONTROL_H

#include "analysis/cells.h"

/* Where the controls do better than the plain mean, sets a coefficient's `best`, `bin_means` and
 * `regressors`. What they leave is often slower than the plain rows, so *decay is raised to its
 * longest decay time in rows, averaged over the components. False when memory runs out. */
bool tek_apply_controls(tek_dataset_estimate *result, const tek_cells *cells, double *decay);

/* What the controls take from row `row` of a chunk, which is number `among_all` of all the result's
 * rows. The rows less this average to the best estimate. */
double tek_controlled_part(const tek_control_columns *columns, const tek_coefficient *coefficient,
                           const tek_chunk *chunks, int64_t row, int64_t among_all);

#endif
