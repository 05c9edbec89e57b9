/* The static self-energy, from a run with winding = yes to its exact values and its limits. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/results_fixture.h"
#include "support/suite.h"

/* From tests/data/self_energy.csv. */
static double exact(int n, int flux, int ell)
{
    const char *text =
        shell_ok("grep '^%d,%d,' \"$SOURCE/tests/data/self_energy.csv\" | cut -d, -f%d", n, flux,
                 2 + ell)
            .out;
    return strtod(text, NULL);
}

static double value(const json_t *root, const char *list, const char *name, int order)
{
    return number_in(entry_named(root, list, name, order), "value");
}

/* Threshold: 4 standard errors, each under 0.4%. The gain is 6 to 10, and 3 from the exact one loop
 * alone; with 150 bins it is uncertain by a sixth. */
START_TEST(it_has_its_exact_two_loop_value_and_gains_from_its_controls)
{
    static const int sizes[][2] = {{9, 1}, {16, 1}, {25, 2}};
    const int n = sizes[_i][0], flux = sizes[_i][1];
    shell_ok("$TEKNSPT run N=%d k=%d order=4 loops=1x1 winding=yes trajectories=3000", n, flux);
    const json_t *root = analyze("teknspt.h5 --bin 20");
    ck_assert_double_eq_tol(value(root, "self_energy", "self_energy", 2), exact(n, flux, 1), 1e-11);
    const json_t *line = entry_named(root, "winding", "P", 2);
    assert_field(line, "value", "error", number_in(line, "exact_with_bias"));
    ck_assert_double_gt(number_in(line, "gain"), 10);
    const json_t *two_loops = entry_named(root, "self_energy", "self_energy", 4);
    const double error = number_in(two_loops, "error");
    ck_assert_double_lt(error, 0.004 * exact(n, flux, 2));
    assert_field(two_loops, "value", "error", exact(n, flux, 2));
    const json_t *plain =
        entry_named(analyze("teknspt.h5 --bin 20 --plain"), "self_energy", "self_energy", 4);
    ck_assert_double_gt(pow(number_in(plain, "error") / error, 2), 3.3);
}

#define SHORT "$TEKNSPT run order=4 loops=1x1 winding=yes trajectories=300 "

START_TEST(formulas_take_the_line_flowed_or_not)
{
    shell_ok(SHORT "N=9 flow=0.1,0.25 flowed=winding");
    const json_t *root =
        analyze("teknspt.h5 --derive 'm = -log(P)/L' --derive 'smooth = -log(P(t=.25))/3' "
                "--derive 'P = W(1x1)' --derive 'again = self_energy + self_energy(t=0.25)'");
    for (int order = 2; order <= 4; order += 2) {
        const double bare = value(root, "self_energy", "self_energy", order);
        const double flowed = value(root, "flowed_self_energy", "self_energy t=0.25", order);
        ck_assert_double_lt(flowed, 0.5 * bare);
        ck_assert_double_eq_tol(value(root, "derived", "m", order), bare, 1e-14);
        ck_assert_double_eq_tol(value(root, "derived", "smooth", order), flowed, 1e-14);
        ck_assert_double_eq_tol(value(root, "derived", "again", order), bare + flowed, 1e-14);
    }
    assert_refusal(shell("$TEKNSPT analyze teknspt.h5 --derive 'm = P(t=0.2)'"),
                   "P(t=0.2) was not measured; there is P(t=0.25)");
    shell_ok("$TEKNSPT analyze teknspt.h5 --report report && $TEKNSPT analyze teknspt.h5 --csv | "
             "grep -q 'self_energy t=0.1'");
}

/* Threshold: 4 standard errors. */
START_TEST(it_goes_to_zero_step_size_but_into_no_fit_in_powers_of_n)
{
    shell_ok(SHORT "N=9 steps=3 output=a.h5 && " SHORT "N=9 steps=5 output=b.h5 && " SHORT
                   "N=16 output=c.h5");
    const json_t *limit =
        entry_named(extrapolate("--in steps a.h5 b.h5"), "self_energy", "self_energy", 4);
    assert_field(limit, "value", "error", exact(9, 1, 2));
    ck_assert_ptr_nonnull(json_object_get(limit, "systematic"));

    const json_t *root = extrapolate("--in N a.h5 b.h5 c.h5");
    ck_assert_int_eq(json_array_size(json_object_get(root, "self_energy")), 0);
    ck_assert_int_eq(json_array_size(json_object_get(root, "winding")), 0);
    ck_assert_str_eq(verdict_of(root, "winding"), "note");
    assert_refusal(shell("$TEKNSPT extrapolate --in N a.h5 c.h5 --derive 'm = 2 * self_energy'"),
                   "--derive m: a line that winds the box");
}

/* What a twin at N = 9 says of N = 16, beside a twin there. The threshold is the doubt that the
 * other size leaves at three loops, three times the 9% by which one loop differs. */
START_TEST(a_twin_of_another_size_takes_it_to_zero_step_size)
{
    shell_ok("for n in 9 16; do keys=\"N=$n order=8 loops=1x1 winding=yes steps=3\"; "
             "$TEKNSPT run $keys trajectories=200 output=$n.h5 && "
             "$TEKNSPT run $keys trajectories=100 substeps=3 output=$n-twin.h5 || exit; done");
    static const char *const files[] = {"9.h5 16.h5", "9.h5 9-twin.h5 16.h5 16-twin.h5",
                                        "9.h5 9-twin.h5 16.h5"};
    enum { BIASED, OWN, OTHER };
    double values[3], doubts[3] = {0};
    for (int i = BIASED; i <= OTHER; i++) {
        char arguments[128];
        snprintf(arguments, sizeof arguments, "--in N --model running --sizes 9-16 %s", files[i]);
        const json_t *limit = entry_named(extrapolate(arguments), "self_energy", "self_energy", 6);
        values[i] = number_in(json_array_get(json_object_get(limit, "points"), 1), "value");
        doubts[i] = i == BIASED ? 0 : number_in(limit, "twin_error");
        ck_assert(i == BIASED || !is_marked(limit, "step_bias"));
    }
    const double bias = values[BIASED] - values[OWN];
    ck_assert_double_gt(fabs(bias), 1e-3 * values[OWN]);
    ck_assert_double_eq_tol((values[BIASED] - values[OTHER]) / bias, 1, 0.3);
    ck_assert_double_gt(doubts[OTHER], 0.2 * fabs(bias));
}

#define STUDY "$TEKNSPT study N=9,16,25 order=6 loops=1x1 winding=yes goal=self_energy "

START_TEST(a_study_finds_its_limit_with_the_running_model_only)
{
    assert_refusal(shell(STUDY "trajectories=100"), "add model = running");
    shell_ok("test ! -e study/N9.h5");
    assert_contains(shell_ok(STUDY "model=running error=5%%").out,
                    "At N = ∞, self_energy at ℓ = 3");
    shell_ok("test -e study/N9_twin.h5 && test ! -e study/N25_twin.h5");
    const json_t *limit = entry_named(extrapolate("study"), "self_energy", "self_energy", 4);
    assert_field(limit, "value", "error", 0.009705);
}

/* At lambda = 0.3 the third order is 3e-5. Threshold: 4 standard errors. */
START_TEST(at_weak_coupling_the_line_has_the_sum_of_its_series)
{
    shell_ok("$TEKNSPT run N=9 algorithm=%s lambda=0.3 loops=1x1 winding=yes trajectories=4000",
             _i ? "overrelax sweeps=60" : "hmc");
    const json_t *found = entry_named(analyze("teknspt.h5"), "self_energy", "self_energy", 0);
    ck_assert_double_lt(number_in(found, "error"), 1.5e-4);
    assert_field(found, "value", "error", 0.3 * exact(9, 1, 1) + 0.09 * exact(9, 1, 2) + 3e-5);
}

/* The mean is 0.02(1). */
static void fill_noisy_line(const fixture_row *row, void *context)
{
    (void)context;
    double *line = row->values + tek_dataset_named(row->format, "winding")->offset;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        line[2 * mu] = row->index % 2 ? 0.12 : -0.08;
    }
}

START_TEST(it_has_no_value_where_the_line_may_be_zero)
{
    const tek_parameters parameters = fixture_parameters(
        "N=9 algorithm=hmc b=0.1 loops=1x1 winding=yes thermalization=0 trajectories=100");
    write_results("a.h5", &parameters, NULL, fill_noisy_line, NULL);
    const json_t *root = analyze("a.h5 --bin 1");
    ck_assert(json_is_false(
        json_object_get(entry_named(root, "self_energy", "self_energy", 0), "resolved")));
    assert_contains(shell_ok("$TEKNSPT analyze a.h5 --bin 1").out, "self_energy has no value");
}

START_TEST(an_open_path_goes_to_infinite_n_without_the_size_that_it_winds)
{
    shell_ok("for n in 9 16 25; do $TEKNSPT run N=$n order=2 steps=3 loops=1x1 open_paths=+1+1+1 "
             "trajectories=100 output=$n.h5 || exit; done");
    const json_t *root = extrapolate("--in N 9.h5 16.h5 25.h5 --derive 'x = open(+1+1+1)'");
    ck_assert_double_eq(value(root, "open_paths", "open +1+1+1", 0), 0);
    ck_assert_double_eq(value(root, "derived", "x", 0), 0);
    ck_assert_double_lt(fabs(value(root, "open_paths", "open +1+1+1", 2)), 0.003);
    ck_assert_double_lt(fabs(value(root, "derived", "x", 2)), 0.003);
    ck_assert_str_eq(verdict_of(root, "winding_loops"), "note");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, it_has_its_exact_two_loop_value_and_gains_from_its_controls, 0, 3);
    tcase_add_test(tests, formulas_take_the_line_flowed_or_not);
    tcase_add_test(tests, it_goes_to_zero_step_size_but_into_no_fit_in_powers_of_n);
    tcase_add_test(tests, a_twin_of_another_size_takes_it_to_zero_step_size);
    tcase_add_test(tests, a_study_finds_its_limit_with_the_running_model_only);
    tcase_add_test(tests, it_has_no_value_where_the_line_may_be_zero);
    tcase_add_test(tests, an_open_path_goes_to_infinite_n_without_the_size_that_it_winds);
    tcase_add_loop_test(tests, at_weak_coupling_the_line_has_the_sum_of_its_series, 0, 2);
}
