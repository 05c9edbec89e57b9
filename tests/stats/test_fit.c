#include <gsl/gsl_fit.h>
#include <math.h>

#include "stats/curve.h"
#include "support/suite.h"

static const tek_curve *line_through(int points, const double *x, const tek_estimate *data)
{
    static tek_curve curve;
    curve = (tek_curve){0};
    for (int i = 0; i < points; i++) {
        tek_curve_add_point(&curve, (tek_point){.x = x[i], .y = data[i], .dof = INFINITY});
    }
    tek_curve_add_power(&curve, 0);
    tek_curve_add_power(&curve, 1);
    tek_curve_fit(&curve);
    return &curve;
}

START_TEST(a_line_agrees_with_the_closed_formulas_at_any_scale)
{
    const double x[] = {1, 2, 4, 7}, y[] = {2.1, 2.9, 5.3, 7.6}, errors[] = {0.1, 0.3, 0.2, 0.5};
    const double x_unit = 1e-12, y_unit = 1e-20;
    double weights[4], scaled_x[4], c0, c1, cov00, cov01, cov11, chi2;
    tek_estimate data[4];
    for (int i = 0; i < 4; i++) {
        weights[i] = pow(errors[i], -2);
        scaled_x[i] = x[i] * x_unit;
        data[i] = (tek_estimate){y[i] * y_unit, errors[i] * y_unit};
    }
    gsl_fit_wlinear(x, 1, weights, 1, y, 1, 4, &c0, &c1, &cov00, &cov01, &cov11, &chi2);
    const tek_curve *fit = line_through(4, scaled_x, data);
    ck_assert_int_eq(fit->dof, 2);
    ck_assert_double_eq_tol(fit->chi2, chi2, 1e-12);
    ck_assert_double_eq_tol(fit->terms[0].coefficient.value / y_unit, c0, 1e-12);
    ck_assert_double_eq_tol(fit->terms[1].coefficient.error / y_unit * x_unit, sqrt(cov11), 1e-12);
    tek_estimate at_three = tek_curve_at(fit, (tek_point){.x = 3 * x_unit});
    ck_assert_double_eq_tol(at_three.value / y_unit, c0 + 3 * c1, 1e-12);
    ck_assert_double_eq_tol(at_three.error / y_unit, sqrt(cov00 + 6 * cov01 + 9 * cov11), 1e-12);
}
END_TEST

START_TEST(points_that_cannot_fix_a_line_give_none)
{
    const tek_estimate good[] = {{1, 1}, {2, 1}}, unknown[] = {{NAN, 1}, {2, 1}};
    ck_assert_double_eq_tol(line_through(2, (double[]){1, 2}, good)->terms[1].coefficient.value, 1,
                            1e-14);
    ck_assert_double_nan(line_through(1, (double[]){1, 2}, good)->terms[1].coefficient.value);
    ck_assert_double_nan(line_through(2, (double[]){3, 3}, good)->terms[1].coefficient.value);
    ck_assert_double_nan(line_through(2, (double[]){0, 0}, good)->terms[1].coefficient.value);
    ck_assert_double_nan(line_through(2, (double[]){1, 2}, unknown)->terms[1].coefficient.value);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_line_agrees_with_the_closed_formulas_at_any_scale);
    tcase_add_test(tests, points_that_cannot_fix_a_line_give_none);
}
