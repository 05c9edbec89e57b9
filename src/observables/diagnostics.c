#include "observables/diagnostics.h"

#include <math.h>
#include <string.h>

#include "observables/probe.h"

static bool describe_energy(tek_dataset *dataset)
{
    dataset->components = tek_is_perturbative(dataset->parameters) ? 1 : 2;
    return tek_has_momenta(dataset->parameters);
}

/* Bounded, so that its powers up to the fifth stay finite. */
static double boltzmann_factor(double energy_violation)
{
    return exp(fmin(-energy_violation, 100));
}

static void energy_component(const tek_dataset *dataset, int index, tek_component *component)
{
    (void)dataset;
    tek_component_tag(component, "quantity", index == TEK_DELTA_H ? "dH" : "exp(-dH)");
    component->entries[0] = 0;
    component->map = index == TEK_DELTA_H ? NULL : boltzmann_factor;
}

static void finish_energy(tek_probe *probe, double *values)
{
    memcpy(values, probe->outcome->energy_violation, probe->dataset->width * sizeof *values);
}

const tek_observable tek_energy_violation = {.name = "energy_violation",
                                             .title = "Energy violation",
                                             .role = TEK_DIAGNOSTIC,
                                             .may_diverge = true,
                                             .describe = describe_energy,
                                             .component = energy_component,
                                             .finish = finish_energy};

static bool describe_acceptance(tek_dataset *dataset)
{
    return !tek_is_perturbative(dataset->parameters) && tek_has_momenta(dataset->parameters);
}

static void finish_acceptance(tek_probe *probe, double *values)
{
    values[0] = probe->outcome->accepted;
}

const tek_observable tek_acceptance = {.name = "accepted",
                                       .title = "Acceptance",
                                       .role = TEK_DIAGNOSTIC,
                                       .is_plain = true,
                                       .describe = describe_acceptance,
                                       .finish = finish_acceptance};

static bool describe_polyakov(tek_dataset *dataset)
{
    dataset->axes[0] = (tek_dataset_axis){.name = "direction", .length = TEK_DIM};
    return !tek_is_perturbative(dataset->parameters);
}

static void measure_polyakov(tek_probe *probe, const tek_fields *fields)
{
    const tek_series identity = probe->model->hermitian[0];
    tek_series_zero(identity);
    tek_series_add_identity(identity, 1);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_add_inner(tek_probe_sum(probe, mu), fields->piece, 1.0 / probe->model->n,
                             fields->link[mu], identity);
    }
}

static void finish_polyakov(tek_probe *probe, double *values)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        values[mu] = cabs(*tek_probe_sum(probe, mu));
    }
}

const tek_observable tek_polyakov_loops = {.name = "polyakov",
                                           .title = "Polyakov loops",
                                           .role = TEK_DIAGNOSTIC,
                                           .is_plain = true,
                                           .is_of_links = true,
                                           .describe = describe_polyakov,
                                           .measure[TEK_AT_ROW_END] = measure_polyakov,
                                           .finish = finish_polyakov};

static bool describe_links_row(tek_dataset *dataset)
{
    return dataset->parameters->remeasured;
}

static void finish_links_row(tek_probe *probe, double *values)
{
    values[0] = (double)probe->outcome->links_row;
}

const tek_observable tek_links_row = {.name = "links_row",
                                      .title = "Rows of the links",
                                      .role = TEK_LABEL,
                                      .is_plain = true,
                                      .is_of_links = true,
                                      .describe = describe_links_row,
                                      .finish = finish_links_row};
