/* How the variance of a row falls with N. */
#include "limits/fit.h"

static tek_variance_law fit_law(const tek_extrapolation *extrapolation, const tek_result *result,
                                int order)
{
    tek_curve curve, logarithms;
    curve.point_count = curve.term_count = logarithms.point_count = logarithms.term_count = 0;
    tek_marks marks = 0;
    for (int g = 0; g < extrapolation->group_count; g++) {
        const int finest = tek_finest_of(extrapolation->groups[g]);
        const tek_coefficient *c = &result->fits->in[finest]->rows->coefficients[order];
        tek_point point = {.x = 1.0 / tek_group_parameters(extrapolation, g)->n,
                           .y = c->cumulants[1],
                           .dof = c->dof,
                           .left_out = c->trivial || tek_result_winds(result, finest)};
        tek_curve_add_point(&curve, point);
        marks |= point.left_out ? 0 : c->best->marks;
        point.x = log(point.x);
        point.y = (tek_estimate){log(point.y.value), point.y.error / point.y.value};
        tek_curve_add_point(&logarithms, point);
    }
    tek_curve_add_power(&curve, 2);
    tek_curve_fit(&curve);
    tek_curve_add_power(&logarithms, 0);
    tek_curve_add_power(&logarithms, 1);
    tek_curve_fit(&logarithms);
    return (tek_variance_law){{.estimate = curve.terms[0].coefficient, .marks = marks},
                              {.estimate = logarithms.terms[1].coefficient, .marks = marks},
                              curve.chi2,
                              curve.dof};
}

void tek_fit_variance_laws(tek_extrapolation *extrapolation)
{
    tek_result_table *table = &extrapolation->table;
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        if (result->list->is_measured && !result->is_hidden) {
            tek_variance_law *laws = result->fits->variances =
                tek_arena_take(&table->arena, (size_t)result->orders.highest + 1, sizeof *laws);
            for (int order = result->orders.lowest; laws && order <= result->orders.highest;
                 order++) {
                laws[order] = fit_law(extrapolation, result, order);
            }
        }
    }
    for (int g = 1; g < extrapolation->group_count; g++) {
        const tek_parameters *a = tek_group_parameters(extrapolation, g - 1);
        const tek_parameters *b = tek_group_parameters(extrapolation, g);
        if (a->gamma != b->gamma || a->refresh != b->refresh ||
            a->measurements != b->measurements || a->length != b->length) {
            tek_say(&table->health, "variance_law", TEK_NOTE,
                    "The sizes differ in gamma, refresh, measurements or length, which change the "
                    "variance of a row, so it need not follow 1/N^2.");
            return;
        }
    }
}
