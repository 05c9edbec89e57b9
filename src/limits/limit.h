/* The fits of an extrapolation, one number at a time. They are cheap, so nothing is stored. */
#ifndef TEK_LIMITS_LIMIT_H
#define TEK_LIMITS_LIMIT_H

#include "limits/approximations.h"
#include "limits/extrapolation.h"

/* The variations of a fit that give its systematic error. */
typedef enum {
    TEK_OTHER_RANGE,     /* without the smallest N, or with one more power of lambda */
    TEK_WITHOUT_B2,      /* changes only the running model */
    TEK_WITHOUT_RUNNING, /* likewise: the plain fit of a + b/N^2 */
    TEK_VARIATIONS
} tek_variation;

/* What the data cannot give is NaN. */
typedef struct {
    tek_estimate estimate;
    tek_estimate slope; /* of the first term in the step size; or in N, of 1/N^2 or -f_l */
    double shifts[TEK_VARIATIONS];
    double systematic; /* the shifts, added in quadrature */
    double chi2, probability;
    int dof;
    double gain; /* by how much the controls have lowered the squared error */

    bool fixed;        /* not fitted: given, or zero in every sample */
    bool inexact;      /* as in tek_coefficient, for any point */
    tek_alarms alarms; /* an imaginary part has those of its real part too */
    tek_miss step_bias, size_effect, flux_effect, truncation;
    double known_miss; /* what the first two have added to the error in quadrature */

    tek_curve curve; /* as in limits/points.h; in the running model its terms stand for that fit */
    double weights[TEK_MAX_ENSEMBLES]; /* how the estimate moves with each ensemble's number */
} tek_limit;

/* The statistical and the systematic error together, as far as the second is known. */
double tek_total_error(const tek_limit *limit);

/* The extrapolation's result. In k that is the weighted mean, whose chi2 tests for a dependence. In
 * lambda it is the coefficient of lambda^(order/2), and the curve is 1 - W. */
tek_limit tek_extrapolation_limit(const tek_extrapolation *extrapolation, tek_target target);

/* The step limit of one group on its own, or its mean. */
tek_limit tek_group_limit(const tek_extrapolation *extrapolation, tek_group group,
                          tek_target target);

/* Whether the running model gives this result. It leaves the odd orders and the imaginary parts,
 * which vanish in the limit, to the power model. */
bool tek_limit_runs(const tek_extrapolation *extrapolation, tek_target target);

/* The fit at this x and zero step size. */
tek_estimate tek_limit_at(const tek_extrapolation *extrapolation, tek_target target,
                          const tek_limit *limit, double x);

/* How each jackknife sample moves the real part of a result; see tek_point_deviations(). */
void tek_limit_deviations(double *deviations, const tek_extrapolation *extrapolation,
                          tek_target target, const tek_limit *limit);

/* Whether the loop reaches round the box of this N. */
bool tek_subject_outgrows(const tek_subject *subject, int n);

/* What the real part of the result must be, where that is known; otherwise NaN. */
double tek_extrapolation_exact(const tek_extrapolation *extrapolation, tek_target target);

#endif
