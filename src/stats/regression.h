/* Cross-fitted regression on autocorrelated histories, as in stats/gamma.h. A history is cut into
 * folds, and the weights for each fold are fitted to all the others. They are then independent of
 * the values that they multiply, so a regressor with mean zero can be subtracted without bias. */
#ifndef TEK_STATS_REGRESSION_H
#define TEK_STATS_REGRESSION_H

#include <stdbool.h>
#include <stdint.h>

enum { TEK_FOLDS = 5, TEK_MOST_REGRESSORS = 64 };

/* The fold of value number `at` among `count`. */
static inline int tek_fold_of(int64_t at, int64_t count)
{
    return (int)(at * TEK_FOLDS / count);
}

/* A table of histories, which remembers the products that it has formed of them. */
typedef struct tek_regression tek_regression;

/* What matters to a mean is the slow part of a history. So the fit is made to sums over `window`
 * successive values, or over fewer in short chains. It keeps the pointer to the lengths. NULL when
 * memory runs out. */
tek_regression *tek_regression_create(const int64_t *lengths, int chains, int64_t window,
                                      int columns);
void tek_regression_destroy(tek_regression *table);

/* Keeps the pointer. Call it again whenever the values change. */
void tek_regression_set(tek_regression *table, int column, const double *history);

typedef struct {
    int column;
    double importance; /* how large its share of the target is expected to be, beside the others' */
    double weight[TEK_FOLDS];
} tek_regressor;

/* Finds the weights. They are shrunk towards zero as far as the data ask for, and are zero where
 * the regressors explain no more than chance would. Returns whether any weight is not zero. */
bool tek_regression_fit(tek_regression *table, int target, tek_regressor *regressors, int count);

/* residual = target - the weighted regressors. */
void tek_regression_subtract(const tek_regression *table, int target,
                             const tek_regressor *regressors, int count, double *residual);

#endif
