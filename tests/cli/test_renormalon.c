/* The limit of the self-energy, on its exact two-loop values and on made-up series. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "limits/running_coupling.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/renormalon.h"
#include "support/suite.h"

enum { SIZES = 5, LOOPS = 16, TOP = 2 * LOOPS };

static const int boxes[SIZES] = {5, 7, 8, 11, 13}, fluxes[SIZES] = {2, 2, 3, 3, 5};
static const made_up_line with_renormalon = {0.45, 1, 0};

/* The files are NAME5.h5 and so on, and the name decides their noise. */
static void write_size(const char *name, int i, const double *m, int loops, double error,
                       bool is_exact, int steps)
{
    char path[64], keys[64];
    snprintf(path, sizeof path, "%s%d.h5", name, boxes[i]);
    snprintf(keys, sizeof keys, "N=%d k=%d order=%d steps=%d", boxes[i] * boxes[i], fluxes[i],
             2 * loops, steps);
    write_self_energy_file(path, keys, m, error, is_exact);
}

static void write_sizes(made_up_line line, int loops, double error, int steps)
{
    for (int i = 0; i < SIZES; i++) {
        double m[TEK_MAX_ELL + 1];
        made_up_self_energy(m, loops, line, boxes[i], fluxes[i]);
        write_size("L", i, m, loops, error, true, steps);
    }
}

static const json_t *fit(const char *more)
{
    char arguments[256];
    snprintf(arguments, sizeof arguments, "--in N --model running L*.h5 %s", more);
    return extrapolate(arguments);
}

static const json_t *entry(const json_t *root, const char *list, int order)
{
    return entry_named(root, list, "self_energy", order);
}

static double total_error(const json_t *found)
{
    return hypot(number_in(found, "error"), number_in(found, "systematic"));
}

/* c_2 = 0.009705 is from the planar diagrams at infinite size. The resonance is 1.9% of it and the
 * logarithm 3.5%, so the second check needs both to be right within a fifth. */
START_TEST(the_exact_two_loop_values_give_their_limit_and_its_logarithm)
{
    for (int i = 0; i < SIZES; i++) {
        const char *text =
            shell_ok("grep '^%d,%d,' \"$SOURCE/tests/data/self_energy.csv\" | cut -d, -f4",
                     boxes[i] * boxes[i], fluxes[i])
                .out;
        write_size("L", i, (double[]){0, 0, strtod(text, NULL)}, 2, 5e-4, true, 48);
    }
    const json_t *root = fit(""), *one_loop = entry(root, "self_energy", 2),
                 *two_loops = entry(root, "self_energy", 4);
    ck_assert_double_eq_tol(number_in(one_loop, "value"), 0.06318275, 1e-8);
    ck_assert_double_eq(total_error(one_loop), 0);
    ck_assert_double_eq_tol(number_in(two_loops, "value"), 0.009705, total_error(two_loops));
    ck_assert_double_eq_tol(number_in(two_loops, "value") / 0.009705, 1, 0.0035);
    ck_assert_double_eq_tol(number_in(two_loops, "slope"), -0.0092, 0.0002);
    ck_assert_double_eq_tol(number_in(entry(root, "beta_size", 4), "value"), 1, 0.2);
}

START_TEST(it_finds_a_renormalon_and_sees_the_logarithms)
{
    write_sizes(with_renormalon, LOOPS, 1e-5, 48);
    double c[TEK_MAX_ELL + 1];
    made_up_self_energy(c, LOOPS, with_renormalon, 0, 0);
    const json_t *root = fit("");
    for (int ell = 1; ell <= LOOPS; ell++) {
        const json_t *limit = entry(root, "self_energy", 2 * ell);
        ck_assert_double_eq_tol(number_in(limit, "value") / c[ell], 1, 1e-4);
        ck_assert(!is_marked(limit, NULL));
    }
    const json_t *strength = entry(root, "renormalon", TOP), *size = entry(root, "beta_size", TOP);
    ck_assert_double_eq_tol(number_in(strength, "value"), 0.45, 1e-3);
    ck_assert_double_eq_tol(number_in(strength, "ratio"), c[LOOPS] / c[LOOPS - 1], 1e-5);
    ck_assert_double_eq_tol(number_in(strength, "expected_ratio"), c[LOOPS] / c[LOOPS - 1], 0.01);
    ck_assert_double_eq_tol(number_in(size, "value"), 1, 1e-3);
    ck_assert_double_gt(number_in(size, "significance"), 5);
    ck_assert_str_eq(verdict_of(root, "beta_size"), "ok");

    /* The data follow the model, so only the variations of the model itself move the limit. */
    static const char *const of_data[] = {"shift_without_smallest", "shift_with_square",
                                          "shift_with_best_fluxes"};
    for (int i = 0; i < 3; i++) {
        ck_assert_double_eq_tol(number_in(strength, of_data[i]), 0, 1e-4);
    }
    const double resonance = number_in(strength, "shift_without_resonance"),
                 coupling = number_in(strength, "shift_with_energy_coupling");
    ck_assert(resonance < -0.01 && fabs(coupling) > 5e-4);
    ck_assert_double_eq_tol(number_in(strength, "systematic"), hypot(resonance, coupling), 1e-4);
}

START_TEST(logarithms_without_a_renormalon_give_none)
{
    write_sizes((made_up_line){0, 1, 0}, LOOPS, 1e-5, 48);
    const json_t *root = fit("");
    ck_assert_double_eq_tol(number_in(entry(root, "renormalon", TOP), "value"), 0, 1e-3);
    ck_assert_double_eq_tol(number_in(entry(root, "beta_size", TOP), "value"), 1, 1e-3);
}

START_TEST(data_without_logarithms_reject_the_model)
{
    write_sizes((made_up_line){0, 0, 0}, LOOPS, 1e-5, 48);
    const json_t *root = fit("--derive 'm = self_energy'");
    ck_assert_double_eq_tol(number_in(entry(root, "beta_size", TOP), "value"), 0, 1e-3);
    ck_assert_str_eq(verdict_of(root, "beta_size"), "alarm");
    ck_assert(is_marked(entry(root, "renormalon", TOP), "beta_size"));
    ck_assert(is_marked(entry_named(root, "derived", "m", TOP), "beta_size"));
    ck_assert(is_marked(entry(root, "self_energy", 4), "chi2"));
}

START_TEST(noisy_data_do_not_claim_the_logarithms)
{
    write_sizes(with_renormalon, LOOPS, 0.02, 48);
    const json_t *root = fit("");
    ck_assert_double_lt(number_in(entry(root, "beta_size", TOP), "significance"), 5);
    ck_assert_str_eq(verdict_of(root, "beta_size"), "note");
}

START_TEST(the_systematic_error_covers_a_term_in_the_square_of_the_size)
{
    write_sizes((made_up_line){0.45, 1, 3}, LOOPS, 1e-3, 48);
    const json_t *strength = entry(fit(""), "renormalon", TOP);
    const double miss = 0.45 - number_in(strength, "value");
    ck_assert_double_gt(fabs(miss), 0.01);
    ck_assert_double_eq_tol(number_in(strength, "shift_with_square"), miss, 1e-3);
    ck_assert_double_gt(number_in(strength, "systematic"), fabs(miss) - 1e-3);
}

/* L = 7 and 11 have the softer fluxes. */
START_TEST(the_variations_leave_out_the_smallest_size_and_the_softer_fluxes)
{
    static const struct {
        int size;
        const char *shift;
    } faults[] = {{0, "shift_without_smallest"},
                  {1, "shift_with_best_fluxes"},
                  {3, "shift_with_best_fluxes"}};
    write_sizes(with_renormalon, 4, 1e-3, 48);
    const int i = faults[_i].size;
    double m[TEK_MAX_ELL + 1], c[TEK_MAX_ELL + 1];
    made_up_self_energy(m, 4, with_renormalon, boxes[i], fluxes[i]);
    made_up_self_energy(c, 4, with_renormalon, 0, 0);
    m[3] *= 1.02;
    write_size("L", i, m, 4, 1e-3, true, 48);
    const json_t *limit = entry(fit(""), "self_energy", 6);
    ck_assert_double_gt(fabs(number_in(limit, "value") / c[3] - 1), 2e-4);
    ck_assert_double_eq_tol((number_in(limit, "value") + number_in(limit, faults[_i].shift)) / c[3],
                            1, 2e-5);
}

/* Over 40 studies the rms of a pull scatters by 0.11. */
START_TEST(the_errors_are_those_of_the_scatter)
{
    enum { STUDIES = 40, FEW = 8 };
    double m[SIZES][TEK_MAX_ELL + 1], c[TEK_MAX_ELL + 1], squares[4] = {0};
    made_up_self_energy(c, FEW, with_renormalon, 0, 0);
    for (int i = 0; i < SIZES; i++) {
        made_up_self_energy(m[i], FEW, with_renormalon, boxes[i], fluxes[i]);
    }
    for (int study = 0; study < STUDIES; study++) {
        char name[32];
        snprintf(name, sizeof name, "L%d-", study);
        shell_ok("rm -f L*");
        for (int i = 0; i < SIZES; i++) {
            write_size(name, i, m[i], FEW, 2e-4, false, 48);
        }
        const json_t *root = fit(""), *limit = entry(root, "self_energy", 2 * FEW),
                     *size = entry(root, "beta_size", 2 * FEW),
                     *strength = entry(root, "renormalon", 2 * FEW);
        const double pulls[] = {(number_in(limit, "value") - c[FEW]) / number_in(limit, "error"),
                                (number_in(size, "value") - 1) / number_in(size, "error"),
                                number_in(strength, "shift_with_square") /
                                    number_in(strength, "shift_with_square_error"),
                                number_in(size, "shift_with_best_fluxes") /
                                    number_in(size, "shift_with_best_fluxes_error")};
        for (int i = 0; i < 4; i++) {
            squares[i] += pulls[i] * pulls[i] / STUDIES;
        }
    }
    for (int i = 0; i < 4; i++) {
        ck_assert_double_eq_tol(sqrt(squares[i]), 1, 4 * 0.11);
    }
}

START_TEST(formulas_and_reports_take_the_limit)
{
    write_sizes(with_renormalon, 6, 1e-3, 48);
    const json_t *root = fit("--derive 'm = 2 * self_energy'");
    const json_t *limit = entry(root, "self_energy", 12),
                 *twice = entry_named(root, "derived", "m", 12);
    static const char *const fields[] = {"value", "error", "systematic"};
    for (int i = 0; i < 3; i++) {
        ck_assert_double_eq_tol(number_in(twice, fields[i]) / number_in(limit, fields[i]), 2, 1e-6);
    }
    assert_refusal(shell("$TEKNSPT extrapolate --in N --model running L*.h5 --derive 'm = P'"),
                   "this fit gives no limit of P");
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N --model running L*.h5 --csv").out,
                    ",12,renormalon,");
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N --model running L*.h5 --report r").out,
                    "N_m/C_F");
    shell_ok("ls r/renormalon-self_energy.* r/ratios-self_energy.* r/N-self_energy-order12-re.*");
}

START_TEST(what_few_sizes_cannot_give_is_said)
{
    write_sizes(with_renormalon, 4, 1e-3, 48);
    const json_t *root = fit("--sizes 25-49");
    ck_assert_str_eq(verdict_of(root, "self_energy"), "note");
    ck_assert_str_eq(verdict_of(root, "beta_size"), "note");
    ck_assert(json_is_null(json_object_get(entry(root, "beta_size", 8), "value")));
    ck_assert(json_is_null(json_object_get(entry(root, "self_energy", 8), "shift_with_square")));
    ck_assert(
        json_is_null(json_object_get(entry(fit("--sizes 25-64"), "beta_size", 8), "significance")));
    root = fit("--sizes 25-121");
    ck_assert_str_eq(verdict_of(root, "self_energy"), "none");
    ck_assert_double_gt(number_in(entry(root, "beta_size", 8), "significance"), 0);
}

START_TEST(a_step_size_bias_that_no_twin_removes_raises_the_alarm)
{
    write_sizes(with_renormalon, 4, 1e-4, 3);
    const json_t *root = fit("");
    ck_assert(is_marked(entry(root, "self_energy", 6), "step_bias"));
    ck_assert(is_marked(entry(root, "renormalon", 8), "step_bias"));
}

START_TEST(it_holds_up_to_25_loops_and_gives_no_more)
{
    write_sizes(with_renormalon, 28, 1e-5, 48);
    const json_t *root = fit("");
    ck_assert_int_eq(json_array_size(json_object_get(root, "self_energy")), 25);
    ck_assert_double_eq_tol(number_in(entry(root, "renormalon", 50), "value"), 0.45, 1e-3);
    ck_assert_str_eq(verdict_of(root, "self_energy"), "none");
    ck_assert_str_eq(verdict_of(root, "beta_size"), "ok");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_exact_two_loop_values_give_their_limit_and_its_logarithm);
    tcase_add_test(tests, it_finds_a_renormalon_and_sees_the_logarithms);
    tcase_add_test(tests, logarithms_without_a_renormalon_give_none);
    tcase_add_test(tests, data_without_logarithms_reject_the_model);
    tcase_add_test(tests, noisy_data_do_not_claim_the_logarithms);
    tcase_add_test(tests, the_systematic_error_covers_a_term_in_the_square_of_the_size);
    tcase_add_loop_test(tests, the_variations_leave_out_the_smallest_size_and_the_softer_fluxes, 0,
                        3);
    tcase_add_test(tests, the_errors_are_those_of_the_scatter);
    tcase_add_test(tests, formulas_and_reports_take_the_limit);
    tcase_add_test(tests, what_few_sizes_cannot_give_is_said);
    tcase_add_test(tests, a_step_size_bias_that_no_twin_removes_raises_the_alarm);
    tcase_add_test(tests, it_holds_up_to_25_loops_and_gives_no_more);
}
