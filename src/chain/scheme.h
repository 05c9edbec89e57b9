/* The integrators, each a symmetric sequence kick, drift, kick, ..., kick. */
#ifndef TEK_CHAIN_SCHEME_H
#define TEK_CHAIN_SCHEME_H

#include "base/parameters.h"

enum { TEK_MOST_DRIFTS = 10 };

typedef struct {
    const char *name;
    int order;
    /* By default a non-perturbative run takes this times N^(1/order) steps per unit of time. */
    double steps_per_time;
    int drifts;
    double kick[TEK_MOST_DRIFTS + 1], drift[TEK_MOST_DRIFTS]; /* in units of the step size */
} tek_scheme;

int tek_integrator_count(void);
const tek_scheme *tek_scheme_of(tek_integrator integrator);

/* One step maps (x, p) of a harmonic oscillator by [[a, b], [c, a]]. It is stable for |a| < 1. */
typedef struct {
    double a, b, c;
} tek_oscillator_step;

tek_oscillator_step tek_scheme_on_oscillator(const tek_scheme *scheme, double dt,
                                             double omega_squared);

#endif
