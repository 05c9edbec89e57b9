#include <stdlib.h>

#include "support/command.h"
#include "support/suite.h"

/* Only the count of products is checked, since times depend on the machine. Each of 4 pairs takes 6
 * steps of 5 forces, 20 exps of 3 or 4 products with their 40 on the links, and a gauge
 * transformation. Then come the projection, and 3 measurements of 3 loops beyond the plaquette. */
START_TEST(a_trajectory_takes_no_more_products_than_its_algorithm_needs)
{
    command_result result = shell_ok("$TEKNSPT bench N=16 controls=no --quick | "
                                     "awk '$1 == 16 { print $4; exit }'");
    ck_assert_double_eq(strtod(result.out, NULL), 4 * (6 * (5 * 44 + 64 + 40 + 28) + 12 + 3 * 96));
}

START_TEST(the_report_names_the_kernel_and_comes_once_under_mpirun)
{
    command_result result =
        shell_ok("TEKNSPT_KERNEL=blas $MPIRUN -np 2 $TEKNSPT bench N=4 order=2");
    assert_contains(result.out, "Kernel: blas");
    assert_contains(result.out, "the paper's");
    assert_contains(result.out, "without controls");
    const char *first = strstr(result.out, "Where the time goes");
    ck_assert(first && !strstr(first + 1, "Where the time goes"));
}

/* A sweep has 12 products for the auxiliary fields, and for each link 6, a polar factor and 2. The
 * polar factor should take 5 steps of 2 products, and the default loops take 60. */
START_TEST(hmc_and_over_relaxation_are_timed_side_by_side)
{
    const char *text =
        shell_ok("$TEKNSPT bench N=16 %s", _i ? "algorithm=overrelax b=0.36" : "--quick").out;
    assert_contains(text, "One row at b = 0.36");
    assert_contains(text, " hmc ");
    ck_assert_int_eq(strstr(text, "times the rows") != NULL, _i);
    char *column = strstr(text, " overrelax ") + strlen(" overrelax ");
    double products = 0;
    for (int i = 0; i < 3; i++) {
        products = strtod(column, &column);
    }
    ck_assert_double_gt(products, 6 * 44);
    ck_assert_double_le(products, 6 * (12 + 4 * (6 + 11 + 2)) + 60 + 8);
}

START_TEST(bad_keys_are_refused)
{
    ck_assert_int_eq(shell("$TEKNSPT bench N=50").status, 2);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_trajectory_takes_no_more_products_than_its_algorithm_needs);
    tcase_add_test(tests, the_report_names_the_kernel_and_comes_once_under_mpirun);
    tcase_add_loop_test(tests, hmc_and_over_relaxation_are_timed_side_by_side, 0, 2);
    tcase_add_test(tests, bad_keys_are_refused);
}
