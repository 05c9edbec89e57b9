#include "linalg/matrix.h"

#include <math.h>
#include <string.h>

#include "linalg/fortran.h"

enum { CONTEXT = 1 }; /* its place in a ScaLAPACK descriptor */
static const int first = 1;

static bool is_distributed(const tek_space *space)
{
    return space->grid != MPI_COMM_NULL;
}

void tek_space_create(tek_space *space, int n, const tek_topology *topology, tek_arena *arena)
{
    const tek_shape shape = tek_shape_of(n, topology);
    const int block = shape.rows.block;
    *space = (tek_space){.shape = shape,
                         .kernel = tek_kernel_in_use(),
                         .grid = MPI_COMM_NULL,
                         .descriptor = {1, -1, n, n, block, block, 0, 0, shape.stride}};
    space->spare = tek_matrix_take(space, 1, arena);
    space->pivots = tek_arena_take(arena, (size_t)shape.rows.count + (size_t)block, sizeof(int));
    if (shape.rows.ranks * shape.columns.ranks == 1) {
        space->workspace = tek_arena_take(arena, space->kernel->workspace(n), sizeof(double));
    } else if (!arena->count_only) {
        space->grid = topology->grid_ranks;
        int handle = Csys2blacs_handle(space->grid);
        space->descriptor[CONTEXT] = handle;
        Cblacs_gridinit(&space->descriptor[CONTEXT], "R", shape.rows.ranks, shape.columns.ranks);
        Cfree_blacs_system_handle(handle);
    }
}

void tek_space_destroy(tek_space *space)
{
    if (is_distributed(space)) {
        Cblacs_gridexit(space->descriptor[CONTEXT]);
    }
}

tek_complex *tek_matrix_take(const tek_space *space, int count, tek_arena *arena)
{
    return tek_arena_take(arena, (size_t)count * space->shape.size, sizeof(tek_complex));
}

/* NULL when another rank holds it. */
static inline tek_complex *entry_at(const tek_space *space, tek_complex *a, int row, int column)
{
    if (is_distributed(space)) {
        row = tek_local_index(&space->shape.rows, row);
        column = tek_local_index(&space->shape.columns, column);
    }
    return row < 0 || column < 0 ? NULL : a + row + column * space->shape.stride;
}

void tek_matrix_zero(const tek_space *space, tek_complex *a)
{
    memset(a, 0, space->shape.size * sizeof *a);
}

void tek_matrix_copy(const tek_space *space, tek_complex *copy, const tek_complex *a)
{
    memcpy(copy, a, space->shape.size * sizeof *a);
}

/* A complex number that the compiler moves in one piece. */
typedef double entry_pair __attribute__((vector_size(sizeof(tek_complex)), may_alias));

/* In strips of one cache line, so that each line is read once. */
static void local_dagger(const tek_shape *shape, tek_complex *dagger, const tek_complex *a)
{
    enum { LINE = 4 };
    const int n = shape->n, stride = shape->stride;
    const entry_pair conjugate = {1, -1};
    for (int strip = 0; strip < n; strip += LINE) {
        const entry_pair *from = (const entry_pair *)a + strip;
        entry_pair *to = (entry_pair *)dagger + strip * stride;
        const int count = n - strip < LINE ? n - strip : LINE;
        for (int j = 0; j < n; j++, from += stride) {
#pragma GCC unroll 4
            for (int i = 0; i < count; i++) {
                to[j + i * stride] = conjugate * from[i];
            }
        }
    }
}

void tek_matrix_dagger(const tek_space *space, tek_complex *dagger, const tek_complex *a)
{
    const int *n = &space->shape.n;
    const tek_complex one = 1;
    const tek_complex zero = 0;
    tek_profile_begin(space->profile, TEK_SUMS);
    if (is_distributed(space)) {
        pztranc_(n, n, &one, a, &first, &first, space->descriptor, &zero, dagger, &first, &first,
                 space->descriptor);
    } else {
        local_dagger(&space->shape, dagger, a);
    }
    tek_profile_end(space->profile, TEK_SUMS);
}

static inline void multiply(const tek_space *space, bool alike, tek_complex *c, bool add,
                            tek_complex factor, const tek_complex *a, const tek_complex *b)
{
    const int *n = &space->shape.n;
    tek_profile_begin(space->profile, TEK_PRODUCTS);
    if (is_distributed(space)) {
        const tek_complex keep = add ? 1 : 0;
        pzgemm_("N", "N", n, n, n, &factor, a, &first, &first, space->descriptor, b, &first, &first,
                space->descriptor, &keep, c, &first, &first, space->descriptor);
    } else {
        const tek_kernel *kernel = space->kernel;
        tek_product *product =
            alike && kernel->multiply_alike ? kernel->multiply_alike : kernel->multiply;
        product(*n, c, add, factor, a, b, space->workspace);
    }
    tek_profile_end(space->profile, TEK_PRODUCTS);
}

void tek_matrix_multiply(const tek_space *space, tek_complex *c, bool add, tek_complex factor,
                         const tek_complex *a, const tek_complex *b)
{
    multiply(space, a == b, c, add, factor, a, b);
}

void tek_matrix_multiply_alike(const tek_space *space, tek_complex *c, bool add, tek_complex factor,
                               const tek_complex *a, const tek_complex *b)
{
    multiply(space, true, c, add, factor, a, b);
}

void tek_matrix_combine(const tek_space *space, tek_complex *sum, int count,
                        const tek_matrix_term *terms)
{
    tek_profile_begin(space->profile, TEK_SUMS);
    space->kernel->combine(space->shape.size, sum, count, terms);
    tek_profile_end(space->profile, TEK_SUMS);
}

void tek_matrix_add_identity(const tek_space *space, tek_complex *a, tek_complex factor)
{
    for (int i = 0; i < space->shape.n; i++) {
        tek_complex *entry = entry_at(space, a, i, i);
        if (entry) {
            *entry += factor;
        }
    }
}

tek_complex tek_matrix_remove_trace(const tek_space *space, tek_complex *a)
{
    tek_complex trace = 0;
    for (int i = 0; i < space->shape.n; i++) {
        const tek_complex *entry = entry_at(space, a, i, i);
        trace += entry ? *entry : 0;
    }
    tek_sum_over(space->grid, &trace, 1);
    tek_matrix_add_identity(space, a, -trace / space->shape.n);
    return trace / space->shape.n;
}

tek_complex tek_matrix_inner(const tek_space *space, const tek_complex *a, const tek_complex *b)
{
    tek_profile_begin(space->profile, TEK_TRACES);
    tek_complex sum = space->kernel->inner(space->shape.size, a, b);
    tek_profile_end(space->profile, TEK_TRACES);
    return sum;
}

tek_complex tek_matrix_trace_product(const tek_space *space, const tek_complex *a,
                                     const tek_complex *b)
{
    if (is_distributed(space)) {
        tek_matrix_dagger(space, space->spare, b);
        return tek_matrix_inner(space, a, space->spare);
    }
    tek_profile_begin(space->profile, TEK_TRACES);
    tek_complex trace = space->kernel->trace_product(space->shape.n, a, b);
    tek_profile_end(space->profile, TEK_TRACES);
    return trace;
}

/* From the LU factors. A singular matrix gives an infinity, which the chain then reports. */
tek_complex tek_matrix_log_determinant(const tek_space *space, const tek_complex *a)
{
    const tek_shape *shape = &space->shape;
    tek_complex *factors = space->spare;
    int info = 0;
    tek_profile_begin(space->profile, TEK_DETERMINANTS);
    tek_matrix_copy(space, factors, a);
    if (is_distributed(space)) {
        pzgetrf_(&shape->n, &shape->n, factors, &first, &first, space->descriptor, space->pivots,
                 &info);
    } else {
        zgetrf_(&shape->n, &shape->n, factors, &shape->stride, space->pivots, &info);
    }
    tek_complex sum = 0;
    for (int i = 0; i < shape->n; i++) {
        const tek_complex *entry = entry_at(space, factors, i, i);
        if (entry) {
            bool swapped = space->pivots[tek_local_index(&shape->rows, i)] != i + 1;
            sum += __builtin_complex(log(cabs(*entry)), carg(swapped ? -*entry : *entry));
        }
    }
    tek_sum_over(space->grid, &sum, 1);
    tek_profile_end(space->profile, TEK_DETERMINANTS);
    return __builtin_complex(creal(sum), remainder(cimag(sum), 2 * M_PI));
}

void tek_matrix_set_monomial(const tek_space *space, tek_complex *a, const tek_monomial *m)
{
    tek_matrix_zero(space, a);
    for (int i = 0; i < space->shape.n; i++) {
        tek_complex *entry = entry_at(space, a, i, m->column[i]);
        if (entry) {
            *entry = m->entry[i];
        }
    }
}

/* One column of m a, from that of a. */
static void pick_rows(int n, tek_complex *picked, const tek_monomial *m, const tek_complex *column)
{
    for (int i = 0; i < n; i++) {
        picked[i] = tek_times(m->entry[i], column[m->column[i]]);
    }
}

/* On a grid the rows and columns that m picks lie on other ranks, so here and below PBLAS
 * multiplies by the full matrix. */
void tek_matrix_times_monomial(const tek_space *space, tek_complex *c, const tek_complex *a,
                               const tek_monomial *m)
{
    const tek_shape *shape = &space->shape;
    if (is_distributed(space)) {
        tek_matrix_set_monomial(space, space->spare, m);
        tek_matrix_multiply(space, c, false, 1, a, space->spare);
        return;
    }
    tek_profile_begin(space->profile, TEK_TWIST_PRODUCTS);
    for (int k = 0; k < shape->n; k++) {
        space->kernel->combine((size_t)shape->stride, c + m->column[k] * shape->stride, 1,
                               &(tek_matrix_term){m->entry[k], a + k * shape->stride});
    }
    tek_profile_end(space->profile, TEK_TWIST_PRODUCTS);
}

void tek_monomial_times_matrix(const tek_space *space, tek_complex *c, const tek_monomial *m,
                               const tek_complex *a)
{
    const tek_shape *shape = &space->shape;
    if (is_distributed(space)) {
        tek_matrix_set_monomial(space, space->spare, m);
        tek_matrix_multiply(space, c, false, 1, space->spare, a);
        return;
    }
    tek_profile_begin(space->profile, TEK_TWIST_PRODUCTS);
    for (int j = 0; j < shape->n; j++) {
        pick_rows(shape->n, c + j * shape->stride, m, a + j * shape->stride);
    }
    tek_profile_end(space->profile, TEK_TWIST_PRODUCTS);
}

void tek_matrix_add_commutator(const tek_space *space, tek_complex *sum, double factor,
                               const tek_complex *a, const tek_monomial *m)
{
    if (is_distributed(space)) {
        tek_matrix_set_monomial(space, space->spare, m);
        tek_matrix_multiply(space, sum, true, factor, a, space->spare);
        tek_matrix_multiply(space, sum, true, -factor, space->spare, a);
        return;
    }
    const tek_shape *shape = &space->shape;
    tek_profile_begin(space->profile, TEK_TWIST_PRODUCTS);
    for (int k = 0; k < shape->n; k++) {
        const int j = m->column[k];
        tek_complex *column = sum + j * shape->stride;
        tek_complex *picked = space->spare;
        pick_rows(shape->n, picked, m, a + j * shape->stride);
        const tek_matrix_term terms[] = {
            {1, column}, {factor * m->entry[k], a + k * shape->stride}, {-factor, picked}};
        space->kernel->combine((size_t)shape->stride, column, 3, terms);
    }
    tek_profile_end(space->profile, TEK_TWIST_PRODUCTS);
}
