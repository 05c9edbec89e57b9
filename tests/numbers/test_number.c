#include "numbers/number.h"
#include "support/suite.h"

/* Two samples and one variation. */
static tek_arena arena;
static const tek_sampling sampling = {&arena, 2, 1, .weights = (double[]){0.25, 0.75}};

static tek_number noisy(double value, double *changes)
{
    tek_number number = {.estimate = {value, NAN}, .dof = 10 * value, .changes = changes};
    number.error = sqrt(tek_covariance(&sampling, &number, &number));
    return number;
}

static void combine(const double *a, const void *context, double *results)
{
    (void)context;
    results[0] = a[0] * a[1];
    results[1] = 2 * a[1];
    results[2] = a[0] - 2 * (a[0] / 2);
}

static void free_arena(void)
{
    tek_arena_destroy(&arena);
}

START_TEST(a_function_is_evaluated_in_each_sample_and_variation)
{
    const tek_number a[] = {noisy(2, (double[]){1, -1, 2}), noisy(3, (double[]){2, 1, 0})};
    tek_number results[3];
    tek_apply(&sampling, combine, NULL, a, 2, results, 3);
    ck_assert_double_eq(results[0].value, 6);
    ck_assert_double_eq(results[0].error, sqrt(0.25 * 9 * 9 + 0.75 * 2 * 2));
    ck_assert_double_eq(results[0].dof, 20);
    ck_assert_double_eq(tek_systematic(&sampling, &results[0]), 6);
    ck_assert_double_eq(tek_covariance(&sampling, &results[0], &a[0]), 0.25 * 9 + 0.75 * 2);
    ck_assert_double_eq(results[1].error, 2 * a[1].error);
    ck_assert(tek_is_exact(&results[2]));
    ck_assert_double_eq(tek_covariance(&sampling, &results[2], &a[0]), 0);
}
END_TEST

START_TEST(a_result_has_the_marks_of_what_it_depends_on)
{
    tek_number a[] = {noisy(2, (double[]){1, -1, 2}), tek_exact(3)}, results[3];
    a[0].marks = tek_alarm_mark("drift") | tek_alarm_mark("pole");
    a[1].marks = TEK_MARK_INEXACT;
    tek_apply(&sampling, combine, NULL, a, 2, results, 3);
    ck_assert_uint_eq(results[0].marks, a[0].marks | a[1].marks);
    ck_assert_uint_eq(results[1].marks, a[1].marks);
    ck_assert(tek_is_exact(&results[1]));
}
END_TEST

START_TEST(a_number_without_samples_leaves_the_error_unknown)
{
    const tek_number a[] = {{.estimate = {2, 0.1}}, noisy(3, (double[]){2, 1, 0})};
    tek_number results[3];
    tek_apply(&sampling, combine, NULL, a, 2, results, 3);
    ck_assert_double_eq(results[0].value, 6);
    ck_assert_double_nan(results[0].error);
    ck_assert_double_eq(results[1].error, 2 * a[1].error);
}
END_TEST

/* Terms of one ensemble are correlated, and those of two are not. */
START_TEST(a_weighted_sum_keeps_the_samples_of_each_ensemble_apart)
{
    const tek_sampling joined = {&arena, 4, 0, .weights = (double[]){0.25, 0.75, 0.25, 0.75},
                                 .first = (int[]){0, 2, 4}};
    tek_number a = noisy(2, (double[]){1, -1});
    const tek_term terms[] = {{&a, 0, 1}, {&a, 0, 2}, {&a, 1, -4}};
    double changes[4];
    a.dof = INFINITY;
    const tek_number exact_weights = tek_weighted_sum(&joined, terms, 3, (double[]){1, 1}, changes);
    ck_assert_double_eq(exact_weights.value, -2);
    ck_assert_double_eq_tol(exact_weights.error, 5, 1e-12);
    a.dof = 3;
    const tek_number widened = tek_weighted_sum(&joined, terms, 3, (double[]){0.5, 0.5}, changes);
    ck_assert_double_gt(widened.error, 5);
    ck_assert_double_eq_tol(sqrt(tek_covariance(&joined, &widened, &widened)), widened.error,
                            1e-12);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, free_arena);
    tcase_add_test(tests, a_function_is_evaluated_in_each_sample_and_variation);
    tcase_add_test(tests, a_result_has_the_marks_of_what_it_depends_on);
    tcase_add_test(tests, a_number_without_samples_leaves_the_error_unknown);
    tcase_add_test(tests, a_weighted_sum_keeps_the_samples_of_each_ensemble_apart);
}
