/* Newton and Schulz's step x <- x (3 - x^dagger x) / 2 keeps the singular vectors, and takes each
 * singular value towards 1. Each step is scaled to do that best for the range in which the singular
 * values lie, as by Chen and Chow, and the range is followed from step to step. */
#include "linalg/polar.h"

#include <math.h>

/* A singular value below the range grows by half in each step. */
enum { MOST_STEPS = 60 };

/* Of x^dagger x from 1, as an rms over the eigenvalues. One more step squares it. */
static const double last_distance = 3e-5;

/* Of the eigenvalues of a Hermitian matrix. */
typedef struct {
    double mean, spread;
} moments;

/* Takes the mean out of the matrix. */
static moments centre(const tek_space *space, tek_complex *hermitian)
{
    const double mean = creal(tek_matrix_remove_trace(space, hermitian));
    tek_complex square = tek_matrix_inner(space, hermitian, hermitian);
    tek_sum_over(space->grid, &square, 1);
    return (moments){mean, sqrt(creal(square) / space->shape.n)};
}

typedef struct {
    double low, high;
} range;

/* This suits the staples from strong coupling to weak. A wrong guess only costs steps. */
static range likely_singular_values(moments squares)
{
    const double high = sqrt(squares.mean + 2.6 * squares.spread);
    const double low = sqrt(squares.mean) * (1 - 1.1 * squares.spread / squares.mean);
    return (range){fmax(low, 0.02 * high), high};
}

/* x (linear - cubic x^2) */
typedef struct {
    double linear, cubic;
} step;

/* It takes both ends to the same value, as far below 1 as its peak is above. */
static step best_step(range *values)
{
    const double low = values->low, high = values->high;
    const double peak_at = sqrt((low * low + low * high + high * high) / 3);
    const double end = low / peak_at * (3 - pow(low / peak_at, 2)) / 2;
    const double peak = 2 / (1 + end);
    *values = (range){peak * end, peak};
    return (step){1.5 * peak / peak_at, 0.5 * peak / pow(peak_at, 3)};
}

bool tek_matrix_polar(const tek_space *space, tek_complex *h,
                      tek_complex *const scratch[TEK_POLAR_SCRATCH])
{
    tek_complex *x = h, *next = scratch[0], *square = scratch[1];
    range values = {0};
    for (int done = 0; done < MOST_STEPS; done++) {
        tek_matrix_dagger(space, next, x);
        tek_matrix_multiply_alike(space, square, false, 1, next, x);
        const moments squares = centre(space, square);
        if (!(squares.mean > 0 && isfinite(squares.spread))) {
            return false;
        }
        const bool is_last = hypot(squares.mean - 1, squares.spread) < last_distance;
        values = is_last ? (range){1, 1} : done == 0 ? likely_singular_values(squares) : values;
        const step best = best_step(&values);
        tek_matrix_add_identity(space, square, squares.mean - best.linear / best.cubic);
        /* Only h itself may be of any size. */
        (done == 0 ? tek_matrix_multiply : tek_matrix_multiply_alike)(space, next, false,
                                                                      -best.cubic, x, square);
        tek_complex *const used = x;
        x = next;
        next = used;
        if (is_last) {
            if (x != h) {
                tek_matrix_copy(space, h, x);
            }
            return true;
        }
    }
    return false;
}
