/* What each ring supplies. series.h has the contracts. */
#ifndef TEK_SERIES_OPERATIONS_H
#define TEK_SERIES_OPERATIONS_H

#include "series/handle.h"

typedef struct tek_ring_operations {
    /* Fills in the ring beyond `operations`, `space` and `order`. */
    void (*prepare)(tek_ring *ring, const tek_parameters *parameters, const tek_topology *topology,
                    tek_arena *arena);
    void (*coefficients)(const tek_ring *ring, double constant, const tek_complex *samples,
                         tek_complex *coefficients);

    /* How many of a's first parts a constant enters: as itself, and then as its dagger. */
    int (*constant_parts)(tek_series a);

    void (*mix_linear)(tek_series a, int piece, double keep, double factor, const tek_complex *m);
    void (*combine)(tek_series sum, int count, const tek_term *terms);
    void (*multiply)(tek_series c, bool add, tek_complex factor, tek_series a, tek_series b);
    void (*two_ways)(const tek_two_ways *ways, tek_complex z, tek_series a, tek_series b);
    void (*mul_monomial)(tek_series c, tek_series a, const tek_monomial *m);
    void (*add_commutator)(tek_series sum, tek_series a, const tek_monomial *m);
    void (*exp)(tek_series u, double time, tek_series h, double size);
    void (*add_inner)(tek_complex *samples, int piece, tek_complex factor, tek_series a,
                      tek_series b);
    void (*add_trace)(tek_complex *samples, int piece, double factor, tek_series h,
                      const tek_complex *m);
    void (*to_algebra)(tek_series h);

    /* u = unitary / (det unitary)^(1/N). `hermitian` is overwritten. */
    void (*unit_determinant)(tek_series u, tek_series unitary, tek_series hermitian);
} tek_ring_operations;

extern const tek_ring_operations tek_direct_ring, tek_spectral_ring, tek_real_ring;

#endif
