/* The spectral ring against the direct one, and its guard against the truth. */
#include <math.h>

#include "chain/guard.h"
#include "chain/tuning.h"
#include "observables/wilson.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"
#include "support/user_loops.h"

static tek_guard *guard_over(const samples *run)
{
    tek_guard *guard = tek_guard_create(&run->parameters);
    for (int64_t row = 0; row < run->parameters.trajectories; row++) {
        tek_guard_add_row(guard, run->parameters.thermalization + row,
                          run->rows + (size_t)row * run->format.width);
    }
    return guard;
}

/* The largest error of any coefficient, in units of its spread. The guard may not put any of them
 * at less than half its size. */
static double worst_error(const samples *run, const samples *reference, const tek_guard *guard)
{
    const tek_dataset *loops = tek_dataset_of(&run->format, &tek_wilson_loops);
    double worst = 0;
    for (int loop = 0; loop < run->parameters.loop_count; loop++) {
        tek_inexactness found[TEK_MAX_ORDER + 1];
        tek_guard_errors(guard, loops, loop * TEK_WILSON_COMPONENTS_PER_LOOP, found);
        for (int order = 2; order <= run->parameters.order; order++) {
            double error = rms_difference(run, reference, loop, order);
            ck_assert_msg(error < 2 * (found[order].leak + found[order].round_off),
                          "loop %d, order %d: %g, estimated %g + %g", loop, order, error,
                          found[order].leak, found[order].round_off);
            if (found[order].spread > 0) {
                ck_assert_double_eq_tol(found[order].spread / rms_spread(run, loop, order), 1,
                                        1e-6);
                worst = fmax(worst, error / rms_spread(reference, loop, order));
            }
        }
    }
    return worst;
}

static const char *const shared_keys[] = {
    "N=16 trajectories=10",
    "N=9 order=7 k=2 loops=1x1,3x2 integrator=omf2 trajectories=20",
    "N=9 order=1 trajectories=10",
    "N=9 order=2 integrator=leapfrog steps=3 trajectories=20",
    "N=9 order=16 loops=1x1,3x3 trajectories=10 thermalization=10",
    "N=9 gamma=0.5 loops=1x1,2x2 trajectories=30 thermalization=20",
    "N=9 refresh=trajectory gamma=inf loops=1x1,2x2 trajectories=30"};

START_TEST(the_two_rings_agree_sample_by_sample)
{
    samples *spectral = sample("%s series=spectral", shared_keys[_i]);
    samples *direct = sample("%s series=direct", shared_keys[_i]);
    tek_guard *guard = guard_over(spectral);
    tek_error error;
    assert_ok(tek_guard_check(guard, &error));
    ck_assert_double_lt(worst_error(spectral, direct, guard), 1e-4);
    /* The radius aims at a leak of 1e-7 of the coefficients, which are at most 0.125 here. */
    ck_assert_double_lt(rms_difference(spectral, direct, 0, 1), 0.125e-7);
    for (int i = 0; i < direct->parameters.trajectories * (direct->parameters.order + 1); i++) {
        ck_assert_double_eq_tol(spectral->energy[i], direct->energy[i], 1e-5);
    }
    tek_guard_destroy(guard);
    samples_destroy(spectral);
    samples_destroy(direct);
}

START_TEST(order_70_agrees_with_more_points_at_another_radius)
{
    const char *keys = "N=9 order=70 loops=1x1,3x3 thermalization=30 trajectories=20";
    samples *run = sample("%s", keys);
    samples *reference = sample("%s points=96 radius=1.33", keys);
    tek_guard *guard = guard_over(run);
    tek_error error;
    assert_ok(tek_guard_check(guard, &error));
    ck_assert_double_lt(worst_error(run, reference, guard), TEK_GUARD_LIMIT);
    tek_guard_destroy(guard);
    samples_destroy(run);
    samples_destroy(reference);
}

START_TEST(the_guard_stops_a_radius_that_is_too_large_or_too_small)
{
    const bool large = _i % 2;
    const char *rows = _i / 2 ? "trajectories=20" : "thermalization=0 trajectories=3";
    samples *run = sample("N=9 loops=1x1 radius=%g %s", large ? 1.3 : 0.02, rows);
    samples *direct = sample("N=9 loops=1x1 series=direct %s", rows);
    tek_guard *guard = guard_over(run);
    tek_error error;
    ck_assert_double_gt(worst_error(run, direct, guard), TEK_GUARD_LIMIT / 2);
    ck_assert_int_eq(tek_guard_check(guard, &error), TEK_FAILURE);
    assert_contains(error.message, large ? "radius smaller" : "radius larger");
    tek_guard_destroy(guard);
    samples_destroy(run);
    samples_destroy(direct);
}

static const char *const short_trials[] = {
    "N=16 order=70 thermalization=2 trajectories=2",
    "N=25 order=64 thermalization=0 trajectories=1",
    "N=4 order=70 thermalization=0 trajectories=3",
    "N=9 order=128 thermalization=1 trajectories=1",
    "N=9 order=70 thermalization=0 trajectories=12 length=0.1 steps=1",
    "N=9 order=70 thermalization=0 trajectories=2 gamma=2 integrator=omf2",
    "N=9 order=70 thermalization=1 trajectories=2 points=96 radius=1.33"};

START_TEST(the_guard_lets_a_short_trial_finish)
{
    samples *run = sample("%s", short_trials[_i]);
    tek_guard *guard = guard_over(run);
    tek_error error;
    assert_ok(tek_guard_check(guard, &error));
    tek_guard_destroy(guard);
    samples_destroy(run);
}

/* The high orders have yet to grow, so the ring gives only its round-off for them. */
START_TEST(the_estimates_show_what_is_inexact_in_a_short_trial)
{
    const char *keys = "N=9 order=32 loops=1x1 length=0.2 steps=1 thermalization=0 trajectories=2";
    samples *run = sample("%s", keys);
    samples *direct = sample("%s series=direct", keys);
    tek_guard *guard = guard_over(run);
    const tek_dataset *loops = tek_dataset_of(&run->format, &tek_wilson_loops);
    tek_inexactness found[TEK_MAX_ORDER + 1];
    tek_guard_errors(guard, loops, 0, found);
    int wrong = 0;
    for (int order = 2; order <= 32; order++) {
        bool is_marked =
            found[order].leak + found[order].round_off > TEK_GUARD_LIMIT * found[order].spread;
        double error = rms_difference(run, direct, 0, order) / rms_spread(direct, 0, order);
        ck_assert_msg(is_marked || error < 2 * TEK_GUARD_LIMIT, "order %d is not marked", order);
        ck_assert_msg(!is_marked || order > 6, "order %d is marked", order);
        wrong += error > 1;
    }
    ck_assert_int_gt(wrong, 0);
    tek_guard_destroy(guard);
    samples_destroy(run);
    samples_destroy(direct);
}

/* With less friction the spread of a short run falls faster with the order than a long run's. */
START_TEST(the_default_ring_is_exact_for_a_settled_chain_with_less_friction)
{
    samples *run = sample("N=9 order=56 gamma=3 loops=1x1 controls=no integrator=omf2 "
                          "measurements=1 trajectories=12");
    tek_guard *guard = guard_over(run);
    tek_error error;
    assert_ok(tek_guard_check(guard, &error));
    tek_guard_destroy(guard);
    samples_destroy(run);
}

/* Beside the Wilson loops: a path, a user's plaquette, line and matrix entry, and the flow. */
static samples *sample_everything(const char *keys)
{
    tek_parameters parameters = fixture_parameters(
        "N=9 loops=2x2,1x1 paths=+1+2+3-1-2-3 flow=0.2 flow_every=2 controls=no measurements=1 "
        "trajectories=20 thermalization=16 %s",
        keys);
    add_user_loops(&parameters);
    const tek_topology topology = tek_topology_serial();
    return sample_on(&parameters, &topology);
}

static double rms_error(const samples *run, const samples *reference, const tek_dataset *dataset,
                        int entry, int order)
{
    double squares = 0, count = 0;
    for (int64_t row = 0; row < run->parameters.trajectories; row++) {
        if (tek_dataset_is_due(dataset, run->parameters.thermalization + row)) {
            squares += pow(cabs(sampled(run, dataset->name, row, entry, order) -
                                sampled(reference, dataset->name, row, entry, order)),
                           2);
            count++;
        }
    }
    return sqrt(squares / count);
}

START_TEST(the_estimates_hold_for_every_other_series)
{
    samples *run = sample_everything((const char *[]){"", "radius=0.9", "radius=0.05"}[_i]);
    samples *direct = sample_everything("series=direct");
    tek_guard *guard = guard_over(run);
    int checked = 0;
    for (const tek_dataset *dataset = run->format.datasets + 1;
         dataset < run->format.datasets + run->format.count; dataset++) {
        for (int i = 0; dataset->observable->role == TEK_RESULT && i < dataset->components; i++) {
            const tek_component component = tek_component_of(dataset, i);
            tek_inexactness found[TEK_MAX_ORDER + 1];
            tek_guard_errors(guard, dataset, i, found);
            for (int order = 1; order < dataset->orders; order++, checked++) {
                const double estimate = found[order].leak + found[order].round_off;
                const double error = fabs(component.factor) *
                                     rms_error(run, direct, dataset, component.entries[0], order);
                ck_assert_msg(error < 2 * estimate, "%s, order %d: %g, estimated %g",
                              component.name, order, error, estimate);
                ck_assert_msg(_i > 0 || order == 1 ||
                                  estimate < TEK_GUARD_LIMIT * found[order].spread,
                              "%s, order %d is marked", component.name, order);
            }
        }
    }
    ck_assert_int_eq(checked, (1 + USER_LOOPS + 2) * 8);
    tek_guard_destroy(guard);
    samples_destroy(run);
    samples_destroy(direct);
}

START_TEST(order_1_of_a_users_observable_is_found_to_vanish_or_not)
{
    samples *run = sample_everything("order=4");
    tek_guard *guard = guard_over(run);
    const tek_dataset *users = tek_dataset_named(&run->format, "user_loops");
    tek_inexactness plaquette[5], line[5];
    tek_guard_errors(guard, users, USER_PLAQUETTE, plaquette);
    tek_guard_errors(guard, users, USER_LINE, line);
    ck_assert(plaquette[1].spread == 0 && plaquette[2].spread > 0);
    ck_assert_double_lt(line[1].leak, 1e-4 * line[1].spread);
    tek_error error;
    assert_ok(tek_guard_check(guard, &error));
    tek_guard_destroy(guard);
    samples_destroy(run);
}

START_TEST(auto_avoids_the_spectral_ring_where_it_is_unsafe_and_the_guard_names_the_unverified)
{
    tek_parameters run = fixture_parameters("N=16 order=32 gamma=0.5 trajectories=1");
    ck_assert_int_eq(run.series, TEK_DIRECT);
    run = fixture_parameters("N=16 order=70 trajectories=1");
    ck_assert_int_eq(run.series, TEK_SPECTRAL);
    ck_assert_ptr_null(tek_guard_caveat(&run));
    run = fixture_parameters("N=16 order=72 trajectories=1");
    ck_assert_ptr_nonnull(tek_guard_caveat(&run));
    run = fixture_parameters("N=121 order=70 trajectories=1");
    ck_assert_ptr_null(tek_guard_caveat(&run));
    run = fixture_parameters("N=144 order=10 series=direct trajectories=1");
    assert_contains(tek_guard_caveat(&run), "thermalization");
    run = fixture_parameters("N=289 order=70 trajectories=1");
    ck_assert_ptr_nonnull(tek_guard_caveat(&run));
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_two_rings_agree_sample_by_sample, 0,
                        sizeof shared_keys / sizeof *shared_keys);
    tcase_add_test(tests, order_70_agrees_with_more_points_at_another_radius);
    tcase_add_loop_test(tests, the_guard_stops_a_radius_that_is_too_large_or_too_small, 0, 4);
    tcase_add_loop_test(tests, the_guard_lets_a_short_trial_finish, 0,
                        sizeof short_trials / sizeof *short_trials);
    tcase_add_test(tests, the_default_ring_is_exact_for_a_settled_chain_with_less_friction);
    tcase_add_loop_test(tests, the_estimates_hold_for_every_other_series, 0, 3);
    tcase_add_test(tests, order_1_of_a_users_observable_is_found_to_vanish_or_not);
    tcase_add_test(tests, the_estimates_show_what_is_inexact_in_a_short_trial);
    tcase_add_test(
        tests, auto_avoids_the_spectral_ring_where_it_is_unsafe_and_the_guard_names_the_unverified);
}
