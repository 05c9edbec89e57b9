/* The static quark that winds the box once, for the key `winding`. */
#ifndef TEK_OBSERVABLES_WINDING_H
#define TEK_OBSERVABLES_WINDING_H

#include "observables/observable.h"

extern const tek_observable tek_winding;

#endif
