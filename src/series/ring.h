/* A ring is a way to hold a matrix-valued series in s = sqrt(lambda):
 *   direct    a matrix per order;
 *   spectral  the values at complex points, of which each conjugate pair is a piece of its own;
 *   real      the value at one real point, which is the non-perturbative model. */
#ifndef TEK_SERIES_RING_H
#define TEK_SERIES_RING_H

#include "linalg/matrix.h"

enum { TEK_EXP_SCRATCH = 6 };

typedef struct {
    const struct tek_ring_operations *operations;
    tek_space space;
    int order;

    /* The pieces of a chain, and those of them that this rank evolves. */
    int pieces, first_piece, local_pieces;

    /* The numbers that make up a scalar series, over all pieces. */
    int samples;

    /* The matrices of a general series that this rank holds, and of the other kinds. */
    int general_parts, other_parts;

    tek_complex *buffer[2]; /* operands of a product, where they must be gathered or transposed */
    tek_complex *powers;    /* TEK_EXP_SCRATCH matrices for a Taylor polynomial */

    /* Spectral and real. */
    double radius;
    int points;
    double exp_tolerance; /* per unit of time */
    tek_complex *weights; /* [order][pair] of the inverse transform */

    /* Direct and real. Orders are listed block by block, rising within each. */
    MPI_Comm block_ranks; /* MPI_COMM_NULL for a single block */
    MPI_Datatype matrix_type;
    int block;
    int order_at[TEK_MAX_ORDER + 1], place_of[TEK_MAX_ORDER + 1];
    int block_start[TEK_MAX_ORDER + 1], block_count[TEK_MAX_ORDER + 1];
} tek_ring;

/* Reads n, order, series, radius, points and lambda. Collective, unless the arena only counts. */
void tek_ring_create(tek_ring *ring, const tek_parameters *parameters, const tek_topology *topology,
                     tek_arena *arena);
void tek_ring_destroy(tek_ring *ring);

/* The order + 1 coefficients of constant + f, from the samples of a scalar series with f(0) = 0.
 * The real ring has one coefficient: the value. */
void tek_ring_coefficients(const tek_ring *ring, double constant, const tek_complex *samples,
                           tek_complex *coefficients);

#endif
