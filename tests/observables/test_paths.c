#include <math.h>
#include <stdio.h>
#include <string.h>

#include "chain/bias.h"
#include "input/keys.h"
#include "model/exact.h"
#include "model/infinite_volume.h"
#include "stats/gamma.h"
#include "support/algebra.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"

static double exact(int n, const char *path)
{
    const tek_parameters parameters =
        fixture_parameters("N=%d trajectories=1 paths=%s", n ? n : 4, path);
    tek_row_format format;
    tek_row_format_of(&format, &parameters);
    const tek_dataset *paths = tek_dataset_named(&format, "path_loops");
    return n ? tek_component_one_loop(paths, 0, NULL, NULL)
             : tek_component_one_loop_at_infinite_n(paths, 0);
}

/* The same rectangles from another corner, backwards, and with a detour that is taken back. */
START_TEST(a_path_round_a_rectangle_is_that_wilson_loop)
{
    samples *run = sample("%s loops=1x1,2x1 trajectories=2 thermalization=1 paths=+1+2-1-2,"
                          "+4-2-2-4+2+2,+4+3-4-3,+2+1+3-3+4-1-4-2,+1-1",
                          ring_keys[_i]);
    for (int order = 0; order <= run->parameters.order; order++) {
        const tek_complex expected[] = {sampled(run, "wilson", 1, 0, order),
                                        sampled(run, "wilson", 1, 6 + 4, order),
                                        conj(sampled(run, "wilson", 1, 5, order)),
                                        sampled(run, "wilson", 1, 2, order), order == 0};
        for (int path = 0; path < 5; path++) {
            const tek_complex found = sampled(run, "path_loops", 1, path, order);
            ck_assert_double_lt(cabs(found - expected[path]), 1e-8);
        }
    }
    samples_destroy(run);
}

/* A wrong power of the twist would show as a phase, and at N = 25 no wrong power is 1 by chance. */
START_TEST(every_path_is_one_on_the_twist_eaters)
{
    samples *run = sample("N=25 algorithm=hmc lambda=1e-9 trajectories=1 thermalization=0 "
                          "paths=+1+2+3-1-2-3,+1+2-1+3-2-3,-4+1+1+2+4-1+3-2-1-3,+3-1+2-3+1-2");
    for (int path = 0; path < 4; path++) {
        ck_assert_double_lt(cabs(sampled(run, "path_loops", 0, path, 0) - 1), 1e-8);
    }
    samples_destroy(run);
}

START_TEST(the_one_loop_value_of_a_rectangle_is_the_known_one)
{
    const char *path = "+2+2+2+4+4-2-2-2-4-4";
    const tek_loop loop = {3, 2};
    ck_assert_double_eq_tol(exact(49, path), tek_one_loop(49, loop), 1e-13);
    ck_assert_double_eq_tol(exact(4, path), tek_one_loop(4, loop), 1e-13);
    ck_assert_double_eq_tol(exact(0, path), tek_one_loop_at_infinite_n(loop, 0), 1e-10);
    ck_assert_double_eq(exact(4, "+1+1+2+2-1-1-2-2"), 0);
}

/* The finite-size term of a loop that is not flat falls like 1/N^2 too. */
START_TEST(the_one_loop_value_tends_to_that_at_infinite_n)
{
    const char *path = "+1+2+3-1-2-3";
    const double limit = (16 * exact(576, path) - exact(144, path)) / 15;
    ck_assert_double_eq_tol(limit, exact(0, path), 1e-7);
}

/* Threshold: 4 standard errors. */
START_TEST(a_chain_gives_the_exact_one_loop_value)
{
    enum { ROWS = 1500 };
    samples *run = sample("N=9 order=2 loops=1x1 steps=3 trajectories=%d "
                          "paths=+1+2+3-1-2-3,+1+2-1+3-2-3,+1+2+3+4-1-2-3-4",
                          ROWS);
    const tek_dataset *paths = tek_dataset_named(&run->format, "path_loops");
    for (int path = 0; path < 3; path++) {
        double history[ROWS];
        for (int row = 0; row < ROWS; row++) {
            history[row] = -creal(sampled(run, "path_loops", row, path, 2));
        }
        const tek_gamma_result found = tek_gamma_method(history, &(int64_t){ROWS}, 1);
        ck_assert_double_lt(found.error, 0.005 * found.mean);
        assert_within(4, found.mean, tek_component_one_loop_with_bias(paths, path), found.error);
    }
    samples_destroy(run);
}

START_TEST(a_bad_path_is_refused_by_name)
{
    static const char *const cases[][2] = {
        {"+1+2-1-2 +1+2-1", "the path +1+2-1 does not close"},
        {"+1+1+1", "the path +1+1+1 does not close"},
        {"+1+5-1-5", "the path +1+5-1-5 is not a list of steps"},
        {"+1+2-1-", "is not a list of steps"},
        {"+12-12", "is not a list of steps"},
        {"2x2", "the path 2x2 is not"},
        {"+1+2-1-2, +1+2-1-2", "the path +1+2-1-2 is listed twice"},
        {"+1+2-1-2 none", "the path none is not"}};
    tek_parameters parameters = {0};
    tek_error error;
    ck_assert_int_eq(tek_key_parse(tek_key_find("paths"), cases[_i][0], &parameters, &error),
                     TEK_BAD_INPUT);
    assert_contains(error.message, cases[_i][1]);
}

START_TEST(a_path_may_have_64_steps_and_no_more)
{
    char path[160] = "";
    tek_parameters parameters = {0};
    tek_error error;
    for (int i = 0; i < 16; i++) {
        memcpy(path + 8 * i, "+1+2-1-2", 9);
    }
    assert_ok(tek_key_parse(tek_key_find("paths"), path, &parameters, &error));
    memcpy(path + 128, "+3-3", 5);
    ck_assert_int_eq(tek_key_parse(tek_key_find("paths"), path, &parameters, &error),
                     TEK_BAD_INPUT);
    assert_contains(error.message, "has more than 64 steps");
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_path_round_a_rectangle_is_that_wilson_loop, 0, RINGS);
    tcase_add_test(tests, every_path_is_one_on_the_twist_eaters);
    tcase_add_test(tests, the_one_loop_value_of_a_rectangle_is_the_known_one);
    tcase_add_test(tests, the_one_loop_value_tends_to_that_at_infinite_n);
    tcase_add_test(tests, a_chain_gives_the_exact_one_loop_value);
    tcase_add_loop_test(tests, a_bad_path_is_refused_by_name, 0, 8);
    tcase_add_test(tests, a_path_may_have_64_steps_and_no_more);
}
