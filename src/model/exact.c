#include "model/exact.h"

#include <math.h>
#include <stddef.h>

#include "model/twist.h"

enum { MOST_MOMENTA = 64 / 2 + 1 }; /* from 0 to pi, at N = 4096 */

/* sin^2(side q / 2) at q = 2 pi m / L, and exactly 0 where it vanishes. */
static double sine_squared(int side, int m, int box)
{
    double sine = sin(M_PI * (side * m % box) / box);
    return sine * sine;
}

/* S_R(q) = sin^2(R q / 2) / sin^2(q / 2) */
static double form_factor(int side, int m, int box)
{
    return m == 0 ? side * side : sine_squared(side, m, box) / sine_squared(1, m, box);
}

/* W_1 = (1 / 4N^2) sum over q != 0 of S_R(q_1) S_T(q_2) (qhat_1^2 + qhat_2^2) / qhat^2, on an L^4
 * lattice. The terms are even in each component, so only those from 0 to pi are visited. */
double tek_one_loop_weighted(int n, tek_loop loop, double (*weight)(double, const void *),
                             const void *context)
{
    int box = tek_box_size(n);
    int momenta = box / 2 + 1;
    double hat[MOST_MOMENTA] = {0};
    double copies[MOST_MOMENTA] = {0};
    for (int m = 0; m < momenta; m++) {
        hat[m] = 4 * sine_squared(1, m, box);
        copies[m] = m == 0 || 2 * m == box ? 1 : 2;
    }
    double sum = 0;
    for (int inside = 1; inside < momenta * momenta; inside++) {
        int m1 = inside / momenta;
        int m2 = inside % momenta;
        double propagators = 0;
        for (int outside = 0; outside < momenta * momenta; outside++) {
            int m3 = outside / momenta;
            int m4 = outside % momenta;
            double q_squared = hat[m1] + hat[m2] + hat[m3] + hat[m4];
            propagators +=
                copies[m3] * copies[m4] * (weight ? weight(2 * q_squared, context) : 1) / q_squared;
        }
        sum += copies[m1] * copies[m2] * form_factor(loop.r, m1, box) *
               form_factor(loop.t, m2, box) * (hat[m1] + hat[m2]) * propagators;
    }
    return sum / (4.0 * n * n);
}

double tek_one_loop(int n, tek_loop loop)
{
    return tek_one_loop_weighted(n, loop, NULL, NULL);
}

double tek_lowest_mode(int n)
{
    return 8 * sine_squared(1, 1, tek_box_size(n));
}

double tek_highest_mode(int n)
{
    int box = tek_box_size(n);
    return 8 * TEK_DIM * sine_squared(1, box / 2, box);
}
