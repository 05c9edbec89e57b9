/* The scales that the flow sets in a non-perturbative run. With f(t) = t^2 E / N, t0 is where f
 * reaches a reference value, and w0^2 is where t df/dt does. */
#ifndef TEK_ANALYSIS_FLOW_SCALES_H
#define TEK_ANALYSIS_FLOW_SCALES_H

#include "analysis/examination.h"
#include "analysis/flow.h"

/* The flow smears over sqrt(8t). Beyond this share of the box, that takes 5% off f at one loop. */
#define TEK_LARGEST_SMEARING 0.35

typedef struct {
    double reference;
    tek_energy_definition definition;
    bool is_w0;
    bool corrected; /* f is first divided by what size and spacing do to it at one loop */

    bool box_is_too_small;
    tek_flow_result result; /* NaN unless two flow times enclose it */
    double time;            /* t0, or w0^2 */
    double interpolation;   /* how far it moves with one point fewer; NaN with only two */
} tek_flow_scale;

enum { TEK_MOST_FLOW_SCALES = TEK_MOST_FLOW_REFERENCES * 2 * TEK_ENERGY_DEFINITIONS * 2 };

/* Every kind of scale at each reference value of the options. Returns how many those are: none in
 * NSPT, or without a flow. */
int tek_flow_scales(const tek_analysis *analysis, tek_flow_scale scales[TEK_MOST_FLOW_SCALES]);

/* Says whether they were reached, in a box that is large enough and between close enough times. */
tek_check tek_check_flow_scales;

#endif
