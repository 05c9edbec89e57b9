#include "support/renormalon.h"

#include <math.h>

#include "limits/running.h"

typedef struct {
    double at[TEK_MAX_ELL + 1];
} series;

static const double x = 16 * M_PI * M_PI;

/* Like the real one, the renormalon sets in only at high orders. */
static double renormalon(int ell)
{
    return ell == 1 ? 0
                    : RENORMALON_STRENGTH * tek_renormalon_growth(ell) / (1 + pow(25.0 / ell, 12));
}

double renormalon_limit(int ell)
{
    return 0.125 * pow(0.36, ell - 1) * pow(ell, -2.5) + renormalon(ell);
}

double renormalon_f(int ell)
{
    return 0.125 * pow(0.25, ell - 1) / (ell * ell) + renormalon(ell);
}

static series product(const series *a, const series *b, int loops)
{
    series c = {{0}};
    for (int i = 0; i <= loops; i++) {
        for (int j = 0; i + j <= loops; j++) {
            c.at[i + j] += a->at[i] * b->at[j];
        }
    }
    return c;
}

static series plus(series a, double factor, const series *b)
{
    for (int l = 0; l <= TEK_MAX_ELL; l++) {
        a.at[l] += factor * b->at[l];
    }
    return a;
}

/* sum_j coefficients[j] coupling^j, by Horner's rule. */
static series polynomial(const double *coefficients, int degree, const series *coupling, int loops)
{
    series sum = {{0}};
    for (int j = degree; j >= 1; j--) {
        sum.at[0] += coefficients[j];
        sum = product(&sum, coupling, loops);
    }
    return sum;
}

static series derivative(series coupling, int loops)
{
    const double beta[] = {0, 0, 22 / (3 * x), 68 / (3 * x * x), -2 * 366.2 / (x * x * x)};
    return polynomial(beta, 4, &coupling, loops);
}

/* By the classical Runge-Kutta method. */
static series coupling_at(int n, int loops)
{
    enum { STEPS = 1500 };
    double h = 0.5 * log(n) / STEPS;
    series y = {{0, 1}};
    for (int step = 0; step < STEPS; step++) {
        series k1 = derivative(y, loops);
        series k2 = derivative(plus(y, h / 2, &k1), loops);
        series k3 = derivative(plus(y, h / 2, &k2), loops);
        series k4 = derivative(plus(y, h, &k3), loops);
        y = plus(plus(plus(plus(y, h / 6, &k1), h / 3, &k2), h / 3, &k3), h / 6, &k4);
    }
    return y;
}

void finite_size_series(double *term, const double *f, int loops, int n)
{
    series coupling = coupling_at(n, loops), lambda = {{0, 1}};
    series condensate = polynomial(f, loops, &coupling, loops);
    /* C = 1/(1 + u) is the geometric series in -u. */
    series minus_u =
        polynomial((double[]){0, -34 / (11 * x), 3 * 366.2 / (11 * x * x)}, 2, &lambda, loops);
    series sum = condensate;
    for (int power = 1; power <= loops; power++) {
        condensate = product(&condensate, &minus_u, loops);
        sum = plus(sum, 1, &condensate);
    }
    for (int ell = 1; ell <= loops; ell++) {
        term[ell] = sum.at[ell] / n / n;
    }
}

void renormalon_plaquette(double *w, int loops, int n)
{
    double f[TEK_MAX_ELL + 1] = {0};
    for (int ell = 2; ell <= loops; ell++) {
        f[ell] = renormalon_f(ell);
    }
    finite_size_series(w, f, loops, n);
    w[1] = renormalon_f(1) / n / n;
    for (int ell = 1; ell <= loops; ell++) {
        w[ell] = renormalon_limit(ell) - w[ell];
    }
}
