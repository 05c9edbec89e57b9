#include "model/flow_exact.h"

#include <gsl/gsl_sf_bessel.h>
#include <math.h>

#include "model/twist.h"

enum { MOST_MOMENTA = 64 / 2 + 1 }; /* from 0 to pi, at N = 4096 */

/* hat[mu] = qhat_mu^2, so that cos^2(q/2) = 1 - hat/4 and sin^2 q = hat cos^2(q/2). */
static double clover_factor(const double *hat, double q_squared)
{
    double sum = 0;
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        const double a = hat[tek_plane[plane][0]];
        const double b = hat[tek_plane[plane][1]];
        sum += (a + b) * (1 - a / 4) * (1 - b / 4);
    }
    return sum / q_squared;
}

/* The terms are even in each component and symmetric among them, so only 0 <= m_1 <= ... <= m_4
 * <= L/2 are visited. This is how many momenta such a one stands for. */
static double copies_of(const int *m, int box)
{
    double copies = 24;
    for (int mu = 0, run = 0; mu < TEK_DIM; mu++) {
        run = mu > 0 && m[mu] == m[mu - 1] ? run + 1 : 1;
        copies *= (m[mu] == 0 || 2 * m[mu] == box ? 1.0 : 2.0) / run;
    }
    return copies;
}

static bool next_momentum(int *m, int box)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        if (m[mu] < (mu + 1 < TEK_DIM ? m[mu + 1] : box / 2)) {
            m[mu]++;
            return true;
        }
        m[mu] = 0;
    }
    return false;
}

double tek_flow_one_loop(int n, double time, tek_energy_definition definition,
                         double (*weight)(double, const void *), const void *context)
{
    const int box = tek_box_size(n);
    double hats[MOST_MOMENTA] = {0};
    for (int m = 0; m <= box / 2; m++) {
        hats[m] = 2 * m == box ? 4 : pow(2 * sin(M_PI * m / box), 2);
    }
    double sum = 0;
    for (int m[TEK_DIM] = {0}; next_momentum(m, box);) {
        const double hat[TEK_DIM] = {hats[m[0]], hats[m[1]], hats[m[2]], hats[m[3]]};
        const double q_squared = hat[0] + hat[1] + hat[2] + hat[3];
        sum += copies_of(m, box) * exp(-2 * time * q_squared) *
               (definition == TEK_BY_CLOVER ? clover_factor(hat, q_squared) : 3) *
               (weight ? weight(2 * q_squared, context) : 1);
    }
    return sum / (2.0 * n * n);
}

/* The mean over one component of exp(-u qhat^2) cos(m q). */
static double heat_kernel(int m, double u)
{
    return u < 1e-30 ? m == 0 : gsl_sf_bessel_In_scaled(m, 2 * u);
}

/* With 1 / qhat^2 as an integral over u, the clover's sum factorises too. */
double tek_flow_one_loop_at_infinite_n(double time, tek_energy_definition definition)
{
    if (definition == TEK_BY_PLAQUETTE) {
        return 1.5 * pow(heat_kernel(0, 2 * time), 4);
    }
    const double step = 0.25; /* in ln(u - 2t), where the trapezoidal rule converges fast */
    double sum = 0;
    for (int i = -140; exp(i * step) < 1e6 * (1 + time); i++) {
        const double u = 2 * time + exp(i * step);
        const double flat = heat_kernel(0, u);
        const double first = heat_kernel(1, u);
        sum += exp(i * step) * first / (2 * u) * (flat + first) / 2 * flat * flat;
    }
    return 6 * sum * step;
}
