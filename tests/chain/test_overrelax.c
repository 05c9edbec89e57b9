#include <math.h>
#include <stdio.h>

#include "chain/overrelax.h"
#include "linalg/polar.h"
#include "support/algebra.h"
#include "support/suite.h"

static tek_series noise_matrix(algebra *in, int sweep)
{
    const tek_series g = zero_series(in, TEK_GENERAL);
    const tek_stream stream = tek_stream_of(&in->parameters, 0, 0);
    tek_complex_noise(&in->ring.space, g.data, &stream, sweep, 0);
    return g;
}

/* Threshold: 5 standard errors of each moment. */
START_TEST(the_noise_is_complex_normal_and_its_entries_are_independent)
{
    algebra *in = algebra_create("N=289 algorithm=overrelax b=1");
    const tek_complex *g = noise_matrix(in, 0).data, *later = noise_matrix(in, 2).data;
    const int n = 289, stride = in->ring.space.shape.stride;
    tek_complex sums[8] = {0};
    for (int i = 0; i < n * n; i++) {
        const int row = i % n, column = i / n;
        const tek_complex z = g[row + column * stride];
        const tek_complex terms[] = {z,
                                     z * z,
                                     z * conj(z) - 1,
                                     (pow(cabs(z), 4) - 2) / sqrt(20),
                                     z * z * z * z / sqrt(24),
                                     z * conj(g[(row + 1) % n + column * stride]),
                                     z * conj(g[row + (column + 1) % n * stride]),
                                     z * conj(later[row + column * stride])};
        for (int k = 0; k < 8; k++) {
            sums[k] += terms[k];
        }
    }
    for (int k = 0; k < 8; k++) {
        ck_assert_msg(cabs(sums[k]) < 5 * n, "moment %d is %g errors off", k, cabs(sums[k]) / n);
    }
    algebra_destroy(in);
}

static bool take_polar(algebra *in, tek_series h)
{
    tek_complex *const scratch[] = {zero_series(in, TEK_GENERAL).data,
                                    zero_series(in, TEK_GENERAL).data};
    return tek_matrix_polar(&in->ring.space, h.data, scratch);
}

/* h = scale u w diag(values) w^+ has the polar factor u. The values lie between 1 and the least. */
START_TEST(the_polar_factor_is_found_at_any_scale_and_condition)
{
    static const double least[] = {1, 0.25, 1e-2, 1e-6}, scales[] = {1, 1e-20, 1e20};
    algebra *in = algebra_create("N=25 algorithm=overrelax b=1");
    const tek_series u = zero_series(in, TEK_GENERAL), w = zero_series(in, TEK_GENERAL);
    const tek_series h = zero_series(in, TEK_GENERAL), part = zero_series(in, TEK_GENERAL);
    tek_series_exp(u, 2, random_hermitian(in, 0, 1));
    tek_series_exp(w, 2, random_hermitian(in, 0, 2));
    for (int i = 0; i < 25; i++) {
        h.data[i * (in->ring.space.shape.stride + 1)] =
            least[_i % 4] + (1 - least[_i % 4]) * i / 24;
    }
    tek_series_mul(part, scales[_i / 4], w, h);
    tek_series_mul(h, 1, part, tek_adjoint(w));
    tek_series_mul(part, 1, u, h);
    ck_assert(take_polar(in, part));
    ck_assert_double_lt(distance(in, part, u), 2e-9);
    algebra_destroy(in);
}

START_TEST(a_singular_matrix_has_no_polar_factor)
{
    algebra *in = algebra_create("N=9 algorithm=overrelax b=1");
    const tek_series h = _i == 0 ? zero_series(in, TEK_GENERAL) : noise_matrix(in, 0);
    for (int row = 0; row < 9; row++) {
        h.data[row] = _i == 2 ? NAN : 0;
    }
    ck_assert(!take_polar(in, h));
    algebra_destroy(in);
}

static void set_links(algebra *in, tek_series *link, bool to_eaters)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        link[mu] = zero_series(in, TEK_GENERAL);
        if (to_eaters) {
            tek_series_set_constant(link[mu], &in->model.eater[mu]);
        } else {
            tek_series_add_identity(link[mu], 1);
        }
    }
}

START_TEST(the_links_move_and_stay_in_the_group_at_any_coupling)
{
    static const char *const couplings[] = {"1e-6", "2.8", "1e9"};
    char keys[80];
    snprintf(keys, sizeof keys, "N=%d algorithm=overrelax sweeps=200 lambda=%s", _i < 3 ? 4 : 25,
             couplings[_i % 3]);
    algebra *in = algebra_create(keys);
    tek_series link[TEK_DIM], start[TEK_DIM];
    set_links(in, link, true);
    set_links(in, start, true);
    const tek_stream stream = tek_stream_of(&in->parameters, 0, 0);
    tek_overrelax(&in->model, link, &in->parameters, &stream);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        ck_assert_double_lt(distance_from_group(in, link[mu]), 1e-13);
        ck_assert_double_gt(distance(in, link[mu], start[mu]), 1e-5);
    }
    algebra_destroy(in);
}

/* With z = -1 and no noise, the two ways round each plaquette of unit links cancel exactly. */
START_TEST(a_link_with_singular_staples_stays_as_it_is)
{
    algebra *in = algebra_create("N=4 algorithm=overrelax sweeps=2 lambda=1");
    tek_series link[TEK_DIM], start[TEK_DIM];
    set_links(in, link, false);
    set_links(in, start, false);
    in->model.twist = -1;
    in->parameters.lambda = 0;
    const tek_stream stream = tek_stream_of(&in->parameters, 0, 0);
    tek_overrelax(&in->model, link, &in->parameters, &stream);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        ck_assert_double_lt(distance(in, link[mu], start[mu]), 1e-15);
    }
    algebra_destroy(in);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_noise_is_complex_normal_and_its_entries_are_independent);
    tcase_add_loop_test(tests, the_polar_factor_is_found_at_any_scale_and_condition, 0, 12);
    tcase_add_loop_test(tests, a_singular_matrix_has_no_polar_factor, 0, 3);
    tcase_add_loop_test(tests, the_links_move_and_stay_in_the_group_at_any_coupling, 0, 6);
    tcase_add_test(tests, a_link_with_singular_staples_stays_as_it_is);
}
