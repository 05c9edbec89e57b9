/* The terms of a fit that take the step size to zero. An integrator of order p has its own dt^p,
 * dt^(p+2), ... In a curve, a point's family is its integrator, and its group holds the points
 * that have the same limit. A point without a bias has a step of 0. */
#ifndef TEK_LIMITS_STEPS_H
#define TEK_LIMITS_STEPS_H

#include "stats/curve.h"

/* Whether the group's points fix the value at zero step size, with `degree` terms for the bias. */
bool tek_step_limit_exists(const tek_curve *curve, int group, int degree);

/* Adds terms for this group alone, if its limit exists. */
void tek_add_step_terms(tek_curve *curve, int group, int degree);

/* Whether the group has a limit, and a point with a step-size bias. */
bool tek_group_measures_slope(const tek_curve *curve, int group);

/* Whether the curve has a term for this point's step size. */
bool tek_point_is_corrected(const tek_curve *curve, int place);

/* For points at x = 1/N. Adds one slope for each integrator that a group with a limit has, and all
 * groups share it. If the groups' slopes disagree, each also gets a part in 1/N^2. */
void tek_share_step_terms(tek_curve *curve);

#endif
