/* The analysed numbers are changed in memory, so that a check can be taken to its threshold. */
#include <math.h>
#include <string.h>

#include "limits/derived.h"
#include "limits/health.h"
#include "limits/prepare.h"
#include "limits/remainder.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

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
    return study((tek_extrapolation_options){.variable = TEK_IN_STEPS, .analysis.bin = bin},
                 "N=16 order=21 series=direct loops=1x1 steps=6",
                 "N=16 order=21 series=direct loops=1x1 steps=8",
                 "N=16 order=21 series=direct loops=1x1 steps=12");
}

/* The first line of this check. */
static const tek_health_line *line_of(const tek_extrapolation *extrapolation, const char *check)
{
    static tek_extrapolation_health health;
    tek_check_extrapolation_health(&health, extrapolation);
    int i = 0;
    while (i < health.count && strcmp(health.lines[i].check, check) != 0) {
        i++;
    }
    ck_assert_int_lt(i, health.count);
    return &health.lines[i];
}

/* There are 117 fits: three sets of planes, with the orders 2 to 21 of the real parts and 3 to 21
 * of the imaginary. */
START_TEST(the_chi2_alarm_begins_at_a_chance_of_1e_4_over_the_number_of_fits)
{
    tek_extrapolation *e = step_study(0);
    tek_target target = {e->subjects, 8, false}, neighbour = {e->subjects, 6, false};
    tek_best_estimate *moved = &e->subjects->in[1]->coefficients[8].best;
    int spared = 0, raised = 0;
    for (int step = 0; step < 60; step++) {
        moved->value += 0.25 * moved->error;
        tek_limit limit = tek_extrapolation_limit(e, target);
        bool alarm = limit.probability < 1e-4 / 117;
        ck_assert_int_eq(line_of(e, "chi2")->verdict, alarm ? TEK_ALARM : TEK_HEALTHY);
        ck_assert_int_eq(tek_alarms_have(&limit.alarms, "chi2"), alarm);
        spared += !alarm && limit.probability < 1e-5;
        raised += alarm;
    }
    ck_assert(spared > 0 && raised > 0);
    assert_contains(line_of(e, "chi2")->text, "1x1 at ℓ = 4");
    ck_assert_int_eq(tek_extrapolation_limit(e, neighbour).alarms.count, 0);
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
    tek_analysis *ensemble = e->ensembles[2];
    ensemble->health[ensemble->health_count++] = (tek_health_line){"drift", TEK_ALARM, "First."};
    ensemble->health[ensemble->health_count++] = (tek_health_line){"chains", TEK_ALARM, "Second."};
    tek_alarms_add(&e->subjects->in[2]->coefficients[4].alarms, "drift");
    ck_assert_str_eq(line_of(e, "ensembles")[0].text, "c.h5: First.");
    ck_assert_str_eq(line_of(e, "ensembles")[1].text, "c.h5: Second.");

    tek_derived_series ratios, creutz;
    ck_assert(tek_ratios_of_limits(&ratios, e, e->subjects) &&
              tek_creutz_ratio_of_limits(&creutz, e, e->subjects));
    for (int ell = 1; ell <= 4; ell++) {
        tek_limit limit = tek_extrapolation_limit(e, (tek_target){e->subjects, 2 * ell, false});
        ck_assert_int_eq(tek_alarms_have(&limit.alarms, "drift"), ell == 2);
        ck_assert_int_eq(tek_alarms_have(&ratios.at[ell].alarms, "drift"), ell == 2 || ell == 3);
        ck_assert_int_eq(tek_alarms_have(&creutz.at[ell].alarms, "drift"), ell >= 2);
    }
    tek_extrapolation_destroy(e);
}

START_TEST(a_limit_uses_the_best_estimates_and_says_what_they_gained)
{
    tek_extrapolation *e = step_study(0);
    tek_target target = {e->subjects, 8, false};
    tek_limit plain = tek_extrapolation_limit(e, target);
    for (int i = 0; i < 3; i++) {
        tek_best_estimate *best = &e->subjects->in[i]->coefficients[8].best;
        *best = (tek_best_estimate){best->value + 1, best->error / 3, best->dof, 9};
    }
    tek_limit controlled = tek_extrapolation_limit(e, target);
    ck_assert_double_eq_tol(controlled.estimate.value, plain.estimate.value + 1, 1e-12);
    ck_assert_double_eq_tol(plain.estimate.error / controlled.estimate.error, 3, 1e-9);
    ck_assert_double_eq_tol(controlled.gain, 9, 1e-9);
    tek_extrapolation_destroy(e);
}

/* A row has the spread 0.001/16 at each order. An error from 40 bins scatters by 11%. */
START_TEST(a_remainder_has_the_errors_and_the_marks_of_the_loop_and_of_the_series)
{
    tek_extrapolation *e =
        study((tek_extrapolation_options){.variable = TEK_IN_LAMBDA, .analysis.bin = 10},
              "N=16 algorithm=hmc loops=1x1 lambda=1", "N=16 algorithm=hmc loops=1x1 lambda=2",
              "N=16 order=6 loops=1x1 steps=20");
    tek_alarms_add(&e->subjects->in[2]->coefficients[6].alarms, "drift");
    tek_remainder row = tek_remainder_of(e, e->groups[1], e->subjects, 3);
    double unit = 0.001 / 16 / sqrt(400);
    ck_assert_double_eq_tol(row.measured.error / unit, 1, 0.45);
    ck_assert_double_eq_tol(row.difference.error / unit / sqrt(1 + 4 + 16 + 64), 1, 0.45);
    ck_assert(tek_alarms_have(&row.alarms, "drift"));
    ck_assert_int_eq(tek_remainder_of(e, e->groups[1], e->subjects, 2).alarms.count, 0);
    tek_extrapolation_destroy(e);
}

/* a + b/N^2 misses the exact values of the 2x1 loop by under one plain error. */
START_TEST(a_miss_at_one_loop_that_only_the_controls_reveal_goes_into_the_error)
{
    tek_extrapolation *e =
        study((tek_extrapolation_options){.variable = TEK_IN_N, .all_sizes = true},
              "N=49 order=2 loops=2x1", "N=81 order=2 loops=2x1", "N=121 order=2 loops=2x1");
    for (int i = 0; i < 3; i++) {
        tek_coefficient *c = &e->subjects->in[i]->coefficients[2];
        c->real.error = 1e-4;
        c->best = (tek_best_estimate){e->subjects->in[i]->exact_with_bias, 1e-9, 100, 1e10};
    }
    const tek_target target = {e->subjects, 2, false};
    const tek_limit limit = tek_extrapolation_limit(e, target);
    const double miss = fabs(limit.estimate.value - tek_extrapolation_exact(e, target));
    ck_assert_double_gt(miss, 1e-7);
    ck_assert_double_le(miss, limit.estimate.error);
    ck_assert_double_lt(limit.estimate.error, 1e-5);
    ck_assert_msg(limit.alarms.count == 0, "%s", limit.alarms.checks[0]);
    ck_assert_double_lt(limit.chi2, 1e-6);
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
