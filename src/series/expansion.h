/* The Taylor coefficients of analytic functions of s, from their values on circles around 0.
 *
 * A wide circle loses the fewest digits of the high orders, but it must hold no pole or cut, and
 * nobody knows where those are. The values tell: only around a singularity, or close to one, does
 * their Fourier series have terms of negative order. The circle shrinks until these are gone. */
#ifndef TEK_SERIES_EXPANSION_H
#define TEK_SERIES_EXPANSION_H

#include "base/arena.h"
#include "base/parameters.h"

typedef struct {
    int count, order;
    tek_complex *at_zero;      /* [count], for the caller to fill in */
    double *noise;             /* [count], likewise: the round-off of a value near s = 0 */
    tek_complex *coefficients; /* [count][order + 1] of f(s) - f(0) */
    tek_complex *samples;      /* [point][count] */
} tek_expansion;

/* It lasts as long as the arena. */
void tek_expansion_take(tek_expansion *expansion, int count, int order, tek_arena *arena);

typedef void tek_sampler(tek_complex s, tek_complex *values, const void *context);

/* Fills in the coefficients, from circles inside |s| = radius. Those that no circle gives to four
 * digits, or as exactly as the function is computed, are NaN. */
void tek_expand(const tek_expansion *expansion, double radius, tek_sampler *sample,
                const void *context);

#endif
