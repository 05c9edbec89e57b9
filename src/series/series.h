/* Matrix-valued series in s = sqrt(lambda), in any ring. A tek_series is a handle, passed by
 * value. Every operation is collective over the ranks that share the series. */
#ifndef TEK_SERIES_SERIES_H
#define TEK_SERIES_SERIES_H

#include "series/handle.h"

/* A zero series, which lasts as long as the arena. */
tek_series tek_series_take(const tek_ring *ring, tek_series_kind kind, tek_arena *arena);

void tek_series_zero(tek_series a);
void tek_series_set_constant(tek_series a, const tek_monomial *constant);
void tek_series_add_identity(tek_series a, double factor);

/* a = keep a + factor s m, for a Hermitian series of that piece and a Hermitian matrix. */
void tek_series_mix_linear(tek_series a, int piece, double keep, double factor,
                           const tek_complex *m);

/* The sum of 1 to TEK_MAX_TERMS terms. It may be one of them, but not its adjoint.
 *   tek_series_sum(c, {1, a}, {-1, tek_adjoint(b)}); */
void tek_series_combine(tek_series sum, int count, const tek_term *terms);
#define tek_series_sum(sum, ...)                                                                   \
    tek_series_combine((sum), (int)(sizeof((tek_term[]){__VA_ARGS__}) / sizeof(tek_term)),         \
                       (tek_term[]){__VA_ARGS__})

/* c = factor a b, and c += factor a b. c is neither a nor b. */
void tek_series_mul(tek_series c, tek_complex factor, tek_series a, tek_series b);
void tek_series_add_mul(tek_series c, tek_complex factor, tek_series a, tek_series b);

/* Fills in the two ways round the rectangle with sides a and b. */
void tek_series_two_ways(const tek_two_ways *ways, tek_complex z, tek_series a, tek_series b);

/* c = a m. c is not a. */
void tek_series_mul_monomial(tek_series c, tek_series a, const tek_monomial *m);

/* sum += a m - m a */
void tek_series_add_commutator(tek_series sum, tek_series a, const tek_monomial *m);

/* u = exp(i time h), for a Hermitian h that vanishes at s = 0. The spectral ring takes h to be no
 * larger than a thermal momentum. */
void tek_series_exp(tek_series u, double time, tek_series h);

/* The same for an h of up to `size` times a thermal momentum, whose eigenvalues lie within 2|s|.
 * The cost in the spectral ring grows slowly with time * size. The other rings need no size. */
void tek_series_exp_sized(tek_series u, double time, tek_series h, double size);

/* ln v, for v = 1 at s = 0. Direct ring only. */
void tek_series_log(tek_series logarithm, tek_series v);

/* Adds this rank's share of factor Tr(a b^dagger) to the ring->samples numbers of a scalar series.
 * The shares of all pieces and all ranks add up to the trace. */
void tek_series_add_inner(tek_complex *samples, int piece, tek_complex factor, tek_series a,
                          tek_series b);

/* Likewise for factor Tr(h m), with a Hermitian series h and a constant Hermitian matrix m. */
void tek_series_add_trace(tek_complex *samples, int piece, double factor, tek_series h,
                          const tek_complex *m);

/* Makes a Hermitian series exactly Hermitian, traceless and zero at s = 0. */
void tek_series_to_algebra(tek_series h);

/* Takes a series that is nearly in SU(N) there, to second order in its distance. The other
 * two series, of the kinds they are named for, are overwritten. */
void tek_series_to_group(tek_series u, tek_series general, tek_series hermitian);

#endif
