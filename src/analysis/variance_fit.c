#include "analysis/analysis.h"

#include <gsl/gsl_fit.h>

static double ansatz_prefactor(const tek_parameters *parameters, tek_loop loop)
{
    return pow((double)loop.r * loop.t / parameters->n, 2);
}

double tek_ansatz_variance(const tek_analysis *analysis, tek_loop loop, int order)
{
    const tek_variance_ansatz *ansatz = &analysis->ansatz;
    return ansatz->c.value * ansatz_prefactor(&analysis->parameters, loop) *
           pow(ansatz->growth.value, order);
}

/* Returns the number of points: ln(variance / prefactor) against the order. */
static int gather_variances(const tek_analysis *analysis, double longest_side, double *orders,
                            double *logarithms)
{
    const tek_parameters *parameters = &analysis->parameters;
    int points = 0;
    for (int loop = 0; loop < tek_loop_count(analysis); loop++) {
        const tek_loop sides = tek_loop_at(analysis, loop, TEK_ALL_PLANES)->component.extent;
        for (int order = analysis->ansatz.lowest_order; order <= parameters->order; order++) {
            const tek_coefficient *c = tek_coefficient_at(analysis, loop, TEK_ALL_PLANES, order);
            double variance = c->cumulants[1].value;
            if (fmax(sides.r, sides.t) <= longest_side && !c->trivial &&
                !(c->best->marks & TEK_MARK_INEXACT) && variance > 0) {
                orders[points] = order;
                logarithms[points++] = log(variance / ansatz_prefactor(parameters, sides));
            }
        }
    }
    return points;
}

/* The paper fits from order 5, and loops up to half the box. The ansatz is only approximate, so
 * the points weigh the same and the errors come from their scatter. */
void tek_fit_variance_ansatz(tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    tek_variance_ansatz *ansatz = &analysis->ansatz;
    *ansatz =
        (tek_variance_ansatz){false, parameters->order >= 7 ? 5 : 2, {NAN, NAN}, {NAN, NAN}, NAN};
    size_t most = (size_t)tek_loop_count(analysis) * ((size_t)parameters->order + 1);
    double *orders = tek_arena_take(&analysis->table.arena, 2 * most, sizeof *orders);
    if (!orders) {
        return;
    }
    int points = gather_variances(analysis, sqrt(parameters->n) / 2, orders, orders + most);
    if (points == 0) {
        points = gather_variances(analysis, INFINITY, orders, orders + most);
    }
    double constant = NAN, slope = NAN, covariance[3] = {0}, squares = 0;
    if (points > 1) {
        gsl_fit_linear(orders, 1, orders + most, 1, (size_t)points, &constant, &slope, covariance,
                       covariance + 1, covariance + 2, &squares);
    }
    ansatz->fitted = isfinite(slope);
    if (ansatz->fitted) {
        const double known = points > 2 ? 1 : NAN;
        ansatz->c = (tek_estimate){exp(constant), known * exp(constant) * sqrt(covariance[0])};
        ansatz->growth = (tek_estimate){exp(slope), known * exp(slope) * sqrt(covariance[2])};
        ansatz->scatter = known * exp(sqrt(squares / (points - 2)));
    }
}
