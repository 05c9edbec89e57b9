/* A function of plain matrices, applied to unitary series. If it is analytic, its values at complex
 * s fix every coefficient. The spectral and the real ring hold such values already; the direct
 * ring's series are summed at points on circles. */
#ifndef TEK_SERIES_EVALUATE_H
#define TEK_SERIES_EVALUATE_H

#include "series/expansion.h"
#include "series/series.h"

typedef struct {
    /* Its arguments: whole N x N matrices, column-major and without padding, on every rank. */
    tek_complex *value[TEK_DIM], *inverse[TEK_DIM];
    void (*call)(tek_complex *results, const void *context);
    const void *context;
    tek_expansion expansion; /* with the number of results, and those at s = 0 */
} tek_matrix_function;

/* Sets all but `call` and `context`. It lasts as long as the arena. */
void tek_matrix_function_take(tek_matrix_function *function, int count,
                              const tek_parameters *parameters, tek_arena *arena);

/* Adds weight (f - f(0)) on one piece of TEK_DIM series to the scalar series sums[count][samples],
 * on one of the ranks that share the piece. What the direct ring cannot find is NaN. Collective
 * over those ranks. */
void tek_add_matrix_function(tek_complex *sums, int piece, double weight,
                             const tek_matrix_function *function, const tek_series *series);

#endif
