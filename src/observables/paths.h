/* The trace along any closed path, for the key `paths`. */
#ifndef TEK_OBSERVABLES_PATHS_H
#define TEK_OBSERVABLES_PATHS_H

#include "base/syntax.h"
#include "observables/observable.h"

/* Tr of the links along each path, from left to right, over its value on the twist eaters. */
extern const tek_observable tek_path_loops;

/* Paths such as +1+2+3-1-2-3, or none. */
extern const tek_syntax tek_paths_syntax;

#endif
