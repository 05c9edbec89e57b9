#include "series/evaluate.h"

#include <math.h>
#include <string.h>

#include "series/cauchy.h"

void tek_matrix_function_take(tek_matrix_function *function, int count,
                              const tek_parameters *parameters, tek_arena *arena)
{
    const size_t entries = (size_t)parameters->n * (size_t)parameters->n;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        function->value[mu] = tek_arena_take(arena, entries, sizeof(tek_complex));
        function->inverse[mu] = tek_arena_take(arena, entries, sizeof(tek_complex));
    }
    tek_expansion_take(&function->expansion, count, parameters->order, arena);
}

static void add_up(const tek_ring *ring, tek_complex *numbers, int count)
{
    tek_sum_over(ring->space.grid, numbers, count);
    tek_sum_over(ring->block_ranks, numbers, count);
}

/* whole = the sum over this rank's parts, from `first` on, of factors[part] times that part. */
static void assemble(tek_complex *whole, tek_series a, int first, int count,
                     const tek_complex *factors)
{
    const tek_shape *shape = &a.ring->space.shape;
    memset(whole, 0, (size_t)shape->n * (size_t)shape->n * sizeof *whole);
    for (int part = 0; part < count; part++) {
        const tek_complex *local = tek_series_part(a, first + part);
        for (int j = 0; j < shape->columns.count; j++, local += shape->stride) {
            tek_complex *column = whole + tek_global_index(&shape->columns, j) * shape->n;
            for (int i = 0; i < shape->rows.count; i++) {
                const int row = shape->rows.ranks == 1 ? i : tek_global_index(&shape->rows, i);
                column[row] += tek_times(factors[part], local[i]);
            }
        }
    }
    add_up(a.ring, whole, shape->n * shape->n);
}

static void dagger(tek_complex *a, int n)
{
    for (int j = 0; j < n; j++) {
        for (int i = 0; i <= j; i++) {
            const tek_complex upper = a[i + j * n];
            a[i + j * n] = conj(a[j + i * n]);
            a[j + i * n] = conj(upper);
        }
    }
}

/* From s to conj(s), since U(conj s) = U^-1(s)^dagger. */
static void reflect(const tek_matrix_function *function, int n)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        for (int j = 0; j < n; j++) {
            for (int i = 0; i < n; i++) {
                const tek_complex value = function->value[mu][i + j * n];
                function->value[mu][i + j * n] = conj(function->inverse[mu][j + i * n]);
                function->inverse[mu][j + i * n] = conj(value);
            }
        }
    }
}

static bool is_caller(const tek_ring *ring)
{
    const tek_shape *shape = &ring->space.shape;
    return shape->rows.rank == 0 && shape->columns.rank == 0 &&
           (ring->block_ranks == MPI_COMM_NULL || ring->block == 0);
}

static void add_at_held_points(tek_complex *sums, int piece, double weight,
                               const tek_matrix_function *function, const tek_series *series)
{
    const tek_ring *ring = series->ring;
    const tek_expansion *expansion = &function->expansion;
    const bool is_pair = ring->operations == &tek_spectral_ring;
    const tek_complex one = 1;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        assemble(function->value[mu], series[mu], 0, 1, &one);
        assemble(function->inverse[mu], series[mu], is_pair ? 1 : 0, 1, &one);
        if (!is_pair) {
            dagger(function->inverse[mu], ring->space.shape.n);
        }
    }
    for (int side = 0; is_caller(ring) && side <= is_pair; side++) {
        if (side == 1) {
            reflect(function, ring->space.shape.n);
        }
        function->call(expansion->samples, function->context);
        for (int i = 0; i < expansion->count; i++) {
            sums[i * ring->samples + 2 * piece + side] +=
                weight * (expansion->samples[i] - expansion->at_zero[i]);
        }
    }
}

/* The largest |s| at which no order of a link is larger than a unitary matrix, or 2 if that is
 * less: a chain that has just started has hardly any high orders. */
static double tame_radius(const tek_series *series)
{
    const tek_ring *ring = series->ring;
    tek_complex squares[TEK_MAX_ORDER + 1] = {0};
    for (int mu = 0; mu < TEK_DIM; mu++) {
        for (int part = 0; part < tek_series_parts(series[mu]); part++) {
            const tek_complex *matrix = tek_series_part(series[mu], part);
            squares[tek_cauchy_order(ring, part)] += tek_matrix_inner(&ring->space, matrix, matrix);
        }
    }
    add_up(ring, squares, ring->order + 1);
    double radius = 2;
    for (int order = 1; order <= ring->order; order++) {
        const double norm = sqrt(creal(squares[order]) / (TEK_DIM * ring->space.shape.n));
        radius = norm > 0 ? fmin(radius, pow(norm, -1.0 / order)) : radius;
    }
    return radius;
}

typedef struct {
    const tek_matrix_function *function;
    const tek_series *series;
} application;

/* Every rank gets the results, so that all try the same circles. */
static void sample_at(tek_complex s, tek_complex *results, const void *context)
{
    const tek_matrix_function *function = ((const application *)context)->function;
    const tek_series *series = ((const application *)context)->series;
    const tek_ring *ring = series->ring;
    const int parts = tek_series_parts(*series);
    tek_complex powers[2][TEK_MAX_ORDER + 1];
    tek_complex power = 1;
    for (int part = 0, order = 0; part < parts; order++, power = tek_times(power, s)) {
        if (order == tek_cauchy_order(ring, part)) {
            powers[0][part] = power;
            powers[1][part++] = conj(power);
        }
    }
    for (int mu = 0; mu < TEK_DIM; mu++) {
        assemble(function->value[mu], series[mu], 0, parts, powers[0]);
        assemble(function->inverse[mu], series[mu], 0, parts, powers[1]);
        dagger(function->inverse[mu], ring->space.shape.n);
    }
    memset(results, 0, (size_t)function->expansion.count * sizeof *results);
    if (is_caller(ring)) {
        function->call(results, function->context);
    }
    add_up(ring, results, function->expansion.count);
}

void tek_add_matrix_function(tek_complex *sums, int piece, double weight,
                             const tek_matrix_function *function, const tek_series *series)
{
    const tek_ring *ring = series->ring;
    if (ring->operations != &tek_direct_ring) {
        add_at_held_points(sums, piece, weight, function, series);
        return;
    }
    const tek_expansion *expansion = &function->expansion;
    tek_expand(expansion, tame_radius(series), sample_at, &(application){function, series});
    for (int i = 0; is_caller(ring) && i < expansion->count * ring->samples; i++) {
        sums[i] += weight * expansion->coefficients[i];
    }
}
