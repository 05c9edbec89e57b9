/* From the ensembles to the curves that are fitted. Point i of every curve is ensemble i, and its
 * group is the number of the group's first ensemble. */
#ifndef TEK_LIMITS_POINTS_H
#define TEK_LIMITS_POINTS_H

#include "limits/extrapolation.h"

/* The x of a point: 1/N, k or lambda. */
double tek_abscissa(tek_variable variable, const tek_parameters *parameters);

static inline const tek_coefficient *tek_target_coefficient(tek_target target, int ensemble)
{
    return &target.subject->in[ensemble]->coefficients[target.order];
}

/* Whether the number is the same in every row of this ensemble. */
bool tek_target_vanishes(tek_target target, int ensemble);

/* Whether the subject closes only by winding round this ensemble's box, as 4x4 does at N = 16. Its
 * one-loop term then vanishes, and it says nothing about large N. */
bool tek_subject_winds(const tek_subject *subject, int ensemble);

/* The best estimates of these ensembles. All other points are left out. */
void tek_gather_points(tek_curve *curve, const tek_extrapolation *extrapolation,
                       tek_group ensembles, tek_target target);

/* Adds the terms of a group's limit of zero step size. The first is that limit, or the weighted
 * mean where none exists. */
void tek_pose_step_limit(tek_curve *curve, tek_group group, int degree);
bool tek_group_has_step_limit(const tek_extrapolation *extrapolation, tek_group group);

/* The points of all groups, and each group's own terms in the step size. The caller has added the
 * terms in x. */
void tek_pose_groups(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target);

/* The whole curve of a fit in N: a polynomial in 1/N^2, and then the terms in the step size. With
 * `without_smallest`, the smallest N has no say in the polynomial. Returns how many sizes do. */
int tek_pose_sizes(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                   bool without_smallest);

/* False for a point that is left out, or that only helps to measure the step-size bias. */
bool tek_point_is_fitted(const tek_curve *curve, int ensemble);

/* How each jackknife sample moves the real part in its own ensemble, scaled so that the squares add
 * up to the variance. Sets only this ensemble's part of deviations[sample]. */
void tek_point_deviations(double *deviations, tek_target target, int ensemble);

#endif
