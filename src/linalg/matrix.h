/* N x N complex matrices, on one rank or spread over a ScaLAPACK grid. A matrix is a pointer to
 * this rank's entries, and its space says how they lie. Operations are collective over the grid. */
#ifndef TEK_LINALG_MATRIX_H
#define TEK_LINALG_MATRIX_H

#include "base/arena.h"
#include "linalg/kernel.h"
#include "linalg/profile.h"
#include "linalg/shape.h"

/* A matrix with one entry in each row and column. Every rank has all of it. */
typedef struct tek_monomial {
    int *column;        /* by row */
    tek_complex *entry; /* by row */
    const struct tek_monomial *dagger;
} tek_monomial;

typedef struct {
    tek_shape shape;
    const tek_kernel *kernel;
    tek_profile *profile;
    MPI_Comm grid;     /* MPI_COMM_NULL unless distributed */
    int descriptor[9]; /* ScaLAPACK's */
    double *workspace;
    tek_complex *spare;
    int *pivots;
} tek_space;

/* Collective, unless the arena only counts. */
void tek_space_create(tek_space *space, int n, const tek_topology *topology, tek_arena *arena);
void tek_space_destroy(tek_space *space);

/* `count` zero matrices, shape.size entries apart. */
tek_complex *tek_matrix_take(const tek_space *space, int count, tek_arena *arena);

void tek_matrix_zero(const tek_space *space, tek_complex *a);
void tek_matrix_copy(const tek_space *space, tek_complex *copy, const tek_complex *a);

/* `dagger` is not a. */
void tek_matrix_dagger(const tek_space *space, tek_complex *dagger, const tek_complex *a);

/* c = factor a b, or c += factor a b. c is neither a nor b. */
void tek_matrix_multiply(const tek_space *space, tek_complex *c, bool add, tek_complex factor,
                         const tek_complex *a, const tek_complex *b);

/* The same, and a little quicker, for an a and b of about the same norm, such as two links. */
void tek_matrix_multiply_alike(const tek_space *space, tek_complex *c, bool add, tek_complex factor,
                               const tek_complex *a, const tek_complex *b);

/* The sum of 1 to TEK_MAX_TERMS terms, of which it may be one. */
void tek_matrix_combine(const tek_space *space, tek_complex *sum, int count,
                        const tek_matrix_term *terms);

void tek_matrix_add_identity(const tek_space *space, tek_complex *a, tek_complex factor);

/* Returns Tr a / N, which it has taken from the diagonal. */
tek_complex tek_matrix_remove_trace(const tek_space *space, tek_complex *a);

/* This rank's share of Tr(a b), and of Tr(a b^dagger). The shares of a grid add up to the trace. */
tek_complex tek_matrix_trace_product(const tek_space *space, const tek_complex *a,
                                     const tek_complex *b);
tek_complex tek_matrix_inner(const tek_space *space, const tek_complex *a, const tek_complex *b);

/* ln det a, with its imaginary part between -pi and pi. */
tek_complex tek_matrix_log_determinant(const tek_space *space, const tek_complex *a);

void tek_matrix_set_monomial(const tek_space *space, tek_complex *a, const tek_monomial *m);

/* c = a m, and c = m a. c is not a. */
void tek_matrix_times_monomial(const tek_space *space, tek_complex *c, const tek_complex *a,
                               const tek_monomial *m);
void tek_monomial_times_matrix(const tek_space *space, tek_complex *c, const tek_monomial *m,
                               const tek_complex *a);

/* sum += factor (a m - m a) */
void tek_matrix_add_commutator(const tek_space *space, tek_complex *sum, double factor,
                               const tek_complex *a, const tek_monomial *m);

#endif
