#include "limits/flow_sizes.h"

#include <math.h>

#include "chain/bias.h"
#include "limits/running.h"
#include "stats/interpolate.h"

/* Times that were typed with three digits still count as those of the same share. */
static const double same_time = 2e-3;

/* A straight line whose chi2 is less likely than this is marked. */
static const double least_probability = 1e-4;

static const tek_analysis *finest(const tek_extrapolation *extrapolation, int group)
{
    return extrapolation->ensembles[tek_finest_of(extrapolation->groups[group])];
}

/* The coefficients are nearly straight lines in ln t. */
typedef struct {
    int loops, count;
    double logs[TEK_MOST_NODES], at;
    const double *one_loop;
} nodes;

static void interpolate(const double *series, int orders, const void *context, double *result)
{
    const nodes *in = context;
    double values[TEK_MOST_NODES];
    for (int i = 0; i < in->count; i++, series += orders) {
        const double first = series[in->loops > 0 ? 4 : 0] / in->one_loop[i];
        values[i] = in->loops == 2 ? series[6] / in->one_loop[i] - first * first : first;
    }
    *result = tek_interpolate(in->logs, values, in->count, in->at).value;
}

static tek_flow_result through(const tek_flow_curve *curve, tek_stencil stencil, double time,
                               int loops)
{
    tek_flow_result result = {0};
    nodes in = {.loops = loops,
                .count = stencil.count,
                .at = log(time),
                .one_loop = curve->one_loop + stencil.first};
    for (int i = 0; i < stencil.count; i++) {
        in.logs[i] = log(curve->times[stencil.first + i]);
        for (int order = loops > 0 ? 4 : 0; order <= (loops > 0 ? 2 * loops + 2 : 0); order += 2) {
            tek_flow_result_inherit(&result, &curve->at[stencil.first + i]->coefficients[order]);
        }
    }
    tek_jackknife_components(curve->at + stencil.first, stencil.count, interpolate, &in, 1,
                             &result.estimate);
    return result;
}

/* The error includes the change when the farthest time is left out of the interpolation, and the
 * step-size bias, which is taken as l times the relative one at one loop. */
static tek_flow_result at_time(const tek_flow_curve *curve, double time, int loops)
{
    if (curve->count == 0 || time < curve->times[0] * (1 - same_time) ||
        time > curve->times[curve->count - 1] * (1 + same_time)) {
        return (tek_flow_result){.estimate = {NAN, NAN}};
    }
    const tek_stencil all = tek_stencil_around(curve->times, curve->count, time, TEK_MOST_NODES);
    tek_flow_result result = through(curve, all, time, loops);
    tek_estimate *estimate = &result.estimate;
    if (all.count > 1) {
        const bool first_is_farthest =
            time * time > curve->times[all.first] * curve->times[all.first + all.count - 1];
        const tek_stencil fewer = {all.first + first_is_farthest, all.count - 1};
        estimate->error = hypot(estimate->error, through(curve, fewer, time, loops).estimate.value -
                                                     estimate->value);
    }
    const tek_component_estimate *earliest = curve->at[all.first];
    const double bias =
        tek_component_one_loop_with_bias(earliest->parent->dataset, earliest->index) /
            curve->one_loop[all.first] -
        1;
    estimate->error = hypot(estimate->error, (loops + 1) * bias * estimate->value);
    return result;
}

/* The curve's x is ln N, and its "step" is 1/N, which is the squared spacing in units of the box.
 */
static void fit_slopes(tek_flow_comparison *comparison, tek_curve *curve, tek_flow_result marks)
{
    tek_curve_add_power(curve, 0);
    tek_curve_add_power(curve, 1);
    tek_curve_fit(curve);
    comparison->slope = comparison->slope_with_spacing = marks;
    comparison->slope.estimate = curve->terms[1].coefficient;
    if (curve->probability < least_probability) {
        tek_alarms_add(&comparison->slope.alarms, "flow_slope");
    }
    comparison->chi2 = curve->chi2;
    comparison->dof = curve->dof;
    tek_curve_add_term(curve,
                       (tek_curve_term){.step_power = 1, .family = TEK_EVERY, .group = TEK_EVERY});
    tek_curve_fit(curve);
    comparison->slope_with_spacing.estimate = curve->terms[1].coefficient;
}

/* Returns how many sizes reach the share. */
static int compare(const tek_extrapolation *extrapolation, tek_flow_comparison *comparison)
{
    tek_curve curve = {0};
    tek_flow_result marks = {0};
    for (int g = 0; g < extrapolation->group_count; g++) {
        const tek_analysis *ensemble = finest(extrapolation, g);
        const tek_flow_curve flow = tek_flow_curve_of(ensemble, comparison->definition);
        const double n = ensemble->parameters.n;
        tek_flow_result *size = &comparison->sizes[g];
        *size = ensemble->parameters.order < 2 * comparison->loops + 2 && comparison->loops > 0
                    ? (tek_flow_result){.estimate = {NAN, NAN}}
                    : at_time(&flow, comparison->share * n / 8, comparison->loops);
        if (size->estimate.error > 0) {
            const double dof = flow.at[0]->parent->bins.count - 1;
            tek_curve_add_point(
                &curve, (tek_point){.x = log(n), .step = 1 / n, .y = size->estimate, .dof = dof});
            marks.inexact |= size->inexact;
            tek_alarms_inherit(&marks.alarms, &size->alarms);
        }
    }
    fit_slopes(comparison, &curve, marks);
    return curve.point_count;
}

bool tek_next_flow_comparison(const tek_extrapolation *extrapolation,
                              tek_flow_comparison *comparison)
{
    int smallest = 0;
    while (smallest < extrapolation->group_count &&
           tek_flow_curve_of(finest(extrapolation, smallest), TEK_BY_CLOVER).count == 0) {
        smallest++;
    }
    if (extrapolation->options.variable != TEK_IN_N || smallest == extrapolation->group_count) {
        return false;
    }
    const tek_analysis *ensemble = finest(extrapolation, smallest);
    const tek_flow_curve flow = tek_flow_curve_of(ensemble, TEK_BY_CLOVER);
    const bool is_series = tek_is_perturbative(&ensemble->parameters);
    const tek_beta_function beta = tek_lattice_beta_function();
    while (comparison->next < (is_series ? 2 : 1) * TEK_ENERGY_DEFINITIONS * flow.count) {
        const int number = comparison->next++, table = number / flow.count;
        comparison->share = 8 * flow.times[number % flow.count] / ensemble->parameters.n;
        comparison->definition = (tek_energy_definition)(table % TEK_ENERGY_DEFINITIONS);
        comparison->loops = is_series + table / TEK_ENERGY_DEFINITIONS;
        comparison->expected = !is_series               ? (double)NAN
                               : comparison->loops == 1 ? beta.b0
                                                        : beta.b1;
        if (compare(extrapolation, comparison) > 1) {
            return true;
        }
    }
    return false;
}
