#include "series/taylor.h"

#include <math.h>

/* More squarings would mean a chain that has already diverged. */
enum { MOST_DEGREE = 6, MOST_SQUARINGS = 60 };

/* A polynomial in y = h^2 without its constant, as a sum of series that have been worked out. */
typedef struct {
    int count;
    tek_term terms[TEK_EXP_SCRATCH];
} even_part;

/* Number k, from 1 to TEK_EXP_SCRATCH. The first few hold y^k, and the last is for passing use. */
static tek_series scratch(const tek_ring *ring, int k)
{
    tek_complex *data = ring->powers + (size_t)(k - 1) * ring->space.shape.size;
    return (tek_series){.ring = ring, .data = data, .kind = TEK_HERMITIAN};
}

/* The least degree m in y for which degree 2m + 1 in h is enough, or more than MOST_DEGREE. */
static int degree_needed(double angle, double tolerance)
{
    int m = 1;
    double left_out = angle * angle * angle * angle / 24;
    while (m <= MOST_DEGREE && !(left_out < tolerance)) {
        m++;
        left_out *= angle * angle / ((2 * m + 1) * (2 * m + 2));
    }
    return m;
}

/* (Tr h^8)^(1/8) is above every eigenvalue, and the same for h and -h, as reversibility needs. */
static double norm_bound(tek_series fourth_power)
{
    tek_complex trace = 0;
    tek_series_add_inner(&trace, 0, 1, fourth_power, fourth_power);
    tek_sum_over(fourth_power.ring->space.grid, &trace, 1);
    return pow(creal(trace), 1.0 / 8);
}

/* The powers of y that a degree takes. Above 4, two more products give all the other terms. */
static int powers_needed(int m)
{
    return m <= 4 ? m : m - 3;
}

static void add_term(even_part *part, double factor, tek_series series)
{
    part->terms[part->count++] = (tek_term){factor, series};
}

/* The terms from y^4 to y^6 are y^3 times a sum of known powers (Paterson and Stockmeyer). */
static void add_degree_6(even_part *part, const double *c, tek_series top)
{
    const tek_ring *ring = top.ring;
    const tek_series rest = scratch(ring, TEK_EXP_SCRATCH);
    tek_series_sum(rest, {c[4], scratch(ring, 1)}, {c[5], scratch(ring, 2)},
                   {c[6], scratch(ring, 3)});
    tek_series_mul(top, 1, scratch(ring, 3), rest);
    add_term(part, 1, top);
}

/* The terms from y^3 to y^5 of both polynomials are sums of
 *   lower = y^2 (e_4 y^2 + e_3 y), where e = d - (d_5 / c_5) c has no y^5, and
 *   upper = y (a lower + b y^2). */
static void add_degree_5(const tek_ring *ring, even_part *cosine, const double *c,
                         even_part *quotient, const double *d)
{
    const tek_series y = scratch(ring, 1);
    const tek_series y2 = scratch(ring, 2);
    const tek_series lower = scratch(ring, 3);
    const tek_series upper = scratch(ring, 4);
    const tek_series rest = scratch(ring, TEK_EXP_SCRATCH);
    const double ratio = d[5] / c[5];
    const double e3 = d[3] - ratio * c[3];
    const double e4 = d[4] - ratio * c[4];
    const double a = c[5] / e4;
    const double of_lower = (c[4] - a * e3) / e4;
    tek_series_sum(rest, {e4, y2}, {e3, y});
    tek_series_mul(lower, 1, y2, rest);
    tek_series_sum(rest, {a, lower}, {c[3] - of_lower * e3, y2});
    tek_series_mul(upper, 1, y, rest);
    add_term(cosine, of_lower, lower);
    add_term(cosine, 1, upper);
    add_term(quotient, 1 + ratio * of_lower, lower);
    add_term(quotient, ratio, upper);
}

/* cos(t h) + i sin(t h), with cos = 1 + sum c_k y^k and sin / h = t + sum d_k y^k. Both are
 * Hermitian, so u and its adjoint share all products. */
static void polynomial(tek_series u, double time, tek_series h, int m)
{
    const tek_ring *ring = u.ring;
    double c[MOST_DEGREE + 1] = {1};
    double d[MOST_DEGREE + 1] = {time};
    for (int k = 1; k <= m; k++) {
        c[k] = c[k - 1] * (-time * time / ((2 * k - 1) * 2 * k));
        d[k] = c[k] * time / (2 * k + 1);
    }
    even_part cosine;
    even_part quotient;
    cosine.count = quotient.count = 0;
    for (int k = 1; k <= powers_needed(m); k++) {
        add_term(&cosine, c[k], scratch(ring, k));
        add_term(&quotient, d[k], scratch(ring, k));
    }
    if (m == 5) {
        add_degree_5(ring, &cosine, c, &quotient, d);
    } else if (m == 6) {
        add_degree_6(&cosine, c, scratch(ring, 4));
        add_degree_6(&quotient, d, scratch(ring, 5));
    }
    const tek_series sine_over_h = {.ring = ring, .data = u.data, .kind = TEK_HERMITIAN};
    const tek_series sine = scratch(ring, TEK_EXP_SCRATCH);
    tek_series_combine(sine_over_h, quotient.count, quotient.terms);
    tek_series_add_identity(sine_over_h, time);
    tek_series_mul(sine, 1, h, sine_over_h);
    cosine.terms[cosine.count] = (tek_term){I, sine};
    tek_series_combine(u, cosine.count + 1, cosine.terms);
    tek_series_add_identity(u, 1);
}

void tek_taylor_exp(tek_series u, double time, tek_series h, double norm, double tolerance)
{
    const tek_ring *ring = u.ring;
    int known = 1;
    tek_series_mul(scratch(ring, 1), 1, h, h);
    if (norm == 0) {
        tek_series_mul(scratch(ring, ++known), 1, scratch(ring, 1), scratch(ring, 1));
        norm = norm_bound(scratch(ring, 2));
    }
    int squarings = 0;
    int m = degree_needed(time * norm, tolerance);
    for (; m > MOST_DEGREE && squarings < MOST_SQUARINGS; squarings++) {
        time /= 2;
        tolerance /= 2;
        m = degree_needed(time * norm, tolerance);
    }
    m = m < MOST_DEGREE ? m : MOST_DEGREE;
    for (; known < powers_needed(m); known++) {
        tek_series_mul(scratch(ring, known + 1), 1, scratch(ring, known), scratch(ring, 1));
    }
    polynomial(u, time, h, m);

    tek_series root = {.ring = ring, .data = ring->powers, .kind = TEK_GENERAL};
    for (; squarings > 0; squarings--) {
        tek_series_sum(root, {1, u});
        tek_series_mul(u, 1, root, root);
    }
}
