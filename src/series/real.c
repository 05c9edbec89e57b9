/* The real ring: one matrix, the value at s = sqrt(lambda). */
#include <float.h>
#include <math.h>

#include "series/cauchy.h"
#include "series/taylor.h"

static void prepare(tek_ring *ring, const tek_parameters *parameters, const tek_topology *topology,
                    tek_arena *arena)
{
    tek_cauchy_prepare(ring, parameters, topology, arena);
    ring->radius = sqrt(parameters->lambda);
    ring->powers = tek_matrix_take(&ring->space, TEK_EXP_SCRATCH, arena);
}

static void coefficients(const tek_ring *ring, double constant, const tek_complex *samples,
                         tek_complex *coefficient)
{
    (void)ring;
    coefficient[0] = constant + samples[0];
}

static void mix_linear(tek_series a, int piece, double keep, double factor, const tek_complex *m)
{
    (void)piece;
    const tek_matrix_term terms[] = {{keep, a.data}, {factor * a.ring->radius, m}};
    tek_matrix_combine(&a.ring->space, a.data, 2, terms);
}

/* To round-off, or the Metropolis test would not be exact. */
static void exponential(tek_series u, double time, tek_series h, double size)
{
    (void)size;
    tek_taylor_exp(u, time, h, 0, DBL_EPSILON);
}

static void unit_determinant(tek_series u, tek_series unitary, tek_series hermitian)
{
    (void)hermitian;
    const tek_space *space = &u.ring->space;
    tek_complex log_determinant = tek_matrix_log_determinant(space, unitary.data);
    tek_series_sum(u, {cexp(-log_determinant / space->shape.n), unitary});
}

const tek_ring_operations tek_real_ring = {.prepare = prepare,
                                           .coefficients = coefficients,
                                           .constant_parts = tek_cauchy_constant_parts,
                                           .mix_linear = mix_linear,
                                           .combine = tek_cauchy_combine,
                                           .multiply = tek_cauchy_multiply,
                                           .two_ways = tek_cauchy_two_ways,
                                           .mul_monomial = tek_cauchy_mul_monomial,
                                           .add_commutator = tek_cauchy_add_commutator,
                                           .exp = exponential,
                                           .add_inner = tek_cauchy_add_inner,
                                           .add_trace = tek_cauchy_add_trace,
                                           .to_algebra = tek_cauchy_to_algebra,
                                           .unit_determinant = unit_determinant};
