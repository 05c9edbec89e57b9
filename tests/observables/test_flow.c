#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/resolve.h"
#include "model/flow.h"
#include "observables/flow.h"
#include "stats/gamma.h"
#include "support/algebra.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"

enum { MOST_SAMPLES = 8 };

static tek_flow flowed(algebra *in, const tek_state *state, double time, double step)
{
    tek_flow flow;
    tek_flow_create(&flow, &in->ring, &in->arena);
    tek_force(&in->model, state->force, state->link);
    tek_flow_start(&flow, state->link, state->force);
    tek_flow_to(&in->model, &flow, time, step);
    return flow;
}

static double energy(const samples *run, int64_t row, int entry, int order)
{
    return creal(sampled(run, "flow_energy", row, entry, order));
}

START_TEST(flowing_commutes_with_a_gauge_transformation)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_state states[2] = {random_state(in, 0, 1), random_state(in, 0, 1)};
    const tek_series w = random_hermitian(in, 0, 99);
    tek_series_sum(w, {0.5, w});
    tek_gauge_transform(&in->model, &states[1], 0.7, w);
    const tek_flow flows[2] = {flowed(in, &states[0], 0.1, 0.1), flowed(in, &states[1], 0.1, 0.1)};
    tek_complex clover[2][MOST_SAMPLES] = {{0}};
    for (int i = 0; i < 2; i++) {
        tek_add_clover_energy(&in->model, clover[i], 0, 1, flows[i].link);
    }
    ck_assert_double_gt(scalar_distance(clover[0], NULL, MOST_SAMPLES), 1e-3);
    ck_assert_double_lt(scalar_distance(clover[0], clover[1], MOST_SAMPLES), 1e-10);
    memcpy(states[0].link, flows[0].link, sizeof states[0].link);
    ck_assert_double_gt(distance(in, states[0].link[2], flows[1].link[2]), 0.01);
    tek_gauge_transform(&in->model, &states[0], 0.7, w);
    ck_assert_double_lt(distance(in, states[0].link[2], flows[1].link[2]), 1e-10);
    algebra_destroy(in);
}

START_TEST(the_integrator_is_of_third_order)
{
    algebra *in = algebra_create(ring_keys[_i]);
    const tek_state state = random_state(in, 0, 1);
    const double time = 0.0493; /* ten steps of 0.1, so that halving them doubles their number */
    tek_flow flows[3];
    for (int i = 0; i < 3; i++) {
        ck_assert_int_eq(tek_flow_steps(0, time, 0.1 / (1 << i)), 10 << i);
        flows[i] = flowed(in, &state, time, 0.1 / (1 << i));
    }
    const double ratio = distance(in, flows[0].link[1], flows[1].link[1]) /
                         distance(in, flows[1].link[1], flows[2].link[1]);
    ck_assert_double_eq_tol(log2(ratio), 3, 0.15);
    algebra_destroy(in);
}

START_TEST(the_action_falls_along_the_flow_and_starts_as_that_of_the_plaquette)
{
    samples *run = sample("N=16 algorithm=hmc lambda=2.7 loops=1x1 flow=0,0.05,0.2,0.5,1,2.5 "
                          "flow_every=1 thermalization=20 trajectories=2");
    double plaquette = 0;
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        plaquette += creal(sampled(run, "wilson", 1, plane, 0)) / TEK_PLANES;
    }
    ck_assert_double_eq_tol(energy(run, 1, 0, 0), 12 * (1 - plaquette), 1e-12);
    for (int time = 1; time < 6; time++) {
        ck_assert_double_lt(energy(run, 1, 2 * time, 0), energy(run, 1, 2 * time - 2, 0));
    }
    samples_destroy(run);
}

/* The definition as it stands, one plaquette after another. */
START_TEST(the_clover_is_the_square_of_its_four_leaves)
{
    algebra *in = algebra_create(ring_keys[_i]);
    const tek_state state = random_state(in, 0, 1);
    const tek_series g = zero_series(in, TEK_HERMITIAN);
    const tek_series q = zero_series(in, TEK_GENERAL);
    const tek_series *side = in->model.general;
    tek_complex sums[2][MOST_SAMPLES] = {{0}};
    tek_add_clover_energy(&in->model, sums[0], 0, 1, state.link);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        for (int nu = mu + 1; nu < TEK_DIM; nu++) {
            const tek_series leaf[] = {state.link[mu], state.link[nu], tek_adjoint(state.link[mu]),
                                       tek_adjoint(state.link[nu])};
            tek_series_zero(q);
            for (int i = 0; i < 4; i++) {
                tek_series_mul(side[0], 1, leaf[i], leaf[(i + 1) % 4]);
                tek_series_mul(side[1], 1, leaf[(i + 2) % 4], leaf[(i + 3) % 4]);
                tek_series_add_mul(q, cexp(2 * M_PI * I * in->model.flux / 3), side[0], side[1]);
            }
            tek_series_sum(g, {-I / 8, q}, {I / 8, tek_adjoint(q)});
            tek_series_to_algebra(g);
            tek_series_add_inner(sums[1], 0, 1, g, g);
        }
    }
    ck_assert_double_lt(scalar_distance(sums[0], sums[1], MOST_SAMPLES), 1e-11);
    algebra_destroy(in);
}

START_TEST(the_one_loop_sums_have_their_known_limits)
{
    const double continuum = 3 / (128 * M_PI * M_PI); /* arXiv:1006.4518, at large N */
    ck_assert_double_eq_tol(tek_flow_one_loop(49, 0, TEK_BY_PLAQUETTE, NULL, NULL),
                            1.5 * (1 - 1.0 / (49 * 49)), 1e-13);
    for (tek_energy_definition by = TEK_BY_PLAQUETTE; by <= TEK_BY_CLOVER; by++) {
        ck_assert_double_eq_tol(1e6 * tek_flow_one_loop_at_infinite_n(1000, by) / continuum, 1,
                                1e-3);
        const double limit = (16 * tek_flow_one_loop(4096, 0.7, by, NULL, NULL) -
                              tek_flow_one_loop(1024, 0.7, by, NULL, NULL)) /
                             15;
        ck_assert_double_eq_tol(limit / tek_flow_one_loop_at_infinite_n(0.7, by), 1, 1e-5);
    }
}

static tek_gamma_result mean_energy(const samples *run, int entry, int order)
{
    const int64_t rows = run->parameters.trajectories;
    double *history = calloc(rows, sizeof *history);
    for (int64_t row = 0; row < rows; row++) {
        history[row] = energy(run, row, entry, order);
    }
    const tek_gamma_result found = tek_gamma_method(history, &rows, 1);
    free(history);
    return found;
}

/* Threshold: 4 standard errors. At lambda = 0.5 the second order is some ten errors, and the third,
 * which is left out, a fraction of one. */
START_TEST(the_series_has_its_one_loop_value_and_agrees_with_hmc_at_weak_coupling)
{
    const double lambda = 0.25;
    const char *keys = "N=9 loops=1x1 flow=0.25 flow_step=0.15 flow_every=1 steps=4";
    samples *series = sample("%s order=6 trajectories=1500", keys);
    samples *hmc = sample("%s algorithm=hmc lambda=%g trajectories=6000", keys, lambda);
    for (int by = 0; by < TEK_ENERGY_DEFINITIONS; by++) {
        const double exact = tek_flow_one_loop(9, 0.25, by, NULL, NULL);
        const tek_gamma_result first = mean_energy(series, by, 2);
        const tek_gamma_result second = mean_energy(series, by, 4);
        const tek_gamma_result full = mean_energy(hmc, by, 0);
        const double third = mean_energy(series, by, 6).mean;
        const double sum = lambda * (exact + lambda * (second.mean + lambda * third));
        const double error = hypot(full.error, lambda * lambda * second.error);
        assert_within(4, first.mean, exact, first.error);
        assert_within(4, full.mean, sum, error);
        ck_assert_double_gt(sum - lambda * exact, 8 * error);
    }
    samples_destroy(series);
    samples_destroy(hmc);
}

START_TEST(the_rings_agree_row_by_row_and_the_flow_leaves_the_chain_alone)
{
    const char *keys = "N=9 order=6 loops=1x1 thermalization=4 trajectories=4";
    const char *flow = "flow=0.6,0,0.1 flow_every=2";
    samples *plain = sample("%s", keys);
    samples *spectral = sample("%s %s", keys, flow);
    samples *direct = sample("%s %s series=direct", keys, flow);
    for (int order = 2; order <= 6; order++) {
        ck_assert_double_eq(rms_difference(plain, spectral, 0, order), 0);
        for (int entry = 0; entry < 6; entry++) {
            ck_assert(isnan(energy(spectral, 2, entry, order)));
            ck_assert_double_eq_tol(energy(spectral, 3, entry, order),
                                    energy(direct, 3, entry, order),
                                    1e-6 * energy(direct, 3, entry, 2));
        }
    }
    samples_destroy(plain);
    samples_destroy(spectral);
    samples_destroy(direct);
}

START_TEST(the_automatic_step_keeps_the_error_under_a_ten_thousandth)
{
    static const char *const cases[] = {
        "N=9 order=4 flow=0.1,0.5,1.5", "N=25 order=6 flow=0.03,0.3,1",
        "N=25 algorithm=hmc lambda=2.7 flow=0.05,0.4,3", "N=4 algorithm=hmc lambda=1 flow=0.3,1,2"};
    const char *keys = "loops=1x1 thermalization=8 trajectories=1";
    samples *run = sample("%s %s", cases[_i], keys);
    samples *fine = sample("%s %s flow_step=%g", cases[_i], keys, run->parameters.flow_step / 3);
    for (int order = run->parameters.order ? 2 : 0; order <= run->parameters.order; order += 2) {
        for (int entry = 0; entry < 6; entry++) {
            const double value = energy(fine, 0, entry, order);
            ck_assert_double_eq_tol(energy(run, 0, entry, order), value, 1e-4 * fabs(value));
        }
    }
    samples_destroy(run);
    samples_destroy(fine);
}

START_TEST(a_longer_flow_in_a_larger_box_is_measured_less_often)
{
    const char *keys = "order=4 trajectories=10000";
    const int64_t short_flow = fixture_parameters("N=49 flow=0.05 %s", keys).flow_every;
    const int64_t small_box = fixture_parameters("N=49 flow=4 %s", keys).flow_every;
    const int64_t large_box = fixture_parameters("N=400 flow=4 %s", keys).flow_every;
    ck_assert_int_eq(short_flow, 1);
    ck_assert_int_gt(small_box, 2);
    ck_assert_int_gt(large_box, small_box);
    ck_assert_int_eq(fixture_parameters("N=400 flow=4 trajectories=8").flow_every, 2);
}

START_TEST(bad_flow_keys_are_refused_by_name)
{
    static const char *const cases[][3] = {
        {"flow=0.5 -1", "seed=1", "the flow time -1: it is negative"},
        {"flow=1001", "seed=1", "the flow time 1001: it is past the limit of 1000"},
        {"flow=1 1.0", "seed=1", "the flow time 1.0: it is listed twice"},
        {"flow=1 t0", "seed=1", "the flow time t0"},
        {"flow=1", "flow_step=0.2", "flow_step = 0.2: the flow's integrator is unstable"},
        {"flow=1", "flow_every=0", "flow_every = 0"},
        {"flow=none", "flow_step=0.1", "means nothing without a flow"},
        {NULL, "seed=1", "the flow time 129: a run takes at most 128"}};
    char too_many[1024] = "flow=1";
    for (int time = 2; time <= 129; time++) {
        sprintf(too_many + strlen(too_many), ",%d", time);
    }
    const char *keys[] = {"N=9", "trajectories=1", cases[_i][0] ? cases[_i][0] : too_many,
                          cases[_i][1]};
    tek_error error;
    tek_parameters parameters;
    tek_input *input = tek_input_create();
    tek_status status = TEK_OK;
    for (int i = 0; i < 4 && status == TEK_OK; i++) {
        status = tek_input_set(input, keys[i], &error);
    }
    status = status != TEK_OK ? status : tek_input_resolve(input, NULL, 1, &parameters, &error);
    ck_assert_int_eq(status, TEK_BAD_INPUT);
    assert_contains(error.message, cases[_i][2]);
    tek_input_destroy(input);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, flowing_commutes_with_a_gauge_transformation, 0, RINGS);
    tcase_add_loop_test(tests, the_integrator_is_of_third_order, 0, RINGS);
    tcase_add_test(tests, the_action_falls_along_the_flow_and_starts_as_that_of_the_plaquette);
    tcase_add_loop_test(tests, the_clover_is_the_square_of_its_four_leaves, 0, RINGS);
    tcase_add_test(tests, the_one_loop_sums_have_their_known_limits);
    tcase_add_test(tests, the_series_has_its_one_loop_value_and_agrees_with_hmc_at_weak_coupling);
    tcase_add_test(tests, the_rings_agree_row_by_row_and_the_flow_leaves_the_chain_alone);
    tcase_add_loop_test(tests, the_automatic_step_keeps_the_error_under_a_ten_thousandth, 0, 4);
    tcase_add_test(tests, a_longer_flow_in_a_larger_box_is_measured_less_often);
    tcase_add_loop_test(tests, bad_flow_keys_are_refused_by_name, 0, 8);
}
