/* The flow coupling of several sizes at the same 8t/N. The box is then the only scale, and the
 * coupling runs with it: r_1 grows like b0 ln N, and r_2 - r_1^2 like b1 ln N. */
#ifndef TEK_LIMITS_FLOW_SIZES_H
#define TEK_LIMITS_FLOW_SIZES_H

#include "analysis/flow.h"
#include "limits/extrapolation.h"

typedef struct {
    tek_energy_definition definition;
    double share; /* 8t/N */
    /* 1 for r_1, 2 for r_2 - r_1^2, and 0 for the coupling itself in non-perturbative runs. */
    int loops;

    /* [group], from its finest step. NaN where its flow times do not enclose the share. */
    tek_flow_result sizes[TEK_MAX_ENSEMBLES];

    /* Of a + b ln N; and the same with a term c/N for the lattice spacing. NaN with too few sizes.
     */
    tek_flow_result slope, slope_with_spacing;
    double chi2;
    int dof;
    double expected; /* b0 or b1 */

    int next; /* for the iteration */
} tek_flow_comparison;

/* Steps through the shares that the flow times of the smallest size with a flow have, as far as
 * another size reaches them. Start from {0}. False past the last. */
bool tek_next_flow_comparison(const tek_extrapolation *extrapolation,
                              tek_flow_comparison *comparison);

#endif
