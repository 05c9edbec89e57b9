#include "stats/regression.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A fit's variables are the regressors and then the target. */
enum { MOST_VARIABLES = TEK_MOST_REGRESSORS + 1 };

/* The ridge is sought among the powers of RIDGE_STEP, down to where round-off would take over. */
static const double ridge_step = 4, least_ridge = 1e-10, greatest_ridge = 100;

/* Regressors must make the data this much likelier, in 2 ln, than no regressors do. */
static const double least_evidence = 4;

typedef double by_fold[TEK_FOLDS];

struct tek_regression {
    const int64_t *lengths;
    int chains, columns;
    int64_t count, window;
    const double **histories; /* [column] */
    double *smoothed;         /* scratch for one history */

    /* Of the window sums: their number, and for [column] their sum, and for [column][column] the
     * sum of their products, which is NaN until it is needed. */
    by_fold windows, *sums, *products;

    double correlation[MOST_VARIABLES][MOST_VARIABLES], factor[MOST_VARIABLES][MOST_VARIABLES];
};

static int64_t fold_start(const tek_regression *table, int fold)
{
    return (fold * table->count + TEK_FOLDS - 1) / TEK_FOLDS;
}

tek_regression *tek_regression_create(const int64_t *lengths, int chains, int64_t window,
                                      int columns)
{
    tek_regression *table = calloc(1, sizeof *table);
    if (!table) {
        return NULL;
    }
    table->lengths = lengths;
    table->chains = chains;
    table->columns = columns;
    for (int c = 0; c < chains; c++) {
        table->count += lengths[c];
    }
    const int64_t longest = 1 + table->count / (4 * (chains > TEK_FOLDS ? chains : TEK_FOLDS));
    table->window = window < longest ? window : longest;
    table->histories = calloc((size_t)columns, sizeof *table->histories);
    table->smoothed = calloc((size_t)table->count + 1, sizeof *table->smoothed);
    table->sums = calloc((size_t)columns, sizeof *table->sums);
    table->products = calloc((size_t)columns * (size_t)columns, sizeof *table->products);
    if (!table->histories || !table->smoothed || !table->sums || !table->products) {
        tek_regression_destroy(table);
        return NULL;
    }
    return table;
}

void tek_regression_destroy(tek_regression *table)
{
    if (table) {
        free((void *)table->histories);
        free(table->smoothed);
        free(table->sums);
        free(table->products);
        free(table);
    }
}

static double *products_of(const tek_regression *table, int a, int b)
{
    return table->products[a > b ? a * table->columns + b : b * table->columns + a];
}

void tek_regression_set(tek_regression *table, int column, const double *history)
{
    table->histories[column] = history;
    for (int other = 0; other < table->columns; other++) {
        products_of(table, column, other)[0] = NAN;
    }
}

/* Each value gets the total of the window sums that it is in. The products of two histories'
 * window sums then add up to the plain product of one with the other one smoothed. */
static void smooth_stretch(tek_regression *table, int column, int64_t start, int64_t end)
{
    const double *history = table->histories[column];
    const int fold = tek_fold_of(start, table->count);
    double total = 0;
    for (int64_t at = start; at + table->window <= end; at++) {
        double sum = 0;
        for (int64_t i = at; i < at + table->window; i++) {
            sum += history[i];
        }
        for (int64_t i = at; i < at + table->window; i++) {
            table->smoothed[i] += sum;
        }
        total += sum;
    }
    table->sums[column][fold] += total;
    table->windows[fold] += fmax(0, (double)(end - start - table->window + 1));
}

/* No window crosses the end of a chain or of a fold. */
static void smooth(tek_regression *table, int column)
{
    memset(table->smoothed, 0, (size_t)table->count * sizeof *table->smoothed);
    memset(table->sums[column], 0, sizeof(by_fold));
    memset(table->windows, 0, sizeof(by_fold));
    int64_t start = 0;
    for (int c = 0; c < table->chains; c++) {
        for (const int64_t chain_end = start + table->lengths[c]; start < chain_end;) {
            const int64_t fold_end = fold_start(table, tek_fold_of(start, table->count) + 1);
            const int64_t end = fold_end < chain_end ? fold_end : chain_end;
            smooth_stretch(table, column, start, end);
            start = end;
        }
    }
}

static void form_missing_products(tek_regression *table, const int *columns, int count)
{
    for (int i = 0; i < count; i++) {
        bool is_smoothed = false;
        for (int j = 0; j <= i; j++) {
            double *products = products_of(table, columns[i], columns[j]);
            if (!isnan(products[0])) {
                continue;
            }
            if (!is_smoothed) {
                smooth(table, columns[i]);
                is_smoothed = true;
            }
            for (int fold = 0; fold < TEK_FOLDS; fold++) {
                const int64_t start = fold_start(table, fold);
                products[fold] =
                    cblas_ddot((int)(fold_start(table, fold + 1) - start), table->smoothed + start,
                               1, table->histories[columns[j]] + start, 1);
            }
        }
    }
}

static double without_fold(const by_fold values, int left_out)
{
    double sum = 0;
    for (int fold = 0; fold < TEK_FOLDS; fold++) {
        sum += fold == left_out ? 0 : values[fold];
    }
    return sum;
}

/* Leaves the covariances outside one fold in table->correlation, with variable i times scale[i].
 * On entry that is the spread which it is to have. A variable that does not vary gets 0. */
static void correlate(tek_regression *table, const int *columns, int count, int fold, double *scale)
{
    const double windows = without_fold(table->windows, fold);
    double sum[MOST_VARIABLES];
    for (int i = 0; i < count; i++) {
        sum[i] = without_fold(table->sums[columns[i]], fold);
        const double square = without_fold(products_of(table, columns[i], columns[i]), fold);
        const double centred = square - sum[i] * sum[i] / windows;
        scale[i] = centred > 1e-10 * square ? scale[i] / sqrt(centred) : 0;
        for (int j = 0; j <= i; j++) {
            const double product = without_fold(products_of(table, columns[i], columns[j]), fold);
            table->correlation[i][j] = (product - sum[i] * sum[j] / windows) * scale[i] * scale[j];
        }
    }
}

/* The weights are taken as drawn from a normal distribution, whose variance is the residual's over
 * the ridge. Gives 2 ln of how much likelier that makes `samples` values of the target than zero
 * weights do (D. MacKay, Neural Computation 4 (1992) 415). Cholesky's factor of the correlations,
 * with the ridge on the regressors' diagonal, has all that it takes, and is left in the table. */
static double evidence(tek_regression *table, int regressors, double ridge, double samples)
{
    double twice_log = 0;
    for (int i = 0; i <= regressors; i++) {
        double *row = table->factor[i];
        for (int j = 0; j < i; j++) {
            row[j] = (table->correlation[i][j] - cblas_ddot(j, row, 1, table->factor[j], 1)) /
                     table->factor[j][j];
        }
        const double left = table->correlation[i][i] - cblas_ddot(i, row, 1, row, 1);
        const double pivot = i < regressors ? left + ridge : left;
        if (!(pivot > 0)) {
            return -INFINITY;
        }
        row[i] = sqrt(pivot);
        twice_log -= i < regressors ? log(pivot / ridge) : (samples - 1) * log(pivot);
    }
    return twice_log;
}

/* Climbs to the ridge with the most evidence. 0 when no ridge has enough. */
static double best_ridge(tek_regression *table, int regressors, double samples)
{
    double ridge = ridge_step / samples;
    double best = evidence(table, regressors, ridge, samples);
    const double first = ridge;
    for (int up = 0; up <= 1 && ridge == first; up++) {
        for (;;) {
            const double next = up ? ridge * ridge_step : ridge / ridge_step;
            const bool in_range = up ? next <= greatest_ridge : next >= least_ridge;
            const double found = in_range ? evidence(table, regressors, next, samples) : -INFINITY;
            if (!(found > best)) {
                break;
            }
            best = found;
            ridge = next;
        }
    }
    return best > least_evidence ? ridge : 0;
}

static bool fit_fold(tek_regression *table, const int *columns, tek_regressor *regressors,
                     int count, int fold)
{
    double scale[MOST_VARIABLES];
    for (int i = 0; i < count; i++) {
        scale[i] = regressors[i].importance;
        regressors[i].weight[fold] = 0;
    }
    scale[count] = 1;
    correlate(table, columns, count + 1, fold, scale);

    /* Overlapping windows of white noise are worth this many independent ones. */
    const double window = (double)table->window;
    const double samples =
        without_fold(table->windows, fold) * 3 * window / (2 * window * window + 1);
    const double ridge = scale[count] > 0 ? best_ridge(table, count, samples) : 0;
    if (ridge == 0) {
        return false;
    }
    evidence(table, count, ridge, samples);
    double *solution = table->factor[count];
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, count, table->factor[0],
                MOST_VARIABLES, solution, 1);
    for (int i = 0; i < count; i++) {
        regressors[i].weight[fold] = solution[i] * scale[i] / scale[count];
    }
    return true;
}

bool tek_regression_fit(tek_regression *table, int target, tek_regressor *regressors, int count)
{
    int columns[MOST_VARIABLES];
    for (int i = 0; i < count; i++) {
        columns[i] = regressors[i].column;
    }
    columns[count] = target;
    form_missing_products(table, columns, count + 1);
    bool any = false;
    for (int fold = 0; count > 0 && fold < TEK_FOLDS; fold++) {
        any = fit_fold(table, columns, regressors, count, fold) || any;
    }
    return any;
}

void tek_regression_subtract(const tek_regression *table, int target,
                             const tek_regressor *regressors, int count, double *residual)
{
    memcpy(residual, table->histories[target], (size_t)table->count * sizeof *residual);
    for (int fold = 0; fold < TEK_FOLDS; fold++) {
        const int64_t start = fold_start(table, fold);
        for (int i = 0; i < count; i++) {
            cblas_daxpy((int)(fold_start(table, fold + 1) - start), -regressors[i].weight[fold],
                        table->histories[regressors[i].column] + start, 1, residual + start, 1);
        }
    }
}
