/* A function of plain matrices, applied to unitary series. If it is analytic, its values at complex
 * s fix every coefficient. The spectral and the real ring hold such values already; the direct
 * ring's series are summed at points on a circle. */
#ifndef TEK_SERIES_EVALUATE_H
#define TEK_SERIES_EVALUATE_H

#include "series/series.h"

/* Whole N x N matrices, column-major and without padding, on every rank. */
typedef struct {
    tek_complex *value[TEK_DIM], *inverse[TEK_DIM];
} tek_point_values;

/* A scalar series gets weights[i] f added to its sample i, where f is its value at this point less
 * that at s = 0. */
typedef void tek_point_visitor(const tek_complex *weights, void *context);

/* They last as long as the arena. */
void tek_point_values_take(tek_point_values *values, int n, tek_arena *arena);

/* Fills `values` from one piece of TEK_DIM series, point after point, and has one of the ranks that
 * share the piece visit each. Collective over those ranks. */
void tek_visit_points(const tek_series *series, int piece, const tek_point_values *values,
                      tek_point_visitor *visit, void *context);

#endif
