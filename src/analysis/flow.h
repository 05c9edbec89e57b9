/* What follows from the flowed energy density of one ensemble. docs/flow.md has the definitions. */
#ifndef TEK_ANALYSIS_FLOW_H
#define TEK_ANALYSIS_FLOW_H

#include "analysis/estimates.h"
#include "observables/flow.h"

/* The components of one definition in rising order of time, but for those that vanish, as at t = 0.
 */
typedef struct {
    int count;
    double times[TEK_MAX_FLOW_TIMES];
    double one_loop[TEK_MAX_FLOW_TIMES]; /* the exact coefficient of lambda in t^2 E / N */
    const tek_component_estimate *at[TEK_MAX_FLOW_TIMES];
} tek_flow_curve;

/* It has no points if the ensemble has no flow. */
tek_flow_curve tek_flow_curve_of(const tek_analysis *analysis, tek_energy_definition definition);

/* A number that is derived from the flow, with the marks of all that went into it. */
typedef struct {
    tek_estimate estimate;
    bool inexact;
    tek_alarms alarms;
} tek_flow_result;

void tek_flow_result_inherit(tek_flow_result *result, const tek_coefficient *source);

/* E over its one-loop coefficient is the flow coupling, lambda + r_1 lambda^2 + r_2 lambda^3 + ...
 * This is its coefficient of the given order of g at one point: r_n for order 2n + 2, or the
 * coupling itself for order 0 of a non-perturbative run. */
tek_flow_result tek_flow_coupling(const tek_flow_curve *curve, int point, int order);

#endif
