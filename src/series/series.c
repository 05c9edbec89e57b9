#include "series/series.h"

#include "series/operations.h"

void tek_ring_create(tek_ring *ring, const tek_parameters *parameters, const tek_topology *topology,
                     tek_arena *arena)
{
    static const tek_ring_operations *const operations[] = {[TEK_DIRECT] = &tek_direct_ring,
                                                            [TEK_SPECTRAL] = &tek_spectral_ring,
                                                            [TEK_REAL] = &tek_real_ring};
    *ring = (tek_ring){.operations = operations[parameters->series],
                       .order = parameters->order,
                       .block_ranks = MPI_COMM_NULL};
    tek_space_create(&ring->space, parameters->n, topology, arena);
    ring->operations->prepare(ring, parameters, topology, arena);
}

void tek_ring_destroy(tek_ring *ring)
{
    if (ring->block_ranks != MPI_COMM_NULL) {
        MPI_Type_free(&ring->matrix_type);
    }
    tek_space_destroy(&ring->space);
}

void tek_ring_coefficients(const tek_ring *ring, double constant, const tek_complex *samples,
                           tek_complex *coefficients)
{
    ring->operations->coefficients(ring, constant, samples, coefficients);
}

tek_series tek_series_take(const tek_ring *ring, tek_series_kind kind, tek_arena *arena)
{
    tek_series a = {.ring = ring, .kind = kind};
    a.data = tek_matrix_take(&ring->space, tek_series_parts(a), arena);
    return a;
}

void tek_series_zero(tek_series a)
{
    for (int part = 0; part < tek_series_parts(a); part++) {
        tek_matrix_zero(&a.ring->space, tek_series_part(a, part));
    }
}

void tek_series_set_constant(tek_series a, const tek_monomial *constant)
{
    tek_series_zero(a);
    for (int part = 0; part < a.ring->operations->constant_parts(a); part++) {
        tek_matrix_set_monomial(&a.ring->space, tek_series_part(a, part),
                                part == 0 ? constant : constant->dagger);
    }
}

void tek_series_add_identity(tek_series a, double factor)
{
    for (int part = 0; part < a.ring->operations->constant_parts(a); part++) {
        tek_matrix_add_identity(&a.ring->space, tek_series_part(a, part), factor);
    }
}

void tek_series_mix_linear(tek_series a, int piece, double keep, double factor,
                           const tek_complex *m)
{
    a.ring->operations->mix_linear(a, piece, keep, factor, m);
}

void tek_series_combine(tek_series sum, int count, const tek_term *terms)
{
    sum.ring->operations->combine(sum, count, terms);
}

void tek_series_mul(tek_series c, tek_complex factor, tek_series a, tek_series b)
{
    c.ring->operations->multiply(c, false, factor, a, b);
}

void tek_series_add_mul(tek_series c, tek_complex factor, tek_series a, tek_series b)
{
    c.ring->operations->multiply(c, true, factor, a, b);
}

void tek_series_two_ways(const tek_two_ways *ways, tek_complex z, tek_series a, tek_series b)
{
    a.ring->operations->two_ways(ways, z, a, b);
}

void tek_series_mul_monomial(tek_series c, tek_series a, const tek_monomial *m)
{
    c.ring->operations->mul_monomial(c, a, m);
}

void tek_series_add_commutator(tek_series sum, tek_series a, const tek_monomial *m)
{
    sum.ring->operations->add_commutator(sum, a, m);
}

void tek_series_exp(tek_series u, double time, tek_series h)
{
    tek_series_exp_sized(u, time, h, 1);
}

void tek_series_exp_sized(tek_series u, double time, tek_series h, double size)
{
    u.ring->operations->exp(u, time, h, size);
}

void tek_series_add_inner(tek_complex *samples, int piece, tek_complex factor, tek_series a,
                          tek_series b)
{
    a.ring->operations->add_inner(samples, piece, factor, a, b);
}

void tek_series_add_trace(tek_complex *samples, int piece, double factor, tek_series h,
                          const tek_complex *m)
{
    h.ring->operations->add_trace(samples, piece, factor, h, m);
}

void tek_series_to_algebra(tek_series h)
{
    h.ring->operations->to_algebra(h);
}

/* One Newton step towards the unitary factor, U (3 - U^dagger U) / 2, and then the determinant. */
void tek_series_to_group(tek_series u, tek_series general, tek_series hermitian)
{
    tek_series_mul(hermitian, -0.5, tek_adjoint(u), u);
    tek_series_add_identity(hermitian, 1.5);
    tek_series_mul(general, 1, u, hermitian);
    u.ring->operations->unit_determinant(u, general, hermitian);
}
