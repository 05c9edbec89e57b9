#include <math.h>

#include "limits/steps.h"
#include "support/published.h"
#include "support/suite.h"

static void add_size(tek_curve *curve, int n, double y, double error)
{
    tek_curve_add_point(curve, (tek_point){.x = 1.0 / n, .y = {y, error}, .dof = INFINITY});
}

static void add_step(tek_curve *curve, int n, double dt, tek_integrator integrator, double y)
{
    tek_curve_add_point(curve,
                        (tek_point){1.0 / n, dt, (int)integrator, n, {y, 1e-6}, INFINITY, false});
}

static tek_estimate fit_in_size(tek_curve *curve)
{
    curve->term_count = 0;
    tek_curve_add_power(curve, 0);
    tek_curve_add_power(curve, 2);
    tek_curve_fit(curve);
    return curve->terms[0].coefficient;
}

static tek_estimate fit_in_steps(tek_curve *curve)
{
    tek_curve_add_power(curve, 0);
    tek_add_step_terms(curve, 16, 1);
    tek_curve_fit(curve);
    return curve->terms[0].coefficient;
}

/* The paper's inputs are rounded, so a tenth of an error is allowed. The exception is one loop of
 * 4x4, printed as 0.817004(80) where the paper's own rows give 0.817041: digits seem swapped. */
START_TEST(the_papers_sizes_give_its_infinite_n_values)
{
    for (int side = 2; side <= 4; side++) {
        for (int ell = 1; ell <= 3; ell++) {
            tek_loop loop = {side, side};
            tek_curve curve = {0};
            for (int n = 49; n <= 121; n += 72) {
                published_row row = published(n, loop, ell, "nspt");
                add_size(&curve, n, row.value, row.error);
            }
            published_row limit = published(0, loop, ell, "nspt");
            ck_assert_double_eq_tol(fit_in_size(&curve).value, limit.value,
                                    (side == 4 && ell == 1 ? 0.5 : 0.1) * limit.error);
        }
    }
}

START_TEST(two_sizes_give_the_error_of_a_line_through_two_points)
{
    tek_curve curve = {0};
    add_size(&curve, 4, 3, 0.3);
    add_size(&curve, 8, 2, 0.1);
    tek_estimate limit = fit_in_size(&curve);
    ck_assert_double_eq_tol(limit.value, (4 * 2 - 3) / 3.0, 1e-12);
    ck_assert_double_eq_tol(limit.error, 0.5 / 3, 1e-12);
    ck_assert_int_eq(curve.dof, 0);
    ck_assert_double_nan(curve.probability);
    ck_assert_double_eq_tol(tek_curve_at(&curve, curve.points[0]).error, 0.3, 1e-12);
}

START_TEST(each_integrator_has_its_own_power_and_slope)
{
    tek_curve curve = {0};
    for (int steps = 4; steps <= 8; steps += 4) {
        double dt = 1.0 / steps;
        add_step(&curve, 16, dt, TEK_OMF4, 1 + 5 * pow(dt, 4));
        add_step(&curve, 16, dt, TEK_OMF2, 1 - 0.1 * dt * dt);
        add_step(&curve, 16, dt, TEK_LEAPFROG, 1 + 2 * dt * dt);
        add_step(&curve, 16, 0, TEK_OMF4, 1);
    }
    ck_assert_double_eq_tol(fit_in_steps(&curve).value, 1, 1e-12);
    ck_assert_double_lt(curve.chi2, 1e-12);
    ck_assert_int_eq(curve.dof, 4);
}

START_TEST(one_step_size_of_each_integrator_has_no_limit)
{
    tek_curve curve = {0};
    add_step(&curve, 16, 0.1, TEK_OMF4, 1);
    add_step(&curve, 16, 0.3 / 3, TEK_OMF4, 1);
    add_step(&curve, 16, 0.2, TEK_OMF2, 4);
    ck_assert(!tek_step_limit_exists(&curve, 16, 1));
    ck_assert_double_eq_tol(fit_in_steps(&curve).value, 2, 1e-12);
}

/* _i says whether the slope depends on N. The largest size has a single step. */
START_TEST(small_sizes_measure_the_step_bias_of_a_large_one)
{
    static const int sizes[] = {16, 16, 25, 25, 49}, steps[] = {3, 6, 3, 6, 4};
    tek_curve curve = {0};
    for (int i = 0; i < 5; i++) {
        double x2 = pow(sizes[i], -2), dt = 1.0 / steps[i];
        add_step(&curve, sizes[i], dt, TEK_OMF4, 1 + 3 * x2 + (2 + 50 * _i * x2) * pow(dt, 4));
    }
    tek_curve_add_power(&curve, 0);
    tek_curve_add_power(&curve, 2);
    tek_share_step_terms(&curve);
    tek_curve_fit(&curve);
    ck_assert_int_eq(curve.term_count, 3 + _i);
    ck_assert_double_eq_tol(curve.terms[0].coefficient.value, 1, 1e-12);
    ck_assert_double_eq_tol(curve.terms[2].coefficient.value, 2, 1e-9);
}

START_TEST(sizes_with_one_step_each_get_no_step_term)
{
    tek_curve curve = {0};
    for (int side = 4; side <= 7; side++) {
        add_step(&curve, side * side, 1.0 / side, TEK_OMF4, 1);
    }
    tek_share_step_terms(&curve);
    ck_assert_int_eq(curve.term_count, 0);
}

START_TEST(points_without_errors_give_a_limit_without_one)
{
    tek_curve curve = {0};
    for (int n = 4; n <= 6; n++) {
        add_size(&curve, n, 0, 0);
    }
    ck_assert_double_eq(fit_in_size(&curve).value, 0);
    ck_assert_double_eq(fit_in_size(&curve).error, 0);
}

START_TEST(a_point_of_unknown_error_gives_no_limit)
{
    tek_curve curve = {0};
    for (int n = 4; n <= 6; n++) {
        add_size(&curve, n, 1, n == 5 ? (double)NAN : 1);
    }
    ck_assert_double_nan(fit_in_size(&curve).value);
    ck_assert_double_nan(curve.chi2);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_papers_sizes_give_its_infinite_n_values);
    tcase_add_test(tests, two_sizes_give_the_error_of_a_line_through_two_points);
    tcase_add_test(tests, each_integrator_has_its_own_power_and_slope);
    tcase_add_test(tests, one_step_size_of_each_integrator_has_no_limit);
    tcase_add_loop_test(tests, small_sizes_measure_the_step_bias_of_a_large_one, 0, 2);
    tcase_add_test(tests, sizes_with_one_step_each_get_no_step_term);
    tcase_add_test(tests, points_without_errors_give_a_limit_without_one);
    tcase_add_test(tests, a_point_of_unknown_error_gives_no_limit);
}
