/* The direct ring: a matrix per order, as in arXiv:1902.09847, whose Appendix A gives exp and ln.
 */
#include <assert.h>

#include "series/cauchy.h"

static void coefficients(const tek_ring *ring, double constant, const tek_complex *samples,
                         tek_complex *coefficient)
{
    coefficient[0] = constant;
    for (int order = 1; order <= ring->order; order++) {
        coefficient[order] = samples[order];
    }
}

static void mix_linear(tek_series a, int piece, double keep, double factor, const tek_complex *m)
{
    (void)piece;
    for (int part = 0; part < tek_series_parts(a); part++) {
        tek_complex *matrix = tek_series_part(a, part);
        const tek_matrix_term terms[] = {{keep, matrix}, {factor, m}};
        tek_matrix_combine(&a.ring->space, matrix, tek_cauchy_order(a.ring, part) == 1 ? 2 : 1,
                           terms);
    }
}

/* g = d_1 f (1 + d_2 f (1 + ...)), where f is taken without its order 0. The bracket that starts
 * with d_j is multiplied by f another j - 1 times, so its top j - 1 orders are not needed. */
static void horner(tek_series g, const tek_complex *d, tek_series f)
{
    const tek_ring *ring = g.ring;
    const tek_complex *argument = tek_cauchy_gather(f, 0);
    tek_series_zero(g);
    for (int j = ring->order; j >= 1; j--) {
        const tek_complex *inner = tek_cauchy_gather(g, 1);
        for (int part = tek_series_parts(g) - 1; part >= 0; part--) {
            int k = tek_cauchy_order(ring, part);
            if (k == 0 || k > ring->order - j + 1) {
                continue;
            }
            tek_complex *target = tek_series_part(g, part);
            const tek_matrix_term first = {d[j], tek_cauchy_coefficient(ring, argument, k)};
            tek_matrix_combine(&ring->space, target, 1, &first);
            for (int l = 1; l < k; l++) {
                tek_matrix_multiply(&ring->space, target, true, d[j],
                                    tek_cauchy_coefficient(ring, argument, k - l),
                                    tek_cauchy_coefficient(ring, inner, l));
            }
        }
    }
}

static void exponential(tek_series u, double time, tek_series h, double size)
{
    (void)size;
    tek_complex d[TEK_MAX_ORDER + 1];
    for (int j = 1; j <= u.ring->order; j++) {
        d[j] = __builtin_complex(0.0, time / j);
    }
    horner(u, d, h);
    tek_series_add_identity(u, 1);
}

void tek_series_log(tek_series logarithm, tek_series v)
{
    assert(v.ring->operations == &tek_direct_ring);
    tek_complex d[TEK_MAX_ORDER + 1] = {[1] = 1};
    for (int j = 2; j <= v.ring->order; j++) {
        d[j] = -(j - 1.0) / j;
    }
    horner(logarithm, d, v);
}

static void to_algebra(tek_series h)
{
    tek_cauchy_to_algebra(h);
    if (tek_cauchy_constant_parts(h)) {
        tek_matrix_zero(&h.ring->space, h.data);
    }
}

/* s d/ds ln det U = Tr(s U' U^dagger), which costs no matrix product. The series for ln would lose
 * every digit at high order. */
static void unit_determinant(tek_series u, tek_series unitary, tek_series hermitian)
{
    const tek_ring *ring = u.ring;
    const tek_space *space = &ring->space;
    tek_series slope = {.ring = ring, .data = hermitian.data, .kind = TEK_GENERAL};
    for (int part = 0; part < tek_series_parts(u); part++) {
        const tek_matrix_term term = {tek_cauchy_order(ring, part), tek_series_part(unitary, part)};
        tek_matrix_combine(space, tek_series_part(slope, part), 1, &term);
    }
    tek_complex log_slope[TEK_MAX_ORDER + 1] = {0};
    tek_series_add_inner(log_slope, 0, -1.0 / space->shape.n, slope, unitary);
    tek_sum_over(space->grid, log_slope, ring->samples);
    tek_sum_over(ring->block_ranks, log_slope, ring->samples);

    /* f = det^(-1/N) solves s f' = log_slope f. */
    tek_complex f[TEK_MAX_ORDER + 1] = {1};
    for (int k = 1; k <= ring->order; k++) {
        for (int j = 1; j <= k; j++) {
            f[k] += log_slope[j] * f[k - j] / k;
        }
    }
    const tek_complex *all = tek_cauchy_gather(unitary, 0);
    for (int part = 0; part < tek_series_parts(u); part++) {
        int k = tek_cauchy_order(ring, part);
        tek_complex *target = tek_series_part(u, part);
        tek_matrix_copy(space, target, tek_series_part(unitary, part));
        for (int j = 1; j <= k; j++) {
            const tek_matrix_term terms[] = {{1, target},
                                             {f[j], tek_cauchy_coefficient(ring, all, k - j)}};
            tek_matrix_combine(space, target, 2, terms);
        }
    }
}

const tek_ring_operations tek_direct_ring = {.prepare = tek_cauchy_prepare,
                                             .coefficients = coefficients,
                                             .constant_parts = tek_cauchy_constant_parts,
                                             .mix_linear = mix_linear,
                                             .combine = tek_cauchy_combine,
                                             .multiply = tek_cauchy_multiply,
                                             .two_ways = tek_cauchy_two_ways,
                                             .mul_monomial = tek_cauchy_mul_monomial,
                                             .add_commutator = tek_cauchy_add_commutator,
                                             .exp = exponential,
                                             .add_inner = tek_cauchy_add_inner,
                                             .add_trace = tek_cauchy_add_trace,
                                             .to_algebra = to_algebra,
                                             .unit_determinant = unit_determinant};
