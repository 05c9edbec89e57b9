#include "support/command.h"
#include "support/ensembles.h"
#include "support/published.h"
#include "support/suite.h"

/* Leapfrog's bias has a dt^4 term too. By the exact one-loop bias, these step sizes leave less than
 * half an error of it in the limit, while the coarsest is itself off by more than ten. */
START_TEST(leapfrog_extrapolates_to_the_exact_one_and_two_loop_values)
{
    shell_ok("for steps in 12 16 28; do $TEKNSPT run N=16 order=4 loops=1x1,2x2,3x3 "
             "integrator=leapfrog steps=$steps trajectories=1200 output=$steps.h5 || exit; done");
    const json_t *root = extrapolate("--in steps 12.h5 16.h5 28.h5");
    static const char *const loops[] = {"1x1", "2x2", "3x3"};
    for (int side = 1; side <= 3; side++) {
        for (int ell = 1; ell <= 2; ell++) {
            const json_t *limit = entry_of(root, "coefficients", loops[side - 1], 2 * ell);
            double exact = published(16, (tek_loop){side, side}, ell, "analytic").value;
            assert_field(limit, "value", "error", exact);
        }
    }
    const json_t *one_loop = entry_of(root, "coefficients", "1x1", 2);
    const json_t *coarsest = json_array_get(json_object_get(one_loop, "points"), 0);
    ck_assert_double_gt(number_in(coarsest, "value") - number_in(one_loop, "exact"),
                        10 * number_in(one_loop, "error"));
    ck_assert_str_eq(verdict_of(root, "step_bias"), "ok");
    ck_assert_str_eq(verdict_of(root, "chi2"), "ok");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, leapfrog_extrapolates_to_the_exact_one_and_two_loop_values);
}
