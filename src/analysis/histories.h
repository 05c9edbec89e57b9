/* The first pass over the rows: each column's moments and autocorrelation, from which the second
 * pass takes its bins. */
#ifndef TEK_ANALYSIS_HISTORIES_H
#define TEK_ANALYSIS_HISTORIES_H

#include <stddef.h>

#include "analysis/pool.h"
#include "chain/guard.h"
#include "stats/drift.h"
#include "stats/gamma.h"
#include "stats/jackknife.h"

/* What the histories may take before successive rows are averaged into blocks. */
#define TEK_HISTORY_BYTES ((size_t)256 << 20)

typedef struct {
    tek_moments moments;
    tek_gamma_result gamma; /* in rows, not blocks */
    bool trivial;           /* it is the same in every sample, but for leak and round-off */

    /* Of the real parts of results only. */
    double q_value;
    tek_inexactness inexactness; /* over the rows from the spectral ring */
    tek_drift_test drift;        /* of whole components only; its span is in rows */
    tek_drift_test start;        /* the same within the unsettled rows, and without clamping */
} tek_column;

typedef struct {
    const tek_pooled_dataset *pooled;
    tek_column *columns;
    int64_t spectral_rows;

    /* blocks[column][block_count]: the sum of a block's deviations from the mean, over `block`.
     * The last block of a chain may have fewer rows. */
    int64_t block, block_count;
    int64_t *block_lengths; /* [chain] */
    double *blocks;
} tek_dataset_histories;

typedef struct {
    const tek_pool *pool;
    tek_dataset_histories datasets[TEK_MAX_DATASETS]; /* as in the pool */

    /* Rows in use that come before half of thermalization = auto, the time to settle: the most
     * that any chain has, and that chain. */
    int64_t unsettled_rows;
    int unsettled_chain;
} tek_histories;

/* The pool must outlive the histories. Call tek_histories_clear() also after a failure. */
tek_status tek_histories_read(tek_histories *histories, const tek_pool *pool, size_t history_bytes,
                              tek_error *error);

/* Frees the blocks of the series, which only the plots need after this pass. */
void tek_histories_forget_blocks(tek_histories *histories);
void tek_histories_clear(tek_histories *histories);

/* The real part of a coefficient. In a complex dataset the next column is the imaginary part. */
static inline tek_column *tek_column_of(const tek_dataset_histories *histories, int component,
                                        int order)
{
    return &histories->columns[tek_pooled_column(histories->pooled, component, order)];
}

static inline double *tek_history_of(const tek_dataset_histories *histories,
                                     const tek_column *column)
{
    return histories->blocks + (column - histories->columns) * histories->block_count;
}

#endif
