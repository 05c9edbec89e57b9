/* A static quark that winds the box once, for the key `winding`. Gamma_mu^L is a phase, and each
 * entry is P_mu = Tr U_mu^L / N over that phase. */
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

static void measure(tek_probe *probe, const tek_fields *fields)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_contour line;
        contour(probe->dataset, mu, &line);
        tek_add_line(probe->model, tek_probe_sum(probe, mu), fields->piece, fields->weight,
                     fields->link, &line, *(tek_series *)probe->workspace);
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
