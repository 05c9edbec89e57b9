#include "observables/flow.h"

#include <float.h>
#include <math.h>

#include "model/exact.h"
#include "model/flow.h"
#include "observables/probe.h"

const char *const tek_energy_definition_names[TEK_ENERGY_DEFINITIONS] = {"plaquette", "clover"};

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
