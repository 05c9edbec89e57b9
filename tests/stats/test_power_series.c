/* Against series that are known in closed form. */
#include <math.h>

#include "stats/power_series.h"
#include "support/suite.h"

enum { COUNT = 12 };

static const double one[COUNT] = {1}, x[COUNT] = {0, 1};

#define assert_close(found, expected)                                                              \
    ck_assert_double_eq_tol(found, expected, 1e-12 * fabs((double)(expected)) + 1e-300)

START_TEST(a_quotient_gives_the_fibonacci_numbers_and_a_product_undoes_it)
{
    const double b[COUNT] = {2, -2, -2};
    double quotient[COUNT], product[COUNT];
    tek_divide_series(one, b, COUNT, quotient);
    ck_assert_double_eq(quotient[11], 144 / 2.0);
    tek_multiply_series(quotient, b, COUNT, product);
    for (int n = 0; n < COUNT; n++) {
        ck_assert_double_eq(product[n], one[n]);
    }
}
END_TEST

START_TEST(log_exp_and_powers_have_their_taylor_series)
{
    const double a[COUNT] = {4, 2};
    double logarithm[COUNT], exponential[COUNT], power[COUNT], binomial = 1;
    tek_log_of_series(a, COUNT, logarithm);
    tek_exp_of_series(a, COUNT, exponential);
    tek_power_of_series(a, -1.5, COUNT, power);
    for (int n = 0; n < COUNT; n++) {
        assert_close(logarithm[n], n == 0 ? log(4) : -pow(-0.5, n) / n);
        assert_close(exponential[n], exp(4) * pow(2, n) / tgamma(n + 1));
        assert_close(power[n], binomial * pow(0.5, n) / 8);
        binomial *= (-1.5 - n) / (n + 1);
    }
}
END_TEST

/* The inverse of y = 2 (x - x^2). */
START_TEST(a_change_of_variable_gives_the_catalan_numbers)
{
    double in_y[COUNT], catalan = 1;
    tek_reexpand_series(x, (double[COUNT]){0, 2, -2}, COUNT, in_y);
    for (int n = 1; n < COUNT; n++) {
        assert_close(in_y[n], catalan / pow(2, n));
        catalan *= 2.0 * (2 * n - 1) / (n + 1);
    }
}
END_TEST

START_TEST(a_nan_reaches_only_the_terms_that_depend_on_it)
{
    const double a[COUNT] = {1, 0, 0, NAN}, even[COUNT] = {1, 0, 1};
    double product[COUNT], logarithm[COUNT];
    tek_multiply_series(a, even, COUNT, product);
    tek_log_of_series(a, COUNT, logarithm);
    for (int n = 0; n < COUNT; n++) {
        ck_assert_int_eq(isnan(product[n]) != 0, n == 3 || n == 5);
        ck_assert_int_eq(isnan(logarithm[n]) != 0, n > 0 && n % 3 == 0);
    }
}
END_TEST

START_TEST(a_sum_loses_round_off_and_nothing_else)
{
    ck_assert_double_eq(tek_add_cleanly(0.1 + 0.2, -0.3), 0);
    ck_assert_double_gt(tek_add_cleanly(1 + 1e-12, -1), 0);
    ck_assert_double_eq(tek_add_cleanly(0, 1e-300), 1e-300);
}
END_TEST

/* [2/2] is (12 + 6x + x^2)/(12 - 6x + x^2). */
START_TEST(the_exponential_has_its_known_approximant)
{
    double poles[4];
    assert_close(tek_pade((double[]){1, 1, 0.5, 1 / 6.0, 1 / 24.0}, 2, 2, 0.5, poles), 61 / 37.0);
    for (int i = 0; i < 4; i += 2) {
        assert_close(poles[i], 3);
        assert_close(fabs(poles[i + 1]), sqrt(3));
    }
}
END_TEST

START_TEST(a_ratio_of_lower_degrees_is_its_own_approximant)
{
    double poles[6];
    assert_close(tek_pade((double[COUNT]){1, -3}, 3, 3, 0.25, poles), 0.25);
    ck_assert_double_nan(poles[0]);
    assert_close(tek_pade((double[]){1, 2, 4, 8, 16}, 2, 2, 0.25, poles), 2);
    assert_close(poles[0], 0.5);
    ck_assert_double_nan(poles[2]);
}
END_TEST

START_TEST(an_approximant_that_does_not_exist_is_nan)
{
    double poles[2];
    ck_assert_double_nan(tek_pade((double[]){1, 0, 1}, 1, 1, 0.25, poles));
    ck_assert_double_nan(poles[0]);
    for (int unknown = 0; unknown < 5; unknown++) {
        double c[] = {1, 3, 2, 7, 5};
        c[unknown] = NAN;
        ck_assert_double_nan(tek_pade(c, 2, 2, 0.25, NULL));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_quotient_gives_the_fibonacci_numbers_and_a_product_undoes_it);
    tcase_add_test(tests, log_exp_and_powers_have_their_taylor_series);
    tcase_add_test(tests, a_change_of_variable_gives_the_catalan_numbers);
    tcase_add_test(tests, a_nan_reaches_only_the_terms_that_depend_on_it);
    tcase_add_test(tests, a_sum_loses_round_off_and_nothing_else);
    tcase_add_test(tests, the_exponential_has_its_known_approximant);
    tcase_add_test(tests, a_ratio_of_lower_degrees_is_its_own_approximant);
    tcase_add_test(tests, an_approximant_that_does_not_exist_is_nan);
}
