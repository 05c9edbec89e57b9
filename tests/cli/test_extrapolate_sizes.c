/* The fit in N, on synthetic files. Statistical checks allow four standard errors. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "model/infinite_volume.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/renormalon.h"
#include "support/suite.h"

static const json_t *plaquette(const json_t *root, int ell)
{
    return entry_of(root, "coefficients", "1x1", 2 * ell);
}

/* Writes N<size>.h5 for each size of a list that ends with 0. */
static void write_sizes(void (*write)(const char *, const char *), const char *keys,
                        const int *sizes)
{
    for (; *sizes; sizes++) {
        char path[32], all_keys[128];
        snprintf(path, sizeof path, "N%d.h5", *sizes);
        snprintf(all_keys, sizeof all_keys, "N=%d k=1 series=direct %s", *sizes, keys);
        write(path, all_keys);
    }
}

START_TEST(a_limit_from_sizes_that_are_too_small_is_marked_at_every_order_in_every_output)
{
    write_sizes(write_ensemble_file, "order=6 steps=20 loops=1x1,4x4", (int[]){9, 16, 25, 0});
    const json_t *root = extrapolate("--in N N*");
    for (int ell = 1; ell <= 3; ell++) {
        ck_assert(is_marked(entry_of(root, "coefficients", "4x4", 2 * ell), "size_law"));
        ck_assert(!is_marked(plaquette(root, ell), "size_law"));
    }
    ck_assert(is_marked(entry_of(root, "ratios", "4x4", 6), "size_law"));
    shell_ok("$TEKNSPT extrapolate --in N N* --csv | grep '^4x4,S1,6,fit,.*,size_law'");
    shell_ok("PATH=/nonexistent $TEKNSPT extrapolate --in N N* --report out >text");
    shell_ok("grep '4x4  1  *0.57[0-9()]*!' text && grep '4x4 at ℓ = 1' text && ! grep '1x1  1.*!' "
             "text");
    shell_ok("grep '0.57[0-9()]*!' out/index.html && grep '0.57[0-9()]*[^&]*!' out/table.tex");
    shell_ok("grep alarm out/N-4x4-order6-re.gp && ! grep alarm out/N-1x1-order2-re.gp");
}

START_TEST(a_size_that_is_too_small_is_left_out_where_the_fit_can_do_without_it)
{
    write_sizes(write_ensemble_file, "order=4 steps=40 loops=1x1,2x2", (int[]){9, 400, 900, 0});
    const json_t *root = extrapolate("--in N N*");
    const json_t *entry = entry_of(root, "coefficients", "2x2", 2);
    assert_field(entry, "value", "error", tek_one_loop_at_infinite_n((tek_loop){2, 2}, 0));
    ck_assert(!is_marked(entry, NULL));
    ck_assert(json_is_false(
        json_object_get(json_array_get(json_object_get(entry, "points"), 0), "used")));
    ck_assert_double_eq(number_in(entry, "dof"), 0);
    ck_assert_double_eq(number_in(plaquette(root, 1), "dof"), 1);
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N N*").out, "N < 400 for 2x2");

    root = extrapolate("--in N --all-sizes --loops 2x2 N*");
    ck_assert(is_marked(entry_of(root, "coefficients", "2x2", 2), "size_law"));
    ck_assert_ptr_null(plaquette(root, 1));
    ck_assert_uint_eq(
        json_array_size(json_object_get(extrapolate("--in N --sizes 9-400 N*"), "ensembles")), 2);
}

START_TEST(the_smallest_size_pays_for_the_step_limit_of_all)
{
    write_sizes(write_ensemble_file, "order=4 steps=6 loops=1x1", (int[]){16, 25, 49, 0});
    write_ensemble_file("fine.h5", "N=16 order=4 steps=12 loops=1x1");
    const json_t *entry = plaquette(extrapolate("--in N *.h5"), 2);
    assert_field(entry, "value", "error", 0.005);
    ck_assert_double_lt(number_in(entry, "error"), 1e-5);
    ck_assert_double_lt(number_in(entry, "systematic"), 1e-5);
    entry = plaquette(extrapolate("--in N --separate-steps *.h5"), 2);
    ck_assert_double_gt(number_in(entry, "value"), 0.006);
    ck_assert_double_eq(number_in(entry, "dof"), 1);
    ck_assert(is_marked(entry, "chi2"));
}

static void write_renormalon(int order)
{
    char keys[64];
    snprintf(keys, sizeof keys, "order=%d loops=1x1 steps=6", order);
    write_sizes(write_renormalon_file, keys, (int[]){25, 49, 64, 121, 0});
    snprintf(keys, sizeof keys, "N=25 k=1 series=direct order=%d loops=1x1 steps=3", order);
    write_renormalon_file("coarse.h5", keys);
}

START_TEST(the_running_model_finds_a_renormalon_that_the_power_model_misses)
{
    write_renormalon(70);
    const json_t *root = extrapolate("--in N --model running *.h5");
    for (int ell = 1; ell <= 35; ell++) {
        assert_field(plaquette(root, ell), "value", "error", renormalon_limit(ell));
    }
    const json_t *top = plaquette(root, 35);
    ck_assert_double_lt(number_in(top, "error"), 0.01 * renormalon_limit(35));
    ck_assert_double_eq(number_in(plaquette(root, 1), "slope"), -0.125);
    assert_field(plaquette(root, 20), "slope", "slope_error", -renormalon_f(20));
    ck_assert_str_eq(verdict_of(root, "chi2"), "ok");
    ck_assert_str_eq(verdict_of(root, "model"), "note");

    double value = number_in(top, "value"), shift = number_in(top, "shift_without_smallest");
    double plain = number_in(top, "shift_without_running");
    ck_assert_double_gt(fabs(number_in(top, "shift_without_b2")), number_in(top, "error"));
    ck_assert_double_eq_tol(number_in(top, "systematic") /
                                hypot(hypot(shift, plain), number_in(top, "shift_without_b2")),
                            1, 1e-12);
    ck_assert(shift != 0 && fabs(shift) < 0.1 * value);

    root = extrapolate("--in N --model power *.h5");
    ck_assert_double_gt(fabs(number_in(plaquette(root, 35), "value") - renormalon_limit(35)),
                        100 * number_in(plaquette(root, 35), "error"));
    ck_assert(is_marked(plaquette(root, 35), "chi2"));
    ck_assert_double_eq_tol(number_in(plaquette(root, 35), "value") / (value + plain), 1, 1e-9);
    ck_assert(is_marked(plaquette(root, 35), "logarithms"));
    ck_assert(!is_marked(plaquette(root, 2), "logarithms"));
    ck_assert_str_eq(verdict_of(root, "logarithms"), "alarm");
}

START_TEST(the_running_models_shift_is_that_of_leaving_out_the_smallest_size)
{
    write_sizes(write_renormalon_file, "order=12 loops=1x1", (int[]){25, 49, 121, 0});
    const json_t *entry = plaquette(extrapolate("--in N --model running N*"), 6);
    double shifted = number_in(entry, "value") + number_in(entry, "shift_without_smallest");
    entry = plaquette(extrapolate("--in N --model running --sizes 49- N*"), 6);
    ck_assert_double_eq_tol(number_in(entry, "value") / shifted, 1, 1e-12);
    ck_assert(json_is_null(json_object_get(entry, "shift_without_smallest")));
    ck_assert_double_ge(number_in(entry, "systematic"),
                        fabs(number_in(entry, "shift_without_running")));
}

/* b1 gives a logarithm from four loops on, and b2 from five. Two sizes fix each order alone. */
START_TEST(dropping_b2_moves_no_order_below_five_loops)
{
    write_sizes(write_renormalon_file, "order=10 loops=1x1", (int[]){25, 49, 0});
    const json_t *root = extrapolate("--in N --model running N*");
    for (int ell = 3; ell <= 5; ell++) {
        const json_t *entry = plaquette(root, ell);
        const double share =
            number_in(entry, "shift_without_b2") / number_in(entry, "shift_without_running");
        ck_assert_int_eq(fabs(share) > 1e-6, ell == 5);
    }
}

START_TEST(the_systematic_error_of_a_ratio_is_its_shift_without_the_smallest_size)
{
    write_sizes(write_ensemble_file, "order=4 steps=20 loops=1x1", (int[]){16, 25, 49, 0});
    for (int i = 0; i < 2; i++) {
        const char *list = i ? "creutz" : "ratios";
        const json_t *entry = entry_of(extrapolate("--in N N*"), list, "1x1", 4);
        const double value = number_in(entry, "value"), systematic = number_in(entry, "systematic");
        entry = entry_of(extrapolate("--in N --sizes 25- N*"), list, "1x1", 4);
        ck_assert_double_eq_tol(fabs(number_in(entry, "value") - value) / systematic, 1, 1e-6);
    }
}

static double item(const json_t *record, const char *name, size_t i, size_t j)
{
    return json_number_value(json_array_get(json_array_get(json_object_get(record, name), i), j));
}

/* With 100 bins or so a correlation of 0.9 scatters by 0.02, and an error by 7%. */
START_TEST(the_correlation_of_the_orders_reaches_the_covariance_and_the_ratios)
{
    write_sizes(write_renormalon_file, "order=8 loops=1x1", (int[]){121, 169, 0});
    const json_t *root = extrapolate(_i ? "--in N --covariance --bin 4 --model running N*"
                                        : "--in N --covariance --bin 4 N*");
    const json_t *record = json_object_get(root, "covariance");
    ck_assert_double_eq(number_in(json_array_get(json_object_get(record, "entries"), 3), "order"),
                        8);
    double w3 = number_in(plaquette(root, 3), "value"), e3 = number_in(plaquette(root, 3), "error");
    double w4 = number_in(plaquette(root, 4), "value"), e4 = number_in(plaquette(root, 4), "error");
    ck_assert_double_eq_tol(item(record, "matrix", 3, 3) / (e4 * e4), 1, 1e-9);
    ck_assert_double_eq_tol(item(record, "matrix", 2, 3) / (e3 * e4), 0.9, 0.08);
    double sum = 0;
    ck_assert_uint_eq(json_array_size(json_object_get(record, "samples")), 200);
    for (size_t s = 0; s < 200; s++) {
        sum += 0.99 * pow(item(record, "samples", s, 3) - w4, 2);
    }
    ck_assert_double_eq_tol(sum / (e4 * e4), 1, 1e-6);

    const json_t *ratio = entry_of(root, "ratios", "1x1", 8);
    ck_assert_double_eq_tol(number_in(ratio, "value"), w4 / w3, 1e-15);
    double relative =
        sqrt(pow(e3 / w3, 2) + pow(e4 / w4, 2) - 2 * item(record, "matrix", 2, 3) / (w3 * w4));
    ck_assert_double_eq_tol(number_in(ratio, "error") / (relative * w4 / w3), 1, 0.02);
}

/* The fixture's W_2 is the same for every loop, and -ln W has W_2 + W_1^2 / 2 at two loops. */
START_TEST(a_creutz_ratio_of_the_limits_has_its_exact_value)
{
    write_sizes(write_ensemble_file, "order=4 steps=100 loops=1x1,1x2,2x2", (int[]){400, 900, 0});
    const json_t *root = extrapolate("--in N N*");
    double w11 = 0.125, w12 = tek_one_loop_at_infinite_n((tek_loop){1, 2}, 0),
           w22 = tek_one_loop_at_infinite_n((tek_loop){2, 2}, 0);
    assert_field(entry_of(root, "creutz", "2x2", 2), "value", "error", w22 + w11 - 2 * w12);
    assert_field(entry_of(root, "creutz", "2x2", 4), "value", "error",
                 (w22 * w22 + w11 * w11) / 2 - w12 * w12);
    ck_assert_double_lt(number_in(entry_of(root, "creutz", "2x2", 4), "error"), 1e-6);
}

START_TEST(options_that_do_not_suit_the_files_are_refused_in_one_line)
{
    static const char *const cases[][2] = {{"--in N --model linear", "power or running"},
                                           {"--in steps --model running", "--in N only"},
                                           {"--in k --sizes 16-", "--in N only"},
                                           {"--in N --model running --degree 2", "no --degree"},
                                           {"--in N --model running --loops 2x2", "plaquette only"},
                                           {"--in N --model running other.h5", "plaquette only"},
                                           {"--in N --sizes 25", "range of N"},
                                           {"--in N --sizes a-b", "range of N"},
                                           {"--in N --sizes 100-", "no file"},
                                           {"--in N --sizes 25-", "2 different values of N"},
                                           {"--in N --loops 3x3", "3x3"},
                                           {"--in N --covariance --csv", "one of"}};
    write_sizes(write_ensemble_file, "order=2 loops=1x1,2x2", (int[]){16, 25, 0});
    write_ensemble_file("other.h5", "N=36 order=2 loops=2x2");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        command_result result = shell("$TEKNSPT extrapolate N* %s", cases[i][0]);
        ck_assert_msg(result.status == 2 && !*result.out, "%s: %s", cases[i][0], result.err);
        assert_contains(result.err, cases[i][1]);
        ck_assert_str_eq(strchr(result.err, '\n'), "\n");
    }
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests,
                   a_limit_from_sizes_that_are_too_small_is_marked_at_every_order_in_every_output);
    tcase_add_test(tests, a_size_that_is_too_small_is_left_out_where_the_fit_can_do_without_it);
    tcase_add_test(tests, the_smallest_size_pays_for_the_step_limit_of_all);
    tcase_add_test(tests, the_running_model_finds_a_renormalon_that_the_power_model_misses);
    tcase_add_test(tests, the_running_models_shift_is_that_of_leaving_out_the_smallest_size);
    tcase_add_test(tests, dropping_b2_moves_no_order_below_five_loops);
    tcase_add_test(tests, the_systematic_error_of_a_ratio_is_its_shift_without_the_smallest_size);
    tcase_add_loop_test(tests, the_correlation_of_the_orders_reaches_the_covariance_and_the_ratios,
                        0, 2);
    tcase_add_test(tests, a_creutz_ratio_of_the_limits_has_its_exact_value);
    tcase_add_test(tests, options_that_do_not_suit_the_files_are_refused_in_one_line);
}
