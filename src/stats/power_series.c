#include "stats/power_series.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_poly.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

static double times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

double tek_add_cleanly(double a, double b)
{
    return fabs(a + b) < 1e-13 * fabs(a) ? 0 : a + b;
}

void tek_multiply_series(const double *a, const double *b, int count, double *product)
{
    for (int n = 0; n < count; n++) {
        product[n] = 0;
        for (int k = 0; k <= n; k++) {
            product[n] = tek_add_cleanly(product[n], times(a[k], b[n - k]));
        }
    }
}

void tek_divide_series(const double *a, const double *b, int count, double *quotient)
{
    for (int n = 0; n < count; n++) {
        double rest = a[n];
        for (int k = 1; k <= n; k++) {
            rest = tek_add_cleanly(rest, -times(b[k], quotient[n - k]));
        }
        quotient[n] = rest / b[0];
    }
}

/* Each of the next three solves the function's differential equation order by order: a y' = a'. */
void tek_log_of_series(const double *a, int count, double *logarithm)
{
    for (int n = 0; n < count; n++) {
        double rest = a[n];
        for (int k = 1; k < n; k++) {
            rest = tek_add_cleanly(rest, -k * times(logarithm[k], a[n - k]) / n);
        }
        logarithm[n] = n == 0 ? log(a[0]) : a[0] > 0 ? rest / a[0] : (double)NAN;
    }
}

/* y' = a' y. */
void tek_exp_of_series(const double *a, int count, double *exponential)
{
    for (int n = 0; n < count; n++) {
        exponential[n] = n == 0 ? exp(a[0]) : 0;
        for (int k = 1; k <= n; k++) {
            exponential[n] =
                tek_add_cleanly(exponential[n], k * times(a[k], exponential[n - k]) / n);
        }
    }
}

/* a y' = p a' y. */
void tek_power_of_series(const double *a, double exponent, int count, double *power)
{
    for (int n = 0; n < count; n++) {
        double sum = 0;
        for (int k = 1; k <= n; k++) {
            sum = tek_add_cleanly(sum, (k * exponent - (n - k)) * times(a[k], power[n - k]));
        }
        power[n] = n == 0 ? pow(a[0], exponent) : sum / (n * a[0]);
    }
}

/* The lowest term that is left of f gives the coefficient of the next power of x. */
void tek_reexpand_series(const double *f, const double *x, int count, double *in_x)
{
    double power[TEK_MOST_TERMS] = {1}, next[TEK_MOST_TERMS];
    memcpy(in_x, f, (size_t)count * sizeof *f);
    for (int k = 1; k < count; k++) {
        tek_multiply_series(power, x, count, next);
        memcpy(power, next, (size_t)count * sizeof *power);
        in_x[k] /= power[k];
        for (int n = k + 1; n < count; n++) {
            in_x[n] = tek_add_cleanly(in_x[n], -times(in_x[k], power[n]));
        }
    }
}

/* The denominator q, with q[0] = 1, makes the orders m + 1 to m + n of c q vanish. Returns false if
 * that does not determine it. */
static bool find_denominator(const double *c, int m, size_t n, double *q)
{
    double entries[TEK_MOST_TERMS * TEK_MOST_TERMS / 4];
    size_t order[TEK_MOST_TERMS];
    memset(q, 0, TEK_MOST_TERMS * sizeof *q);
    q[0] = 1;
    if (n == 0) {
        return true;
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(entries, n, n);
    gsl_vector_view unknowns = gsl_vector_view_array(q + 1, n);
    gsl_permutation permutation = {n, order};
    for (int i = 0; i < (int)n; i++) {
        q[i + 1] = -c[m + i + 1];
        for (int j = 0; j < (int)n; j++) {
            entries[i * (int)n + j] = c[m + i - j];
        }
    }
    int sign;
    gsl_linalg_LU_decomp(&matrix.matrix, &permutation, &sign);
    return gsl_linalg_LU_sgndet(&matrix.matrix, sign) != 0 &&
           !gsl_linalg_LU_svx(&matrix.matrix, &permutation, &unknowns.vector);
}

/* A polynomial, or a ratio of lower degrees, leaves q open. The lower ratio is then the
 * approximant, if it has all the terms. */
static bool find_ratio(const double *c, int m, int n, double *p, double *q)
{
    int less = 0;
    while (!find_denominator(c, m - less, (size_t)(n - less), q)) {
        less++;
    }
    tek_multiply_series(c, q, m + n + 1, p);
    for (int k = m + n - 2 * less + 1; k <= m + n; k++) {
        if (p[k] != 0) {
            return false;
        }
    }
    return true;
}

/* Works in units of x, where the terms are of like size. */
double tek_pade(const double *series, int m, int n, double x, double *poles)
{
    double c[TEK_MOST_TERMS] = {0}, q[TEK_MOST_TERMS] = {0}, p[TEK_MOST_TERMS];
    for (int k = 0; k <= m + n; k++) {
        c[k] = series[k] * pow(x, k);
    }
    const double value = find_ratio(c, m, n, p, q)
                             ? gsl_poly_eval(p, m + 1, 1) / gsl_poly_eval(q, n + 1, 1)
                             : (double)NAN;
    if (!poles) {
        return value;
    }
    int degree = isfinite(value) ? n : 0;
    while (degree > 0 && q[degree] == 0) {
        degree--;
    }
    gsl_poly_complex_workspace *work =
        degree > 0 ? gsl_poly_complex_workspace_alloc((size_t)degree + 1) : NULL;
    const int found =
        work && !gsl_poly_complex_solve(q, (size_t)degree + 1, work, poles) ? degree : 0;
    gsl_poly_complex_workspace_free(work);
    for (int i = 0; i < 2 * n; i++) {
        poles[i] = i < 2 * found ? poles[i] * x : (double)NAN;
    }
    return value;
}
