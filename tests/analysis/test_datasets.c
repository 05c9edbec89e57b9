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

/* In NSPT each loop has a W_2 of its own. At finite coupling the loop 1x1 has a phase. */
static void fill_loops(const fixture_row *row)
{
    for (int i = 0; i < row->parameters->loop_count; i++) {
        const tek_loop loop = row->parameters->loops[i];
        const int top = row->parameters->order;
        shift_row(row, i, top,
                  top > 0 ? synthetic_mean(row->parameters, i, top) - (10 * loop.r + loop.t)
                  : loop.r * loop.t == 1 ? 0.3 * I
                                         : 0);
    }
}

static tek_analysis *pool_of_loops(const char *keys, const char *first, const char *second,
                                   tek_error *error)
{
    const char *paths[] = {"a.h5", "b.h5"}, *loops[] = {first, second};
    for (int i = 0; i < 2; i++) {
        tek_parameters parameters =
            fixture_parameters("N=25 trajectories=200 %s loops=%s seed=%d", keys, loops[i], i + 1);
        write_synthetic(paths[i], &parameters, (synthetic_run){.spoil = fill_loops});
    }
    tek_analysis *analysis;
    tek_analysis_create(&analysis, paths, 2, &(tek_analysis_options){0}, error);
    return analysis;
}

START_TEST(pooled_files_give_the_loops_that_they_share_in_any_order)
{
    tek_error error;
    tek_analysis *analysis = pool_of_loops("order=4", "1x1,2x2,1x2", "3x3,1x2,2x2", &error);
    ck_assert_msg(analysis, "%s", error.message);
    ck_assert_int_eq(tek_loop_count(analysis), 2);
    for (int r = 1; r <= 2; r++) {
        double value;
        assert_ok(tek_analysis_get(analysis, r, 2, TEK_S1, 4, TEK_VALUE, &value, &error));
        ck_assert_double_eq_tol(value, 10 * r + 2, 0.1);
    }
    ck_assert_int_eq(tek_analysis_get(analysis, 1, 1, TEK_S1, 4, TEK_VALUE, &(double){0}, &error),
                     TEK_BAD_INPUT);
    assert_contains(health_line(analysis, "common")->text, "1x1 of a.h5");
    tek_analysis_destroy(analysis);
}

/* Only the loop 1x1 has a phase, and it is the second in one file and the first in the other. */
START_TEST(the_planes_are_judged_by_a_loop_that_all_files_have)
{
    tek_error error;
    tek_analysis *analysis =
        pool_of_loops("algorithm=hmc lambda=1", "2x2,1x1", "1x1,1x2,2x2", &error);
    ck_assert_int_eq(health_line(analysis, "planes")->verdict, TEK_ALARM);
    tek_analysis_destroy(analysis);
    analysis = pool_of_loops("algorithm=hmc lambda=1", "2x2,1x2", "2x2,1x1,1x2", &error);
    ck_assert_int_eq(health_line(analysis, "planes")->verdict, TEK_HEALTHY);
    tek_analysis_destroy(analysis);
    ck_assert_ptr_null(pool_of_loops("algorithm=hmc lambda=1", "2x2", "1x1", &error));
    assert_contains(error.message, "none is in every file");
}

/* The first path is small, the second may not be, and the third closes round the box. */
static double second_path;

static void fill_open_paths(const fixture_row *row)
{
    const double squares[] = {1.0 / (49 * 49), second_path * second_path, 0.5};
    for (int i = 0; i < 3; i++) {
        *number_in(row, "open_paths", i, 0) = squares[i] * (1 + 10 * noise());
    }
}

START_TEST(centre_symmetry_is_judged_by_every_open_path_that_it_keeps_small)
{
    second_path = _i ? 0.2 : 0.03;
    const tek_parameters parameters =
        fixture_parameters("N=49 algorithm=hmc lambda=1 loops=1x1 "
                           "open_paths=+1+1,+1-2,+3+3+3+3+3+3+3 trajectories=200");
    write_synthetic("a.h5", &parameters, (synthetic_run){.spoil = fill_open_paths});
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){0});
    const tek_health_line *line = health_line(analysis, "centre_symmetry");
    ck_assert_int_eq(line->verdict, _i ? TEK_ALARM : TEK_HEALTHY);
    assert_contains(line->text, _i ? "along +1-2 stays at 0.2" : "The open paths stay below");
    tek_analysis_destroy(analysis);
}

static void fill_users_p(const fixture_row *row)
{
    *number_in(row, "user_P", 0, 0) = 0.5 + noise();
}

START_TEST(a_users_observable_named_p_is_not_taken_for_the_winding_line)
{
    const tek_parameters parameters =
        fixture_parameters("N=9 algorithm=hmc lambda=1 loops=1x1 observables=P:1 trajectories=100");
    write_synthetic("a.h5", &parameters, (synthetic_run){.spoil = fill_users_p});
    tek_analysis *analysis = analysis_of(
        "a.h5", (tek_analysis_options){.derived = {.formula_count = 1, .formulas = {"x = P"}}});
    ck_assert_ptr_null(tek_list_named(&analysis->table, "self_energy")->first);
    ck_assert_double_eq_tol(result_in(&analysis->table, "derived", "x")->at->value, 0.5, 0.01);
    tek_analysis_destroy(analysis);
}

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
    tcase_add_test(tests, pooled_files_give_the_loops_that_they_share_in_any_order);
    tcase_add_test(tests, the_planes_are_judged_by_a_loop_that_all_files_have);
    tcase_add_loop_test(tests, centre_symmetry_is_judged_by_every_open_path_that_it_keeps_small, 0,
                        2);
    tcase_add_test(tests, a_users_observable_named_p_is_not_taken_for_the_winding_line);
}
