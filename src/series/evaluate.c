#include "series/evaluate.h"

#include <math.h>
#include <string.h>

#include "series/cauchy.h"
#include "series/fourier.h"

void tek_point_values_take(tek_point_values *values, int n, tek_arena *arena)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        values->value[mu] = tek_arena_take(arena, (size_t)n * (size_t)n, sizeof(tek_complex));
        values->inverse[mu] = tek_arena_take(arena, (size_t)n * (size_t)n, sizeof(tek_complex));
    }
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
static void reflect(const tek_point_values *values, int n)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        for (int j = 0; j < n; j++) {
            for (int i = 0; i < n; i++) {
                const tek_complex value = values->value[mu][i + j * n];
                values->value[mu][i + j * n] = conj(values->inverse[mu][j + i * n]);
                values->inverse[mu][j + i * n] = conj(value);
            }
        }
    }
}

static bool is_visitor(const tek_ring *ring)
{
    const tek_shape *shape = &ring->space.shape;
    return shape->rows.rank == 0 && shape->columns.rank == 0 &&
           (ring->block_ranks == MPI_COMM_NULL || ring->block == 0);
}

static void visit_held_points(const tek_series *series, int piece, const tek_point_values *values,
                              tek_point_visitor *visit, void *context)
{
    const tek_ring *ring = series->ring;
    const bool is_pair = ring->operations == &tek_spectral_ring;
    const tek_complex one = 1;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        assemble(values->value[mu], series[mu], 0, 1, &one);
        assemble(values->inverse[mu], series[mu], is_pair ? 1 : 0, 1, &one);
        if (!is_pair) {
            dagger(values->inverse[mu], ring->space.shape.n);
        }
    }
    for (int side = 0; is_visitor(ring) && side <= is_pair; side++) {
        tek_complex weights[TEK_MAX_POINTS] = {0};
        weights[2 * piece + side] = 1;
        if (side == 1) {
            reflect(values, ring->space.shape.n);
        }
        visit(weights, context);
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

/* So many points that the leak is some 1e-24, on a circle so wide that at most six digits of the
 * top order are lost to round-off. The direct ring's own products cost far more. */
static void visit_circle(const tek_series *series, const tek_point_values *values,
                         tek_point_visitor *visit, void *context)
{
    const tek_ring *ring = series->ring;
    const int parts = tek_series_parts(*series);
    const int points = 4 * ring->order + 32;
    const double radius = tame_radius(series) * pow(10, -24.0 / points);
    for (int point = 0; point < points; point++) {
        tek_complex powers[2][TEK_MAX_ORDER + 1];
        tek_complex weights[TEK_MAX_ORDER + 1];
        for (int order = 0; order <= ring->order; order++) {
            weights[order] = tek_spectral_weight(radius, points, point, order);
        }
        for (int part = 0; part < parts; part++) {
            powers[0][part] = 1 / (points * weights[tek_cauchy_order(ring, part)]);
            powers[1][part] = conj(powers[0][part]);
        }
        for (int mu = 0; mu < TEK_DIM; mu++) {
            assemble(values->value[mu], series[mu], 0, parts, powers[0]);
            assemble(values->inverse[mu], series[mu], 0, parts, powers[1]);
            dagger(values->inverse[mu], ring->space.shape.n);
        }
        if (is_visitor(ring)) {
            visit(weights, context);
        }
    }
}

void tek_visit_points(const tek_series *series, int piece, const tek_point_values *values,
                      tek_point_visitor *visit, void *context)
{
    if (series->ring->operations == &tek_direct_ring) {
        visit_circle(series, values, visit, context);
    } else {
        visit_held_points(series, piece, values, visit, context);
    }
}
