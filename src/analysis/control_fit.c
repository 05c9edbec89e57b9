/* An order depends on the controls of all orders up to it, and a weight for each would be too many
 * to learn. But the weight of order j in order l is a smooth function of j times 3^(j - l), since
 * successive coefficients of a loop fall by about 3. So it is fitted at a few knots, and is linear
 * between them. The regressors are the blends of orders that go with each knot. */
#include "analysis/control_fit.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/control_columns.h"

enum { KNOTS = 6, WINDOW_ROWS = 5 };

/* The columns of the regression's table. A slot is one control's KNOTS blends. */
enum {
    OWN_SLOT = TEK_SHARED_CONTROLS,
    SLOTS,
    ONE_LOOP_COLUMN = SLOTS * KNOTS,
    FILL_COLUMN,
    TARGET_COLUMN,
    COLUMNS
};

/* Beside the control that was made for the target, the others are expected to explain this much. */
static const double lesser_importance = 0.3;

struct tek_control_fit {
    tek_control_histories histories;
    tek_regression *table;
    double *blends;                      /* [slot][knot][count] */
    int series_in[SLOTS], ell_in[SLOTS]; /* what each slot holds */
};

tek_control_fit *tek_control_fit_create(tek_control_histories histories)
{
    tek_control_fit *fit = calloc(1, sizeof *fit);
    if (!fit) {
        return NULL;
    }
    fit->histories = histories;
    fit->table =
        tek_regression_create(histories.lengths, histories.chains,
                              (int64_t)ceil(WINDOW_ROWS / histories.rows_per_value), COLUMNS);
    fit->blends = calloc((size_t)histories.count, sizeof(double[SLOTS][KNOTS]));
    if (!fit->table || !fit->blends) {
        tek_control_fit_destroy(fit);
        return NULL;
    }
    return fit;
}

void tek_control_fit_destroy(tek_control_fit *fit)
{
    if (fit) {
        tek_regression_destroy(fit->table);
        free(fit->blends);
        free(fit);
    }
}

/* The knots run from 1 to ell, and lie closer at low orders. Up to ell = KNOTS they are the orders
 * themselves. */
static double knot_position(int ell, int knot)
{
    return 1 + knot + fmax(0, ell - KNOTS) * pow(knot / (KNOTS - 1.0), 2);
}

static double share_in_blend(int ell, int knot, int order)
{
    const double at = knot_position(ell, knot);
    const double neighbour = knot_position(ell, order < at ? knot - 1 : knot + 1);
    return fmax(0, 1 - (order - at) / (neighbour - at)) * pow(3, order - ell);
}

static const double *history_of(const tek_control_fit *fit, int series, int ell)
{
    const tek_control_histories *histories = &fit->histories;
    return histories->values + tek_control_column(histories->ells, series, ell) * histories->count;
}

static void fill_slot(tek_control_fit *fit, int slot, int series, int ell)
{
    if (fit->series_in[slot] == series && fit->ell_in[slot] == ell) {
        return;
    }
    fit->series_in[slot] = series;
    fit->ell_in[slot] = ell;
    const int64_t count = fit->histories.count;
    for (int knot = 0; knot < KNOTS && knot < ell; knot++) {
        double *blend = fit->blends + (slot * KNOTS + knot) * count;
        memset(blend, 0, (size_t)count * sizeof *blend);
        for (int order = 1; order <= ell; order++) {
            cblas_daxpy((int)count, share_in_blend(ell, knot, order),
                        history_of(fit, series, order), 1, blend, 1);
        }
        tek_regression_set(fit->table, slot * KNOTS + knot, blend);
    }
}

static int list_regressors(tek_control_fit *fit, tek_control_choice choice, int ell,
                           tek_regressor *regressors)
{
    const int shared = fit->histories.shared;
    const int slots = shared < 0 ? 0 : TEK_SHARED_CONTROLS + (choice.own >= 0);
    const int main_slot = choice.own >= 0 ? OWN_SLOT : TEK_CONTROL_PLAQUETTE;
    int count = 0;
    for (int slot = 0; slot < slots; slot++) {
        fill_slot(fit, slot, slot == OWN_SLOT ? choice.own : shared + slot, ell);
        for (int knot = 0; knot < KNOTS && knot < ell; knot++) {
            regressors[count++] =
                (tek_regressor){.column = slot * KNOTS + knot,
                                .importance = slot == main_slot ? 1 : lesser_importance};
        }
    }
    if (choice.one_loop >= 0 && ell > 1) {
        tek_regression_set(fit->table, ONE_LOOP_COLUMN, history_of(fit, choice.one_loop, 1));
        regressors[count++] = (tek_regressor){.column = ONE_LOOP_COLUMN, .importance = 1};
    }
    if (choice.fill >= 0) {
        tek_regression_set(fit->table, FILL_COLUMN, history_of(fit, choice.fill, ell));
        regressors[count++] = (tek_regressor){.column = FILL_COLUMN, .importance = 1};
    }
    return count;
}

/* The weights of one slot's blends, as weights of the orders that went into them. */
static void unblend(const tek_regressor *knots, int knot_count, int first_column, int ell,
                    tek_regressor *terms)
{
    for (int order = 1; order <= ell; order++) {
        tek_regressor *term = &terms[order - 1];
        *term = (tek_regressor){.column = first_column + order - 1};
        for (int knot = 0; knot < knot_count; knot++) {
            cblas_daxpy(TEK_FOLDS, share_in_blend(ell, knot, order), knots[knot].weight, 1,
                        term->weight, 1);
        }
    }
}

int tek_control_fit_subtract(tek_control_fit *fit, tek_control_choice choice, int ell,
                             double *residual, tek_regressor terms[TEK_MOST_CONTROL_TERMS])
{
    tek_regressor regressors[COLUMNS];
    const int count = list_regressors(fit, choice, ell, regressors);
    tek_regression_set(fit->table, TARGET_COLUMN, history_of(fit, choice.target, ell));
    if (!tek_regression_fit(fit->table, TARGET_COLUMN, regressors, count)) {
        return 0;
    }
    tek_regression_subtract(fit->table, TARGET_COLUMN, regressors, count, residual);

    const int knots = ell < KNOTS ? ell : KNOTS, ells = fit->histories.ells;
    int used = 0;
    for (int i = 0; i < count;) {
        const int column = regressors[i].column;
        if (column >= ONE_LOOP_COLUMN) {
            terms[used] = regressors[i++];
            terms[used++].column = column == FILL_COLUMN
                                       ? tek_control_column(ells, choice.fill, ell)
                                       : tek_control_column(ells, choice.one_loop, 1);
        } else {
            const int series = fit->series_in[column / KNOTS];
            unblend(regressors + i, knots, tek_control_column(ells, series, 1), ell, terms + used);
            used += ell;
            i += knots;
        }
    }
    return used;
}
