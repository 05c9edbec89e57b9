/* The unitary polar factor of a matrix, from products alone, so that it runs on the tuned kernels
 * and on a grid. tests/benchmarks/polar.c times it beside LAPACK's decompositions. */
#ifndef TEK_LINALG_POLAR_H
#define TEK_LINALG_POLAR_H

#include "linalg/matrix.h"

enum { TEK_POLAR_SCRATCH = 2 };

/* Replaces h by a unitary v for which v^dagger h is Hermitian, both to about 1e-9. That is the
 * polar factor, but for a singular value far above all others, whose sign may turn. Returns false
 * and leaves h worthless if it finds no such v, as for a singular h. Collective over the grid. */
bool tek_matrix_polar(const tek_space *space, tek_complex *h,
                      tek_complex *const scratch[TEK_POLAR_SCRATCH]);

#endif
