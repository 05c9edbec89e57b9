/* The best estimates: each even order of a result, less what the controls explain of it. */
#ifndef TEK_ANALYSIS_CONTROL_H
#define TEK_ANALYSIS_CONTROL_H

#include "analysis/control_columns.h"
#include "analysis/histories.h"

/* control_sums.c: the columns of control_columns.h, summed over cells of a few rows each, so that
 * the regression takes no more time or memory for a long run. A cell is one row unless the run is
 * long, and lies within one jackknife bin. */
typedef struct {
    tek_control_columns columns;
    int64_t count;
    int64_t *lengths; /* [chain]: its cells */
    int64_t *rows;    /* [cell] */
    double *centres;  /* [column]: its known mean, or else its measured one */
    double *sums;     /* [column][cell]: of the deviations from the centre */

    int64_t filled, filled_rows; /* the complete cells, and the rows of the next */
} tek_control_sums;

/* For result number `dataset`. They live in the arena. */
void tek_control_sums_start(tek_control_sums *cells, const tek_histories *histories,
                            const tek_analysis *analysis, int dataset, tek_arena *arena);

/* Takes the next chunks of a reading of the pool. */
void tek_control_sums_add(tek_control_sums *cells, const tek_chunk *chunks);

/* Where the controls do better than the plain mean, sets a coefficient's `regressors`, its best
 * value, and in place of its changes each bin's sum of deviations. What the controls leave is often
 * slower than the plain rows, so *decay is raised to its longest decay time in rows, averaged over
 * the components. False when memory runs out. */
bool tek_apply_controls(tek_dataset_estimate *result, const tek_sampling *sampling,
                        const tek_control_sums *cells, double *decay);

/* What the controls take from row `row` of a chunk, which is number `among_all` of all the result's
 * rows. The rows less this average to the best estimate. */
double tek_controlled_part(const tek_control_columns *columns, const tek_coefficient *coefficient,
                           const tek_chunk *chunks, int64_t row, int64_t among_all);

#endif
