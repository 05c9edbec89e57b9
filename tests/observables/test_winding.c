/* The winding line and the open paths, against the same traces from plain matrices. */
#include <stdio.h>
#include <string.h>

#include "model/twist.h"
#include "support/algebra.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"

static tek_complex trace_along(const tek_links *links, const int *steps, int count, int direction)
{
    const size_t size = (size_t)links->n * (size_t)links->n * sizeof(tek_complex);
    for (int i = 0; i < count; i++) {
        const int step = direction * steps[direction > 0 ? i : count - 1 - i];
        const tek_complex *link = step > 0 ? links->link[step - 1] : links->inverse[-step - 1];
        if (i > 0) {
            tek_links_multiply(links, links->scratch[1], links->scratch[0], link);
        }
        memcpy(links->scratch[0], i > 0 ? links->scratch[1] : link, size);
    }
    tek_complex trace;
    tek_links_trace(links, &trace, links->scratch[0]);
    return trace;
}

/* At N = 9 the last two close round the box and in it, and the one before is the first again. */
#define OPEN_PATHS "+1,+1+2,-3+4+4,+2+1-2,+4+1+4-1+4,+1+2-1-2"
enum { PATHS = 6 };

/* Tr U_mu^L / N, and then the open paths. */
static void lines(const tek_links *links, tek_complex *values, void *context)
{
    (void)context;
    static const struct {
        int count, steps[5];
    } paths[PATHS] = {{1, {1}},        {2, {1, 2}},           {3, {-3, 4, 4}},
                      {3, {2, 1, -2}}, {5, {4, 1, 4, -1, 4}}, {4, {1, 2, -1, -2}}};
    for (int mu = 0; mu < TEK_DIM; mu++) {
        const int m = mu + 1, steps[] = {m, m, m, m, m, m, m};
        values[mu] = trace_along(links, steps, tek_box_size(links->n), 1);
    }
    for (int i = 0; i < PATHS; i++) {
        values[TEK_DIM + i] = trace_along(links, paths[i].steps, paths[i].count, 1) *
                              trace_along(links, paths[i].steps, paths[i].count, -1);
    }
}

static samples *sample_lines(const char *keys)
{
    tek_parameters parameters =
        fixture_parameters("%s loops=1x1 winding=yes open_paths=" OPEN_PATHS
                           " measurements=1 trajectories=1 thermalization=2",
                           keys);
    parameters.user_observables =
        (tek_user_observables){1, .of = {{"lines", TEK_DIM + PATHS, .function = lines}}};
    const tek_topology serial = tek_topology_serial();
    return sample_on(&parameters, &serial);
}

/* Gamma_3^L and Gamma_4^L are -1 for an even L, and the other powers are 1. */
static void compare_lines(const samples *run)
{
    const bool is_even = run->parameters.n % 2 == 0;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        for (int order = 0; order <= run->parameters.order; order++) {
            const tek_complex line = sampled(run, "user_lines", 0, mu, order);
            const tek_complex found = sampled(run, "winding", 0, mu, order);
            ck_assert_double_lt(cabs(found - (is_even && mu >= 2 ? -line : line)), 1e-8);
        }
        const tek_complex lowest = sampled(run, "winding", 0, mu, 0);
        ck_assert_double_gt(creal(lowest), run->parameters.order > 0 ? 1 - 1e-12 : 0.3);
    }
}

START_TEST(the_lines_are_those_of_plain_matrices_in_every_ring)
{
    samples *run = sample_lines(ring_keys[_i]);
    compare_lines(run);
    for (int path = 0; path < PATHS; path++) {
        for (int order = 0; order <= run->parameters.order; order++) {
            const tek_complex expected = sampled(run, "user_lines", 0, TEK_DIM + path, order);
            ck_assert_double_lt(cabs(sampled(run, "open_paths", 0, path, order) - expected), 1e-8);
        }
        const int order = run->parameters.order > 0 ? 2 : 0;
        ck_assert_double_gt(cabs(sampled(run, "open_paths", 0, path, order)), 1e-6);
    }
    samples_destroy(run);
}

START_TEST(the_winding_line_has_its_length_and_phase_at_every_size)
{
    char keys[64];
    snprintf(keys, sizeof keys, "N=%d algorithm=hmc lambda=0.5", _i * _i);
    samples *run = sample_lines(keys);
    compare_lines(run);
    samples_destroy(run);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_lines_are_those_of_plain_matrices_in_every_ring, 0, RINGS);
    tcase_add_loop_test(tests, the_winding_line_has_its_length_and_phase_at_every_size, 2, 8);
}
