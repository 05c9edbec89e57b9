/* The controls of real chains, from the run to every output. */
#include <math.h>

#include "support/command.h"
#include "support/published.h"
#include "support/sampling.h"
#include "support/suite.h"
#include "support/synthetic.h"

/* Four standard errors. The gains asked for are about a third of the usual ones. Only the plaquette
 * has the fill control, so a larger loop needs every step measured for its full gain at one loop.
 */
START_TEST(controlled_estimates_meet_the_exact_values_with_smaller_errors)
{
    shell_ok("$TEKNSPT run N=16 k=1 order=4 loops=1x1,2x2 trajectories=700 chains=2 output=a.h5 %s",
             _i ? "measurements=6" : "");
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){0});
    for (int loop = 0; loop < 2; loop++) {
        const tek_component_estimate *found = tek_loop_at(analysis, loop, TEK_ALL_PLANES);
        const tek_number one = found->result->at[2], two = found->result->at[4];
        assert_within(4, one.value, found->exact_with_bias, one.error);
        assert_within(4, two.value, published(16, found->component.extent, 2, "analytic").value,
                      two.error);
        ck_assert_double_gt(found->coefficients[2].gain, loop == 0 ? 1000 : _i ? 100 : 30);
        ck_assert_double_gt(found->coefficients[4].gain, loop == 0 ? 4 : 1.3);
    }
    tek_analysis_destroy(analysis);

    assert_contains(shell_ok("$TEKNSPT analyze a.h5").out, "Controls are subtracted");
    ck_assert(!strstr(shell_ok("$TEKNSPT analyze a.h5 --plain").out, "gain"));
    shell_ok("$TEKNSPT analyze a.h5 --json >a.json && "
             "$TEKNSPT export a.h5 --pyerrors a.json.gz --controlled && "
             "/usr/bin/python3 \"$SOURCE/tests/cli/check_controlled.py\" a.h5 a.json a.json.gz");
    ck_assert_int_eq(shell("$TEKNSPT export a.h5 --links b.h5 --controlled").status, 2);
}

START_TEST(a_run_on_a_grid_says_that_its_controls_are_off)
{
    const char *keys[] = {"", "controls=yes", "controls=no"};
    command_result result = shell_ok("$MPIRUN -np 2 $TEKNSPT run N=4 order=2 grid=2x1 block_size=2 "
                                     "thermalization=0 trajectories=60 %s 2>&1",
                                     keys[_i]);
    ck_assert_int_eq(strstr(result.out, "the controls are off on a grid") != NULL, _i < 2);
    ck_assert(!strstr(shell_ok("$TEKNSPT analyze teknspt.h5").out, "Controls are subtracted"));
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, controlled_estimates_meet_the_exact_values_with_smaller_errors, 0,
                        2);
    tcase_add_loop_test(tests, a_run_on_a_grid_says_that_its_controls_are_off, 0, 3);
}
