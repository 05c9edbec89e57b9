/* The arithmetic of series held as a matrix per order, with the orders dealt out to the blocks.
 * The direct ring is built on it, and so is the real ring, as the case of order 0. */
#ifndef TEK_SERIES_CAUCHY_H
#define TEK_SERIES_CAUCHY_H

#include "series/operations.h"
#include "series/series.h"

void tek_cauchy_prepare(tek_ring *ring, const tek_parameters *parameters,
                        const tek_topology *topology, tek_arena *arena);

/* The order that one of this rank's parts holds. They rise with the part. */
static inline int tek_cauchy_order(const tek_ring *ring, int part)
{
    return ring->order_at[ring->block_start[ring->block] + part];
}

/* Every order of a, to be read with tek_cauchy_coefficient(). It may use the ring's buffer of that
 * number, and else is a's own memory. */
const tek_complex *tek_cauchy_gather(tek_series a, int buffer);

static inline const tek_complex *tek_cauchy_coefficient(const tek_ring *ring,
                                                        const tek_complex *gathered, int order)
{
    return gathered + (size_t)ring->place_of[order] * ring->space.shape.size;
}

int tek_cauchy_constant_parts(tek_series a);
void tek_cauchy_combine(tek_series sum, int count, const tek_term *terms);
void tek_cauchy_multiply(tek_series c, bool add, tek_complex factor, tek_series a, tek_series b);
void tek_cauchy_two_ways(const tek_two_ways *ways, tek_complex z, tek_series a, tek_series b);
void tek_cauchy_mul_monomial(tek_series c, tek_series a, const tek_monomial *m);
void tek_cauchy_add_commutator(tek_series sum, tek_series a, const tek_monomial *m);
void tek_cauchy_add_inner(tek_complex *samples, int piece, tek_complex factor, tek_series a,
                          tek_series b);
void tek_cauchy_add_trace(tek_complex *samples, int piece, double factor, tek_series h,
                          const tek_complex *m);

/* Makes every order Hermitian and traceless. */
void tek_cauchy_to_algebra(tek_series h);

#endif
