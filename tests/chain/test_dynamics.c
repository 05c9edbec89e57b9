#include <math.h>
#include <stdio.h>

#include "chain/engine.h"
#include "chain/noise.h"
#include "chain/tuning.h"
#include "run/trial.h"
#include "support/algebra.h"
#include "support/results_fixture.h"
#include "support/suite.h"

enum { INTEGRATORS = 3 };

static void integrate(algebra *in, tek_state *state, int integrator, double time, int steps)
{
    const tek_dynamics dynamics = {
        .scheme = tek_scheme_of((tek_integrator)integrator), .dt = time / steps, .substeps = 1};
    for (int step = 0; step < steps; step++) {
        tek_step(&in->model, state, &dynamics, false);
    }
}

/* The spectral ring needs no reversibility and saves on exp, so here it is told not to. */
START_TEST(flipping_the_momenta_retraces_a_trajectory)
{
    algebra *in = algebra_create(ring_keys[_i % RINGS]);
    in->ring.exp_tolerance = 1e-15;
    const tek_state start = random_state(in, 0, 1);
    tek_state state = random_state(in, 0, 1);
    for (int leg = 0; leg < 2; leg++) {
        integrate(in, &state, _i / RINGS, 1, 6);
        for (int mu = 0; mu < TEK_DIM; mu++) {
            tek_series_sum(state.momentum[mu], {-1, state.momentum[mu]});
            double moved = distance(in, state.link[mu], start.link[mu]) +
                           distance(in, state.momentum[mu], start.momentum[mu]);
            ck_assert_msg(leg == 0 ? moved > 0.01 : moved < 2e-13, "leg %d: %g", leg, moved);
        }
    }
    algebra_destroy(in);
}

static void energy_violation(algebra *in, int integrator, int steps, int seed, double *sizes)
{
    tek_complex change[TEK_MAX_ORDER + 1] = {0};
    for (int piece = 0; piece < in->ring.pieces; piece++) {
        tek_state state = random_state(in, piece, seed);
        tek_complex before[TEK_MAX_ORDER + 1] = {0};
        tek_add_action(&in->model, before, piece, state.link);
        tek_add_kinetic_energy(before, 1, &state);
        integrate(in, &state, integrator, 0.25, steps);
        tek_add_action(&in->model, change, piece, state.link);
        tek_add_kinetic_energy(change, 1, &state);
        for (int i = 0; i < in->ring.samples; i++) {
            change[i] -= before[i];
        }
    }
    tek_complex coefficients[TEK_MAX_ORDER + 1];
    tek_ring_coefficients(&in->ring, 0, change, coefficients);
    for (int order = 0; order <= in->ring.order; order++) {
        sizes[order] += fabs(creal(coefficients[order]));
    }
}

/* Over several states, since in any one the leading term of some order may nearly cancel. */
START_TEST(the_energy_violation_falls_with_the_integrators_order_at_every_order)
{
    static const char *const keys[RINGS] = {"N=9 order=8 series=direct",
                                            "N=9 order=8 points=24 radius=0.4",
                                            "N=9 algorithm=hmc lambda=0.5"};
    algebra *in = algebra_create(keys[_i % RINGS]);
    const int power = _i / RINGS == TEK_OMF4 ? 4 : 2;
    double coarse[TEK_MAX_ORDER + 1] = {0};
    double fine[TEK_MAX_ORDER + 1] = {0};
    for (int seed = 1; seed <= 4; seed++) {
        energy_violation(in, _i / RINGS, 8, seed, coarse);
        energy_violation(in, _i / RINGS, 16, seed, fine);
    }
    for (int order = in->ring.order ? 2 : 0; order <= in->ring.order; order++) {
        ck_assert_double_eq_tol(log2(coarse[order] / fine[order]), power, 0.1);
    }
    algebra_destroy(in);
}

/* Without gauge damping, order 1 of the links would walk off like the root of the time. */
START_TEST(links_stay_in_the_group_and_near_the_vacuum)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_error error;
    tek_trial run;
    assert_ok(tek_trial_begin(&run, &in->parameters, &error));
    for (int index = 0; index < 100; index++) {
        tek_row row;
        assert_ok(tek_chain_advance(run.chain, index, &row, &error));
    }
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series link = run.chain->states[0].link[mu];
        link.ring = &in->ring;
        ck_assert_double_lt(distance_from_group(in, link), 1e-13);
        if (in->parameters.series == TEK_DIRECT) {
            const tek_complex *first = tek_series_part(link, 1);
            ck_assert_double_lt(creal(tek_matrix_inner(&in->ring.space, first, first)) / 9, 0.3);
        }
    }
    tek_trial_end(&run);
    algebra_destroy(in);
}

/* The gauge force at the first order, after a few rows. */
static double gauge_modes_left(const char *keys)
{
    algebra *in = algebra_create(keys);
    tek_error error;
    tek_trial run;
    assert_ok(tek_trial_begin(&run, &in->parameters, &error));
    for (int index = 0; index < 10; index++) {
        tek_row row;
        assert_ok(tek_chain_advance(run.chain, index, &row, &error));
    }
    const tek_series force = run.chain->states[0].gauge_momentum;
    tek_mix_gauge_force(&run.engine->model, force, 0, 1, run.chain->states[0].link);
    const tek_complex *first = tek_series_part(force, 1);
    const double square = creal(tek_matrix_inner(&in->ring.space, first, first));
    tek_trial_end(&run);
    algebra_destroy(in);
    return sqrt(square);
}

/* With alpha = 1 / 16 dt^2, the share that a step removes is 1 for every mode. */
START_TEST(fourier_acceleration_damps_every_gauge_mode_alike)
{
    char keys[3][128];
    for (int i = 0; i < 3; i++) {
        snprintf(keys[i], sizeof keys[i], "N=%d order=2 series=direct steps=3 %s", _i * _i,
                 (const char *[]){"fourier=no", "", "fourier=yes alpha=0.5625"}[i]);
    }
    const double plain = gauge_modes_left(keys[0]);
    ck_assert_double_lt(gauge_modes_left(keys[1]), 0.5 * plain);
    ck_assert_double_lt(gauge_modes_left(keys[2]), 1e-12 * plain);
}

START_TEST(substeps_are_steps_of_the_integrator)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_state whole = random_state(in, 0, 1), parts = random_state(in, 0, 1);
    const tek_scheme *scheme = tek_scheme_of(TEK_OMF4);
    tek_step(&in->model, &whole, &(tek_dynamics){scheme, .dt = 0.6, .substeps = 3}, false);
    for (int step = 0; step < 3; step++) {
        tek_step(&in->model, &parts, &(tek_dynamics){scheme, .dt = 0.2, .substeps = 1}, false);
    }
    for (int mu = 0; mu < TEK_DIM; mu++) {
        ck_assert_double_lt(distance(in, whole.link[mu], parts.link[mu]), 1e-12);
        ck_assert_double_lt(distance(in, whole.momentum[mu], parts.momentum[mu]), 1e-12);
    }
    algebra_destroy(in);
}

START_TEST(a_chain_that_turns_non_finite_says_what_to_change)
{
    tek_parameters parameters = fixture_parameters("N=9 order=4 radius=1 trajectories=1");
    parameters.radius = 30;
    tek_error error;
    tek_trial run;
    tek_row row;
    tek_status status = tek_trial_begin(&run, &parameters, &error);
    for (int index = 0; status == TEK_OK && index < 20; index++) {
        status = tek_chain_advance(run.chain, index, &row, &error);
    }
    ck_assert_int_eq(status, TEK_FAILURE);
    ck_assert_ptr_nonnull(strstr(error.message, "smaller radius"));
    tek_trial_end(&run);
}

START_TEST(the_memory_forecast_is_what_is_allocated)
{
    const tek_parameters parameters =
        fixture_parameters("%s loops=1x2 trajectories=1", ring_keys[_i]);
    tek_error error;
    tek_trial run;
    assert_ok(tek_trial_begin(&run, &parameters, &error));
    double allocated = run.engine->arena.bytes + run.chain->arena.bytes;
    ck_assert_double_eq_tol(tek_engine_bytes(&parameters, 1), allocated, 0.01 * allocated);
    tek_trial_end(&run);
}

/* Over 2 x 1225 parts off the diagonal and 40 x 48 on it, within four standard errors. */
START_TEST(noise_is_traceless_hermitian_with_unit_variance)
{
    enum { N = 49, DRAWS = 40 };
    algebra *in = algebra_create("N=49 algorithm=hmc lambda=1");
    const tek_stream stream = tek_stream_of(&in->parameters, 0, 0);
    tek_series eta = zero_series(in, TEK_GENERAL);
    double diagonal = 0;
    double all = 0;
    for (int step = 0; step < DRAWS; step++) {
        tek_noise(&in->ring.space, eta.data, &stream, step, TEK_DRAW_MOMENTUM, 0);
        tek_complex trace = 0;
        for (int i = 0; i < N; i++) {
            trace += eta.data[i + i * tek_padded(N)];
            diagonal += pow(creal(eta.data[i + i * tek_padded(N)]), 2);
        }
        all += creal(tek_matrix_inner(&in->ring.space, eta.data, eta.data));
        ck_assert_double_lt(cabs(trace), 1e-13);
        ck_assert_double_eq(distance(in, eta, tek_adjoint(eta)), 0);
    }
    ck_assert_double_eq_tol(diagonal / (DRAWS * (N - 1)), 1, 4 * sqrt(2.0 / (DRAWS * (N - 1))));
    ck_assert_double_eq_tol(all / (DRAWS * (N * N - 1)), 1, 4 * sqrt(2.0 / (DRAWS * N * N)));
    algebra_destroy(in);
}

static double first_draw(const char *keys)
{
    const tek_parameters parameters = fixture_parameters("%s trajectories=1", keys);
    const tek_stream stream = tek_stream_of(&parameters, 0, 0);
    return tek_uniform(&stream, TEK_DRAW_STEPS);
}

START_TEST(the_runs_of_a_scan_differ_in_their_noise_but_rings_and_orders_share_it)
{
    static const char *const scan[] = {"N=25",
                                       "N=16 k=3",
                                       "N=16 steps=7",
                                       "N=16 length=0.9",
                                       "N=16 seed=2",
                                       "N=16 gamma=4",
                                       "N=16 integrator=omf2",
                                       "N=16 algorithm=hmc lambda=1",
                                       "N=16 algorithm=hmc lambda=2",
                                       "N=16"};
    for (size_t i = 0; i < sizeof scan / sizeof *scan; i++) {
        for (size_t j = 0; j < i; j++) {
            ck_assert_double_ne(first_draw(scan[i]), first_draw(scan[j]));
        }
    }
    ck_assert_double_eq(first_draw("N=16"), first_draw("N=16 order=3 series=direct loops=2x1"));
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, flipping_the_momenta_retraces_a_trajectory, 0, RINGS * INTEGRATORS);
    tcase_add_loop_test(tests, the_energy_violation_falls_with_the_integrators_order_at_every_order,
                        0, RINGS * INTEGRATORS);
    tcase_add_loop_test(tests, links_stay_in_the_group_and_near_the_vacuum, 0, RINGS);
    tcase_add_loop_test(tests, fourier_acceleration_damps_every_gauge_mode_alike, 3, 7);
    tcase_add_loop_test(tests, substeps_are_steps_of_the_integrator, 0, RINGS);
    tcase_add_test(tests, a_chain_that_turns_non_finite_says_what_to_change);
    tcase_add_loop_test(tests, the_memory_forecast_is_what_is_allocated, 0, RINGS);
    tcase_add_test(tests, noise_is_traceless_hermitian_with_unit_variance);
    tcase_add_test(tests, the_runs_of_a_scan_differ_in_their_noise_but_rings_and_orders_share_it);
}
