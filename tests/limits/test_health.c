/* The analysed numbers are changed in memory, so that a check can be taken to its threshold. */
#include <math.h>
#include <string.h>

#include "limits/fit.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"
#include "support/synthetic.h"

static tek_extrapolation *study(tek_extrapolation_options options, const char *a, const char *b,
                                const char *c)
{
    static const char *const paths[] = {"a.h5", "b.h5", "c.h5"};
    write_ensemble_file(paths[0], a);
    write_ensemble_file(paths[1], b);
    write_ensemble_file(paths[2], c);
    tek_error error;
    tek_extrapolation *extrapolation = NULL;
    assert_ok(tek_extrapolation_create(&extrapolation, paths, 3, &options, &error));
    return extrapolation;
}

static tek_extrapolation *step_study(int bin)
{
    return study((tek_extrapolation_options){.variable = "steps", .analysis.bin = bin},
                 "N=16 order=21 series=direct loops=1x1 steps=6",
                 "N=16 order=21 series=direct loops=1x1 steps=8",
                 "N=16 order=21 series=direct loops=1x1 steps=12");
}

/* Fits the ensembles' numbers again, as they now are. */
static void refit(tek_extrapolation *e)
{
    for (int c = 0; c <= e->companion_count; c++) {
        tek_extrapolation *each = c < e->companion_count ? e->companions[c] : e;
        each->table.lists = NULL;
        each->table.health.count = each->test_count = 0;
        each->biases = NULL;
        tek_error error;
        assert_ok(tek_fit_all(each, &error));
    }
}

static tek_coefficient *coefficient_in(const tek_extrapolation *e, int ensemble, int order)
{
    return tek_coefficient_at(e->ensembles[ensemble].analysis, 0, TEK_ALL_PLANES, order);
}

static const tek_limit *first_limit(const tek_extrapolation *e, int order)
{
    return tek_limit_of((tek_target){e->table.lists->first, order, false});
}

/* The first line of this check. */
static const tek_health_line *line_of(const tek_extrapolation *e, const char *check)
{
    const tek_health *health = &e->table.health;
    int i = 0;
    while (i < health->count && strcmp(health->lines[i].check, check) != 0) {
        i++;
    }
    ck_assert_int_lt(i, health->count);
    return &health->lines[i];
}

/* There are 117 fits: three sets of planes, with the orders 2 to 21 of the real parts and 3 to 21
 * of the imaginary. */
START_TEST(the_chi2_alarm_begins_at_a_chance_of_1e_4_over_the_number_of_fits)
{
    tek_extrapolation *e = step_study(0);
    tek_number *moved = coefficient_in(e, 1, 8)->best;
    int spared = 0, raised = 0;
    for (int step = 0; step < 60; step++) {
        moved->value += 0.25 * moved->error;
        refit(e);
        const tek_limit limit = *first_limit(e, 8);
        bool alarm = limit.probability < 1e-4 / 117;
        ck_assert_int_eq(line_of(e, "chi2")->verdict, alarm ? TEK_ALARM : TEK_HEALTHY);
        ck_assert_int_eq(tek_has_alarm(limit.number->marks, "chi2"), alarm);
        spared += !alarm && limit.probability < 1e-5;
        raised += alarm;
    }
    ck_assert(spared > 0 && raised > 0);
    assert_contains(line_of(e, "chi2")->text, "1x1 at ℓ = 4");
    ck_assert_int_eq(first_limit(e, 6)->number->marks, 0);
    tek_extrapolation_destroy(e);
}

START_TEST(a_chi2_from_three_bins_is_not_called_ok)
{
    tek_extrapolation *e = step_study(130);
    ck_assert_int_eq(line_of(e, "chi2")->verdict, TEK_NOTE);
    assert_contains(line_of(e, "chi2")->text, "3 bins");
    tek_extrapolation_destroy(e);
}

START_TEST(an_ensembles_notes_and_alarms_are_all_passed_on_and_mark_what_follows_from_them)
{
    tek_extrapolation *e = step_study(0);
    ck_assert_int_eq(line_of(e, "ensembles")->verdict, TEK_NOTE);
    assert_contains(line_of(e, "ensembles")->text, "a.h5");
    tek_health *health = &e->ensembles[2].analysis->table.health;
    tek_say(health, "drift", TEK_ALARM, "First.");
    tek_say(health, "chains", TEK_ALARM, "Second.");
    coefficient_in(e, 2, 4)->best->marks |= tek_alarm_mark("drift");
    refit(e);
    ck_assert_str_eq(line_of(e, "ensembles")[0].text, "c.h5: First.");
    ck_assert_str_eq(line_of(e, "ensembles")[1].text, "c.h5: Second.");

    const tek_result *ratios = result_in(&e->table, "ratios", "1x1"),
                     *creutz = result_in(&e->table, "creutz", "1x1");
    for (int ell = 1; ell <= 4; ell++) {
        ck_assert_int_eq(tek_has_alarm(first_limit(e, 2 * ell)->number->marks, "drift"), ell == 2);
        ck_assert_int_eq(tek_has_alarm(ratios->at[2 * ell].marks, "drift"), ell == 2 || ell == 3);
        ck_assert_int_eq(tek_has_alarm(creutz->at[2 * ell].marks, "drift"), ell >= 2);
    }
    tek_extrapolation_destroy(e);
}

START_TEST(a_limit_uses_the_best_estimates_and_says_what_they_gained)
{
    tek_extrapolation *e = step_study(0);
    const tek_estimate plain = first_limit(e, 8)->number->estimate;
    for (int i = 0; i < 3; i++) {
        tek_coefficient *c = coefficient_in(e, i, 8);
        c->best->value += 1;
        c->best->error /= 3;
        for (int s = 0; s < e->ensembles[i].analysis->table.sampling.samples; s++) {
            c->best->changes[s] /= 3;
        }
        c->gain = 9;
    }
    refit(e);
    const tek_limit *controlled = first_limit(e, 8);
    ck_assert_double_eq_tol(controlled->number->value, plain.value + 1, 1e-12);
    ck_assert_double_eq_tol(plain.error / controlled->number->error, 3, 1e-9);
    ck_assert_double_eq_tol(controlled->gain, 9, 1e-9);
    tek_extrapolation_destroy(e);
}

/* A row has the spread 0.001/16 at each order. An error from 40 bins scatters by 11%. */
START_TEST(a_remainder_has_the_errors_and_the_marks_of_the_loop_and_of_the_series)
{
    tek_extrapolation *e =
        study((tek_extrapolation_options){.variable = "lambda", .analysis.bin = 10},
              "N=16 algorithm=hmc loops=1x1 lambda=1", "N=16 algorithm=hmc loops=1x1 lambda=2",
              "N=16 order=6 loops=1x1 steps=20");
    coefficient_in(e, 2, 6)->best->marks |= tek_alarm_mark("drift");
    refit(e);
    const tek_result *at_two = result_in(&e->table, "remainders", "1x1")->next;
    double unit = 0.001 / 16 / sqrt(400);
    const tek_field *measured = at_two->fields;
    while (strcmp(measured->name, "measured") != 0) {
        measured++;
    }
    ck_assert_double_eq_tol(measured->at[6].error / unit, 1, 0.45);
    ck_assert_double_eq_tol(at_two->at[6].error / unit / sqrt(1 + 4 + 16 + 64), 1, 0.45);
    ck_assert(tek_has_alarm(at_two->at[6].marks, "drift"));
    ck_assert_int_eq(at_two->at[4].marks, 0);
    tek_extrapolation_destroy(e);
}

/* a + b/N^2 misses the exact values of the 2x1 loop by under one plain error. */
START_TEST(a_miss_at_one_loop_that_only_the_controls_reveal_goes_into_the_error)
{
    tek_extrapolation *e =
        study((tek_extrapolation_options){.variable = "N", .all_sizes = true},
              "N=49 order=2 loops=2x1", "N=81 order=2 loops=2x1", "N=121 order=2 loops=2x1");
    for (int i = 0; i < 3; i++) {
        tek_coefficient *c = coefficient_in(e, i, 2);
        c->real.error = 1e-4;
        c->best->value = tek_loop_at(e->ensembles[i].analysis, 0, TEK_ALL_PLANES)->exact_with_bias;
        for (int s = 0; s < e->ensembles[i].analysis->table.sampling.samples; s++) {
            c->best->changes[s] *= 1e-9 / c->best->error;
        }
        c->best->error = 1e-9;
        c->gain = 1e10;
    }
    refit(e);
    const tek_limit *limit = first_limit(e, 2);
    const double miss = fabs(limit->number->value - e->table.lists->first->one_loop);
    ck_assert_double_gt(miss, 1e-7);
    ck_assert_double_le(miss, limit->number->error * (1 + 1e-9));
    ck_assert_double_lt(limit->number->error, 1e-5);
    ck_assert_double_eq_tol(sqrt(tek_covariance(&e->table.sampling, limit->number, limit->number)),
                            limit->number->error, 1e-15);
    ck_assert_int_eq(limit->number->marks, 0);
    ck_assert_double_lt(limit->chi2, 1e-6);
    tek_extrapolation_destroy(e);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_chi2_alarm_begins_at_a_chance_of_1e_4_over_the_number_of_fits);
    tcase_add_test(tests, a_chi2_from_three_bins_is_not_called_ok);
    tcase_add_test(tests,
                   an_ensembles_notes_and_alarms_are_all_passed_on_and_mark_what_follows_from_them);
    tcase_add_test(tests, a_limit_uses_the_best_estimates_and_says_what_they_gained);
    tcase_add_test(tests, a_remainder_has_the_errors_and_the_marks_of_the_loop_and_of_the_series);
    tcase_add_test(tests, a_miss_at_one_loop_that_only_the_controls_reveal_goes_into_the_error);
}
