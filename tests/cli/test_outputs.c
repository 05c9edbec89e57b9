/* Derived results in the outputs of both commands. The checks are in check_outputs.py. */
#include <stdio.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

#define CHECK "/usr/bin/python3 \"$SOURCE/tests/cli/check_outputs.py\" "
#define LOOPS "loops=1x1,1x2,2x2 "
#define DERIVE " --derive 'V_2 = log(W(1x2)/W(2x2))' --coupling boosted --sum b=0.5,2"

static const char *const commands[] = {
    "analyze a.h5", "extrapolate --in steps a.h5 fine.h5", "extrapolate --in N a.h5 large.h5",
    "extrapolate --in k a.h5 flux.h5", "extrapolate --in lambda a.h5 weak.h5 strong.h5"};
enum { COMMANDS = sizeof commands / sizeof *commands };

START_TEST(csv_has_the_derived_lines_and_loops_only_hides)
{
    write_ensemble_file("a.h5", LOOPS "N=16 order=6 steps=6");
    write_ensemble_file("fine.h5", LOOPS "N=16 order=6 steps=8");
    write_ensemble_file("large.h5", LOOPS "N=25 order=6");
    write_ensemble_file("flux.h5", LOOPS "N=16 k=3 order=6");
    write_ensemble_file("weak.h5", LOOPS "N=16 algorithm=hmc lambda=0.5");
    write_ensemble_file("strong.h5", LOOPS "N=16 algorithm=hmc lambda=1");
    shell_ok(CHECK "lines $TEKNSPT %s" DERIVE, commands[_i]);
    shell_ok(CHECK "loops $TEKNSPT %s" DERIVE, commands[_i]);
}

START_TEST(the_flow_scales_and_the_flow_coupling_have_limits)
{
    shell_ok("for n in 9 16 25; do $TEKNSPT run N=$n algorithm=hmc lambda=2 steps=4 loops=1x1 "
             "flow=0.04,0.06,0.08,0.1 flow_every=1 thermalization=20 trajectories=120 "
             "output=N$n.h5 || exit; done");
    shell_ok(CHECK "flow $TEKNSPT N*.h5");
    shell_ok("PATH= $TEKNSPT extrapolate --in N N*.h5 --flow-reference 0.006 --report out");
    shell_ok("cd out && ls N-t0_0.006_plaquette-order0-re.gp && grep -F 'lambda = 2 (b = 0.5)' "
             "flow-energy.gp && grep -F 'flow\\_coupling(t=0.1 clover)' N-flow_coupling-*.gp");
}

START_TEST(a_point_of_one_ensemble_has_the_error_that_analyze_gives)
{
    write_ensemble_file("a.h5", LOOPS "N=25 order=6");
    write_ensemble_file("b.h5", LOOPS "N=49 order=6");
    const json_t *own = analyze("a.h5" DERIVE);
    const json_t *fit = extrapolate("--in N a.h5 b.h5" DERIVE);
    const json_t *number = json_array_get(json_object_get(own, "derived"), 2);
    const json_t *limit = json_array_get(json_object_get(fit, "derived"), 2);
    const json_t *point = json_array_get(json_object_get(limit, "points"), 0);
    ck_assert_double_gt(number_in(number, "error"), 0);
    ck_assert_double_eq(number_in(point, "error"), number_in(number, "error"));
    ck_assert_str_eq(json_string_value(json_object_get(number, "expanded_in")), "λ/W(1x1)");
    ck_assert_str_eq(json_string_value(json_object_get(limit, "expanded_in")), "λ/W(1x1)");
}

START_TEST(summing_the_loops_does_not_repeat_their_remainders)
{
    write_ensemble_file("a.h5", LOOPS "N=16 order=6");
    write_ensemble_file("b.h5", LOOPS "N=16 algorithm=hmc lambda=0.5");
    write_ensemble_file("c.h5", LOOPS "N=16 algorithm=hmc lambda=1");
    const json_t *summed = extrapolate("--in lambda ?.h5 --sum b=2");
    ck_assert_uint_eq(json_array_size(json_object_get(summed, "remainders")), 3 * 3 * 2);
}

START_TEST(an_exact_formula_without_a_limit_is_marked)
{
    write_ensemble_file("a.h5", "N=16 order=4 loops=1x1");
    write_ensemble_file("b.h5", "N=25 order=4 loops=1x1");
    write_ensemble_file("c.h5", "N=49 order=4 loops=1x1");
    const char *formulas[] = {"N", "1+1/L", "N^2/(N^2-1)"};
    for (int i = 0; i < 3; i++) {
        char arguments[100];
        snprintf(arguments, sizeof arguments, "--in N ?.h5 --derive 'x=%s'", formulas[i]);
        const json_t *root = extrapolate(arguments);
        const json_t *constant = json_array_get(json_object_get(root, "derived"), 0);
        ck_assert_int_eq(is_marked(constant, "no_limit"), i < 2);
        if (i < 2) {
            ck_assert_str_eq(verdict_of(root, "no_limit"), "alarm");
        } else {
            assert_field(constant, "value", "error", 1);
        }
    }
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, csv_has_the_derived_lines_and_loops_only_hides, 0, COMMANDS);
    tcase_add_test(tests, the_flow_scales_and_the_flow_coupling_have_limits);
    tcase_add_test(tests, a_point_of_one_ensemble_has_the_error_that_analyze_gives);
    tcase_add_test(tests, summing_the_loops_does_not_repeat_their_remainders);
    tcase_add_test(tests, an_exact_formula_without_a_limit_is_marked);
}
