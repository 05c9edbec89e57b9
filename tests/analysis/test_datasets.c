/* Observables other than the Wilson loops go through the same pooling, errors and checks. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "chain/bias.h"
#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"
#include "support/user_loops.h"

#define KEYS "N=16 order=4 loops=1x1 series=direct "
#define CHAIR "+1+2+3-2-1-3"
#define TWISTED "+1+2+3-1-2-3"

static double *number_in(const fixture_row *row, const char *name, int entry, int order)
{
    const tek_dataset *dataset = tek_dataset_named(row->format, name);
    return row->values + dataset->offset +
           (entry * dataset->orders + order) * (dataset->observable->is_complex ? 2 : 1);
}

/* Of mean 0 and spread 0.01. Each test has a process of its own. */
static double noise(void)
{
    static gsl_rng *generator;
    generator = generator ? generator : seeded_generator(1);
    return gsl_ran_gaussian(generator, 0.01);
}

/* The chair has W_2 = 3, and any other path W_2 = 5. */
static void fill_paths(const fixture_row *row)
{
    const tek_dataset *paths = tek_dataset_named(row->format, "path_loops");
    for (int i = 0; paths && i < paths->entries; i++) {
        double *w = number_in(row, "path_loops", i, 0);
        w[0] = 1;
        w[2 * 2] = noise() - tek_component_one_loop_with_bias(paths, i);
        w[2 * 3] = noise();
        w[2 * 3 + 1] = noise();
        w[2 * 4] = noise() - (i == tek_component_find(paths, CHAIR) ? 3 : 5);
    }
}

static tek_analysis *pool_of(const char *first, const char *second,
                             void (*fill)(const fixture_row *))
{
    const char *paths[] = {"a.h5", "b.h5"}, *keys[] = {first, second};
    for (int i = 0; i < 2; i++) {
        tek_parameters parameters = fixture_parameters(KEYS "%s seed=%d", keys[i], i + 1);
        write_synthetic(paths[i], &parameters, (synthetic_run){.spoil = fill});
    }
    tek_analysis *analysis;
    tek_error error;
    assert_ok(
        tek_analysis_create(&analysis, paths, 2, &(tek_analysis_options){.plots = true}, &error));
    return analysis;
}

START_TEST(pooled_files_give_the_paths_that_they_share_in_any_order)
{
    tek_analysis *analysis = pool_of("trajectories=200 measurements=1 paths=+1+2-1-2," CHAIR,
                                     "trajectories=200 paths=" CHAIR "," TWISTED, fill_paths);
    const tek_dataset_estimate *paths = tek_estimates_named(analysis, "path_loops");
    ck_assert(paths->component_count == 1 && paths->rows == 400 &&
              paths->components[0].result->index == 1);
    double value;
    tek_error error;
    assert_ok(tek_analysis_get_named(analysis, CHAIR, 4, TEK_VALUE, &value, &error));
    ck_assert_double_eq_tol(value, 3, 4 * 0.01 / sqrt(400));
    ck_assert_int_eq(paths->bin_rows[1], analysis->datasets[0].bin_rows[1]);
    ck_assert_pstr_eq(tek_analysis_alarm(analysis, 0), NULL);
    assert_contains(health_line(analysis, "common")->text, "+1+2-1-2 of a.h5");
    tek_analysis_destroy(analysis);
}
END_TEST

START_TEST(a_dataset_that_one_file_lacks_is_left_out_with_a_note)
{
    tek_analysis *analysis = pool_of("trajectories=50", "trajectories=50 paths=" CHAIR, fill_paths);
    ck_assert_ptr_null(tek_estimates_named(analysis, "path_loops"));
    assert_contains(health_line(analysis, "common")->text, "path_loops of b.h5");
    tek_analysis_destroy(analysis);
}
END_TEST

static void fill_faulty_paths(const fixture_row *row)
{
    fill_paths(row);
    *number_in(row, "path_loops", 0, 2) += 0.01;
    *number_in(row, "path_loops", 0, 3) += 0.01;
    *number_in(row, "path_loops", 0, 4) += 0.01 * (double)row->parameters->seed;
}

START_TEST(a_path_is_checked_as_a_loop_is)
{
    const char *keys = "trajectories=400 paths=" CHAIR;
    tek_analysis *analysis = pool_of(keys, keys, fill_faulty_paths);
    const tek_coefficient *c =
        &tek_estimates_named(analysis, "path_loops")->components->coefficients[4];
    const char *checks[] = {"one_loop", "odd_orders", "chains"};
    for (int i = 0; i < 3; i++) {
        assert_contains(health_line(analysis, checks[i])->text, CHAIR);
        ck_assert(tek_has_alarm(c->best->marks, checks[i]));
    }
    tek_analysis_destroy(analysis);
}
END_TEST

static void fill_flow_with_its_row(const fixture_row *row)
{
    *number_in(row, "flow_energy", 0, 4) = (double)row->index;
}

/* The first file measures in the rows 11, 14, ..., 2009, and the second, of two chains, in 699. */
START_TEST(a_dataset_of_every_nth_row_has_its_own_count)
{
    tek_analysis *analysis =
        pool_of("thermalization=10 trajectories=2001 flow=1 flow_every=3",
                "thermalization=10 trajectories=1000 flow=1 flow_every=700 chains=2",
                fill_flow_with_its_row);
    const tek_dataset_estimate *flow = tek_estimates_named(analysis, "flow_energy");
    ck_assert(analysis->rows == 4001 && flow->rows == 667 + 2 && flow->chains == 3);
    const tek_coefficient *c = &flow->components->coefficients[4];
    const double expected = (667 * 1010.0 + 2 * 699) / 669;
    ck_assert_double_eq_tol(c->real.value, expected, 1e-9);
    int64_t in_bins = 0;
    for (int bin = 0; bin < analysis->table.sampling.samples; bin++) {
        in_bins += flow->bin_rows[bin];
    }
    ck_assert_int_eq(in_bins, 669);
    ck_assert_double_eq_tol(sqrt(tek_covariance(&analysis->table.sampling, c->best, c->best)) /
                                c->best->error,
                            1, 1e-12);
    ck_assert(tek_has_alarm(c->best->marks, "length"));
    ck_assert(!tek_has_alarm(tek_coefficient_at(analysis, 0, TEK_S1, 4)->best->marks, "length"));
    tek_analysis_destroy(analysis);
}
END_TEST

START_TEST(a_chain_without_a_measurement_is_left_out_of_that_dataset_alone)
{
    tek_analysis *analysis =
        pool_of("thermalization=10 trajectories=30 flow=1 flow_every=50",
                "thermalization=10 trajectories=100 flow=1 flow_every=50", fill_flow_with_its_row);
    const tek_dataset_estimate *flow = tek_estimates_named(analysis, "flow_energy");
    ck_assert(analysis->chains == 2 && flow->chains == 1 && flow->rows == 2);
    ck_assert_double_eq_tol(flow->components->coefficients[4].real.value, (49 + 99) / 2.0, 1e-12);
    tek_analysis_destroy(analysis);
}
END_TEST

/* The plaquette starts as a loop does, and the line at order 1. */
static void fill_user_loops(const fixture_row *row)
{
    double *plaquette = number_in(row, "user_loops", USER_PLAQUETTE, 0);
    double *line = number_in(row, "user_loops", USER_LINE, 0);
    plaquette[0] = 1;
    for (int i = 2; i < 10; i++) {
        plaquette[i] = i == 4 || i >= 6 ? noise() : 1e-15 * noise();
        line[i] = 1e-8 * noise();
    }
}

START_TEST(the_leading_orders_of_a_users_observable_are_trivial_if_they_are_round_off)
{
    tek_parameters parameters = fixture_parameters(KEYS "trajectories=100");
    add_user_loops(&parameters);
    write_synthetic("a.h5", &parameters, (synthetic_run){.spoil = fill_user_loops});
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){0});
    const tek_component_estimate *user = tek_estimates_named(analysis, "user_loops")->components;
    for (int order = 0; order <= 4; order++) {
        ck_assert_int_eq(user[USER_PLAQUETTE].coefficients[order].trivial, order < 2);
        ck_assert_int_eq(user[USER_PLAQUETTE].coefficients[order].imag_trivial, order < 3);
        ck_assert_int_eq(user[USER_LINE].coefficients[order].trivial, order < 1);
    }
    ck_assert_pstr_eq(tek_analysis_alarm(analysis, 0), NULL);
    tek_analysis_destroy(analysis);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, pooled_files_give_the_paths_that_they_share_in_any_order);
    tcase_add_test(tests, a_dataset_that_one_file_lacks_is_left_out_with_a_note);
    tcase_add_test(tests, a_path_is_checked_as_a_loop_is);
    tcase_add_test(tests, a_dataset_of_every_nth_row_has_its_own_count);
    tcase_add_test(tests, a_chain_without_a_measurement_is_left_out_of_that_dataset_alone);
    tcase_add_test(tests,
                   the_leading_orders_of_a_users_observable_are_trivial_if_they_are_round_off);
}
