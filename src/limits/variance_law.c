#include "limits/variance_law.h"

#include <math.h>

#include "limits/points.h"

tek_variance_law tek_fit_variance_law(const tek_extrapolation *extrapolation, tek_target target)
{
    tek_variance_law law = {0};
    tek_curve logarithms = {0};
    for (int g = 0; g < extrapolation->group_count; g++) {
        int finest = tek_finest_of(extrapolation->groups[g]);
        const tek_coefficient *coefficient = tek_target_coefficient(target, finest);
        tek_point point = {.x = 1.0 / extrapolation->ensembles[finest]->parameters.n,
                           .y = coefficient->cumulants[1],
                           .dof = coefficient->dof,
                           .left_out =
                               coefficient->trivial || tek_subject_winds(target.subject, finest)};
        tek_curve_add_point(&law.curve, point);
        law.inexact |= coefficient->inexact;
        if (!point.left_out) {
            tek_alarms_inherit(&law.alarms, &coefficient->alarms);
        }
        point.x = log(point.x);
        point.y = (tek_estimate){log(point.y.value), point.y.error / point.y.value};
        tek_curve_add_point(&logarithms, point);
    }
    tek_curve_add_power(&law.curve, 2);
    tek_curve_fit(&law.curve);
    tek_curve_add_power(&logarithms, 0);
    tek_curve_add_power(&logarithms, 1);
    tek_curve_fit(&logarithms);
    law.power = logarithms.terms[1].coefficient;
    return law;
}
