/* Tr times Tr of the inverse, over N^2, along each path of the key `open_paths`. A product of means
 * is not the mean of the products, so it is measured once, at the row's end. */
#include <stdio.h>

#include "model/lines.h"
#include "model/twist.h"
#include "observables/path_list.h"
#include "observables/probe.h"

static bool closes(const tek_dataset *dataset, const tek_contour *path)
{
    return tek_contour_closes(path, tek_box_size(dataset->parameters->n));
}

static void component(const tek_dataset *dataset, int index, tek_component *component)
{
    tek_contour path;
    tek_listed_path(dataset, index, &path);
    snprintf(component->name, sizeof component->name, "open");
    tek_tag_path(dataset, index, component);
    component->odd_orders_vanish = true;
    component->fixed_imaginary_orders = dataset->orders;
    component->links = 2 * path.length;
    component->breaks_centre = !closes(dataset, &path);
    component->winds_box = closes(dataset, &path) && !tek_contour_closes(&path, TEK_MAX_CONTOUR);
}

typedef struct {
    tek_series spare;
    tek_contour paths[TEK_MOST_PATHS];
} workspace;

static void prepare(tek_probe *probe)
{
    workspace *work = probe->workspace;
    work->spare = tek_series_take(probe->ring, TEK_GENERAL, probe->arena);
    for (int i = 0; probe->vacuum && i < probe->dataset->entries; i++) {
        tek_listed_path(probe->dataset, i, &work->paths[i]);
        probe->vacuum[i] = closes(probe->dataset, &work->paths[i]);
    }
}

static void measure(tek_probe *probe, const tek_fields *fields)
{
    const workspace *work = probe->workspace;
    for (int i = 0; i < probe->dataset->entries; i++) {
        tek_add_line(probe->model, tek_probe_sum(probe, i), fields->piece, 1, fields->link,
                     &work->paths[i], work->spare);
    }
}

/* The coefficients of the inverse path are the conjugates of the path's. */
static void finish(tek_probe *probe, double *values)
{
    for (int i = 0; i < probe->dataset->entries; i++) {
        tek_complex trace[TEK_MAX_ORDER + 1];
        tek_probe_coefficients(probe, i, trace);
        for (int order = 0; order < probe->dataset->orders; order++, values += 2) {
            values[0] = values[1] = 0;
            for (int j = 0; j <= order; j++) {
                values[0] += creal(trace[j] * conj(trace[order - j]));
            }
        }
    }
}

const tek_observable tek_open_paths = {.name = "open_paths",
                                       .key = "open_paths",
                                       .title = "Open paths, |Tr|²/N²",
                                       .list = "open_paths",
                                       .role = TEK_RESULT,
                                       .is_complex = true,
                                       .is_of_links = true,
                                       .describe = tek_describe_paths,
                                       .component = component,
                                       .workspace = sizeof(workspace),
                                       .prepare = prepare,
                                       .measure[TEK_AT_ROW_END] = measure,
                                       .finish = finish};
