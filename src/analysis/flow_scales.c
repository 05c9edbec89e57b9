#include "analysis/flow_scales.h"

#include <math.h>

#include "stats/interpolate.h"

/* SU(3)'s t^2 E = 0.3, over (N^2 - 1) / N. */
static const double default_reference = 0.1125;

/* The coefficient of lambda in t^2 E / N, in the continuum and in infinite volume. */
static const double continuum_one_loop = 3 / (128 * M_PI * M_PI);

/* The polynomial through a few points of a curve, and where to look for the scale. */
typedef struct {
    const tek_flow_scale *scale;
    int count;
    const double *times;
    const tek_component_estimate *const *at;
    double factors[TEK_MOST_NODES];
    double from, to;
} search;

static search search_in(const tek_flow_scale *scale, const tek_flow_curve *curve, int interval,
                        int nodes)
{
    const double from = curve->times[interval], to = curve->times[interval + 1];
    const tek_stencil stencil =
        tek_stencil_around(curve->times, curve->count, (from + to) / 2, nodes);
    search found = {.scale = scale,
                    .count = stencil.count,
                    .times = curve->times + stencil.first,
                    .at = curve->at + stencil.first,
                    .from = from,
                    .to = to};
    for (int i = 0; i < stencil.count; i++) {
        found.factors[i] =
            scale->corrected ? continuum_one_loop / curve->one_loop[stencil.first + i] : 1;
    }
    return found;
}

/* By how much f, or t df/dt, exceeds the reference. */
static double excess(const search *in, const double *energies, double time)
{
    double f[TEK_MOST_NODES];
    for (int i = 0; i < in->count; i++) {
        f[i] = in->factors[i] * energies[i];
    }
    const tek_interpolated at = tek_interpolate(in->times, f, in->count, time);
    return (in->scale->is_w0 ? time * at.slope : at.value) - in->scale->reference;
}

/* A tek_series_function. The secant method may leave the interval, as a jackknife sample must. */
static void solve(const double *energies, int orders, const void *context, double *result)
{
    (void)orders;
    const search *in = context;
    double before = in->from, time = in->to;
    for (int step = 0; step < 100 && fabs(time - before) > 1e-13 * time; step++) {
        const double now = excess(in, energies, time);
        const double next = time - now * (time - before) / (now - excess(in, energies, before));
        before = time;
        time = next;
    }
    const bool is_found = fabs(excess(in, energies, time)) < 1e-9 * in->scale->reference;
    *result = !is_found ? (double)NAN : in->scale->is_w0 ? sqrt(time) : time;
}

static double excess_of_means(const search *in, double time)
{
    double energies[TEK_MOST_NODES];
    for (int i = 0; i < in->count; i++) {
        energies[i] = in->at[i]->coefficients[0].best.value;
    }
    return excess(in, energies, time);
}

/* The first interval that ends above the reference and follows a time below it, or -1. */
static int find_interval(const tek_flow_scale *scale, const tek_flow_curve *curve)
{
    bool was_below = false;
    for (int interval = 0; interval + 1 < curve->count; interval++) {
        const search in = search_in(scale, curve, interval, TEK_MOST_NODES);
        was_below = was_below || excess_of_means(&in, in.from) < 0;
        if (was_below && excess_of_means(&in, in.to) >= 0) {
            return interval;
        }
    }
    return -1;
}

static bool outgrows_box(double time, int n)
{
    return 8 * time > TEK_LARGEST_SMEARING * TEK_LARGEST_SMEARING * n;
}

static void find_scale(tek_flow_scale *scale, const tek_flow_curve *curve, int n)
{
    scale->result.estimate = (tek_estimate){NAN, NAN};
    scale->time = scale->interpolation = NAN;
    const int interval = find_interval(scale, curve);
    if (interval < 0) {
        return;
    }
    const search in = search_in(scale, curve, interval, TEK_MOST_NODES);
    tek_jackknife_components(in.at, in.count, solve, &in, 1, &scale->result.estimate);
    const double value = scale->result.estimate.value;
    scale->time = scale->is_w0 ? value * value : value;
    if (in.count > 2) {
        const search rougher = search_in(scale, curve, interval, in.count - 1);
        tek_estimate other;
        tek_jackknife_components(rougher.at, rougher.count, solve, &rougher, 1, &other);
        scale->interpolation = fabs(other.value - value);
    }
    for (int i = 0; i < in.count; i++) {
        tek_flow_result_inherit(&scale->result, in.at[i]->coefficients);
    }
    if (!(scale->interpolation < scale->result.estimate.error)) {
        tek_alarms_add(&scale->result.alarms, "flow_times");
    }
    scale->box_is_too_small = outgrows_box(scale->time, n);
    if (scale->box_is_too_small) {
        tek_alarms_add(&scale->result.alarms, "flow_box");
    }
}

int tek_flow_scales(const tek_analysis *analysis, tek_flow_scale scales[TEK_MOST_FLOW_SCALES])
{
    const tek_analysis_options *options = &analysis->options;
    if (tek_is_perturbative(&analysis->parameters) ||
        !tek_estimates_of(analysis, &tek_flow_energy)) {
        return 0;
    }
    const tek_flow_curve curves[] = {tek_flow_curve_of(analysis, TEK_BY_PLAQUETTE),
                                     tek_flow_curve_of(analysis, TEK_BY_CLOVER)};
    int count = 0;
    for (int r = 0; r == 0 || r < options->flow_reference_count; r++) {
        for (int kind = 0; kind < 8; kind++, count++) {
            scales[count] = (tek_flow_scale){
                .reference = options->flow_reference_count > 0 ? options->flow_references[r]
                                                               : default_reference,
                .is_w0 = kind & 4,
                .definition = kind & 2 ? TEK_BY_CLOVER : TEK_BY_PLAQUETTE,
                .corrected = kind & 1};
            find_scale(&scales[count], &curves[scales[count].definition], analysis->parameters.n);
        }
    }
    return count;
}

static void check_box(const tek_examination *exam, double latest, int found)
{
    const int n = exam->analysis->parameters.n;
    if (found > 0 && outgrows_box(latest, n)) {
        tek_alarm(exam, "flow_box", TEK_NO_ORDER,
                  "The box is too small for the marked flow scales: at t = %.3g the flow smears "
                  "over %.2f of it, where %.2f is safe. That takes N = %.0f or more, or a lower "
                  "--flow-reference.",
                  latest, sqrt(8 * latest / n), TEK_LARGEST_SMEARING,
                  pow(ceil(sqrt(8 * latest) / TEK_LARGEST_SMEARING), 2));
    } else if (found > 0) {
        tek_say(exam, "flow_box", TEK_HEALTHY,
                "At the flow scales, the flow smears over at most %.2f of the box.",
                sqrt(8 * latest / n));
    }
}

void tek_check_flow_scales(tek_examination *exam)
{
    tek_flow_scale scales[TEK_MOST_FLOW_SCALES];
    const int count = tek_flow_scales(exam->analysis, scales);
    const int n = exam->analysis->parameters.n;
    int found = 0, rough = 0;
    double earliest = INFINITY, latest = 0;
    for (const tek_flow_scale *scale = scales; scale < scales + count; scale++) {
        if (!isnan(scale->time)) {
            found++;
            rough += tek_alarms_have(&scale->result.alarms, "flow_times");
            earliest = fmin(earliest, scale->time);
            latest = fmax(latest, scale->time);
        }
    }
    check_box(exam, latest, found);
    if (found < count) {
        tek_say(
            exam, "flow_scales", TEK_NOTE,
            "No two flow times enclose %d of the %d flow scales. Choose other times, or another "
            "--flow-reference. The box is too small for any scale past t = %.3g.",
            count - found, count, TEK_LARGEST_SMEARING * TEK_LARGEST_SMEARING * n / 8);
    }
    if (rough > 0) {
        tek_alarm(
            exam, "flow_times", TEK_NO_ORDER,
            "For the %d marked flow scales, the interpolation may add more than the statistical "
            "error. Flow times that lie closer together cure that.",
            rough);
    }
    if (earliest < 1) {
        tek_say(exam, "flow_spacing", TEK_NOTE,
                "A flow scale lies at t = %.2g. Below t = 1, the lattice spacing distorts it.",
                earliest);
    }
}
