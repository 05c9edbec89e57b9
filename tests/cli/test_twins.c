/* Twins of real runs, through `extrapolate`. The exact two-loop values are those of
 * docs/results/two_loop.py. Thresholds are 4 standard errors unless a test says otherwise. */
#include <math.h>
#include <string.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

#define COARSE "order=4 integrator=omf2 steps=6 "
static const double plaquette_at_9 = 0.00491903, plaquette_at_16 = 0.00505146;

static const json_t *plaquette_in(const json_t *root, int order)
{
    return entry_of(root, "coefficients", "1x1", order);
}

static void run_pair(const char *name, const char *keys, int rows, int twin_rows)
{
    shell_ok("$TEKNSPT run %s trajectories=%d output=%s.h5 && "
             "$TEKNSPT run %s trajectories=%d substeps=6 output=%s-twin.h5",
             keys, rows, name, keys, twin_rows, name);
}

START_TEST(a_short_twin_removes_a_large_bias_for_little_error)
{
    run_pair("a", "N=9 loops=1x1,2x2 " COARSE, 3000, 300);
    const json_t *biased = plaquette_in(analyze("a.h5"), 4);
    const double error = number_in(biased, "controlled_error");
    const double bias = number_in(biased, "controlled") - plaquette_at_9;
    const double one_loop_error = number_in(plaquette_in(analyze("a.h5"), 2), "controlled_error");
    ck_assert_double_gt(bias, 15 * error);

    const json_t *root = extrapolate("--in steps a-twin.h5 a.h5 --derive 'E = -log(W(1x1))'");
    const json_t *limit = plaquette_in(root, 4);
    assert_field(limit, "value", "error", plaquette_at_9);
    assert_field(entry_of(root, "coefficients", "2x2", 4), "value", "error", -0.00727741);
    assert_field(plaquette_in(root, 2), "value", "error", 10.0 / 81);
    assert_field(entry_named(root, "derived", "E", 4), "value", "error",
                 plaquette_at_9 + 50.0 / 6561);
    ck_assert_double_eq_tol(number_in(plaquette_in(root, 2), "error"), one_loop_error,
                            0.05 * one_loop_error);
    ck_assert_double_eq_tol(number_in(limit, "error"), hypot(error, number_in(limit, "twin_error")),
                            0.05 * error);
    ck_assert_double_gt(number_in(limit, "twin_error"), 0);
    ck_assert_double_lt(number_in(limit, "error"), 1.5 * error);
    ck_assert(!is_marked(limit, NULL));

    const json_t *term = json_array_get(json_object_get(limit, "step_terms"), 0);
    ck_assert_double_eq_tol(number_in(term, "value") / 36, bias, 4 * number_in(limit, "error"));
    ck_assert_double_eq(number_in(limit, "slope"), number_in(term, "value"));
    ck_assert_double_eq(number_in(json_array_get(json_object_get(root, "twins"), 0), "rows"), 300);
    assert_contains(shell_ok("$TEKNSPT extrapolate --in steps a.h5 a-twin.h5 --report out").out,
                    "twin a-twin.h5");
    shell_ok("grep -q 'before the twins' out/steps-1x1-order4-re.svg && ! grep -qw nan out/*.svg");
}

/* Here the twin's noise is most of the error. The mean square of 40 pulls lies between 0.35 and 2.1
 * but for one time in 5000. */
START_TEST(over_many_seeds_the_limit_is_unbiased_and_its_error_is_its_scatter)
{
    enum { SEEDS = 40 };
    double mean = 0, square = 0, share = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
        char keys[128];
        snprintf(keys, sizeof keys, "N=9 loops=1x1 order=4 integrator=omf2 steps=4 seed=%d", seed);
        shell_ok("rm -f a*");
        run_pair("a", keys, 800, 20);
        const json_t *limit = plaquette_in(extrapolate("--in steps a.h5 a-twin.h5"), 4);
        const double pull =
            (number_in(limit, "value") - plaquette_at_9) / number_in(limit, "error");
        mean += pull / SEEDS;
        square += pull * pull / SEEDS;
        share += number_in(limit, "twin_error") / number_in(limit, "error") / SEEDS;
    }
    ck_assert_double_lt(fabs(mean), 4 / sqrt(SEEDS));
    ck_assert_msg(square > 0.35 && square < 2.1, "the mean square is %g", square);
    ck_assert_double_gt(share, 0.75);
}

START_TEST(a_small_size_serves_a_large_one_and_leaves_that_in_the_error)
{
    run_pair("small", "N=9 loops=1x1,3x3 " COARSE, 1500, 1000);
    run_pair("large", "N=16 loops=1x1,3x3 " COARSE, 1500, 300);
    const json_t *root = extrapolate("--in N small*.h5 large.h5");
    const json_t *large = json_array_get(json_object_get(plaquette_in(root, 4), "points"), 1);
    assert_field(large, "value", "error", plaquette_at_16);
    /* The bias is 4.6%, and may change by 10 (1/81 - 1/256) of itself. */
    const double served = 0.046 * 0.084 * plaquette_at_16;
    ck_assert_double_gt(number_in(large, "error"), served);
    /* The loop 3x3 fills the small box, so it keeps its bias, and says so. */
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N small*.h5 large.h5").out,
                    "No twin serves some numbers, such as 3x3");

    const double in_limit = number_in(plaquette_in(root, 4), "twin_error");
    ck_assert_double_gt(in_limit, served);
    root = extrapolate("--in N small*.h5 large*.h5");
    ck_assert_double_lt(number_in(plaquette_in(root, 4), "twin_error"), in_limit / 2);
    ck_assert(!is_marked(plaquette_in(root, 4), "step_bias"));
    ck_assert(is_marked(plaquette_in(extrapolate("--in N --separate-steps small*.h5 large.h5"), 4),
                        "step_bias"));
    shell_ok("$TEKNSPT extrapolate --in N --model running small*.h5 large*.h5 --report out");
}

/* As one jackknife sample, the twin's noise moves all the ensembles that it serves together. */
START_TEST(ensembles_that_share_a_twin_do_not_average_its_noise)
{
    run_pair("a", "N=9 loops=1x1 " COARSE, 300, 10);
    const double alone = number_in(plaquette_in(extrapolate("--in steps a*.h5"), 4), "twin_error");
    shell_ok("$TEKNSPT run N=9 loops=1x1 order=4 integrator=omf2 steps=12 length=2 "
             "trajectories=150 output=b.h5");
    const json_t *root = extrapolate("--in steps a*.h5 b.h5");
    ck_assert_double_eq_tol(number_in(plaquette_in(root, 4), "twin_error"), alone, 1e-6 * alone);
    ck_assert_double_eq(number_in(plaquette_in(root, 4), "dof"), 1);
}

START_TEST(twins_pair_by_seed_chain_and_row)
{
    const char *run = "$TEKNSPT run N=9 loops=1x1 order=4 steps=3";
    shell_ok("%s trajectories=200 chains=2 output=a.h5 && %s trajectories=200 seed=2 output=b.h5",
             run, run);
    shell_ok("%s substeps=2 trajectories=20 chains=3 thermalization=30 output=c.h5", run);
    shell_ok("%s substeps=2 trajectories=25 seed=2 loops=1x1,1x2 output=d.h5",
             "$TEKNSPT run N=9 order=4 steps=3");
    shell_ok("%s substeps=2 trajectories=100 seed=3 output=e.h5", run);
    const json_t *root = extrapolate("--in steps e.h5 d.h5 c.h5 b.h5 a.h5 --skip 5");
    const json_t *twins = json_object_get(root, "twins");
    ck_assert_int_eq(json_array_size(twins), 1);
    ck_assert_double_eq(number_in(json_array_get(twins, 0), "rows"), 2 * 15 + 20);
    ck_assert_double_lt(number_in(json_array_get(twins, 0), "distance"), 0.05);
    ck_assert_int_eq(json_array_size(json_object_get(root, "ensembles")), 2);
    assert_field(plaquette_in(root, 4), "value", "error", plaquette_at_9);
}

START_TEST(the_longer_of_two_twins_is_the_point_of_the_fit)
{
    run_pair("a", "N=9 loops=1x1 " COARSE, 30, 600);
    const json_t *root = extrapolate("--in steps a*.h5");
    ck_assert_double_eq(number_in(root, "rows"), 600);
    assert_field(plaquette_in(root, 4), "value", "error", plaquette_at_9);
}

START_TEST(what_a_twin_did_not_measure_keeps_its_bias_and_its_mark)
{
    shell_ok("$TEKNSPT run N=9 loops=1x1,1x2 order=6 integrator=omf2 steps=6 trajectories=1000 "
             "output=a.h5 && $TEKNSPT run N=9 loops=1x1 " COARSE
             "trajectories=50 substeps=6 output=b.h5");
    const json_t *root = extrapolate("--in steps a.h5 b.h5");
    ck_assert(!is_marked(plaquette_in(root, 4), "step_bias"));
    ck_assert(is_marked(plaquette_in(root, 6), "step_bias"));
    ck_assert(is_marked(entry_of(root, "coefficients", "1x2", 4), "step_bias"));
}

START_TEST(a_run_that_is_no_twin_is_refused)
{
    static const char *const cases[][2] = {
        {"substeps=2 alpha=1 trajectories=30", "run it again with alpha=2"},
        {"substeps=2 measurements=1 trajectories=30", "run it again with measurements=3"},
        {"substeps=2 trajectories=4", "only 4 production rows in common"},
        {"series=direct order=2 trajectories=30", "share their noise"},
        {"substeps=2 seed=2 trajectories=60", "does not follow a.h5"}};
    shell_ok("$TEKNSPT run N=9 order=8 loops=1x1 trajectories=100 output=a.h5 && "
             "$TEKNSPT run N=9 loops=1x1 %s output=b.h5",
             cases[_i][0]);
    /* Only the last is changed: it claims a noise that it does not have. */
    shell_ok(
        "/usr/bin/python3 -c \"import h5py; h5py.File('b.h5', 'r+').attrs.modify('seed', 1)\"");
    assert_refusal(shell("$TEKNSPT extrapolate --in steps a.h5 b.h5"), cases[_i][1]);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_short_twin_removes_a_large_bias_for_little_error);
    tcase_add_test(tests, over_many_seeds_the_limit_is_unbiased_and_its_error_is_its_scatter);
    tcase_add_test(tests, a_small_size_serves_a_large_one_and_leaves_that_in_the_error);
    tcase_add_test(tests, ensembles_that_share_a_twin_do_not_average_its_noise);
    tcase_add_test(tests, twins_pair_by_seed_chain_and_row);
    tcase_add_test(tests, the_longer_of_two_twins_is_the_point_of_the_fit);
    tcase_add_test(tests, what_a_twin_did_not_measure_keeps_its_bias_and_its_mark);
    tcase_add_loop_test(tests, a_run_that_is_no_twin_is_refused, 0, 5);
}
