/* The observables that show whether a run is sound. */
#ifndef TEK_OBSERVABLES_DIAGNOSTICS_H
#define TEK_OBSERVABLES_DIAGNOSTICS_H

#include "observables/observable.h"

/* g^2 dH over the trajectory, by order. A non-perturbative run stores dH itself, and has
 * exp(-dH) as a second component. */
extern const tek_observable tek_energy_violation;
enum { TEK_DELTA_H, TEK_EXP_MINUS_DELTA_H };

/* Non-perturbative runs only: 0 after a failed Metropolis test, else 1; and |Tr U_mu| / N. */
extern const tek_observable tek_acceptance, tek_polyakov_loops;

/* On saved links only: the row of their run that ended on them. */
extern const tek_observable tek_links_row;

#endif
