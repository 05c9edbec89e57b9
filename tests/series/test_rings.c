#include <math.h>

#include "chain/noise.h"
#include "support/algebra.h"
#include "support/suite.h"

static const double round_off = 1e-12;

static tek_series product(algebra *in, tek_series a, tek_series b)
{
    tek_series c = zero_series(in, TEK_GENERAL);
    tek_series_mul(c, 1, a, b);
    return c;
}

static tek_series exponential(algebra *in, double time, tek_series h)
{
    tek_series u = zero_series(in, TEK_GENERAL);
    tek_series_exp(u, time, h);
    return u;
}

START_TEST(products_associate_and_distribute_but_do_not_commute)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_series a = random_general(in, 1);
    tek_series b = random_general(in, 2);
    tek_series c = random_general(in, 3);
    ck_assert_double_lt(
        distance(in, product(in, product(in, a, b), c), product(in, a, product(in, b, c))),
        round_off);
    tek_series sum = zero_series(in, TEK_GENERAL);
    tek_series_sum(sum, {1, b}, {2 - I, tek_adjoint(c)});
    tek_series expanded = product(in, a, b);
    tek_series_add_mul(expanded, 2 - I, a, tek_adjoint(c));
    ck_assert_double_lt(distance(in, product(in, a, sum), expanded), round_off);
    ck_assert_double_gt(distance(in, product(in, a, b), product(in, b, a)), 0.01);
    algebra_destroy(in);
}

START_TEST(the_adjoint_reverses_a_product)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_series a = random_general(in, 1);
    tek_series b = random_general(in, 2);
    ck_assert_double_lt(
        distance(in, tek_adjoint(product(in, a, b)), product(in, tek_adjoint(b), tek_adjoint(a))),
        round_off);
    ck_assert_double_gt(distance(in, a, tek_adjoint(a)), 0.01);
    algebra_destroy(in);
}

START_TEST(a_commutator_with_a_twist_eater_equals_two_products)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_series a = tek_adjoint(random_general(in, 1));
    tek_series eater = zero_series(in, TEK_GENERAL);
    tek_series_set_constant(eater, &in->model.eater[2]);
    tek_series found = random_general(in, 2);
    tek_series expected = random_general(in, 2);
    tek_series_add_commutator(found, a, &in->model.eater[2]);
    tek_series_add_mul(expected, 1, a, eater);
    tek_series_add_mul(expected, -1, eater, a);
    ck_assert_double_lt(distance(in, found, expected), round_off);
    algebra_destroy(in);
}

START_TEST(a_product_with_a_twist_eater_equals_that_with_its_full_matrix)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_series a = tek_adjoint(random_general(in, 1));
    tek_series eater = zero_series(in, TEK_GENERAL);
    tek_series_set_constant(eater, &in->model.eater[2]);
    tek_series found = random_general(in, 2);
    tek_series_mul_monomial(found, a, &in->model.eater[2]);
    ck_assert_double_lt(distance(in, found, product(in, a, eater)), round_off);
    algebra_destroy(in);
}

/* A Hermitian series has its constant term in its first part, in every ring. */
START_TEST(the_trace_with_a_constant_matrix_is_that_with_a_constant_series)
{
    algebra *in = algebra_create(ring_keys[_i]);
    const int piece = in->ring.pieces - 1;
    tek_series h = random_hermitian(in, piece, 1);
    tek_series constant = zero_series(in, TEK_HERMITIAN);
    tek_noise(&in->ring.space, constant.data, &(tek_stream){.seed = 2}, 0, TEK_DRAW_MOMENTUM, 0);
    tek_complex found[7] = {0};
    tek_complex expected[7] = {0};
    tek_series_add_trace(found, piece, -0.3, h, constant.data);
    tek_series_add_inner(expected, piece, -0.3, h, constant);
    ck_assert_double_gt(scalar_distance(expected, NULL, 7), 0.01);
    ck_assert_double_lt(scalar_distance(found, expected, 7), round_off);
    algebra_destroy(in);
}

/* The long times take the rings at points through scaling and squaring. */
START_TEST(exp_is_a_one_parameter_subgroup_with_the_right_generator)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_series h = random_hermitian(in, 0, 1);
    tek_series_sum(h, {0.5, h});
    tek_series u = exponential(in, 3, h);
    ck_assert_double_lt(
        distance(in, product(in, exponential(in, 0.1, h), exponential(in, 2.9, h)), u), 1e-11);
    ck_assert_double_lt(distance_from_group(in, exponential(in, 0.5, h)), 1e-11);

    const double t = 1e-4;
    tek_series slope = zero_series(in, TEK_GENERAL);
    tek_series_sum(slope, {-0.5 * I / t, exponential(in, t, h)},
                   {0.5 * I / t, exponential(in, -t, h)});
    ck_assert_double_lt(distance(in, slope, h), t * t);
    algebra_destroy(in);
}

/* The times go through every degree, and on to squaring. The plain sum has 40 terms. */
START_TEST(exp_at_points_is_its_taylor_series_at_every_degree)
{
    algebra *in = algebra_create(ring_keys[1 + _i]);
    in->ring.exp_tolerance = 1e-15;
    const tek_series h = random_hermitian(in, 0, 1);
    tek_series term = zero_series(in, TEK_GENERAL);
    tek_series next = zero_series(in, TEK_GENERAL);
    for (int i = 0; i < 30; i++) {
        const double time = (i % 2 ? -4 : 4) * pow(0.7, i) / (8 * in->ring.radius);
        tek_series expected = zero_series(in, TEK_GENERAL);
        tek_series_zero(term);
        tek_series_add_identity(term, 1);
        for (int k = 1; k <= 40; k++) {
            tek_series_mul(next, I * time / k, term, h);
            tek_series_swap(&term, &next);
            tek_series_sum(expected, {1, expected}, {1, term});
        }
        tek_series_add_identity(expected, 1);
        ck_assert_double_lt(distance(in, exponential(in, time, h), expected), 2e-15);
    }
    algebra_destroy(in);
}

START_TEST(exp_of_a_large_generator_is_as_exact_when_its_size_is_given)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_series h = random_hermitian(in, 0, 1);
    tek_series expected = exponential(in, 0.4, h);
    tek_series found = zero_series(in, TEK_GENERAL);
    tek_series_sum(h, {20, h});
    tek_series_exp_sized(found, 0.02, h, 20);
    ck_assert_double_lt(distance(in, found, expected), 1e-11);
    algebra_destroy(in);
}

START_TEST(log_undoes_exp_in_the_direct_ring)
{
    algebra *in = algebra_create("N=9 order=9 series=direct");
    tek_series h = random_hermitian(in, 0, 1);
    tek_series found = zero_series(in, TEK_GENERAL);
    tek_series_log(found, exponential(in, 0.3, h));
    tek_series_sum(found, {-I / 0.3, found});
    ck_assert_double_lt(distance(in, found, h), round_off);
    algebra_destroy(in);
}

START_TEST(the_projection_restores_unitarity_and_the_determinant)
{
    algebra *in = algebra_create(ring_keys[_i]);
    tek_series exact = random_state(in, 0, 1).link[2];
    tek_series error = random_hermitian(in, 0, 7);
    tek_series phase = product(in, error, error);
    tek_series u = zero_series(in, TEK_GENERAL);
    tek_series_sum(u, {1, exact}, {1e-8, error}, {1e-8 * I, product(in, phase, exact)});
    ck_assert_double_gt(distance_from_group(in, u), 1e-9);
    tek_series_to_group(u, zero_series(in, TEK_GENERAL), zero_series(in, TEK_HERMITIAN));
    ck_assert_double_lt(distance_from_group(in, u), round_off);
    ck_assert_double_lt(distance(in, u, exact), 1e-6);
    algebra_destroy(in);
}

/* Tr a b^+ is a polynomial of degree 6, so six points leave no leak; the top order sits in bin 0.
 */
START_TEST(the_spectral_transform_returns_the_direct_coefficients)
{
    tek_complex coefficients[2][7];
    for (int ring = 0; ring < 2; ring++) {
        algebra *in =
            algebra_create(ring ? "N=9 order=6 series=spectral radius=0.9" : ring_keys[0]);
        tek_complex samples[7] = {0};
        for (int piece = 0; piece < in->ring.pieces; piece++) {
            tek_series a = zero_series(in, TEK_GENERAL);
            tek_series_sum(a, {1, random_hermitian(in, piece, 1)},
                           {I, random_hermitian(in, piece, 2)});
            tek_series_add_inner(samples, piece, 1 + 2 * I, a, random_hermitian(in, piece, 3));
        }
        tek_ring_coefficients(&in->ring, 1, samples, coefficients[ring]);
        algebra_destroy(in);
    }
    ck_assert_double_gt(cabs(coefficients[0][6]), 0.1);
    ck_assert_double_lt(scalar_distance(coefficients[0], coefficients[1], 7), round_off);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, products_associate_and_distribute_but_do_not_commute, 0, RINGS);
    tcase_add_loop_test(tests, the_adjoint_reverses_a_product, 0, RINGS);
    tcase_add_loop_test(tests, a_commutator_with_a_twist_eater_equals_two_products, 0, RINGS);
    tcase_add_loop_test(tests, a_product_with_a_twist_eater_equals_that_with_its_full_matrix, 0,
                        RINGS);
    tcase_add_loop_test(tests, the_trace_with_a_constant_matrix_is_that_with_a_constant_series, 0,
                        RINGS);
    tcase_add_loop_test(tests, exp_is_a_one_parameter_subgroup_with_the_right_generator, 0, RINGS);
    tcase_add_loop_test(tests, exp_of_a_large_generator_is_as_exact_when_its_size_is_given, 0,
                        RINGS);
    tcase_add_loop_test(tests, exp_at_points_is_its_taylor_series_at_every_degree, 0, 2);
    tcase_add_test(tests, log_undoes_exp_in_the_direct_ring);
    tcase_add_loop_test(tests, the_projection_restores_unitarity_and_the_determinant, 0, RINGS);
    tcase_add_test(tests, the_spectral_transform_returns_the_direct_coefficients);
}
