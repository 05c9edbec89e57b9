#include "observables/flow.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/own_keys.h"
#include "base/values.h"
#include "model/exact.h"
#include "model/flow.h"
#include "observables/probe.h"

enum { LATEST_TIME = 1000, NUMBER_SIZE = 32 };

const char *const tek_energy_definition_names[TEK_ENERGY_DEFINITIONS] = {"plaquette", "clover"};

/* Takes the time that *text begins with, and moves on to the next. Returns what is wrong, or NULL.
 */
static const char *read_time(const char **text, double *time)
{
    char item[64];
    const size_t length = strcspn(*text, " ");
    snprintf(item, sizeof item, "%.*s", (int)length, *text);
    *text += length + strspn(*text + length, " ");
    const char *fault = length < sizeof item ? tek_parse_number(item, time) : "too many digits";
    if (fault) {
        return fault;
    }
    *time += 0.0; /* turns -0 into 0 */
    return *time < 0                   ? "it is negative, and the flow runs only forwards"
           : *time > LATEST_TIME       ? "it is past the limit of 1000"
           : *time > 0 && *time < 1e-6 ? "it must be 0 or at least 1e-6"
                                       : NULL;
}

static tek_status parse(const tek_key_row *row, const char *text, tek_parameters *parameters,
                        tek_error *cause)
{
    (void)row;
    char list[TEK_MAX_FLOW_TIMES * NUMBER_SIZE] = "";
    double times[TEK_MAX_FLOW_TIMES + 1];
    for (int count = 0; *text && (count > 0 || strcasecmp(text, "none") != 0); count++) {
        const char *typed = text;
        const char *fault = read_time(&text, &times[count]);
        for (int i = 0; !fault && i < count; i++) {
            fault = times[i] == times[count] ? "it is listed twice" : NULL;
        }
        if (fault || count == TEK_MAX_FLOW_TIMES) {
            const int length = (int)strcspn(typed, " ");
            return tek_fail(cause, TEK_BAD_INPUT, "the flow time %.*s: %s",
                            length < 60 ? length : 60, typed,
                            fault ? fault : "a run takes at most 128 flow times");
        }
        char *end = list + strlen(list);
        if (count > 0) {
            *end++ = ' ';
        }
        tek_format_number(end, NUMBER_SIZE - 1, times[count]);
    }
    return tek_set_own_key(parameters, "flow", list, cause);
}

const tek_syntax tek_flow_syntax = {.parse = parse, .is_list = true};

bool tek_has_flow(const tek_parameters *parameters)
{
    return *tek_own_key(parameters, "flow") != '\0';
}

int tek_flow_times(const tek_parameters *parameters, double times[TEK_MAX_FLOW_TIMES])
{
    int count = 0;
    for (const char *text = tek_own_key(parameters, "flow"); *text; count++) {
        read_time(&text, &times[count]);
    }
    return count;
}

int tek_next_flow_time(const double *times, int count, double now)
{
    int next = -1;
    for (int i = 0; i < count; i++) {
        next = times[i] > now && (next < 0 || times[i] < times[next]) ? i : next;
    }
    return next;
}

double tek_last_flow_time(const tek_parameters *parameters)
{
    double times[TEK_MAX_FLOW_TIMES];
    double last = 0;
    for (int i = tek_flow_times(parameters, times) - 1; i >= 0; i--) {
        last = fmax(last, times[i]);
    }
    return last;
}

int tek_steps_of_flow(const tek_parameters *parameters)
{
    double times[TEK_MAX_FLOW_TIMES];
    const int count = tek_flow_times(parameters, times);
    int steps = 0;
    double now = 0;
    for (int next = 0; (next = tek_next_flow_time(times, count, now)) >= 0; now = times[next]) {
        steps += tek_flow_steps(now, times[next], parameters->flow_step);
    }
    return steps;
}

tek_status tek_check_flow_step(const tek_parameters *parameters, tek_error *cause)
{
    if (parameters->flow_step > TEK_LARGEST_FLOW_STEP) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "the flow's integrator is unstable for steps above %g; lower it, or leave "
                        "it out",
                        TEK_LARGEST_FLOW_STEP);
    }
    return TEK_OK;
}

static double eighth_power_of_q(double omega_squared, const void *context)
{
    (void)context;
    return pow(omega_squared / 2, 4);
}

/* A step dt misses a free mode's decay by (dt qhat^2)^4 / 24, and E by twice that. The free theory
 * is held to a fifth of the promised error, which leaves the rest for the higher orders. */
double tek_default_flow_step(const tek_parameters *parameters)
{
    enum { SLICES = 100 };
    double times[TEK_MAX_FLOW_TIMES];
    double step = 0.1;
    for (int i = tek_flow_times(parameters, times) - 1; i >= 0; i--) {
        double cubes = 0;
        for (int slice = 0; slice < SLICES; slice++) {
            cubes += pow(tek_flow_step_share(times[i] * (slice + 0.5) / SLICES), 3) / SLICES;
        }
        const double error_per_cube =
            times[i] * cubes / 12 *
            tek_flow_one_loop(parameters->n, times[i], TEK_BY_PLAQUETTE, eighth_power_of_q, NULL) /
            tek_flow_one_loop(parameters->n, times[i], TEK_BY_PLAQUETTE, NULL, NULL);
        step = error_per_cube > 0 ? fmin(step, cbrt(2e-5 / error_per_cube)) : step;
    }
    return fmax(1, floor(step * 1000 + 1e-6)) / 1000;
}

static bool describe(tek_dataset *dataset)
{
    double times[TEK_MAX_FLOW_TIMES];
    const int count = tek_flow_times(dataset->parameters, times);
    dataset->axes[0] = (tek_dataset_axis){.name = "time", .length = count};
    dataset->axes[1] = (tek_dataset_axis){.name = "definition", .length = TEK_ENERGY_DEFINITIONS};
    dataset->every = dataset->parameters->flow_every;
    return count > 0;
}

double tek_flow_time_of(const tek_dataset *dataset, int index)
{
    double times[TEK_MAX_FLOW_TIMES];
    tek_flow_times(dataset->parameters, times);
    return times[index / TEK_ENERGY_DEFINITIONS];
}

tek_energy_definition tek_flow_definition_of(int index)
{
    return (tek_energy_definition)(index % TEK_ENERGY_DEFINITIONS);
}

void tek_tag_flow_time(tek_component *component, double time)
{
    char text[NUMBER_SIZE];
    tek_format_number(text, sizeof text, time);
    tek_tag *tag = tek_component_tag(component, "time", "t=%s", text);
    snprintf(tag->text, sizeof tag->text, "%s", text);
    tag->is_number = true;
    component->is_flowed = true;
    component->flow_time = time;
}

static void component(const tek_dataset *dataset, int index, tek_component *component)
{
    const double time = tek_flow_time_of(dataset, index);
    const int n = dataset->parameters->n;
    tek_tag_flow_time(component, time);
    tek_component_tag(component, "definition", "%s",
                      tek_energy_definition_names[tek_flow_definition_of(index)]);
    component->factor = time * time;
    component->fixed_orders_unknown = false;
    if (tek_is_perturbative(dataset->parameters)) {
        component->lowest_order = 1;
        component->odd_orders_vanish = true;
        /* In a box of two sites the clover sees no free mode. */
        component->fixed_orders = n == 4 && tek_flow_definition_of(index) == TEK_BY_CLOVER ? 4 : 2;
    }
    /* A series has nothing but round-off left once its slowest mode has decayed this far. */
    if (time == 0 || (dataset->orders > 1 && exp(-time * tek_lowest_mode(n)) < DBL_EPSILON)) {
        component->fixed_orders = dataset->orders;
    }
    const int radius = (int)ceil(sqrt(8 * time));
    component->extent = (tek_loop){radius, radius};
}

static double one_loop(const tek_dataset *dataset, int index, tek_mode_weight *weight,
                       const void *context)
{
    const double time = tek_flow_time_of(dataset, index);
    return time * time *
           tek_flow_one_loop(dataset->parameters->n, time, tek_flow_definition_of(index), weight,
                             context);
}

static double one_loop_at_infinite_n(const tek_dataset *dataset, int index)
{
    const double time = tek_flow_time_of(dataset, index);
    return time * time * tek_flow_one_loop_at_infinite_n(time, tek_flow_definition_of(index));
}

static void measure(tek_probe *probe, const tek_fields *fields)
{
    const int entry = fields->time * TEK_ENERGY_DEFINITIONS;
    tek_add_action(probe->model, tek_probe_sum(probe, entry + TEK_BY_PLAQUETTE), fields->piece,
                   fields->link);
    tek_add_clover_energy(probe->model, tek_probe_sum(probe, entry + TEK_BY_CLOVER), fields->piece,
                          1, fields->link);
}

static void finish(tek_probe *probe, double *values)
{
    tek_probe_write(probe, values);
    for (size_t i = 0; i < probe->dataset->width; i++) {
        values[i] /= probe->model->n;
    }
}

const tek_observable tek_flow_energy = {.name = "flow_energy",
                                        .title = "Gradient flow, t²⟨E⟩/N",
                                        .list = "flow",
                                        .symbol = "t2E",
                                        .role = TEK_RESULT,
                                        .is_of_links = true,
                                        .describe = describe,
                                        .component = component,
                                        .one_loop = one_loop,
                                        .one_loop_at_infinite_n = one_loop_at_infinite_n,
                                        .measure[TEK_AT_FLOW_TIME] = measure,
                                        .finish = finish};
