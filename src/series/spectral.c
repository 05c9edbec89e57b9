/* The spectral ring. A piece is the pair of points s and conj(s). Of a general series it holds
 * a(s) and (a^dagger)(s) = a(conj s)^dagger, so no matrix is ever transposed. */
#include <assert.h>
#include <math.h>

#include "series/fourier.h"
#include "series/operations.h"
#include "series/taylor.h"

static void prepare(tek_ring *ring, const tek_parameters *parameters, const tek_topology *topology,
                    tek_arena *arena)
{
    int pairs = parameters->points / 2;
    int blocks = topology->layout.order_blocks;
    ring->radius = parameters->radius;
    ring->points = ring->samples = parameters->points;
    ring->pieces = pairs;
    ring->first_piece = pairs * topology->block / blocks;
    ring->local_pieces = pairs * (topology->block + 1) / blocks - ring->first_piece;
    ring->exp_tolerance = tek_spectral_exp_tolerance(parameters);
    ring->general_parts = 2;
    ring->other_parts = 1;
    ring->powers = tek_matrix_take(&ring->space, TEK_EXP_SCRATCH, arena);
    ring->weights = tek_arena_take(arena, (size_t)pairs * (size_t)ring->order, sizeof(tek_complex));
    for (int i = 0; ring->weights && i < ring->order * pairs; i++) {
        ring->weights[i] =
            tek_spectral_weight(ring->radius, ring->points, i % pairs, 1 + i / pairs);
    }
}

/* Samples 2p and 2p + 1 are the values at the two points of pair p. */
static void coefficients(const tek_ring *ring, double constant, const tek_complex *samples,
                         tek_complex *coefficient)
{
    const tek_complex *weight = ring->weights;
    coefficient[0] = constant;
    for (int order = 1; order <= ring->order; order++) {
        tek_complex sum = 0;
        for (int pair = 0; pair < ring->pieces; pair++, weight++) {
            sum += tek_times(*weight, samples[2 * pair]) +
                   tek_times(conj(*weight), samples[2 * pair + 1]);
        }
        coefficient[order] = sum;
    }
}

/* Side 0 is a(s), and side 1 is (a^dagger)(s). */
static inline tek_complex *side_of(tek_series a, int side)
{
    int part = a.kind != TEK_HERMITIAN && side != a.adjoint;
    assert(part == 0 || a.kind == TEK_GENERAL);
    return tek_series_part(a, part);
}

static void mix_linear(tek_series a, int piece, double keep, double factor, const tek_complex *m)
{
    tek_complex s = tek_spectral_point(a.ring->radius, a.ring->points, piece);
    const tek_matrix_term terms[] = {{keep, a.data}, {factor * s, m}};
    tek_matrix_combine(&a.ring->space, a.data, 2, terms);
}

static void combine(tek_series sum, int count, const tek_term *terms)
{
    for (int side = 0; side < tek_series_parts(sum); side++) {
        tek_matrix_term matrices[TEK_MAX_TERMS];
        for (int i = 0; i < count; i++) {
            matrices[i].factor = side ? conj(terms[i].factor) : terms[i].factor;
            matrices[i].matrix = side_of(terms[i].series, side);
        }
        tek_matrix_combine(&sum.ring->space, side_of(sum, side), count, matrices);
    }
}

static void multiply(tek_series c, bool add, tek_complex factor, tek_series a, tek_series b)
{
    const tek_space *space = &c.ring->space;
    tek_matrix_multiply(space, side_of(c, 0), add, factor, side_of(a, 0), side_of(b, 0));
    if (c.kind == TEK_GENERAL) {
        tek_matrix_multiply(space, side_of(c, 1), add, conj(factor), side_of(b, 1), side_of(a, 1));
    }
}

/* This rank's share of Tr(|z|^2 - 1). It is only the rounding of z, but the same in every sample.
 */
static double excess_of_unit_trace(const tek_shape *shape, tek_complex z)
{
    const long double re = creal(z);
    const long double im = cimag(z);
    const bool first = shape->rows.rank == 0 && shape->columns.rank == 0;
    return first ? shape->n * (double)(re * re + im * im - 1) : 0;
}

/* Four products that are summed where they land. At the second point the loop is the conjugate of
 * Tr B (A - B)^dagger, which for unitary A and B is -Tr (A - B) A^dagger. */
static void two_ways(const tek_two_ways *ways, tek_complex z, tek_series a, tek_series b)
{
    const tek_space *space = &a.ring->space;
    tek_complex *difference = ways->difference.data;
    tek_complex *way_back = ways->way_back.data;
    tek_matrix_multiply_alike(space, difference, false, z, side_of(a, 0), side_of(b, 0));
    tek_matrix_multiply_alike(space, difference, true, -1, side_of(b, 0), side_of(a, 0));
    tek_matrix_multiply_alike(space, way_back, false, 1, side_of(a, 1), side_of(b, 1));
    tek_complex by_b = ways->loop ? tek_matrix_trace_product(space, difference, way_back) : 0;
    tek_matrix_multiply_alike(space, way_back, true, conj(z), side_of(b, 1), side_of(a, 1));
    if (ways->loop) {
        tek_complex by_a = tek_matrix_trace_product(space, difference, way_back) - by_b;
        ways->loop[2 * ways->piece] += by_b;
        ways->loop[2 * ways->piece + 1] -= conj(by_a) - excess_of_unit_trace(&space->shape, z);
    }
}

static void mul_monomial(tek_series c, tek_series a, const tek_monomial *m)
{
    tek_matrix_times_monomial(&c.ring->space, side_of(c, 0), side_of(a, 0), m);
    if (c.kind == TEK_GENERAL) {
        tek_monomial_times_matrix(&c.ring->space, side_of(c, 1), m->dagger, side_of(a, 1));
    }
}

/* [a, m]^dagger = -[a^dagger, m^dagger] */
static void add_commutator(tek_series sum, tek_series a, const tek_monomial *m)
{
    const tek_space *space = &sum.ring->space;
    tek_matrix_add_commutator(space, side_of(sum, 0), 1, side_of(a, 0), m);
    if (sum.kind == TEK_GENERAL) {
        tek_matrix_add_commutator(space, side_of(sum, 1), -1, side_of(a, 1), m->dagger);
    }
}

/* A thermal momentum has its eigenvalues within 2|s|. So every point gets the same degree. */
static void exponential(tek_series u, double time, tek_series h, double size)
{
    tek_taylor_exp(u, time, h, 2 * size * u.ring->radius, u.ring->exp_tolerance * fabs(time));
}

static void add_inner(tek_complex *samples, int piece, tek_complex factor, tek_series a,
                      tek_series b)
{
    const tek_space *space = &a.ring->space;
    tek_complex here = tek_matrix_trace_product(space, side_of(a, 0), side_of(b, 1));
    bool real = a.data == b.data && a.adjoint == b.adjoint;
    tek_complex there = real ? here : tek_matrix_trace_product(space, side_of(a, 1), side_of(b, 0));
    samples[2 * piece] += factor * here;
    samples[2 * piece + 1] += factor * conj(there);
}

static void add_trace(tek_complex *samples, int piece, double factor, tek_series h,
                      const tek_complex *m)
{
    tek_complex trace = factor * tek_matrix_inner(&h.ring->space, h.data, m);
    samples[2 * piece] += trace;
    samples[2 * piece + 1] += conj(trace);
}

/* One matrix stands for both points, so it is Hermitian by construction. */
static void to_algebra(tek_series h)
{
    tek_matrix_remove_trace(&h.ring->space, h.data);
}

/* Side 1 is the inverse of side 0. */
static void unit_determinant(tek_series u, tek_series unitary, tek_series hermitian)
{
    (void)hermitian;
    const tek_space *space = &u.ring->space;
    tek_complex root = cexp(tek_matrix_log_determinant(space, unitary.data) / space->shape.n);
    tek_matrix_combine(space, side_of(u, 0), 1, &(tek_matrix_term){1 / root, side_of(unitary, 0)});
    tek_matrix_combine(space, side_of(u, 1), 1, &(tek_matrix_term){root, side_of(unitary, 1)});
}

const tek_ring_operations tek_spectral_ring = {.prepare = prepare,
                                               .coefficients = coefficients,
                                               .constant_parts = tek_series_parts,
                                               .mix_linear = mix_linear,
                                               .combine = combine,
                                               .multiply = multiply,
                                               .two_ways = two_ways,
                                               .mul_monomial = mul_monomial,
                                               .add_commutator = add_commutator,
                                               .exp = exponential,
                                               .add_inner = add_inner,
                                               .add_trace = add_trace,
                                               .to_algebra = to_algebra,
                                               .unit_determinant = unit_determinant};
