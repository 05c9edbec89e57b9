#include "series/cauchy.h"

/* Order j of a product costs j + 1 matrix products. Dealing the orders from the top, to and fro,
 * evens out both that work and the memory. */
static int block_of(int order, int highest, int blocks)
{
    int turn = (highest - order) % (2 * blocks);
    return turn < blocks ? turn : 2 * blocks - 1 - turn;
}

void tek_cauchy_prepare(tek_ring *ring, const tek_parameters *parameters,
                        const tek_topology *topology, tek_arena *arena)
{
    (void)parameters;
    int blocks = topology->layout.order_blocks;
    int place = 0;
    for (int block = 0; block < blocks; block++) {
        ring->block_start[block] = place;
        for (int order = 0; order <= ring->order; order++) {
            if (block_of(order, ring->order, blocks) == block) {
                ring->order_at[place] = order;
                ring->place_of[order] = place++;
            }
        }
        ring->block_count[block] = place - ring->block_start[block];
    }
    ring->block = topology->block;
    ring->pieces = ring->local_pieces = 1;
    ring->samples = ring->order + 1;
    ring->general_parts = ring->other_parts = ring->block_count[ring->block];
    ring->buffer[0] = tek_matrix_take(&ring->space, ring->order + 1, arena);
    ring->buffer[1] = tek_matrix_take(&ring->space, ring->order + 1, arena);
    if (blocks > 1 && !arena->count_only) {
        /* Counting in matrices keeps the counts of a gather far below 2^31. */
        ring->block_ranks = topology->block_ranks;
        MPI_Type_contiguous(2 * (int)ring->space.shape.size, MPI_DOUBLE, &ring->matrix_type);
        MPI_Type_commit(&ring->matrix_type);
    }
}

const tek_complex *tek_cauchy_gather(tek_series a, int buffer)
{
    const tek_ring *ring = a.ring;
    if (ring->block_ranks == MPI_COMM_NULL && !a.adjoint) {
        return a.data;
    }
    for (int part = 0; part < ring->general_parts; part++) {
        size_t place = (size_t)ring->block_start[ring->block] + (size_t)part;
        tek_complex *copy = ring->buffer[buffer] + place * ring->space.shape.size;
        if (a.adjoint) {
            tek_matrix_dagger(&ring->space, copy, tek_series_part(a, part));
        } else {
            tek_matrix_copy(&ring->space, copy, tek_series_part(a, part));
        }
    }
    if (ring->block_ranks != MPI_COMM_NULL) {
        MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, ring->buffer[buffer], ring->block_count,
                       ring->block_start, ring->matrix_type, ring->block_ranks);
    }
    return ring->buffer[buffer];
}

int tek_cauchy_constant_parts(tek_series a)
{
    return tek_cauchy_order(a.ring, 0) == 0;
}

/* The adjoint terms are summed first, so that one transposition serves them all. */
void tek_cauchy_combine(tek_series sum, int count, const tek_term *terms)
{
    const tek_ring *ring = sum.ring;
    for (int part = 0; part < ring->general_parts; part++) {
        tek_matrix_term plain[TEK_MAX_TERMS];
        tek_matrix_term adjoint[TEK_MAX_TERMS];
        int plains = 0;
        int adjoints = 0;
        for (int i = 0; i < count; i++) {
            const tek_complex *matrix = tek_series_part(terms[i].series, part);
            if (terms[i].series.adjoint) {
                adjoint[adjoints++] = (tek_matrix_term){conj(terms[i].factor), matrix};
            } else {
                plain[plains++] = (tek_matrix_term){terms[i].factor, matrix};
            }
        }
        tek_complex *target = tek_series_part(sum, part);
        if (adjoints > 0) {
            tek_matrix_combine(&ring->space, ring->buffer[0], adjoints, adjoint);
            tek_matrix_dagger(&ring->space, plains > 0 ? ring->buffer[1] : target, ring->buffer[0]);
        }
        if (plains > 0) {
            if (adjoints > 0) {
                plain[plains++] = (tek_matrix_term){1, ring->buffer[1]};
            }
            tek_matrix_combine(&ring->space, target, plains, plain);
        }
    }
}

void tek_cauchy_multiply(tek_series c, bool add, tek_complex factor, tek_series a, tek_series b)
{
    const tek_ring *ring = c.ring;
    const tek_complex *left = tek_cauchy_gather(a, 0);
    const tek_complex *right = tek_cauchy_gather(b, 1);
    for (int part = 0; part < ring->general_parts; part++) {
        int order = tek_cauchy_order(ring, part);
        for (int j = 0; j <= order; j++) {
            tek_matrix_multiply(&ring->space, tek_series_part(c, part), add || j > 0, factor,
                                tek_cauchy_coefficient(ring, left, j),
                                tek_cauchy_coefficient(ring, right, order - j));
        }
    }
}

/* Here an adjoint is a transposition, which any kind of series allows, and even in place. */
void tek_cauchy_two_ways(const tek_two_ways *ways, tek_complex z, tek_series a, tek_series b)
{
    const tek_series difference = ways->difference;
    const tek_series second = ways->way_back;
    tek_series_mul(difference, 1, a, b);
    tek_series_mul(second, 1, b, a);
    tek_series_sum(difference, {z, difference}, {-1, second});
    if (ways->loop) {
        tek_series_add_inner(ways->loop, ways->piece, 1, difference, second);
    }
    tek_series_sum(ways->way_back, {1, tek_adjoint(difference)}, {2, tek_adjoint(second)});
}

/* One of this rank's orders of a. It may be in the first buffer. */
static const tek_complex *local_order(tek_series a, int part)
{
    if (!a.adjoint) {
        return tek_series_part(a, part);
    }
    tek_matrix_dagger(&a.ring->space, a.ring->buffer[0], tek_series_part(a, part));
    return a.ring->buffer[0];
}

void tek_cauchy_mul_monomial(tek_series c, tek_series a, const tek_monomial *m)
{
    for (int part = 0; part < c.ring->general_parts; part++) {
        tek_matrix_times_monomial(&c.ring->space, tek_series_part(c, part), local_order(a, part),
                                  m);
    }
}

void tek_cauchy_add_commutator(tek_series sum, tek_series a, const tek_monomial *m)
{
    for (int part = 0; part < sum.ring->general_parts; part++) {
        tek_matrix_add_commutator(&sum.ring->space, tek_series_part(sum, part), 1,
                                  local_order(a, part), m);
    }
}

void tek_cauchy_add_inner(tek_complex *samples, int piece, tek_complex factor, tek_series a,
                          tek_series b)
{
    (void)piece;
    const tek_ring *ring = a.ring;
    const tek_complex *left = tek_cauchy_gather(a, 0);
    const tek_complex *right = tek_cauchy_gather(b, 1);
    for (int part = 0; part < ring->general_parts; part++) {
        int order = tek_cauchy_order(ring, part);
        tek_complex sum = 0;
        for (int j = 0; j <= order; j++) {
            sum += tek_matrix_inner(&ring->space, tek_cauchy_coefficient(ring, left, j),
                                    tek_cauchy_coefficient(ring, right, order - j));
        }
        samples[order] += factor * sum;
    }
}

void tek_cauchy_add_trace(tek_complex *samples, int piece, double factor, tek_series h,
                          const tek_complex *m)
{
    (void)piece;
    for (int part = 0; part < h.ring->general_parts; part++) {
        samples[tek_cauchy_order(h.ring, part)] +=
            factor * tek_matrix_inner(&h.ring->space, tek_series_part(h, part), m);
    }
}

void tek_cauchy_to_algebra(tek_series h)
{
    const tek_ring *ring = h.ring;
    for (int part = 0; part < ring->general_parts; part++) {
        tek_complex *matrix = tek_series_part(h, part);
        const tek_matrix_term halves[] = {{0.5, matrix}, {0.5, ring->buffer[0]}};
        tek_matrix_dagger(&ring->space, ring->buffer[0], matrix);
        tek_matrix_combine(&ring->space, matrix, 2, halves);
        tek_matrix_remove_trace(&ring->space, matrix);
    }
}
