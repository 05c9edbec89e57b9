#include "derived/flow.h"
#include "stats/interpolate.h"

/* SU(3)'s t^2 E = 0.3, over (N^2 - 1) / N. */
static const double default_reference = 0.1125;

/* The coefficient of lambda in t^2 E / N, in the continuum and in infinite volume. */
static const double continuum_one_loop = 3 / (128 * M_PI * M_PI);

/* The flow smears over sqrt(8t). Beyond this share of the box, that takes 5% off f at one loop. */
static const double largest_smearing = 0.35;

/* One kind of scale, and the polynomial through a few points in which it is looked for. */
typedef struct {
    double reference;
    bool is_w0;
    bool is_corrected; /* f is first divided by what size and spacing do to it at one loop */
    const tek_flow_curve *curve;
    int interval;
    tek_stencil nodes;
} search;

static void choose_nodes(search *in, int count)
{
    const double *times = in->curve->times;
    in->nodes = tek_stencil_around(times, in->curve->count,
                                   (times[in->interval] + times[in->interval + 1]) / 2, count);
}

/* By how much f, or t df/dt, exceeds the reference. NULL energies stand for the measured ones. */
static double excess(const search *in, const double *energies, double time)
{
    double f[TEK_MOST_NODES];
    for (int i = 0; i < in->nodes.count; i++) {
        const tek_result *node = in->curve->at[in->nodes.first + i];
        f[i] = (in->is_corrected ? continuum_one_loop / node->one_loop : 1) *
               (energies ? energies[i] : node->at[0].value);
    }
    const tek_interpolated at =
        tek_interpolate(in->curve->times + in->nodes.first, f, in->nodes.count, time);
    return (in->is_w0 ? time * at.slope : at.value) - in->reference;
}

/* The secant method may leave the interval, as a jackknife sample must. */
static void solve(const double *energies, const void *context, double *result)
{
    const search *in = context;
    double before = in->curve->times[in->interval], time = in->curve->times[in->interval + 1];
    for (int step = 0; step < 100 && fabs(time - before) > 1e-13 * time; step++) {
        const double now = excess(in, energies, time);
        const double next = time - now * (time - before) / (now - excess(in, energies, before));
        before = time;
        time = next;
    }
    const bool is_found = fabs(excess(in, energies, time)) < 1e-9 * in->reference;
    *result = !is_found ? (double)NAN : in->is_w0 ? sqrt(time) : time;
}

/* Finds the first interval that ends above the reference and follows a time below it. */
static bool find_interval(search *in)
{
    bool was_below = false;
    for (in->interval = 0; in->interval + 1 < in->curve->count; in->interval++) {
        choose_nodes(in, TEK_MOST_NODES);
        was_below = was_below || excess(in, NULL, in->curve->times[in->interval]) < 0;
        if (was_below && excess(in, NULL, in->curve->times[in->interval + 1]) >= 0) {
            return true;
        }
    }
    return false;
}

/* Returns how far it moves with one point fewer; NaN with only two. */
static double find_scale(const tek_result_table *table, search in, tek_number *scale)
{
    if (!find_interval(&in)) {
        return NAN;
    }
    tek_number energies[TEK_MOST_NODES];
    for (int i = 0; i < in.nodes.count; i++) {
        energies[i] = in.curve->at[in.nodes.first + i]->at[0];
    }
    tek_apply(&table->sampling, solve, &in, energies, in.nodes.count, scale, 1);
    double rougher = NAN;
    if (in.nodes.count > 2) {
        choose_nodes(&in, in.nodes.count - 1);
        solve(NULL, &in, &rougher);
    }
    scale->marks |= fabs(rougher - scale->value) < scale->error ? 0 : tek_alarm_mark("flow_times");
    return fabs(rougher - scale->value);
}

static double latest_safe_time(const tek_result_table *table)
{
    return table->is_at_infinite_n ? (double)INFINITY
                                   : pow(largest_smearing, 2) * table->parameters->n / 8;
}

/* Returns its time: t0, or w0^2. */
static double add_scale(tek_result_table *table, tek_result_list *list, search in,
                        tek_energy_definition by)
{
    const char *name = in.is_w0 ? "w0" : "t0", *definition = tek_energy_definition_names[by];
    tek_result *scale =
        tek_add_result(table, list,
                       (tek_result){tek_new_name(table, "%s %g %s%s", name, in.reference,
                                                 definition, in.is_corrected ? " corrected" : ""),
                                    .orders = {0, 0, 1}, .one_loop = NAN});
    const double interpolation = find_scale(table, in, scale->at);
    const double time = pow(scale->at->value, in.is_w0 ? 2 : 1);
    const bool is_late = time > latest_safe_time(table);
    scale->at->marks |= is_late ? tek_alarm_mark("flow_box") : 0;
    const tek_field fields[] = {
        {"scale", .text = name},
        {"reference", .number = in.reference},
        {"definition", .text = definition},
        {"corrected", .number = in.is_corrected, .is_flag = true},
        {"interpolation_error", .number = interpolation, .is_of_ensemble = true},
        {"box_too_small", .number = is_late, .is_flag = true, .is_of_ensemble = true},
        {0}};
    scale->fields = tek_arena_copy(&table->arena, fields, sizeof fields);
    return time;
}

static void check_scales(tek_result_table *table, const tek_result_list *list, double earliest,
                         double latest)
{
    tek_health *health = &table->health;
    const double smearing = sqrt(8 * latest / table->parameters->n);
    int count = 0, missing = 0, rough = 0;
    for (const tek_result *scale = list->first; scale; scale = scale->next, count++) {
        missing += isnan(scale->at->value) != 0;
        rough += !isnan(scale->at->value) && tek_has_alarm(scale->at->marks, "flow_times");
    }
    if (latest > latest_safe_time(table)) {
        tek_say(health, "flow_box", TEK_ALARM,
                "The box is too small for the marked flow scales: at t = %.3g the flow smears "
                "over %.2f of it, where %.2f is safe. That takes N = %.0f or more, or a lower "
                "--flow-reference.",
                latest, smearing, largest_smearing,
                pow(ceil(sqrt(8 * latest) / largest_smearing), 2));
    } else if (missing < count) {
        tek_say(health, "flow_box", TEK_HEALTHY,
                "At the flow scales, the flow smears over at most %.2f of the box.", smearing);
    }
    if (missing > 0) {
        tek_say(
            health, "flow_scales", TEK_NOTE,
            "No two flow times enclose %d of the %d flow scales. Choose other times, or another "
            "--flow-reference. The box is too small for any scale past t = %.3g.",
            missing, count, latest_safe_time(table));
    }
    if (rough > 0) {
        tek_say(
            health, "flow_times", TEK_ALARM,
            "For the %d marked flow scales, the interpolation may add more than the statistical "
            "error. Flow times that lie closer together cure that.",
            rough);
    }
    if (earliest < 1) {
        tek_say(health, "flow_spacing", TEK_NOTE,
                "A flow scale lies at t = %.2g. Below t = 1, the lattice spacing distorts it.",
                earliest);
    }
}

void tek_derive_flow_scales(tek_result_table *table, tek_result_list like,
                            const tek_derived_options *options)
{
    if (table->order > 0 || !tek_list_named(table, tek_flow_energy.list)) {
        return;
    }
    tek_result_list *list = tek_add_list(table, like);
    const int references = options->flow_reference_count;
    double earliest = INFINITY, latest = 0;
    for (int i = 0; i < 8 * (references > 0 ? references : 1); i++) {
        const tek_energy_definition by = i & 2 ? TEK_BY_CLOVER : TEK_BY_PLAQUETTE;
        const tek_flow_curve curve = tek_flow_curve_of(table, tek_flow_energy.list, by);
        const search in = {references > 0 ? options->flow_references[i / 8] : default_reference,
                           .is_w0 = i & 4, .is_corrected = i & 1, .curve = &curve};
        const double time = add_scale(table, list, in, by);
        earliest = fmin(earliest, time);
        latest = fmax(latest, time);
    }
    if (!table->is_fit) {
        check_scales(table, list, earliest, latest);
    }
}
