#include "chain/scheme.h"

/* Omelyan, Mryglod and Folk, Comput. Phys. Commun. 151 (2003) 272. */
#define R1 0.08398315262876693
#define R2 0.2539785108410595
#define R3 0.6822365335719091
#define R4 (-0.03230286765269967)
#define LAMBDA 0.1931833275037836

/* A row's place is mixed into the noise, so add new rows at the end. */
/* clang-format off */
static const tek_scheme schemes[] = {
    [TEK_OMF4] = {"omf4", .order = 4, .steps_per_time = 1.3, .drifts = 5,
        .kick = {R1, R3, 0.5 - R1 - R3, 0.5 - R1 - R3, R3, R1},
        .drift = {R2, R4, 1 - 2 * R2 - 2 * R4, R4, R2}},
    [TEK_OMF2] = {"omf2", .order = 2, .steps_per_time = 1.4, .drifts = 2,
        .kick = {LAMBDA, 1 - 2 * LAMBDA, LAMBDA},
        .drift = {0.5, 0.5}},
    [TEK_LEAPFROG] = {"leapfrog", .order = 2, .steps_per_time = 4.5, .drifts = 1,
        .kick = {0.5, 0.5},
        .drift = {1}},
};
/* clang-format on */

int tek_integrator_count(void)
{
    return sizeof schemes / sizeof *schemes;
}

const tek_scheme *tek_scheme_of(tek_integrator integrator)
{
    return &schemes[integrator];
}

tek_oscillator_step tek_scheme_on_oscillator(const tek_scheme *scheme, double dt,
                                             double omega_squared)
{
    double x[2] = {1, 0};
    double p[2] = {0, 1};
    for (int start = 0; start < 2; start++) {
        for (int i = 0; i <= scheme->drifts; i++) {
            p[start] -= scheme->kick[i] * dt * omega_squared * x[start];
            x[start] += i < scheme->drifts ? scheme->drift[i] * dt * p[start] : 0;
        }
    }
    return (tek_oscillator_step){x[0], x[1], p[0]};
}
