#include <math.h>

#include "input/resolve.h"
#include "parallel/topology.h"
#include "plan/forecast.h"
#include "support/suite.h"

static tek_error error;

static tek_parameters resolved(const char *const *assignments, int ranks)
{
    tek_parameters parameters;
    tek_input *input = tek_input_create();
    for (; *assignments; assignments++) {
        assert_ok(tek_input_set(input, *assignments, &error));
    }
    assert_ok(tek_input_resolve(input, NULL, ranks, &parameters, &error));
    tek_input_destroy(input);
    return parameters;
}

#define RUN(ranks, ...) resolved((const char *[]){__VA_ARGS__, NULL}, ranks)

static tek_outlook outlook_on(int ranks)
{
    return (tek_outlook){
        .ranks = ranks, .timing = {.seconds = 100, .products = 1e4}, .rank_bytes = 1e12};
}

START_TEST(the_time_is_that_of_the_group_with_most_rows_left)
{
    tek_parameters run = RUN(2, "N=16", "trajectories=90", "thermalization=10", "chains=3");
    tek_outlook outlook = outlook_on(2);
    ck_assert_double_eq(tek_forecast_of(&run, &outlook).seconds, 200 * 100);
    outlook.done = (int64_t[]){100, 30, 80};
    outlook.done_chains = 3;
    tek_forecast forecast = tek_forecast_of(&run, &outlook);
    ck_assert_double_eq(forecast.seconds, 70 * 100);
    ck_assert_double_eq_tol(forecast.core_hours, 2 * 7000 / 3600.0, 1e-12);
}
END_TEST

START_TEST(every_chain_pays_its_own_thermalization_for_an_error)
{
    tek_parameters run = RUN(4, "N=16", "trajectories=1", "thermalization=10");
    tek_outlook outlook = outlook_on(4);
    outlook.rows_needed = 1001;
    tek_forecast forecast = tek_forecast_of(&run, &outlook);
    ck_assert_int_eq(forecast.trajectories, 251);
    ck_assert_double_eq(forecast.seconds, 261 * 100);
}
END_TEST

START_TEST(independent_chains_are_recommended_while_they_fit_in_memory)
{
    tek_parameters run = RUN(64, "N=529", "order=16", "points=16", "trajectories=1000");
    tek_outlook outlook = outlook_on(64);
    tek_forecast whole = tek_best_layout(&run, &outlook);
    ck_assert_int_eq(tek_layout_ranks(&whole.layout), 1);
    ck_assert_int_eq(whole.chains, 64);

    outlook.rank_bytes = 0.99 * whole.bytes;
    tek_forecast split = tek_best_layout(&run, &outlook);
    ck_assert(split.layout.order_blocks == 2 && tek_layout_ranks(&split.layout) == 2);
    ck_assert(split.chains == 32 && split.bytes <= outlook.rank_bytes);

    outlook.rank_bytes = 1;
    tek_forecast least = tek_best_layout(&run, &outlook);
    ck_assert_int_eq(tek_layout_ranks(&least.layout), 64);
}
END_TEST

START_TEST(one_chain_takes_order_blocks_before_a_grid)
{
    tek_parameters run = RUN(32, "N=529", "order=16", "points=16", "trajectories=9", "chains=1");
    tek_outlook outlook = outlook_on(32);
    outlook.chains_are_set = true;
    tek_layout best = tek_best_layout(&run, &outlook).layout;
    ck_assert(best.order_blocks == 8 && best.grid_rows == 2 && best.grid_columns == 2);
}
END_TEST

START_TEST(chains_are_split_when_thermalization_would_take_most_of_the_time)
{
    tek_parameters run =
        RUN(8, "N=529", "order=16", "points=16", "trajectories=1", "thermalization=500");
    tek_outlook outlook = outlook_on(8);
    outlook.rows_needed = 100;
    tek_forecast best = tek_best_layout(&run, &outlook);
    ck_assert(best.layout.order_blocks == 8 && best.chains == 1 && best.trajectories == 100);
}
END_TEST

START_TEST(the_products_of_a_scaled_timing_are_those_of_the_whole_run)
{
    const char *series = _i == 0 ? "series=spectral" : "series=direct";
    tek_parameters run = RUN(1, "N=16", "order=12", series, "trajectories=1");
    tek_timing counted;
    tek_timing scaled;
    assert_ok(tek_time_trajectory_within(&run, INFINITY, &counted, &error));
    assert_ok(tek_time_trajectory_within(&run, 0, &scaled, &error));
    ck_assert(!counted.scaled && scaled.scaled && scaled.n == 4 && scaled.order < 4);
    ck_assert_double_eq_tol(scaled.products / counted.products, 1, 0.05);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_time_is_that_of_the_group_with_most_rows_left);
    tcase_add_test(tests, every_chain_pays_its_own_thermalization_for_an_error);
    tcase_add_test(tests, independent_chains_are_recommended_while_they_fit_in_memory);
    tcase_add_test(tests, one_chain_takes_order_blocks_before_a_grid);
    tcase_add_test(tests, chains_are_split_when_thermalization_would_take_most_of_the_time);
    tcase_add_loop_test(tests, the_products_of_a_scaled_timing_are_those_of_the_whole_run, 0, 2);
}
