/* What a fit leaves out must be in its error or mark the number. The means of these files are set
 * exactly, so no outcome depends on their noise. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "chain/bias.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

/* The plaquette's W_2 and W_3 at infinite N, from hep-lat/9801003. */
static const double two_loop = 0.0051069297, three_loop = 0.000794223;

/* The plaquette's W_2 from its Feynman diagrams. */
static const struct {
    int n, flux;
    double value;
} exact[] = {{16, 1, 0.00505146434}, {25, 2, 0.00508244086}, {36, 1, 0.00510175840},
             {49, 1, 0.00510693851}, {49, 2, 0.00510077331}, {64, 3, 0.00510320414},
             {121, 3, 0.00510591717}};

static double _Complex exact_plaquette(const tek_parameters *parameters, int loop, int order)
{
    for (size_t i = 0; order == 4 && i < sizeof exact / sizeof *exact; i++) {
        if (exact[i].n == parameters->n && exact[i].flux == parameters->flux) {
            return exact[i].value;
        }
    }
    return order == 2 ? tek_one_loop_with_bias(parameters, parameters->loops[loop]) : 0;
}

/* For a list of N and k that ends with 0. */
static void write_exact_sizes(const int *sizes, double error)
{
    for (; *sizes; sizes += 2) {
        char path[32], keys[96];
        snprintf(path, sizeof path, "N%d.h5", sizes[0]);
        snprintf(keys, sizeof keys, "N=%d k=%d order=4 steps=24 loops=1x1", sizes[0], sizes[1]);
        write_exact_file(path, keys, exact_plaquette, error);
    }
}

static const json_t *plaquette(const json_t *root, int ell)
{
    return entry_of(root, "coefficients", "1x1", 2 * ell);
}

static const int good_sizes[][9] = {
    {25, 2, 49, 2}, {25, 2, 49, 2, 64, 3}, {25, 2, 49, 2, 64, 3, 121, 3}};

START_TEST(both_models_find_the_exact_two_loop_plaquette)
{
    write_exact_sizes(good_sizes[_i], 4e-7);
    for (int running = 0; running <= 1; running++) {
        const json_t *root = extrapolate(running ? "--in N --model running N*" : "--in N N*");
        const json_t *entry = plaquette(root, 2);
        ck_assert_double_eq_tol(number_in(entry, "value"), two_loop, 3.1e-7);
        ck_assert(!is_marked(entry, NULL));
        ck_assert_str_eq(verdict_of(root, "flux"), "ok");
        ck_assert_str_eq(verdict_of(root, "logarithms"), "none");
    }
}

static const struct {
    int sizes[5];
    const char *model, *culprit;
} poor_fluxes[] = {{{25, 2, 36, 1}, "power", "N = 36, k = 1"},
                   {{25, 2, 36, 1}, "running", "N = 36, k = 1"},
                   {{25, 2, 49, 1}, "power", "N = 49, k = 1"},
                   {{36, 1, 49, 2}, "power", "N = 36, k = 1"}};

START_TEST(a_poor_flux_marks_the_limit_that_it_moves_and_is_named)
{
    write_exact_sizes(poor_fluxes[_i].sizes, 5e-7);
    char arguments[64];
    snprintf(arguments, sizeof arguments, "--in N --model %s N*", poor_fluxes[_i].model);
    const json_t *root = extrapolate(arguments), *entry = plaquette(root, 2);
    ck_assert(is_marked(entry, "flux") && !is_marked(plaquette(root, 1), NULL));
    char miss[96];
    snprintf(miss, sizeof miss, "by %.1f errors for 1x1",
             fabs(number_in(entry, "value") - two_loop) / number_in(entry, "error"));
    const char *warning = shell_ok("$TEKNSPT extrapolate --csv %s", arguments).err;
    assert_contains(warning, miss);
    assert_contains(warning, poor_fluxes[_i].culprit);
}

START_TEST(plan_and_run_say_when_a_size_has_no_good_flux)
{
    const char *keys = "order=2 loops=1x1 thermalization=0 trajectories=1";
    assert_contains(shell_ok("$TEKNSPT plan N=36 %s 2>&1", keys).out, "N = 36 has no good flux");
    assert_contains(shell_ok("$TEKNSPT plan N=49 k=6 %s 2>&1", keys).out, "the best flux is k = 2");
    ck_assert(!strstr(shell_ok("$TEKNSPT plan N=49 %s 2>&1", keys).out, "flux"));
    assert_contains(shell_ok("$TEKNSPT run N=36 %s 2>&1", keys).out, "N = 36 has no good flux");
}

/* The bias of W_3 is that of docs/algorithm.md: 0.8% at 3 steps. */
static double _Complex biased(const tek_parameters *parameters, int loop, int order)
{
    return order == 6 ? three_loop * (1 + 0.65 * pow(tek_step_size(parameters), 4))
                      : exact_plaquette(parameters, loop, order);
}

START_TEST(a_bias_that_one_loop_does_not_show_marks_the_limit_until_it_is_fitted)
{
    write_exact_file("a.h5", "N=16 order=6 steps=4 loops=1x1", biased, 3e-5);
    write_exact_file("b.h5", "N=25 order=6 steps=4 loops=1x1", biased, 3e-5);
    const json_t *root = extrapolate("--in N ?.h5");
    ck_assert_double_gt(number_in(plaquette(root, 3), "value") - three_loop,
                        2 * number_in(plaquette(root, 3), "error"));
    ck_assert(is_marked(plaquette(root, 3), "step_bias") && !is_marked(plaquette(root, 1), NULL));
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N ?.h5 --csv").err, "1x1 at ℓ = 3");

    write_exact_file("c.h5", "N=16 order=6 steps=8 loops=1x1", biased, 3e-5);
    root = extrapolate("--in N ?.h5");
    ck_assert_double_eq_tol(number_in(plaquette(root, 3), "value"), three_loop, 1e-12);
    ck_assert_str_eq(verdict_of(root, "step_bias"), "ok");
}

/* N = 9 is too small for the loop 3x2, and is the only size with two steps. */
START_TEST(a_size_that_a_loop_drops_still_measures_its_step_bias)
{
    write_exact_file("a.h5", "N=9 order=6 steps=4 loops=3x2", biased, 1e-4);
    write_exact_file("b.h5", "N=9 order=6 steps=8 loops=3x2", biased, 1e-4);
    write_exact_file("c.h5", "N=64 order=6 steps=4 loops=3x2", biased, 1e-4);
    write_exact_file("d.h5", "N=121 order=6 steps=4 loops=3x2", biased, 1e-4);
    const json_t *entry = entry_of(extrapolate("--in N ?.h5"), "coefficients", "3x2", 6);
    ck_assert_double_eq_tol(number_in(entry, "value"), three_loop, 1e-12);
    ck_assert(json_is_false(
        json_object_get(json_array_get(json_object_get(entry, "points"), 0), "used")));
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N ?.h5 --report out").out, "at every size");
    const char *figure = shell_ok("cat out/N-3x2-order6-re.gp").out;
    assert_contains(figure, "N = 64, 121; k = 3; steps = 4");
    assert_contains(figure, "corrected for the step size");
    shell_ok("$TEKNSPT extrapolate --in N c.h5 d.h5 --report out && "
             "grep measured out/N-3x2-order6-re.gp");
}

/* The loop 3x3 winds round the box of N = 9, and another integrator has another slope. */
START_TEST(the_heading_names_a_point_that_keeps_its_step_bias)
{
    write_exact_file("a.h5", "N=9 order=2 steps=4 loops=1x1,3x3", biased, 1e-4);
    write_exact_file("b.h5", "N=9 order=2 steps=8 loops=1x1,3x3", biased, 1e-4);
    write_exact_file("c.h5", "N=49 order=2 steps=4 loops=1x1,3x3", biased, 1e-4);
    write_exact_file("d.h5", "N=64 order=2 integrator=omf2 loops=1x1,3x3", biased, 1e-4);
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N [abc].h5").out,
                    "keep their bias, such as N = 49, k = 2 for 3x3");
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N --loops 1x1 ?.h5").out,
                    "keep their bias, such as N = 64, k = 3 for 1x1");
}

/* The plaquette's series, continued with a ratio of 0.25. */
static double _Complex summed(const tek_parameters *parameters, int loop, int order)
{
    const double lambda = parameters->lambda;
    return order > 0
               ? biased(parameters, loop, order)
               : 1 - 0.125 * (1 - pow(parameters->n, -2)) * lambda - two_loop * pow(lambda, 2) -
                     three_loop * pow(lambda, 3) / (1 - 0.25 * lambda);
}

START_TEST(a_fit_in_lambda_marks_what_its_missing_powers_move)
{
    write_exact_file("series.h5", "N=16 order=4 steps=24 loops=1x1", summed, 1e-4);
    write_exact_file("a.h5", "N=16 algorithm=hmc lambda=2.7 loops=1x1", summed, 1e-4);
    const json_t *root = extrapolate("--in lambda a.h5 series.h5");
    ck_assert(is_marked(plaquette(root, 2), "truncation") && !is_marked(plaquette(root, 1), NULL));
    ck_assert(!is_marked(entry_of(root, "remainders", "1x1", 4), NULL));
    shell_ok("$TEKNSPT extrapolate --in lambda a.h5 series.h5 | grep '1x1  2  *0.01[0-9()]*!'");

    write_exact_file("b.h5", "N=16 algorithm=hmc lambda=0.1 loops=1x1", summed, 1e-6);
    write_exact_file("c.h5", "N=16 algorithm=hmc lambda=0.2 loops=1x1", summed, 1e-6);
    write_exact_file("d.h5", "N=16 algorithm=hmc lambda=0.3 loops=1x1", summed, 1e-6);
    root = extrapolate("--in lambda [bcd].h5");
    assert_field(plaquette(root, 2), "value", "error", two_loop);
    ck_assert(!is_marked(plaquette(root, 2), NULL));
    ck_assert_str_eq(verdict_of(root, "truncation"), "note");
}

/* These loops lack the higher terms, so one more power moves nothing, as it may by chance. */
START_TEST(a_small_systematic_error_does_not_hide_the_missing_powers)
{
    write_ensemble_file("a.h5", "N=16 algorithm=hmc loops=1x1 lambda=1");
    write_ensemble_file("b.h5", "N=16 algorithm=hmc loops=1x1 lambda=1.5");
    write_ensemble_file("c.h5", "N=16 algorithm=hmc loops=1x1 lambda=2");
    const json_t *entry = plaquette(extrapolate("--in lambda ?.h5"), 3);
    ck_assert_double_lt(number_in(entry, "systematic"), 1e-4);
    ck_assert(is_marked(entry, "truncation"));
}

static double _Complex with_erratic_phase(const tek_parameters *parameters, int loop, int order)
{
    return exact_plaquette(parameters, loop, order) +
           (order == 4 && parameters->n == 49 ? 1e-4 * _Complex_I : 0);
}

START_TEST(an_imaginary_part_that_fits_badly_is_marked_and_its_real_part_is_not)
{
    write_exact_file("a.h5", "N=25 order=4 steps=24 loops=1x1", with_erratic_phase, 1e-6);
    write_exact_file("b.h5", "N=49 order=4 steps=24 loops=1x1", with_erratic_phase, 1e-6);
    write_exact_file("c.h5", "N=64 order=4 steps=24 loops=1x1", with_erratic_phase, 1e-6);
    const json_t *root = extrapolate("--in N ?.h5");
    ck_assert_str_eq(verdict_of(root, "chi2"), "alarm");
    ck_assert(!is_marked(plaquette(root, 2), NULL));
    shell_ok("$TEKNSPT extrapolate --in N ?.h5 --csv | grep '^1x1,all,4,fit,.*,,chi2,,$'");
    shell_ok("$TEKNSPT extrapolate --in N ?.h5 --details --report out | grep -A4 '^Imaginary' | "
             "grep '!'");
    shell_ok("grep alarm out/N-1x1-order4-im.gp && ! grep alarm out/N-1x1-order4-re.gp");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, both_models_find_the_exact_two_loop_plaquette, 0, 3);
    tcase_add_loop_test(tests, a_poor_flux_marks_the_limit_that_it_moves_and_is_named, 0, 4);
    tcase_add_test(tests, plan_and_run_say_when_a_size_has_no_good_flux);
    tcase_add_test(tests, a_bias_that_one_loop_does_not_show_marks_the_limit_until_it_is_fitted);
    tcase_add_test(tests, a_size_that_a_loop_drops_still_measures_its_step_bias);
    tcase_add_test(tests, the_heading_names_a_point_that_keeps_its_step_bias);
    tcase_add_test(tests, a_fit_in_lambda_marks_what_its_missing_powers_move);
    tcase_add_test(tests, a_small_systematic_error_does_not_hide_the_missing_powers);
    tcase_add_test(tests, an_imaginary_part_that_fits_badly_is_marked_and_its_real_part_is_not);
}
