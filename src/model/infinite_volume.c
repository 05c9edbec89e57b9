/* The sum over momenta becomes an integral, which factorises with 1/q^2 = int dt exp(-t q^2):
 *   W_1 = 1/2 int dt B_0^2 [(B_0 - B_R) sum_{|m|<T} (T - |m|) B_m + (R <-> T)],
 * where B_m = exp(-2t) I_m(2t). */
#include "model/infinite_volume.h"

#include <math.h>

/* B_0 to B_highest, from the continued fraction of I_m / I_(m-1) and B_0 + 2 sum B_m = 1. Unlike
 * GSL's functions, this underflows quietly. */
static void heat_kernel(double *kernel, int highest, double t)
{
    double ratio = 0;
    double tail = 0; /* sum of B_i / B_(m-1) over i >= m */
    for (int m = highest + 20 + (int)(14 * sqrt(t)); m >= 1; m--) {
        ratio = 1 / (m / t + ratio);
        tail = ratio * (1 + tail);
        if (m <= highest) {
            kernel[m] = ratio;
        }
    }
    kernel[0] = 1 / (1 + 2 * tail);
    for (int m = 1; m <= highest; m++) {
        kernel[m] *= kernel[m - 1];
    }
}

static double opposite_sides(const double *kernel, int distance, int length)
{
    double sum = length * kernel[0];
    for (int m = 1; m < length; m++) {
        sum += 2 * (length - m) * kernel[m];
    }
    return (kernel[0] - kernel[distance]) * sum;
}

double tek_heat_kernel_integral(int highest, double area, double flow_time,
                                double (*integrand)(const double *kernel, const void *context),
                                const void *context)
{
    const double step = 0.25; /* in ln t, where the trapezoidal rule converges exponentially */
    double kernel[TEK_MAX_DISTANCE + 1] = {0};
    double sum = 0;
    for (int i = -140; exp(i * step) < 1e5 * (area + 8 * flow_time); i++) {
        double t = exp(i * step);
        heat_kernel(kernel, highest, t + 2 * flow_time);
        sum += t * integrand(kernel, context);
    }
    return sum * step;
}

static double rectangle(const double *kernel, const void *context)
{
    const tek_loop *loop = context;
    return kernel[0] * kernel[0] / 2 *
           (opposite_sides(kernel, loop->r, loop->t) + opposite_sides(kernel, loop->t, loop->r));
}

double tek_one_loop_at_infinite_n(tek_loop loop, double flow_time)
{
    return tek_heat_kernel_integral(loop.r > loop.t ? loop.r : loop.t, loop.r * loop.t, flow_time,
                                    rectangle, &loop);
}

/* The integrand B_0^3 falls only like t^(-3/2), so it is followed much further, where B_0 has its
 * asymptotic form. */
double tek_self_energy_at_infinite_n(double flow_time)
{
    const double step = 0.25;
    double sum = 0;
    for (int i = -140; i < 280; i++) {
        const double t = exp(i * step) + 2 * flow_time;
        double kernel = (1 + 1 / (16 * t)) / sqrt(4 * M_PI * t);
        if (t < 1e5) {
            heat_kernel(&kernel, 0, t);
        }
        sum += exp(i * step) * pow(kernel, 3);
    }
    return sum * step / 4;
}
