/* What the regression of one result on the controls works with, and where a chunk of rows holds it.
 * A column is order lambda^l of a series. The series are the result's components, then the shared
 * controls, the fill control, and then the controls that components have of their own. */
#ifndef TEK_ANALYSIS_CONTROL_COLUMNS_H
#define TEK_ANALYSIS_CONTROL_COLUMNS_H

#include "analysis/estimates.h"
#include "analysis/pool.h"

typedef struct {
    const tek_pool *pool;
    const tek_dataset_estimate *result;
    int dataset, controls; /* numbers in the pool; the second is -1 if there are none to use */
    int ells, series;
    int fill;    /* the series of the fill control, or -1 if no file has it */
    int *own;    /* [component]: the series of its own control, or -1 */
    int *stored; /* [series][file]: a control's number in that file; -1 stands for zeros */
} tek_control_columns;

/* For result number `dataset` of an analysis of this pool. They live in the arena. */
void tek_control_columns_list(tek_control_columns *columns, const tek_pool *pool,
                              const tek_analysis *analysis, int dataset, tek_arena *arena);

/* Adds the datasets that must be read. */
void tek_control_columns_want(const tek_control_columns *columns, tek_reading *reading);

static inline int tek_control_column(int ells, int series, int ell)
{
    return series * ells + ell - 1;
}

/* Row i of a chunk has first[i * stride]. */
typedef struct {
    const double *first;
    int64_t stride;
} tek_strided;

tek_strided tek_control_values(const tek_control_columns *columns, const tek_chunk *chunks,
                               int column);

/* What a column averages to: 0 for a control, the exact value at one loop, and else NaN. */
double tek_known_mean(const tek_control_columns *columns, int column);

#endif
