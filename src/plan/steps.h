/* The steps that keep the step-size bias of the plaquette below a wanted error. */
#ifndef TEK_PLAN_STEPS_H
#define TEK_PLAN_STEPS_H

#include "base/parameters.h"

/* A bias of up to this share of the error adds about a tenth to it, in quadrature. */
#define TEK_TOLERATED_BIAS 0.5

/* The likely size of the bias in this order of the plaquette, or NaN if it is not known. */
double tek_plaquette_bias(const tek_parameters *parameters, int order);

/* The fewest steps, but no fewer than the run's own, with which that bias is tolerable beside
 * `error`. They are the run's own if the bias is not known, and over TEK_MAX_STEPS if none do. */
int tek_steps_for_error(const tek_parameters *parameters, int order, double error);

#endif
