/* The default thermalization and the likely step-size bias, against twin chains with the same
 * noise. Their difference has hardly any statistical error, so a few rows do. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chain/bias.h"
#include "chain/engine.h"
#include "chain/tuning.h"
#include "observables/wilson.h"
#include "run/trial.h"
#include "support/results_fixture.h"
#include "support/suite.h"

/* Runs a row, and gives the plaquette's coefficient of this order. */
static double advance(const tek_trial *run, int64_t index, int order)
{
    const tek_dataset *loops = tek_dataset_of(&run->format, &tek_wilson_loops);
    const tek_component plaquette = tek_component_of(loops, 0);
    tek_row row;
    tek_error error;
    assert_ok(tek_chain_advance(run->chain, index, &row, &error));
    return creal(tek_component_value(loops, &plaquette, row.values + loops->offset, order));
}

static tek_trial begin(const tek_parameters *parameters)
{
    tek_trial run;
    tek_error error;
    assert_ok(tek_trial_begin(&run, parameters, &error));
    return run;
}

static const char *const settling_keys[] = {"N=16 order=24", "N=9 order=12 gamma=1"};

START_TEST(a_cold_start_is_forgotten_after_the_default_thermalization)
{
    const tek_parameters parameters =
        fixture_parameters("%s loops=1x1 controls=no integrator=omf2 measurements=1 trajectories=1",
                           settling_keys[_i]);
    const int64_t rows = parameters.thermalization;
    tek_trial settled = begin(&parameters), cold = begin(&parameters);
    double sum = 0, squares = 0, early = 0, last = 0;
    for (int64_t index = 0; index <= 2 * rows; index++) {
        const double value = advance(&settled, index, parameters.order);
        if (index >= rows) {
            last = fabs(advance(&cold, index, parameters.order) - value);
            early =
                index <= rows + rows / 2 && index >= rows + rows / 8 ? fmax(early, last) : early;
            sum += value;
            squares += value * value;
        }
    }
    const double spread = sqrt(squares / (double)(rows + 1) - pow(sum / (double)(rows + 1), 2));
    ck_assert_double_lt(last, 0.01 * spread);
    ck_assert_double_gt(early, 0.01 * spread);
    tek_trial_end(&settled);
    tek_trial_end(&cold);
}

START_TEST(the_thermalization_is_short_at_high_order_and_halved_from_links)
{
    ck_assert_int_le(fixture_parameters("N=121 order=70 trajectories=1").thermalization, 1013 / 3);
    const int64_t cold = fixture_parameters("N=49 trajectories=1").thermalization;
    ck_assert_int_eq(fixture_parameters("N=49 trajectories=1 start=a.h5").thermalization,
                     (cold + 1) / 2);
}

/* At the same step, omf4 has under a hundredth of these integrators' bias. */
START_TEST(the_likely_bias_is_that_of_a_chain)
{
    enum { ORDER = 6, ROWS = 40 };
    const tek_parameters parameters = fixture_parameters(
        "N=16 order=%d loops=1x1 controls=no integrator=%s steps=8 measurements=2 trajectories=1",
        ORDER, _i ? "omf2" : "leapfrog");
    tek_trial coarse = begin(&parameters), fine = begin(&parameters);
    fine.engine->dynamics.scheme = tek_scheme_of(TEK_OMF4);
    double found = 0, likely[ORDER + 1];
    for (int64_t index = 0; index < parameters.thermalization + ROWS; index++) {
        const double difference = advance(&coarse, index, ORDER) - advance(&fine, index, ORDER);
        found += index >= parameters.thermalization ? difference / ROWS : 0;
    }
    tek_likely_step_bias(tek_dataset_of(&coarse.format, &tek_wilson_loops), 0, NULL, likely);
    ck_assert_double_eq_tol(log(found / likely[ORDER]), 0, log(1.6));
    tek_trial_end(&coarse);
    tek_trial_end(&fine);
}

/* No measured bias is over twice the likely one, give or take 3 errors. For the plaquette with the
 * default friction it is no less than half of it either. */
START_TEST(the_likely_bias_follows_the_measured_table)
{
    char line[256];
    FILE *table = fopen("docs/results/step_bias.csv", "r");
    ck_assert(table && fgets(line, sizeof line, table));
    double values[TEK_MAX_ORDER + 1] = {0}, likely[TEK_MAX_ORDER + 1];
    int checked = 0;
    for (; fgets(line, sizeof line, table); checked++) {
        char *rest = line;
        const char *field[10];
        for (int i = 0; i < 10; i++) {
            field[i] = strsep(&rest, ",");
        }
        const int order = 2 * (int)strtol(field[6], NULL, 10);
        const double bias = fabs(strtod(field[8], NULL)), error = strtod(field[9], NULL);
        if (order == 2) {
            memset(values, 0, sizeof values);
        }
        values[order] = strtod(field[7], NULL);
        const tek_parameters parameters = fixture_parameters(
            "N=%s integrator=%s steps=%s gamma=%s refresh=%s loops=%s order=%d trajectories=1",
            field[0], field[1], field[2], field[3], field[4], field[5], order);
        tek_row_format format;
        tek_row_format_of(&format, &parameters);
        tek_likely_step_bias(tek_dataset_of(&format, &tek_wilson_loops), 0, values, likely);
        const bool is_fitted = parameters.gamma == 5 && parameters.loops[0].r == 1;
        ck_assert_msg(bias - 3 * error < 2 * likely[order] &&
                          (!is_fitted || bias + 3 * error > likely[order] / 2),
                      "line %d: %g, likely %g", checked + 2, bias, likely[order]);
    }
    ck_assert_int_gt(checked, 100);
    fclose(table);
}

/* At lambda = 1 it is about the sum of the first four terms in step_bias.csv. */
START_TEST(the_bias_at_finite_coupling_is_that_of_the_series_unless_the_update_is_exact)
{
    const char *const keys[] = {"algorithm=hmd lambda=1", "algorithm=hmc lambda=1"};
    const tek_parameters parameters =
        fixture_parameters("N=16 integrator=omf2 steps=12 trajectories=1 %s", keys[_i]);
    tek_row_format format;
    tek_row_format_of(&format, &parameters);
    double bias = 1;
    tek_likely_step_bias(tek_dataset_of(&format, &tek_wilson_loops), 0, NULL, &bias);
    const double measured = 2.240e-5 + 5.863e-5 + 4.487e-6 + 1.140e-6;
    ck_assert(_i ? bias == 0 : fabs(bias / measured - 1) < 0.1);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_cold_start_is_forgotten_after_the_default_thermalization, 0, 2);
    tcase_add_test(tests, the_thermalization_is_short_at_high_order_and_halved_from_links);
    tcase_add_loop_test(tests, the_likely_bias_is_that_of_a_chain, 0, 2);
    tcase_add_test(tests, the_likely_bias_follows_the_measured_table);
    tcase_add_loop_test(
        tests, the_bias_at_finite_coupling_is_that_of_the_series_unless_the_update_is_exact, 0, 2);
}
