/* Wilson loops, W = z^(RT) Tr(U_mu^R U_nu^T U_mu^-R U_nu^-T) / N, for the key `loops`. */
#ifndef TEK_OBSERVABLES_WILSON_H
#define TEK_OBSERVABLES_WILSON_H

#include "observables/observable.h"

/* Its entries are [loop][plane], and its components [loop][all planes, S1, S2]. */
extern const tek_observable tek_wilson_loops;

enum { TEK_WILSON_COMPONENTS_PER_LOOP = 3 };

#endif
