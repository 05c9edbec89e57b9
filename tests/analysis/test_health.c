/* Healthy runs raise no alarm, and each fault raises its own. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/check.h"
#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"

#define NSPT "N=16 order=6 loops=1x1,2x2,4x4 "
#define HMC "N=16 algorithm=hmc lambda=1 loops=1x1,2x2 "

static tek_analysis *analyze(const char *keys, int seed, synthetic_run run,
                             tek_analysis_options options)
{
    tek_parameters parameters = fixture_parameters("%s seed=%d", keys, seed);
    write_synthetic("a.h5", &parameters, run);
    tek_analysis *analysis = analysis_of("a.h5", options);
    remove("a.h5");
    return analysis;
}

/* As the spectral ring leaves them: tiny, but far from zero by their own spread. */
static void leak_into_trivial_coefficients(const fixture_row *row)
{
    for (int order = 1; order <= 3; order++) {
        shift_row(row, 2, order, (1 + I) * 1e-10 * (1 + 0.01 * sin((double)row->index)));
    }
}

static int64_t age(const fixture_row *row)
{
    return row->index - row->parameters->thermalization;
}

/* As at high order and small N: rare excursions, one of which happens to come first. */
static void heavy_tail(const fixture_row *row)
{
    double size = age(row) < 3 ? 300 : age(row) == 700 ? 200 : 0;
    shift_row(row, 0, 6, size * synthetic_spread(6));
}

static void diverging_trajectory(const fixture_row *row)
{
    row->energy_violation[0] = row->chain == 0 && age(row) == 300 ? 100 : row->energy_violation[0];
}

/* The same in all planes but for noise, and between the two sets of planes. */
static void unlike_planes(const fixture_row *row)
{
    static const double offsets[TEK_PLANES] = {0, 0.03, 0, 0, 0.03, 0};
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        row->wilson[plane] +=
            offsets[plane] + 0.01 * sin(pow((double)row->index, 2) * (1 + plane)) + 0.004 * I;
    }
}

static const struct {
    const char *keys;
    synthetic_run run;
} healthy[] = {
    {NSPT "chains=2 trajectories=100", {.a = 0.3, .spoil = leak_into_trivial_coefficients}},
    {NSPT "chains=40 trajectories=8", {.a = 0.5}},
    {NSPT "chains=2 trajectories=800", {.spoil = heavy_tail}},
    {"N=16 order=32 chains=3 trajectories=300", {.a = 0.6}},
    {HMC "chains=2 trajectories=500", {.a = 0.6, .spoil = unlike_planes}},
    {HMC "chains=2 trajectories=500", {.spoil = diverging_trajectory}},
};

START_TEST(a_healthy_run_raises_no_alarm)
{
    for (int seed = 1; seed <= 15; seed++) {
        tek_analysis *analysis =
            analyze(healthy[_i].keys, seed, healthy[_i].run, (tek_analysis_options){0});
        ck_assert_pstr_eq(tek_analysis_alarm(analysis, 0), NULL);
        ck_assert_int_eq(health_line(analysis, "drift")->verdict, TEK_HEALTHY);
        ck_assert_int_eq(health_line(analysis, "chains")->verdict, TEK_HEALTHY);
        tek_analysis_destroy(analysis);
    }
}
END_TEST

static void odd_order(const fixture_row *row)
{
    shift_row(row, 1, 5, 0.3 * synthetic_spread(5));
}

static void imaginary_odd_order(const fixture_row *row)
{
    shift_row(row, 1, 3, 0.3 * I * synthetic_spread(3));
}

static void wrong_one_loop(const fixture_row *row)
{
    shift_row(row, 1, 2, 0.3 * synthetic_spread(2));
}

static void slow_start(const fixture_row *row)
{
    shift_row(row, 0, 6, 3 * synthetic_spread(6) * exp(-(double)age(row) / 50));
}

static void cold_first_row(const fixture_row *row)
{
    shift_row(row, 0, 2, age(row) == 0 ? 30 * synthetic_spread(2) : 0);
}

static void steady_drift(const fixture_row *row)
{
    shift_row(row, 1, 4, synthetic_spread(4) * (double)age(row) / 100);
}

static void stray_chain(const fixture_row *row)
{
    shift_row(row, 1, 4, row->chain * 0.6 * synthetic_spread(4));
}

static void violated_energy(const fixture_row *row)
{
    row->energy_violation[4] = 500 * creal(row->wilson[4]);
}

static void leaking_ring(const fixture_row *row)
{
    shift_row(row, 1, 1, 1e-4);
}

static void rare_acceptance(const fixture_row *row)
{
    *row->accepted = row->index % 10 == 0;
}

static void heating(const fixture_row *row)
{
    row->energy_violation[0] += 0.2;
}

static void heating_with_a_diverging_trajectory(const fixture_row *row)
{
    row->energy_violation[0] += 0.7;
    diverging_trajectory(row);
}

static void sudden_cooling(const fixture_row *row)
{
    row->energy_violation[0] = age(row) == 300 ? -30 : row->energy_violation[0];
}

static void turn_plane(const fixture_row *row, int plane, int roots)
{
    for (int loop = 0; loop < row->parameters->loop_count; loop++) {
        const tek_loop sides = row->parameters->loops[loop];
        row->wilson[loop * TEK_PLANES + plane] *=
            cexp(2 * M_PI * I * roots * sides.r * sides.t / row->parameters->n);
    }
}

/* The two phases cancel in every set of planes. */
static void opposite_phases(const fixture_row *row)
{
    turn_plane(row, 0, 1);
    turn_plane(row, 5, -1);
}

static void one_chain_with_a_phase_in_all_planes(const fixture_row *row)
{
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        turn_plane(row, plane, row->chain);
    }
}

static void low_plane(const fixture_row *row)
{
    row->wilson[4] -= 0.02 + 0.01 * sin(pow((double)row->index, 2));
}

static void late_breaking(const fixture_row *row)
{
    row->polyakov[2] += row->chain == 1 && age(row) > 950 ? 0.3 : 0;
}

static const struct {
    const char *keys;
    synthetic_run run;
    int64_t bin;
    const char *check, *words;
} faults[] = {
    {NSPT, {.spoil = odd_order}, 0, "odd_orders", "2x2 at ℓ = 2.5"},
    {NSPT, {.spoil = imaginary_odd_order}, 0, "odd_orders", "2x2 at ℓ = 1.5"},
    {NSPT, {.spoil = wrong_one_loop}, 0, "one_loop", "2x2"},
    {NSPT, {.spoil = slow_start}, 0, "drift", "1x1 at ℓ = 3"},
    {NSPT, {.spoil = cold_first_row}, 0, "drift", "1x1 at ℓ = 1"},
    {NSPT, {.spoil = steady_drift}, 0, "drift", "2x2 at ℓ = 2"},
    {NSPT, {.spoil = stray_chain}, 0, "chains", "2x2 at ℓ = 2"},
    {NSPT, {.a = 0.995}, 0, "length", "Too few rows"},
    {NSPT, {.a = 0.8}, 2, "bins", "--bin 2"},
    {NSPT, {.spoil = violated_energy}, 0, "energy", "ℓ = 2"},
    {NSPT "series=spectral", {.spoil = leaking_ring}, 0, "spectral", "inexact"},
    {NSPT "series=spectral radius=0.001", {.a = 0}, 0, "spectral", "inexact"},
    {HMC, {.spoil = rare_acceptance}, 0, "acceptance", "0.1"},
    {HMC, {.spoil = heating}, 0, "boltzmann", "from 1"},
    {HMC, {.spoil = heating_with_a_diverging_trajectory}, 0, "boltzmann", "from 1"},
    {HMC, {.spoil = sudden_cooling}, 0, "boltzmann", "far from 1"},
    {HMC, {.spoil = opposite_phases}, 0, "planes", "1x1 has a phase"},
    {"N=25 algorithm=hmc lambda=1 loops=3x3,2x2",
     {.spoil = opposite_phases},
     0,
     "planes",
     "2x2 has a phase"},
    {HMC, {.spoil = one_chain_with_a_phase_in_all_planes}, 0, "planes", "Chain 1 of a.h5"},
    {HMC, {.spoil = low_plane}, 0, "planes", "differs from an equivalent plane"},
    {HMC, {.spoil = late_breaking}, 0, "centre_symmetry", "U_3"},
};

START_TEST(each_fault_raises_its_alarm)
{
    char keys[256];
    snprintf(keys, sizeof keys, "%s chains=2 trajectories=1000", faults[_i].keys);
    tek_analysis *analysis =
        analyze(keys, 1, faults[_i].run, (tek_analysis_options){.bin = faults[_i].bin});
    const tek_health_line *line = health_line(analysis, faults[_i].check);
    ck_assert_msg(line->verdict == TEK_ALARM, "no alarm: %s", line->text);
    assert_contains(line->text, faults[_i].words);
    const int top = analysis->parameters.order;
    ck_assert(
        tek_has_alarm(tek_coefficient_at(analysis, 1, TEK_S2, top)->best->marks, faults[_i].check));
    tek_analysis_destroy(analysis);
}
END_TEST

START_TEST(an_alarm_marks_its_order_and_those_above_and_what_is_derived_from_them)
{
    tek_analysis *analysis =
        analyze("N=16 order=6 loops=1x1,2x1,2x2 chains=2 trajectories=1000", 1,
                (synthetic_run){.spoil = stray_chain}, (tek_analysis_options){0});
    for (int order = 1; order <= 6; order++) {
        ck_assert_int_eq(
            tek_has_alarm(tek_coefficient_at(analysis, 0, TEK_S1, order)->best->marks, "chains"),
            order >= 4);
    }
    ck_assert(tek_has_alarm(result_in(&analysis->table, "ratios", "2x2")->at[4].marks, "chains"));
    ck_assert(
        !tek_has_alarm(result_in(&analysis->table, "creutz_ratios", "2x2")->at[2].marks, "chains"));
    ck_assert(
        tek_has_alarm(result_in(&analysis->table, "creutz_ratios", "2x2")->at[4].marks, "chains"));
    tek_analysis_destroy(analysis);
}
END_TEST

static tek_test_result one_in_a_hundred_thousand(const tek_checked *number)
{
    return (tek_test_result){1, number->order == 0 ? 1e-5 : 0.5, 4.4};
}

START_TEST(what_is_alarming_in_one_coefficient_is_chance_among_a_hundred)
{
    tek_checked numbers[100];
    for (int i = 0; i < 100; i++) {
        numbers[i] = (tek_checked){.order = i};
    }
    tek_checker checker = {.count = 1, .numbers = numbers};
    ck_assert(tek_find_worst(&checker, one_in_a_hundred_thousand, 1e-4).is_alarming);
    checker.count = 100;
    ck_assert(!tek_find_worst(&checker, one_in_a_hundred_thousand, 1e-4).is_alarming);
}
END_TEST

/* In equilibrium, but exp(-dH) has a variance of e^9. */
static void wide_energy_violation(const fixture_row *row)
{
    row->energy_violation[0] = 4.5 + 6 * (row->energy_violation[0] - 0.125);
}

static const struct {
    const char *keys;
    synthetic_run run;
    int64_t bin;
    const char *checks[6];
} undecidable[] = {
    {NSPT "series=spectral trajectories=1",
     {.a = 0},
     0,
     {"odd_orders", "one_loop", "spectral", "drift"}},
    {NSPT "chains=2 trajectories=4",
     {.spoil = stray_chain},
     0,
     {"odd_orders", "one_loop", "drift", "chains"}},
    {NSPT "trajectories=4000", {.spoil = odd_order}, 2000, {"odd_orders"}},
    {HMC "chains=2 trajectories=3",
     {.a = 0},
     0,
     {"acceptance", "boltzmann", "centre_symmetry", "planes", "drift", "chains"}},
    {HMC "trajectories=1000", {.spoil = wide_energy_violation}, 0, {"boltzmann"}},
};

START_TEST(a_check_that_cannot_judge_never_says_ok)
{
    tek_analysis *analysis = analyze(undecidable[_i].keys, 1, undecidable[_i].run,
                                     (tek_analysis_options){.bin = undecidable[_i].bin});
    for (int i = 0; i < 6 && undecidable[_i].checks[i]; i++) {
        const tek_health_line *line = health_line(analysis, undecidable[_i].checks[i]);
        ck_assert_msg(line->verdict != TEK_HEALTHY, "ok: %s", line->text);
        ck_assert_msg(line->verdict == TEK_ALARM || strstr(line->text, "judge"), "%s", line->text);
    }
    tek_analysis_destroy(analysis);
}
END_TEST

START_TEST(skipping_a_slow_start_ends_its_alarm)
{
    tek_analysis *analysis =
        analyze(NSPT "chains=2 trajectories=1000", 1, (synthetic_run){.spoil = slow_start},
                (tek_analysis_options){.skip = 300});
    ck_assert_pstr_eq(tek_analysis_alarm(analysis, 0), NULL);
    tek_analysis_destroy(analysis);
}
END_TEST

START_TEST(a_known_bias_and_heavy_tails_are_notes)
{
    tek_analysis *analysis =
        analyze(NSPT "integrator=leapfrog steps=8 trajectories=500", 1,
                (synthetic_run){.spoil = heavy_tail}, (tek_analysis_options){0});
    ck_assert_pstr_eq(tek_analysis_alarm(analysis, 0), NULL);
    ck_assert_int_eq(health_line(analysis, "step_size")->verdict, TEK_NOTE);
    assert_contains(health_line(analysis, "tails")->text, "ℓ = 3");
    tek_analysis_destroy(analysis);
}
END_TEST

static void narrow_third_loop(const fixture_row *row)
{
    const double mean = synthetic_mean(row->parameters, 0, 6);
    shift_row(row, 0, 6, -0.99 * (row->wilson[6] + mean));
}

/* The error of that coefficient is 5e-8, and the bias of six steps about 4e-7. */
START_TEST(the_step_size_line_names_the_worst_order_and_the_steps_that_cure_it)
{
    const synthetic_run run = {.spoil = narrow_third_loop};
    tek_analysis *analysis =
        analyze(NSPT "steps=6 trajectories=1000", 1, run, (tek_analysis_options){0});
    const char *text = health_line(analysis, "step_size")->text;
    assert_contains(text, "1x1 at ℓ = 3");
    assert_contains(text, "steps = ");
    char keys[128];
    snprintf(keys, sizeof keys, NSPT "steps=%ld trajectories=1000",
             strtol(strstr(text, "steps = ") + 8, NULL, 10));
    tek_analysis_destroy(analysis);

    analysis = analyze(keys, 1, run, (tek_analysis_options){0});
    for (int i = 0; i < analysis->table.health.count; i++) {
        ck_assert_str_ne(analysis->table.health.lines[i].check, "step_size");
    }
    tek_analysis_destroy(analysis);
}
END_TEST

/* As after a cold start at N = 49, where one loop settles at once. */
static void far_first_row_at_two_loops(const fixture_row *row)
{
    shift_row(row, 0, 4, age(row) == 0 ? 16 * synthetic_spread(4) : 0);
}

START_TEST(a_short_thermalization_is_a_note_and_with_a_far_first_row_an_alarm)
{
    const char *keys = NSPT "thermalization=0 trajectories=80";
    tek_analysis *analysis = analyze(keys, 1, (synthetic_run){0}, (tek_analysis_options){0});
    ck_assert_pstr_eq(tek_analysis_alarm(analysis, 0), NULL);
    ck_assert_int_eq(health_line(analysis, "thermalization")->verdict, TEK_NOTE);
    tek_analysis_destroy(analysis);

    analysis = analyze(keys, 1, (synthetic_run){.spoil = far_first_row_at_two_loops},
                       (tek_analysis_options){0});
    ck_assert_int_eq(health_line(analysis, "drift")->verdict, TEK_ALARM);
    assert_contains(health_line(analysis, "drift")->text, "1x1 at ℓ = 2");
    assert_contains(health_line(analysis, "drift")->text, "up to row 1 ");
    tek_analysis_destroy(analysis);
}
END_TEST

static void one_slow_loop(const fixture_row *row)
{
    /* Steps of 10 rows, with the parity of their number's bits as a sign. */
    int sign = __builtin_parityll((unsigned long long)(row->index / 10) * 2654435761U) ? 1 : -1;
    shift_row(row, 1, 4, sign * synthetic_spread(4));
}

START_TEST(the_longest_tau_int_is_that_of_the_slowest_coefficient)
{
    tek_analysis *analysis =
        analyze(NSPT "trajectories=1000", 1, (synthetic_run){.spoil = one_slow_loop},
                (tek_analysis_options){0});
    char expected[64];
    snprintf(expected, sizeof expected, "%.2f for 2x2 at ℓ = 2",
             tek_coefficient_at(analysis, 1, TEK_ALL_PLANES, 4)->tau_int.value);
    assert_contains(health_line(analysis, "length")->text, expected);
    tek_analysis_destroy(analysis);
}
END_TEST

#define EIGHT_LOOPS "N=81 order=4 loops=1x1,2x1,2x2,3x2,3x3,4x3,4x4,5x5 series=direct "

/* Three waves in 1000 rows, so tau_int is about 50. */
static void one_very_slow_loop(const fixture_row *row)
{
    shift_row(row, 5, 4, 3 * synthetic_spread(4) * sin((double)age(row) / 53));
}

START_TEST(one_slow_loop_in_eight_sets_the_length_and_the_shared_bins)
{
    tek_analysis *analysis =
        analyze(EIGHT_LOOPS "trajectories=1000", 1, (synthetic_run){.spoil = one_very_slow_loop},
                (tek_analysis_options){0});
    ck_assert_int_eq(health_line(analysis, "length")->verdict, TEK_ALARM);
    assert_contains(health_line(analysis, "length")->text, "4x3 at ℓ = 2");
    for (int loop = 0; loop < 8; loop++) {
        ck_assert_int_eq(
            tek_has_alarm(tek_coefficient_at(analysis, loop, TEK_S1, 4)->best->marks, "length"),
            loop == 5);
    }
    tek_analysis_destroy(analysis);

    /* Here tau_int is 2.75 or more, and the average over the loops under 1. */
    analysis = analyze(EIGHT_LOOPS "trajectories=4000", 1, (synthetic_run){.spoil = one_slow_loop},
                       (tek_analysis_options){0});
    ck_assert_int_ge(analysis->datasets[0].bin_rows[0], tek_default_bin(2, 4000));
    tek_analysis_destroy(analysis);
}
END_TEST

/* There are 100 tau_int, and some of the 130 estimates of it are over twice too long. */
START_TEST(noisy_estimates_of_tau_int_raise_no_alarm_and_are_not_called_enough)
{
    int notes = 0;
    for (int seed = 1; seed <= 10; seed++) {
        tek_analysis *analysis = analyze(
            "N=81 order=32 series=direct loops=1x1,2x1,2x2,3x2,3x3,4x3,4x4,5x5 trajectories=150",
            seed, (synthetic_run){.a = 0.5}, (tek_analysis_options){0});
        const tek_health_line *line = health_line(analysis, "length");
        ck_assert_msg(line->verdict != TEK_ALARM, "%s", line->text);
        notes += line->verdict == TEK_NOTE;
        tek_analysis_destroy(analysis);
    }
    ck_assert_int_gt(notes, 0);
}
END_TEST

START_TEST(only_the_leaking_loop_is_marked_inexact)
{
    tek_analysis *analysis =
        analyze(NSPT "series=spectral trajectories=500", 1, (synthetic_run){.spoil = leaking_ring},
                (tek_analysis_options){0});
    ck_assert((tek_coefficient_at(analysis, 1, TEK_S2, 6)->best->marks & TEK_MARK_INEXACT));
    ck_assert((result_in(&analysis->table, "ratios", "2x2")->at[6].marks & TEK_MARK_INEXACT));
    ck_assert(!(tek_coefficient_at(analysis, 0, TEK_S2, 6)->best->marks & TEK_MARK_INEXACT));
    ck_assert(!(result_in(&analysis->table, "ratios", "1x1")->at[6].marks & TEK_MARK_INEXACT));
    tek_analysis_destroy(analysis);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, a_healthy_run_raises_no_alarm, 0, sizeof healthy / sizeof *healthy);
    tcase_add_loop_test(tests, each_fault_raises_its_alarm, 0, sizeof faults / sizeof *faults);
    tcase_add_test(tests, an_alarm_marks_its_order_and_those_above_and_what_is_derived_from_them);
    tcase_add_test(tests, what_is_alarming_in_one_coefficient_is_chance_among_a_hundred);
    tcase_add_loop_test(tests, a_check_that_cannot_judge_never_says_ok, 0,
                        sizeof undecidable / sizeof *undecidable);
    tcase_add_test(tests, one_slow_loop_in_eight_sets_the_length_and_the_shared_bins);
    tcase_add_test(tests, noisy_estimates_of_tau_int_raise_no_alarm_and_are_not_called_enough);
    tcase_add_test(tests, skipping_a_slow_start_ends_its_alarm);
    tcase_add_test(tests, a_known_bias_and_heavy_tails_are_notes);
    tcase_add_test(tests, the_step_size_line_names_the_worst_order_and_the_steps_that_cure_it);
    tcase_add_test(tests, a_short_thermalization_is_a_note_and_with_a_far_first_row_an_alarm);
    tcase_add_test(tests, the_longest_tau_int_is_that_of_the_slowest_coefficient);
    tcase_add_test(tests, only_the_leaking_loop_is_marked_inexact);
}
