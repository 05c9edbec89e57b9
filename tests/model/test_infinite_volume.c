#include "model/exact.h"
#include "model/infinite_volume.h"
#include "support/published.h"
#include "support/suite.h"

START_TEST(one_loop_at_infinite_n_is_the_published_value)
{
    ck_assert_double_eq_tol(tek_one_loop_at_infinite_n((tek_loop){1, 1}, 0), 0.125, 1e-11);
    for (int side = 2; side <= 4; side++) {
        tek_loop loop = {side, side};
        ck_assert_double_eq_tol(tek_one_loop_at_infinite_n(loop, 0),
                                published(0, loop, 1, "analytic").value, 2e-8);
    }
}

START_TEST(finite_sums_tend_to_it_for_a_rectangle)
{
    tek_loop loop = {2, 5};
    double limit = (16 * tek_one_loop(4096, loop) - tek_one_loop(1024, loop)) / 15;
    ck_assert_double_eq_tol(tek_one_loop_at_infinite_n(loop, 0), limit, 1e-7);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, one_loop_at_infinite_n_is_the_published_value);
    tcase_add_test(tests, finite_sums_tend_to_it_for_a_rectangle);
}
