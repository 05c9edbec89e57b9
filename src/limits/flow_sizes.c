/* The flow coupling of several sizes at the same 8t/N: see tek_flow_comparison. */
#include "chain/bias.h"
#include "derived/flow.h"
#include "limits/fit.h"
#include "limits/running_coupling.h"
#include "stats/interpolate.h"

/* Times that were typed with three digits still count as those of the same share. */
static const double same_time = 2e-3;

/* A straight line whose chi2 is less likely than this is marked. */
static const double least_probability = 1e-4;

static const tek_result_table *finest(const tek_extrapolation *extrapolation, int group)
{
    return &extrapolation->ensembles[tek_finest_of(extrapolation->groups[group])].analysis->table;
}

/* The coefficients are nearly straight lines in ln t. */
typedef struct {
    int loops, count;
    double logs[TEK_MOST_NODES], at;
} nodes;

/* Takes r_1 and r_2 at each node, or twice the one number that is wanted. */
static void interpolate(const double *r, const void *context, double *result)
{
    const nodes *in = context;
    double values[TEK_MOST_NODES];
    for (int i = 0; i < in->count; i++, r += 2) {
        values[i] = in->loops == 2 ? r[1] - r[0] * r[0] : r[0];
    }
    *result = tek_interpolate(in->logs, values, in->count, in->at).value;
}

static tek_number through(const tek_result_table *table, const tek_flow_curve *curve,
                          tek_stencil stencil, double time, int loops)
{
    nodes in = {.loops = loops, .count = stencil.count, .at = log(time)};
    tek_number r[2 * TEK_MOST_NODES], result;
    for (int i = 0; i < stencil.count; i++) {
        in.logs[i] = log(curve->times[stencil.first + i]);
        r[2 * i] = curve->at[stencil.first + i]->at[loops > 0 ? 4 : 0];
        r[2 * i + 1] = curve->at[stencil.first + i]->at[loops > 0 ? 2 * loops + 2 : 0];
    }
    tek_apply(&table->sampling, interpolate, &in, r, 2 * stencil.count, &result, 1);
    return result;
}

/* The error includes the change when the farthest time is left out of the interpolation, and the
 * step-size bias, which is taken as l times the relative one at one loop. */
static tek_number at_share(const tek_result_table *table, const tek_flow_comparison *row)
{
    const tek_flow_curve curve = tek_flow_curve_of(table, "flow_coupling", row->definition);
    const double time = row->share * table->parameters->n / 8;
    if (curve.count == 0 || time < curve.times[0] * (1 - same_time) ||
        time > curve.times[curve.count - 1] * (1 + same_time) ||
        (row->loops > 0 && table->order < 2 * row->loops + 2)) {
        return tek_exact(NAN);
    }
    const tek_stencil all = tek_stencil_around(curve.times, curve.count, time, TEK_MOST_NODES);
    tek_number result = through(table, &curve, all, time, row->loops);
    if (all.count > 1) {
        const bool first_is_farthest =
            time * time > curve.times[all.first] * curve.times[all.first + all.count - 1];
        const tek_stencil fewer = {all.first + first_is_farthest, all.count - 1};
        result.error = hypot(result.error,
                             through(table, &curve, fewer, time, row->loops).value - result.value);
    }
    const tek_result *earliest = curve.at[all.first];
    const double bias = tek_component_one_loop_with_bias(earliest->dataset, earliest->index) /
                            tek_component_one_loop(earliest->dataset, earliest->index, NULL, NULL) -
                        1;
    result.error = hypot(result.error, (row->loops + 1) * bias * result.value);
    result.changes = NULL;
    return result;
}

/* The curve's x is ln N, and its "step" is 1/N, which is the squared spacing in units of the box.
 * Returns how many sizes reach the share. */
static int compare(const tek_extrapolation *extrapolation, tek_flow_comparison *row)
{
    tek_curve curve = {0};
    for (int g = 0; g < extrapolation->group_count; g++) {
        const tek_number size = row->sizes[g] = at_share(finest(extrapolation, g), row);
        const double n = tek_group_parameters(extrapolation, g)->n;
        if (size.error > 0) {
            tek_curve_add_point(
                &curve,
                (tek_point){.x = log(n), .step = 1 / n, .y = size.estimate, .dof = size.dof});
            row->slope_with_spacing.marks = row->slope.marks |= size.marks;
        }
    }
    tek_curve_add_power(&curve, 0);
    tek_curve_add_power(&curve, 1);
    tek_curve_fit(&curve);
    row->slope.estimate = curve.terms[1].coefficient;
    row->slope.marks |= curve.probability < least_probability ? tek_alarm_mark("flow_slope") : 0;
    row->chi2 = curve.chi2;
    row->dof = curve.dof;
    tek_curve_add_term(&curve,
                       (tek_curve_term){.step_power = 1, .family = TEK_EVERY, .group = TEK_EVERY});
    tek_curve_fit(&curve);
    row->slope_with_spacing.estimate = curve.terms[1].coefficient;
    return curve.point_count;
}

/* The shares are those of the smallest size with a flow, as far as another size reaches them. */
void tek_compare_flows(tek_extrapolation *extrapolation)
{
    tek_arena *arena = &extrapolation->table.arena;
    tek_flow_curve flow = {0};
    int n = 0;
    for (int g = 0; flow.count == 0 && g < extrapolation->group_count; g++) {
        flow = tek_flow_curve_of(finest(extrapolation, g), "flow_coupling", TEK_BY_CLOVER);
        n = tek_group_parameters(extrapolation, g)->n;
    }
    const bool is_series = tek_is_perturbative(&extrapolation->common);
    const int most = (is_series ? 2 : 1) * TEK_ENERGY_DEFINITIONS * flow.count;
    const double expected[] = {NAN, tek_lattice_beta_function().b0, tek_lattice_beta_function().b1};
    tek_flow_comparison *row = extrapolation->flow_comparisons =
        tek_arena_take(arena, (size_t)most, sizeof *row);
    bool has_warned = false;
    for (int i = 0; row && i < most; i++) {
        const int loops = is_series + i / flow.count / TEK_ENERGY_DEFINITIONS;
        *row = (tek_flow_comparison){
            (tek_energy_definition)(i / flow.count % TEK_ENERGY_DEFINITIONS),
            8 * flow.times[i % flow.count] / n, loops,
            tek_new_numbers(&extrapolation->table, extrapolation->group_count - 1),
            .expected = expected[loops]};
        if (compare(extrapolation, row) < 2) {
            continue;
        }
        if (!has_warned && tek_has_alarm(row->slope.marks, "flow_slope")) {
            has_warned = true;
            tek_say(&extrapolation->table.health, "flow_slope", TEK_ALARM,
                    "The flow at fixed 8t/N is no straight line in ln N: chi2/dof = %.1f/%d at "
                    "8t/N = %.3g. Use the slope with a term in 1/N.",
                    row->chi2, row->dof, row->share);
        }
        extrapolation->flow_comparison_count++;
        row++;
    }
}
