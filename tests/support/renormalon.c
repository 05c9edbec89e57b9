#include "support/renormalon.h"

#include <math.h>

#include "chain/bias.h"
#include "limits/running_coupling.h"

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

/* b2 is in units of 1/x^3. */
static series derivative(series coupling, double b2, int loops)
{
    const double beta[] = {0, 0, 22 / (3 * x), 68 / (3 * x * x), 2 * b2 / (x * x * x)};
    return polynomial(beta, 4, &coupling, loops);
}

/* By the classical Runge-Kutta method. */
static series run(series y, double log_size, double b2, int loops)
{
    enum { STEPS = 1500 };
    double h = log_size / STEPS;
    for (int step = 0; step < STEPS; step++) {
        series k1 = derivative(y, b2, loops);
        series k2 = derivative(plus(y, h / 2, &k1), b2, loops);
        series k3 = derivative(plus(y, h / 2, &k2), b2, loops);
        series k4 = derivative(plus(y, h, &k3), b2, loops);
        y = plus(plus(plus(plus(y, h / 6, &k1), h / 3, &k2), h / 3, &k3), h / 6, &k4);
    }
    return y;
}

void finite_size_series(double *term, const double *f, int loops, int n)
{
    series lambda = {{0, 1}}, coupling = run(lambda, 0.5 * log(n), -366.2, loops);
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

/* It is built in the boosted coupling, whose b2 is -122.96/x^3 and whose Lambda parameter is that
 * of MS-bar over 2.6326. Beside the renormalon, c_l and f_l have parts that fall geometrically. */
void made_up_self_energy(double *m, int loops, made_up_line line, int box, int flux)
{
    const double b2 = -122.9606, scale = 2.6326, b = 51.0 / 121;
    const double next = (34.0 * 34 / 9 - 11 * b2 / 3) / (4 * pow(11.0 / 3, 4));
    series boosted = {{0, 1}};
    double c[TEK_MAX_ELL + 1] = {0, 0.0631827524647}, f[TEK_MAX_ELL + 1] = {0, 0.05644623986};
    for (int ell = 2; ell <= loops; ell++) {
        for (int k = 1; k < ell; k++) {
            boosted.at[ell] += tek_typical_plaquette(k) * boosted.at[ell - k];
        }
        c[ell] = f[ell] = line.strength * scale / (8 * M_PI) * pow(22 / (3 * x), ell - 1) *
                          tgamma(ell + b) / tgamma(1 + b) * (1 + next / (ell - 1 + b));
        c[ell] += 0.002 * pow(0.1, ell - 2);
        f[ell] += 0.001 * pow(0.08, ell - 2);
    }
    series sum = polynomial(c, loops, &boosted, loops);
    if (box > 0) {
        const series at_box = run(boosted, line.beta_size * log(box), b2, loops),
                     term = polynomial(f, loops, &at_box, loops),
                     resonant = run(boosted, log(box * scale / 5.5), b2, loops);
        sum = plus(sum, -1.0 / box, &term);
        double resonance = 0;
        for (int t = 1; t < box; t++) {
            resonance += t * (box - t) / (6 - 6 * cos(2 * M_PI * flux * t / box)) / pow(box, 4);
        }
        const series effect = product(&sum, &resonant, loops);
        sum = plus(sum, -resonance / 2, &effect);
    }
    for (int ell = 1; ell <= loops; ell++) {
        m[ell] = sum.at[ell] +
                 (box > 0 && ell > 1 ? line.square * tek_typical_plaquette(ell) / box / box : 0);
    }
}
