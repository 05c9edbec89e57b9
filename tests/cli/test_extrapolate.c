/* On synthetic files. Statistical checks allow four standard errors. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/exact.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

static const json_t *plaquette(const json_t *root, int order)
{
    return entry_of(root, "coefficients", "1x1", order);
}

static void write_steps(void)
{
    write_ensemble_file("a.h5", "N=16 order=4 steps=6 loops=1x1,2x2,4x4");
    write_ensemble_file("b.h5", "N=16 order=6 steps=4 length=0.5 loops=4x4,1x1");
    write_ensemble_file("c.h5", "N=16 order=4 steps=5 loops=1x1,4x4 gamma=3");
}

START_TEST(the_step_limit_uses_length_over_steps_and_what_all_files_share)
{
    write_steps();
    const json_t *root = extrapolate("--in steps a.h5 b.h5 c.h5");
    assert_field(plaquette(root, 4), "value", "error", 0.005 + 0.3 / 256);
    assert_field(plaquette(root, 4), "imag", "imag_error", 0.001 + 0.1 / 256);
    ck_assert_double_lt(number_in(plaquette(root, 4), "error"), 1e-5);
    ck_assert_double_eq(number_in(plaquette(root, 4), "dof"), 1);
    ck_assert_double_lt(number_in(plaquette(root, 4), "chi2"), 16);
    ck_assert_double_lt(number_in(plaquette(root, 4), "imag_chi2"), 16);
    ck_assert_double_eq(number_in(entry_of(root, "coefficients", "4x4", 2), "error"), 0);
    ck_assert_ptr_null(plaquette(root, 5));
    ck_assert_ptr_null(entry_of(root, "coefficients", "2x2", 2));
    ck_assert_str_eq(verdict_of(root, "chi2"), "ok");
    ck_assert_str_eq(verdict_of(root, "friction"), "note");
    ck_assert_str_eq(verdict_of(root, "common"), "note");
}

START_TEST(files_of_one_ensemble_are_pooled)
{
    write_steps();
    write_ensemble_file("d.h5", "N=16 order=4 steps=6 loops=1x1,2x2,4x4 seed=2");
    const json_t *root = extrapolate("--in steps a.h5 b.h5 d.h5");
    ck_assert_double_eq(number_in(plaquette(root, 4), "dof"), 0);
    ck_assert_double_eq(number_in(json_array_get(json_object_get(root, "ensembles"), 0), "rows"),
                        800);
}

START_TEST(steps_too_coarse_for_the_fit_raise_alarms_that_a_higher_degree_lowers)
{
    write_ensemble_file("a.h5", "N=16 order=2 loops=1x1 integrator=leapfrog steps=10");
    write_ensemble_file("b.h5", "N=16 order=2 loops=1x1 integrator=leapfrog steps=14");
    write_ensemble_file("c.h5", "N=16 order=2 loops=1x1 integrator=leapfrog steps=28");
    const json_t *root = extrapolate("--in steps ?.h5");
    ck_assert_str_eq(verdict_of(root, "step_bias"), "alarm");
    ck_assert_str_eq(verdict_of(root, "chi2"), "alarm");
    ck_assert_str_eq(verdict_of(root, "common"), "none");
    root = extrapolate("--in steps --degree 2 ?.h5");
    ck_assert_str_eq(verdict_of(root, "step_bias"), "ok");
    assert_field(plaquette(root, 2), "value", "error", tek_one_loop(16, (tek_loop){1, 1}));
}

static void write_sizes(void)
{
    static const int sizes[] = {16, 25, 49};
    for (int i = 0; i < 6; i++) {
        char path[32];
        char keys[96];
        snprintf(path, sizeof path, "N%d-%d.h5", sizes[i / 2], 6 + i % 2 * 4);
        snprintf(keys, sizeof keys, "N=%d k=1 order=4 steps=%d loops=1x1,4x4", sizes[i / 2],
                 6 + i % 2 * 4);
        write_ensemble_file(path, keys);
    }
}

START_TEST(the_limit_in_n_follows_the_step_limits)
{
    write_sizes();
    const json_t *root = extrapolate("--in N *.h5");
    assert_field(plaquette(root, 2), "value", "error", 0.125);
    const json_t *entry = plaquette(root, 4);
    assert_field(entry, "value", "error", 0.005);
    assert_field(entry, "imag", "imag_error", 0.001);
    ck_assert_double_lt(number_in(entry, "error"), 1e-5);
    ck_assert_double_eq(number_in(entry, "dof"), 3);
    assert_field(entry, "slope", "slope_error", 0.3);
    assert_field(json_array_get(json_object_get(entry, "step_terms"), 0), "value", "error", 2);
    assert_field(json_object_get(entry, "variance_law"), "c", "c_error", 1e-6);
    assert_field(json_object_get(entry, "variance_law"), "power", "power_error", 2);

    double value = number_in(entry, "value");
    double systematic = number_in(entry, "systematic");
    entry = plaquette(extrapolate("--in N N25* N49*"), 4);
    ck_assert_double_eq_tol(fabs(number_in(entry, "value") - value), systematic, 1e-15);
    ck_assert(json_is_null(json_object_get(entry, "systematic")));
    assert_field(plaquette(extrapolate("--in N --degree 2 *.h5"), 4), "value", "error", 0.005);
}

START_TEST(a_loop_too_large_for_the_sizes_is_not_passed_off)
{
    write_sizes();
    const json_t *root = extrapolate("--in N N25* N49*");
    ck_assert_str_eq(verdict_of(root, "size_law"), "alarm");
    root = extrapolate("--in N N16* N49*");
    ck_assert_str_eq(verdict_of(root, "size_law"), "ok");
    ck_assert_str_eq(verdict_of(root, "winding_loops"), "note");
    ck_assert(json_is_null(json_object_get(entry_of(root, "coefficients", "4x4", 4), "value")));
}

START_TEST(a_lone_coarse_step_raises_an_alarm_in_every_output)
{
    write_ensemble_file("a.h5", "N=16 order=2 loops=1x1 steps=3");
    write_ensemble_file("b.h5", "N=25 order=2 loops=1x1 steps=8");
    ck_assert_str_eq(verdict_of(extrapolate("--in N ?.h5"), "step_bias"), "alarm");
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N ?.h5").out, "Add a second step size");
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N --csv ?.h5").err, "at N = 16");
}

START_TEST(an_inexact_point_marks_the_limit_and_its_file_is_named)
{
    write_ensemble_file("a.h5", "N=16 order=8 loops=1x1 steps=6");
    write_ensemble_file("b.h5", "N=16 order=8 loops=1x1 steps=8 series=spectral radius=0.02");
    const json_t *root = extrapolate("--in steps ?.h5");
    ck_assert(json_is_false(json_object_get(plaquette(root, 2), "inexact")));
    ck_assert(json_is_true(json_object_get(plaquette(root, 8), "inexact")));
    ck_assert_str_eq(verdict_of(root, "ensembles"), "alarm");
    const char *text = shell_ok("$TEKNSPT extrapolate --in steps ?.h5").out;
    assert_contains(text, "leak or round-off is not negligible");
    assert_contains(strstr(text, "Health"), "b.h5");
    shell_ok("$TEKNSPT analyze b.h5 --report out && grep '[*]</td>' out/index.html");
}

START_TEST(fluxes_are_compared)
{
    write_ensemble_file("a.h5", "N=49 k=3 order=4 loops=1x1 steps=10");
    write_ensemble_file("b.h5", "N=49 k=1 order=4 loops=1x1 steps=10");
    const json_t *root = extrapolate("--in k ?.h5");
    ck_assert_double_lt(number_in(plaquette(root, 2), "chi2"), 16);
    ck_assert_double_gt(number_in(plaquette(root, 4), "chi2"), 1000);
    const json_t *point = json_array_get(json_object_get(plaquette(root, 4), "points"), 1);
    ck_assert_double_eq(number_in(point, "k"), 3);
    assert_field(point, "value", "error", 0.005 + 0.3 / 2401 + 2e-4 + 0.002);
    assert_contains(shell_ok("$TEKNSPT extrapolate --in k ?.h5").out, "k = 3");
}

static void write_couplings(void)
{
    write_ensemble_file("a.h5", "N=16 algorithm=hmc loops=1x1 lambda=1");
    write_ensemble_file("b.h5", "N=16 algorithm=ghmc loops=1x1 lambda=0.5");
    write_ensemble_file("c.h5", "N=16 algorithm=hmc loops=1x1 lambda=0.75");
}

START_TEST(the_fit_in_lambda_finds_the_coefficients)
{
    write_couplings();
    const json_t *root = extrapolate("--in lambda --degree 3 ?.h5");
    ck_assert_double_eq(number_in(plaquette(root, 2), "value"), tek_one_loop(16, (tek_loop){1, 1}));
    assert_field(plaquette(root, 4), "value", "error", 0.005);
    assert_field(plaquette(root, 6), "value", "error", 0.0008);
    assert_field(plaquette(root, 6), "imag", "imag_error", 0);
    double free_error = number_in(plaquette(root, 6), "error");

    root = extrapolate("--in lambda --degree 3 --fix 1x1:2=0.005,1x1:S1:3=1 ?.h5");
    ck_assert(json_is_true(json_object_get(plaquette(root, 4), "fixed")));
    ck_assert_double_eq(number_in(plaquette(root, 4), "value"), 0.005);
    assert_field(plaquette(root, 6), "value", "error", 0.0008);
    ck_assert_double_lt(number_in(plaquette(root, 6), "error"), free_error / 3);
    ck_assert_double_eq(number_in(plaquette(root, 6), "dof"), 2);

    root = extrapolate("--in lambda --degree 2 ?.h5");
    ck_assert_str_eq(verdict_of(root, "chi2"), "alarm");
    ck_assert_double_gt(number_in(plaquette(root, 4), "systematic"), 5e-4);
}

START_TEST(the_series_is_subtracted_order_by_order)
{
    write_couplings();
    write_ensemble_file("s.h5", "N=16 order=7 loops=2x2,1x1 steps=6");
    write_ensemble_file("t.h5", "N=16 order=8 loops=1x1 steps=10");
    const json_t *root = extrapolate("--in lambda s.h5 t.h5 b.h5");
    double two_loops = 0.25 * 0.3 / 256; /* which the series has and the loop lacks */
    assert_field(entry_of(root, "remainders", "1x1", 2), "value", "error", -0.005 / 4 - 0.0001);
    assert_field(entry_of(root, "remainders", "1x1", 4), "value", "error", two_loops - 0.0001);
    assert_field(entry_of(root, "remainders", "1x1", 6), "value", "error", two_loops);
    ck_assert_double_lt(number_in(entry_of(root, "remainders", "1x1", 6), "error"), 1e-5);
    ck_assert_ptr_null(entry_of(root, "remainders", "1x1", 8));
}

START_TEST(csv_is_rectangular_and_agrees_with_json)
{
    static const char *const extrapolations[] = {"steps N16*", "N N*", "k N16-6.h5 k.h5",
                                                 "lambda a.h5 b.h5 c.h5 N16*"};
    write_sizes();
    write_couplings();
    write_ensemble_file("k.h5", "N=16 k=3 order=4 loops=1x1");
    for (int i = 0; i < 4; i++) {
        char arguments[64];
        snprintf(arguments, sizeof arguments, "--in %s", extrapolations[i]);
        double value = number_in(plaquette(extrapolate(arguments), 4), "value");
        shell_ok("$TEKNSPT extrapolate --csv %s > out.csv", arguments);
        ck_assert_str_eq(shell_ok("awk -F, '{print NF}' out.csv | uniq | wc -l").out, "1\n");
        const char *field = shell_ok("grep ^1x1,all,4,fit, out.csv | cut -d, -f8").out;
        ck_assert_double_eq(strtod(field, NULL), value);
    }
}

START_TEST(what_cannot_be_fitted_is_refused_in_one_line)
{
    static const char *const cases[][2] = {
        {"a.h5 b.h5", "--in steps, N, k or lambda"},
        {"--in steps", "needs results files"},
        {"--in steps a.h5 missing.h5", "missing.h5"},
        {"--in steps a.h5", "2 different step sizes"},
        {"--in steps a.h5 half.h5", "2 different step sizes"},
        {"--in steps a.h5 b.h5 --degree 2", "3 different step sizes"},
        {"--in steps a.h5 b.h5 a.h5", "a.h5"},
        {"--in steps a.h5 b.h5 twin.h5", "a.h5 and twin.h5 share their noise"},
        {"--in steps a.h5 large.h5", "a.h5 and large.h5 differ in N"},
        {"--in steps a.h5 flux.h5", "a.h5 and flux.h5 differ in k"},
        {"--in steps a.h5 weak.h5", "differ in algorithm"},
        {"--in steps weak.h5 strong.h5", "differ in lambda"},
        {"--in steps a.h5 other.h5", "none of the loops"},
        {"--in steps a.h5 b.h5 --skip 399", "no error to weigh"},
        {"--in steps a.h5 b.h5 --json --csv", "one of"},
        {"--in steps a.h5 b.h5 --fix 1x1:2=0", "--in lambda only"},
        {"--in N a.h5 b.h5", "2 different values of N"},
        {"--in N a.h5 large.h5 --degree 2", "3 different values of N"},
        {"--in N a.h5 large.h5 --degree 4", "1 to 3"},
        {"--in k a.h5 large.h5", "differ in N"},
        {"--in k a.h5 b.h5", "2 different values of k"},
        {"--in lambda a.h5 b.h5", "non-perturbative"},
        {"--in lambda weak.h5 flux.h5", "weak.h5 and flux.h5 differ in k"},
        {"--in lambda weak.h5 strong.h5 --degree 4", "3 values of lambda"},
        {"--in lambda weak.h5 --fix 2=0.005", "LOOP:ELL=VALUE"},
        {"--in lambda weak.h5 --fix 1x1:2=0,005", "LOOP:ELL=VALUE"},
        {"--in lambda weak.h5 --fix 1x1:1=0.1", "always fixed"},
        {"--in lambda weak.h5 --fix 1x1:3=0.1", "raise --degree"},
        {"--in lambda weak.h5 --fix 2x2:2=0.1", "not in every file"},
        {"--in lambda weak.h5 --fix 1x1:2=0.1,1x1:2=0.2", "twice"}};
    write_ensemble_file("a.h5", "N=16 order=2 loops=1x1 steps=6");
    write_ensemble_file("b.h5", "N=16 order=2 loops=1x1 steps=8");
    write_ensemble_file("half.h5", "N=16 order=2 loops=1x1 steps=3 length=0.5");
    write_ensemble_file("twin.h5", "N=16 order=4 loops=1x1 steps=6");
    write_ensemble_file("large.h5", "N=25 order=2 loops=1x1");
    write_ensemble_file("flux.h5", "N=16 k=3 order=2 loops=1x1");
    write_ensemble_file("other.h5", "N=16 order=2 loops=2x2 steps=8");
    write_ensemble_file("weak.h5", "N=16 algorithm=hmc lambda=0.5 loops=1x1");
    write_ensemble_file("strong.h5", "N=16 algorithm=hmc lambda=1 loops=1x1");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        command_result result = shell("$TEKNSPT extrapolate %s", cases[i][0]);
        ck_assert_msg(result.status == 2 && !*result.out, "%s: %s", cases[i][0], result.err);
        assert_contains(result.err, cases[i][1]);
        ck_assert_str_eq(strchr(result.err, '\n'), "\n");
    }
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_step_limit_uses_length_over_steps_and_what_all_files_share);
    tcase_add_test(tests, files_of_one_ensemble_are_pooled);
    tcase_add_test(tests, steps_too_coarse_for_the_fit_raise_alarms_that_a_higher_degree_lowers);
    tcase_add_test(tests, the_limit_in_n_follows_the_step_limits);
    tcase_add_test(tests, a_loop_too_large_for_the_sizes_is_not_passed_off);
    tcase_add_test(tests, a_lone_coarse_step_raises_an_alarm_in_every_output);
    tcase_add_test(tests, an_inexact_point_marks_the_limit_and_its_file_is_named);
    tcase_add_test(tests, fluxes_are_compared);
    tcase_add_test(tests, the_fit_in_lambda_finds_the_coefficients);
    tcase_add_test(tests, the_series_is_subtracted_order_by_order);
    tcase_add_test(tests, csv_is_rectangular_and_agrees_with_json);
    tcase_add_test(tests, what_cannot_be_fitted_is_refused_in_one_line);
}
