#include "limits/remainder.h"

#include <math.h>

#include "limits/limit.h"
#include "limits/points.h"

typedef struct {
    int ell;
    double lambda;
} truncation;

static void partial_sum(const double *series, int orders, const void *context, double *result)
{
    (void)orders;
    const truncation *up_to = context;
    double sum = 0;
    for (int ell = up_to->ell; ell >= 1; ell--) {
        sum = (sum + series[2 * ell]) * up_to->lambda;
    }
    *result = 1 - sum;
}

/* Each ensemble's sum has the error of its correlated orders. The sums then go to zero step size.
 */
static tek_estimate sum_series(const tek_extrapolation *extrapolation, const tek_subject *subject,
                               truncation up_to)
{
    tek_group series = extrapolation->series;
    tek_curve sums = {0};
    tek_gather_points(&sums, extrapolation, series, (tek_target){.subject = subject});
    for (int i = series.first; i < series.first + series.count; i++) {
        tek_jackknife_components(&subject->in[i], 1, partial_sum, &up_to, 1, &sums.points[i].y);
        sums.points[i].dof = subject->in[i]->parent->bins.count - 1;
    }
    tek_pose_step_limit(&sums, series, 1);
    tek_curve_fit(&sums);
    return sums.terms[0].coefficient;
}

tek_remainder tek_remainder_of(const tek_extrapolation *extrapolation, tek_group group,
                               const tek_subject *subject, int ell)
{
    tek_limit loop = tek_group_limit(extrapolation, group, (tek_target){.subject = subject});
    truncation up_to = {ell, tek_group_parameters(extrapolation, group)->lambda};
    tek_remainder result = {.measured = loop.estimate,
                            .series = sum_series(extrapolation, subject, up_to),
                            .alarms = loop.alarms};
    result.difference = (tek_estimate){result.measured.value - result.series.value,
                                       hypot(result.measured.error, result.series.error)};
    for (int order = 2; order <= 2 * ell; order += 2) {
        tek_limit term = tek_group_limit(extrapolation, extrapolation->series,
                                         (tek_target){.subject = subject, .order = order});
        result.inexact |= term.inexact;
        tek_alarms_inherit(&result.alarms, &term.alarms);
    }
    return result;
}
