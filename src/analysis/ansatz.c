#include "analysis/ansatz.h"

#include <math.h>
#include <stdlib.h>

#include "stats/fit.h"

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
                            tek_estimate *logarithms)
{
    const tek_parameters *parameters = &analysis->parameters;
    int points = 0;
    for (int loop = 0; loop < parameters->loop_count; loop++) {
        tek_loop sides = parameters->loops[loop];
        for (int order = analysis->ansatz.lowest_order; order <= parameters->order; order++) {
            const tek_coefficient *c = tek_coefficient_at(analysis, loop, TEK_ALL_PLANES, order);
            double variance = c->cumulants[1].value;
            if (fmax(sides.r, sides.t) <= longest_side && !c->trivial && !c->inexact &&
                variance > 0) {
                orders[points] = order;
                logarithms[points++] =
                    (tek_estimate){log(variance / ansatz_prefactor(parameters, sides)), 1};
            }
        }
    }
    return points;
}

/* The paper fits from order 5, and loops up to half the box. The ansatz is only approximate, so
 * the points weigh the same and the errors come from their scatter. */
bool tek_derive_variance_ansatz(tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    tek_variance_ansatz *ansatz = &analysis->ansatz;
    *ansatz =
        (tek_variance_ansatz){false, parameters->order >= 7 ? 5 : 2, {NAN, NAN}, {NAN, NAN}, NAN};
    size_t most = (size_t)parameters->loop_count * ((size_t)parameters->order + 1);
    double *orders = calloc(most, sizeof *orders);
    tek_estimate *logarithms = calloc(most, sizeof *logarithms);
    bool allocated = orders && logarithms;
    if (allocated) {
        int points = gather_variances(analysis, sqrt(parameters->n) / 2, orders, logarithms);
        if (points == 0) {
            points = gather_variances(analysis, INFINITY, orders, logarithms);
        }
        tek_fit fit;
        tek_error ignored;
        ansatz->fitted = tek_fit_line(&fit, points, orders, logarithms, &ignored) == TEK_OK;
        if (ansatz->fitted) {
            double scatter = fit.dof > 0 ? sqrt(fit.chi2 / fit.dof) : (double)NAN;
            double c = exp(fit.parameter[0].value), growth = exp(fit.parameter[1].value);
            ansatz->c = (tek_estimate){c, c * scatter * fit.parameter[0].error};
            ansatz->growth = (tek_estimate){growth, growth * scatter * fit.parameter[1].error};
            ansatz->scatter = exp(scatter);
        }
    }
    free(orders);
    free(logarithms);
    return allocated;
}
