/* What follows from the flowed energy density f(t) = t^2 E / N. docs/flow.md has the definitions.
 */
#ifndef TEK_DERIVED_FLOW_H
#define TEK_DERIVED_FLOW_H

#include "derived/derived.h"
#include "observables/flow.h"

/* The results of one definition of E, in rising order of time, but for those that vanish. */
typedef struct {
    int count;
    double times[TEK_MAX_FLOW_TIMES];
    const tek_result *at[TEK_MAX_FLOW_TIMES];
} tek_flow_curve;

/* Of the list with this name, "flow" or "flow_coupling". It has no points if there is none. */
tek_flow_curve tek_flow_curve_of(const tek_result_table *table, const char *list,
                                 tek_energy_definition definition);

/* f over its one-loop coefficient: lambda + r_1 lambda^2 + r_2 lambda^3 + ... */
tek_deriver tek_derive_flow_coupling;

/* At finite coupling: t0, where f reaches a reference value, and w0, at whose square t df/dt does.
 * The health lines say whether the box is large enough for them, and the times close enough. */
tek_deriver tek_derive_flow_scales;

#endif
