#ifndef TEK_MODEL_INFINITE_VOLUME_H
#define TEK_MODEL_INFINITE_VOLUME_H

#include "base/parameters.h"

enum { TEK_MAX_DISTANCE = 2 * TEK_MAX_LOOP_SIDE };

/* The integral over t > 0 of a function of B_m = exp(-2t) I_m(2t), for m from 0 to `highest`. The
 * propagator at x is that of the product of the four B_|x_mu|. The function must fall like 1/t^3
 * once t passes `area`. The flow damps the propagator by exp(-2 flow_time qhat^2), which is to
 * begin the integral at twice that time. */
double tek_heat_kernel_integral(int highest, double area, double flow_time,
                                double (*integrand)(const double *kernel, const void *context),
                                const void *context);

/* The one-loop coefficient at N = infinity, to about 1e-12. */
double tek_one_loop_at_infinite_n(tek_loop loop, double flow_time);

/* That of the static self-energy, (1/4) int d^3q / (2 pi)^3 exp(-2 flow_time qhat^2) / qhat^2. A
 * box of side L takes TEK_SELF_ENERGY_F1 / L off it: Madelung's constant over 16 pi. */
double tek_self_energy_at_infinite_n(double flow_time);
#define TEK_SELF_ENERGY_F1 0.05644623986

#endif
