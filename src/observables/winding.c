/* Gamma_mu^L is a phase, and each entry is P_mu = Tr U_mu^L / N over that phase. */
#include "observables/winding.h"

#include "model/lines.h"
#include "model/twist.h"
#include "observables/probe.h"

static bool describe(tek_dataset *dataset)
{
    dataset->axes[0] = (tek_dataset_axis){.name = "direction", .length = TEK_DIM};
    dataset->components = 1;
    return dataset->parameters->winding;
}

static void contour(const tek_dataset *dataset, int mu, tek_contour *line)
{
    for (line->length = 0; line->length < tek_box_size(dataset->parameters->n);) {
        line->steps[line->length++] = (signed char)(mu + 1);
    }
}

/* The mean over the directions, which the twist treats alike. */
static void component(const tek_dataset *dataset, int index, tek_component *component)
{
    (void)index;
    tek_component_tag(component, "line", "P");
    for (component->entry_count = 0; component->entry_count < TEK_DIM; component->entry_count++) {
        component->entries[component->entry_count] = component->entry_count;
    }
    tek_component_of_loop(dataset, false, component);
    component->links = tek_box_size(dataset->parameters->n);
    component->winds_box = true;
}

static void prepare(tek_probe *probe)
{
    *(tek_series *)probe->workspace = tek_series_take(probe->ring, TEK_GENERAL, probe->arena);
    tek_probe_set_vacuum(probe, 1);
}

static tek_complex phase_of(const tek_probe *probe, int mu)
{
    tek_contour line;
    contour(probe->dataset, mu, &line);
    return tek_vacuum_trace(probe->model, &line);
}

/* With B = U^-(L/2) and A the rest of the line, P - 1 = Tr (A / phase - B) B^+ / N, as for a loop.
 */
static void measure(tek_probe *probe, const tek_fields *fields)
{
    const tek_model *model = probe->model;
    const tek_series a = *(tek_series *)probe->workspace;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        const tek_series half = tek_link_power(model, fields->link[mu], model->box / 2);
        if (model->box % 2 == 1) {
            tek_series_mul(a, 1, half, fields->link[mu]);
        }
        tek_series_sum(a, {1 / phase_of(probe, mu), model->box % 2 == 1 ? a : half},
                       {-1, tek_adjoint(half)});
        tek_series_add_inner(tek_probe_sum(probe, mu), fields->piece, fields->weight / model->n, a,
                             tek_adjoint(half));
    }
}

const tek_observable tek_winding = {.name = "winding",
                                    .title = "The winding line",
                                    .list = "winding",
                                    .role = TEK_RESULT,
                                    .is_complex = true,
                                    .is_of_links = true,
                                    .describe = describe,
                                    .component = component,
                                    .contour = contour,
                                    .workspace = sizeof(tek_series),
                                    .prepare = prepare,
                                    .measure[TEK_AT_MEASUREMENT] = measure};
