#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

#include "stats/regression.h"
#include "support/suite.h"
#include "support/synthetic.h"

enum { ROWS = 2000, REGRESSORS = 4, TARGET = REGRESSORS };

typedef struct {
    double values[REGRESSORS + 1][ROWS];
    tek_regressor regressors[REGRESSORS];
    bool explains;
} problem;

static const int64_t lengths[] = {1100, 3, 897};

static void solve(problem *p)
{
    tek_regression *table = tek_regression_create(lengths, 3, 5, REGRESSORS + 1);
    for (int i = 0; i <= REGRESSORS; i++) {
        tek_regression_set(table, i, p->values[i]);
    }
    for (int i = 0; i < REGRESSORS; i++) {
        p->regressors[i] = (tek_regressor){.column = i, .importance = 1};
    }
    p->explains = tek_regression_fit(table, TARGET, p->regressors, REGRESSORS);
    tek_regression_destroy(table);
}

/* The regressors differ in scale by 10^12, and the last is zero. */
static const double scales[REGRESSORS] = {1, 1e-12, 1, 0}, weights[REGRESSORS] = {2, -3e12, 0, 0};

static void draw(problem *p, unsigned long seed, double signal)
{
    gsl_rng *generator = seeded_generator(seed);
    for (int row = 0; row < ROWS; row++) {
        p->values[TARGET][row] = 7 + gsl_ran_gaussian(generator, 0.1);
        for (int i = 0; i < REGRESSORS; i++) {
            p->values[i][row] = scales[i] * gsl_ran_gaussian(generator, 1);
            p->values[TARGET][row] += signal * weights[i] * p->values[i][row];
        }
    }
    gsl_rng_free(generator);
}

/* A weight has an error of 0.005, and may miss by 6 of them. */
START_TEST(the_weights_are_found_at_any_scale)
{
    static problem p;
    draw(&p, 1, 1);
    solve(&p);
    ck_assert(p.explains);
    for (int fold = 0; fold < TEK_FOLDS; fold++) {
        for (int i = 0; i < REGRESSORS - 1; i++) {
            ck_assert_double_eq_tol(p.regressors[i].weight[fold], weights[i], 0.03 / scales[i]);
        }
        ck_assert_double_eq(p.regressors[REGRESSORS - 1].weight[fold], 0);
    }
}

START_TEST(the_weights_of_a_fold_do_not_depend_on_its_values)
{
    static problem before, after;
    draw(&before, 2, 1);
    after = before;
    for (int row = 0; row < ROWS; row++) {
        if (tek_fold_of(row, ROWS) == _i) {
            after.values[0][row] *= 3;
            after.values[TARGET][row] = 7 - after.values[2][row];
        }
    }
    solve(&before);
    solve(&after);
    for (int fold = 0; fold < TEK_FOLDS; fold++) {
        const double change = after.regressors[2].weight[fold] - before.regressors[2].weight[fold];
        ck_assert_msg((change == 0) == (fold == _i), "fold %d changed by %g", fold, change);
    }
}

/* It happens to about 3 seeds in 100. */
START_TEST(regressors_that_explain_nothing_seldom_get_a_weight)
{
    static problem p;
    int explained = 0;
    for (unsigned long seed = 1; seed <= 100; seed++) {
        draw(&p, seed, 0);
        solve(&p);
        explained += p.explains;
    }
    ck_assert_int_le(explained, 15);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_weights_are_found_at_any_scale);
    tcase_add_loop_test(tests, the_weights_of_a_fold_do_not_depend_on_its_values, 0, TEK_FOLDS);
    tcase_add_test(tests, regressors_that_explain_nothing_seldom_get_a_weight);
}
