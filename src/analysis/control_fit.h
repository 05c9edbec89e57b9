/* Which controls one coefficient is regressed on, and with what weights. docs/controls.md has the
 * method. Series and columns are numbered as in control_columns.h. */
#ifndef TEK_ANALYSIS_CONTROL_FIT_H
#define TEK_ANALYSIS_CONTROL_FIT_H

#include "observables/controls.h"
#include "stats/regression.h"

/* A history, as in stats/gamma.h, for each column. */
typedef struct {
    const double *values; /* [series][ell - 1][count] */
    int ells;
    int shared; /* the series of the first shared control, or -1 if there are none */
    const int64_t *lengths;
    int chains;
    int64_t count;
    double rows_per_value;
} tek_control_histories;

/* Series. The last three are -1 where there is none. */
typedef struct {
    int target;
    int own;      /* its own control */
    int one_loop; /* a component whose first column is its deviation from the exact value */
    int fill;     /* the fill control, of which only the same order counts */
} tek_control_choice;

enum { TEK_MOST_CONTROL_TERMS = 2 + (TEK_SHARED_CONTROLS + 1) * (TEK_MAX_ORDER / 2) };

typedef struct tek_control_fit tek_control_fit;

/* Keeps the pointers in `histories`. NULL when memory runs out. */
tek_control_fit *tek_control_fit_create(tek_control_histories histories);
void tek_control_fit_destroy(tek_control_fit *fit);

/* Gives residual = order lambda^ell of the target - the weighted columns in `terms`, and returns
 * how many those are. If the controls explain nothing it returns 0 and gives no residual.
 * Successive calls with the same ell share most of the work. */
int tek_control_fit_subtract(tek_control_fit *fit, tek_control_choice choice, int ell,
                             double *residual, tek_regressor terms[TEK_MOST_CONTROL_TERMS]);

#endif
