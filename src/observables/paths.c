/* For the key `paths`: Tr of the links along each closed path, from left to right, over its value
 * on the twist eaters. */
#include "model/lines.h"
#include "model/twist.h"
#include "observables/path_list.h"
#include "observables/probe.h"

static void component(const tek_dataset *dataset, int index, tek_component *component)
{
    tek_contour path;
    tek_listed_path(dataset, index, &path);
    const bool starts_late =
        tek_contour_has_no_current(&path, tek_box_size(dataset->parameters->n));
    tek_tag_path(dataset, index, component);
    tek_component_of_loop(dataset, starts_late, component);
    component->fixed_orders_unknown = starts_late;
    if (path.length == 0) {
        component->fixed_orders = component->fixed_imaginary_orders = dataset->orders;
    }
    component->links = path.length;
    component->extent = tek_contour_extent(&path);
}

typedef struct {
    tek_series spare;
    tek_contour paths[TEK_MOST_PATHS];
} workspace;

static void prepare(tek_probe *probe)
{
    workspace *work = probe->workspace;
    work->spare = tek_series_take(probe->ring, TEK_GENERAL, probe->arena);
    for (int i = 0; i < probe->dataset->entries; i++) {
        tek_listed_path(probe->dataset, i, &work->paths[i]);
    }
    tek_probe_set_vacuum(probe, 1);
}

static void measure(tek_probe *probe, const tek_fields *fields)
{
    const workspace *work = probe->workspace;
    for (int i = 0; i < probe->dataset->entries; i++) {
        tek_add_line(probe->model, tek_probe_sum(probe, i), fields->piece, fields->weight,
                     fields->link, &work->paths[i], work->spare);
    }
}

const tek_observable tek_path_loops = {.name = "path_loops",
                                       .key = "paths",
                                       .title = "Paths",
                                       .symbol = "W",
                                       .list = "paths",
                                       .role = TEK_RESULT,
                                       .is_complex = true,
                                       .is_of_links = true,
                                       .describe = tek_describe_paths,
                                       .component = component,
                                       .contour = tek_listed_path,
                                       .workspace = sizeof(workspace),
                                       .prepare = prepare,
                                       .measure[TEK_AT_MEASUREMENT] = measure};
