#include <math.h>
#include <stdio.h>
#include <string.h>

#include "model/exact.h"
#include "model/flux.h"
#include "model/twist.h"
#include "observables/recorder.h"
#include "support/algebra.h"
#include "support/published.h"
#include "support/suite.h"

enum { MOST_SAMPLES = 8, LOOPS = 5 };
static const tek_loop loops[LOOPS] = {{3, 3}, {1, 1}, {2, 3}, {4, 1}, {2, 2}};

START_TEST(twist_eaters_are_in_the_group_and_commute_up_to_the_twist)
{
    static const int cases[][2] = {{4, 1}, {9, 2}, {16, 1}, {16, 3}, {25, 2}, {36, 5}, {49, 3}};
    char keys[64];
    snprintf(keys, sizeof keys, "N=%d k=%d algorithm=hmc lambda=1", cases[_i][0], cases[_i][1]);
    algebra *in = algebra_create(keys);
    tek_complex z = cexp(2 * M_PI * I * cases[_i][1] / sqrt(cases[_i][0]));
    tek_series eater[TEK_DIM];
    for (int mu = 0; mu < TEK_DIM; mu++) {
        eater[mu] = zero_series(in, TEK_GENERAL);
        tek_series_set_constant(eater[mu], &in->model.eater[mu]);
        ck_assert_double_lt(distance_from_group(in, eater[mu]), 1e-13);
    }
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        tek_series *side = in->model.general;
        tek_series_mul(side[0], z, eater[tek_plane[plane][0]], eater[tek_plane[plane][1]]);
        tek_series_mul(side[1], 1, eater[tek_plane[plane][1]], eater[tek_plane[plane][0]]);
        ck_assert_double_lt(distance(in, side[0], side[1]), 1e-14);
    }
    algebra_destroy(in);
}

START_TEST(the_estimate_of_a_fluxs_effect_meets_the_exact_two_loop_values)
{
    for (int box = 2; box <= 13; box++) {
        for (int flux = 1; flux < box; flux++) {
            if (tek_flux_is_coprime(flux, box)) {
                ck_assert_double_eq_tol(tek_estimated_flux_effect(box, flux),
                                        tek_flux_effect(box, flux), 0.002);
            }
        }
        ck_assert_int_eq(tek_flux_is_good(box, tek_best_flux(box)), box != 6);
    }
}

START_TEST(the_best_flux_is_the_papers_and_always_coprime)
{
    ck_assert_int_eq(tek_best_flux(4), 1);
    ck_assert_int_eq(tek_best_flux(7), 2);
    ck_assert_int_eq(tek_best_flux(11), 3);
    ck_assert(!tek_flux_is_coprime(6, 9));
    for (int box = 2; box <= 64; box++) {
        ck_assert(tek_flux_is_coprime(tek_best_flux(box), box));
        ck_assert_int_le(2 * tek_best_flux(box), box);
    }
}

START_TEST(the_one_loop_sum_gives_every_published_value)
{
    const published_row *rows = NULL;
    int compared = 0;
    for (int i = published_rows(&rows) - 1; i >= 0; i--) {
        if (rows[i].n > 0 && rows[i].ell == 1 && strcmp(rows[i].kind, "analytic") == 0) {
            ck_assert_double_eq_tol(tek_one_loop(rows[i].n, rows[i].loop), rows[i].value, 1e-8);
            compared++;
        }
    }
    ck_assert_int_eq(compared, 28);
}

/* dS/dt = -sum Tr P F along the drift, by a central difference. */
START_TEST(the_force_is_the_derivative_of_the_action)
{
    const double t = 1e-4;
    algebra *in = algebra_create(ring_keys[_i]);
    tek_state state = random_state(in, 0, 1);
    tek_complex expected[MOST_SAMPLES] = {0};
    tek_complex action[2][MOST_SAMPLES] = {{0}};
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_add_inner(expected, 0, -1, state.momentum[mu], state.force[mu]);
    }
    for (int side = 0; side < 2; side++) {
        tek_drift(&in->model, &state, side ? 2 * t : -t);
        tek_add_action(&in->model, action[side], 0, state.link);
    }
    ck_assert_double_gt(scalar_distance(expected, NULL, MOST_SAMPLES), 0.001);
    for (int i = 0; i < MOST_SAMPLES; i++) {
        tek_complex slope = (action[1][i] - action[0][i]) / (2 * t);
        ck_assert_double_le(cabs(slope - expected[i]), 1e-6 * cabs(expected[i]) + 1e-10);
    }
    algebra_destroy(in);
}

START_TEST(the_plaquettes_that_come_with_the_force_are_the_loops_and_give_the_action)
{
    algebra *in = algebra_create(ring_keys[_i]);
    const tek_model *model = &in->model;
    const int samples = in->ring.samples;
    tek_state state = random_state(in, in->ring.pieces - 1, 1);
    tek_update_force(model, &state);
    tek_update_force(model, &state);
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        tek_complex loop[MOST_SAMPLES] = {0};
        tek_two_paths(model, state.link[tek_plane[plane][0]], state.link[tek_plane[plane][1]], 1);
        tek_series_add_inner(loop, state.piece, 1, model->general[0], model->general[1]);
        ck_assert_double_gt(scalar_distance(loop, NULL, samples), 0.001);
        ck_assert_double_lt(scalar_distance(state.plaquettes + plane * samples, loop, samples),
                            1e-12);
    }
    tek_complex change[MOST_SAMPLES] = {0};
    tek_add_action(model, change, state.piece, state.link);
    ck_assert_double_gt(scalar_distance(change, NULL, samples), 0.001);
    tek_add_action_of_plaquettes(&in->ring, change, -1, state.plaquettes);
    tek_complex coefficients[MOST_SAMPLES];
    tek_ring_coefficients(&in->ring, 0, change, coefficients);
    /* The spectral ring magnifies round-off by radius^-order. */
    const double radius = in->parameters.series == TEK_SPECTRAL ? in->parameters.radius : 1;
    for (int order = 0; order <= in->ring.order; order++) {
        ck_assert_double_eq_tol(creal(coefficients[order]), 0, 1e-12 * pow(radius, -order));
    }
    algebra_destroy(in);
}

static void measure(algebra *in, const tek_state *state, tek_complex *sums)
{
    tek_recorder recorder;
    memcpy(in->parameters.loops, loops, sizeof loops);
    in->parameters.loop_count = LOOPS;
    tek_recorder_create(&recorder, &in->parameters, &in->model, MPI_COMM_NULL, &in->arena);
    tek_recorder_begin(&recorder, 0);
    tek_recorder_measure(&recorder, TEK_AT_MEASUREMENT,
                         &(tek_fields){.link = state->link, .weight = 1});
    memcpy(sums, recorder.probes[0].sums, sizeof *sums * LOOPS * TEK_PLANES * in->ring.samples);
    tek_recorder_destroy(&recorder);
}

START_TEST(loops_and_energy_are_gauge_invariant_and_the_force_is_covariant)
{
    enum { SIZE = (LOOPS * TEK_PLANES + 1) * MOST_SAMPLES };
    algebra *in = algebra_create(ring_keys[_i]);
    tek_state states[2] = {random_state(in, 0, 1), random_state(in, 0, 1)};
    tek_series w = random_hermitian(in, 0, 99);
    tek_series_sum(w, {0.5, w});
    tek_gauge_transform(&in->model, &states[1], 0.7, w);
    ck_assert_double_gt(distance(in, states[0].link[0], states[1].link[0]), 0.01);
    tek_complex sums[2][SIZE] = {{0}};
    for (int i = 0; i < 2; i++) {
        tek_add_action(&in->model, sums[i], 0, states[i].link);
        tek_add_kinetic_energy(sums[i], 1, &states[i]);
        tek_force(&in->model, states[i].force, states[i].link);
        tek_series_add_inner(sums[i], 0, 1, states[i].force[1], states[i].momentum[2]);
        measure(in, &states[i], sums[i] + MOST_SAMPLES);
    }
    ck_assert_double_lt(scalar_distance(sums[0], sums[1], SIZE), 1e-10);
    algebra_destroy(in);
}

/* The paper's definition, one link after another. */
START_TEST(a_loop_is_the_trace_of_its_links_in_order)
{
    algebra *in = algebra_create(ring_keys[_i]);
    const int samples = in->ring.samples;
    tek_state state = random_state(in, 0, 1);
    tek_complex found[LOOPS * TEK_PLANES * MOST_SAMPLES] = {0};
    measure(in, &state, found);
    tek_series one = zero_series(in, TEK_GENERAL);
    tek_series_add_identity(one, 1);
    tek_series path = zero_series(in, TEK_GENERAL);
    tek_series longer = zero_series(in, TEK_GENERAL);
    for (int i = 0; i < LOOPS * TEK_PLANES; i++) {
        const tek_loop loop = loops[i / TEK_PLANES];
        tek_series_sum(path, {cexp(2 * M_PI * I * loop.r * loop.t * in->parameters.flux / 3), one});
        for (int side = 0; side < 4; side++) {
            tek_series link = state.link[tek_plane[i % TEK_PLANES][side % 2]];
            for (int step = 0; step < (side % 2 ? loop.t : loop.r); step++) {
                tek_series_mul(longer, 1, path, side < 2 ? link : tek_adjoint(link));
                tek_series_swap(&path, &longer);
            }
        }
        tek_series_add_identity(path, -1);
        tek_complex expected[MOST_SAMPLES] = {0};
        tek_series_add_inner(expected, 0, 1.0 / 9, path, one);
        ck_assert_double_lt(scalar_distance(found + i * samples, expected, samples), 1e-12);
    }
    algebra_destroy(in);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, twist_eaters_are_in_the_group_and_commute_up_to_the_twist, 0, 7);
    tcase_add_test(tests, the_estimate_of_a_fluxs_effect_meets_the_exact_two_loop_values);
    tcase_add_test(tests, the_best_flux_is_the_papers_and_always_coprime);
    tcase_add_test(tests, the_one_loop_sum_gives_every_published_value);
    tcase_add_loop_test(tests, the_force_is_the_derivative_of_the_action, 0, RINGS);
    tcase_add_loop_test(
        tests, the_plaquettes_that_come_with_the_force_are_the_loops_and_give_the_action, 0, RINGS);
    tcase_add_loop_test(tests, loops_and_energy_are_gauge_invariant_and_the_force_is_covariant, 0,
                        RINGS);
    tcase_add_loop_test(tests, a_loop_is_the_trace_of_its_links_in_order, 0, RINGS);
}
