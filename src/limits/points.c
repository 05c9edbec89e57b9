/* From the ensembles to the points of a curve. */
#include "limits/fit.h"
#include "limits/steps.h"

void tek_gather_points(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target)
{
    curve->point_count = curve->term_count = 0;
    for (int g = 0; g < extrapolation->group_count; g++) {
        const tek_group group = extrapolation->groups[g];
        for (int i = group.first; i < group.first + group.count; i++) {
            const tek_parameters *parameters = &extrapolation->ensembles[i].parameters;
            tek_point point = {.x = extrapolation->fit->variable->abscissa(parameters),
                               .step = tek_step_of(&extrapolation->ensembles[i]),
                               .family = (int)parameters->integrator,
                               .group = group.first};
            if (target.result) {
                const tek_number *y = tek_point_number(tek_fitted_target(extrapolation, target), i);
                point.y = y->estimate;
                point.dof = y->dof;
            }
            tek_curve_add_point(curve, point);
        }
    }
}

void tek_add_groups_step_terms(tek_curve *curve, const tek_extrapolation *extrapolation)
{
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_add_step_terms(curve, extrapolation->groups[g].first, 1);
    }
}

bool tek_group_fits_steps(const tek_extrapolation *extrapolation, int group)
{
    tek_curve curve;
    tek_gather_points(&curve, extrapolation, (tek_target){0});
    return tek_group_measures_slope(&curve, extrapolation->groups[group].first);
}

bool tek_point_is_fitted(const tek_curve *curve, int ensemble)
{
    const tek_point *point = &curve->points[ensemble];
    for (int a = 0; a < curve->term_count; a++) {
        if (curve->terms[a].group == point->group && curve->terms[a].step_power == 0) {
            return false;
        }
    }
    return !point->left_out;
}

bool tek_twin_term(tek_curve_term *term, const tek_extrapolation *extrapolation,
                   const tek_twin *twin, tek_target target)
{
    const int order = tek_fitted_target(extrapolation, target).order;
    for (int i = 0; !target.imaginary && i < extrapolation->ensemble_count; i++) {
        const tek_result *in = target.result->fits->in[i];
        if (in->list->is_measured && in->rows->coefficients[order].twin == twin) {
            *term = tek_twin_slope(twin, in, order);
            return true;
        }
    }
    return false;
}

int tek_count_abscissas(const tek_extrapolation *extrapolation)
{
    double (*abscissa)(const tek_parameters *) = extrapolation->fit->variable->abscissa;
    int count = 1;
    for (int g = 1; g < extrapolation->group_count; g++) {
        count += abscissa(tek_group_parameters(extrapolation, g)) !=
                 abscissa(tek_group_parameters(extrapolation, g - 1));
    }
    return count;
}
