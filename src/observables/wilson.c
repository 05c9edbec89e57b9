#include "observables/wilson.h"

#include <string.h>

#include "model/exact.h"
#include "model/infinite_volume.h"
#include "model/twist.h"
#include "observables/probe.h"

static bool describe(tek_dataset *dataset)
{
    static const int planes[] = {1, 2, 1, 3, 1, 4, 2, 3, 2, 4, 3, 4};
    const tek_parameters *parameters = dataset->parameters;
    dataset->axes[0] =
        (tek_dataset_axis){"loop", parameters->loop_count, (const int *)parameters->loops, "loops"};
    dataset->axes[1] = (tek_dataset_axis){"plane", TEK_PLANES, planes, "planes"};
    dataset->components = parameters->loop_count * TEK_WILSON_COMPONENTS_PER_LOOP;
    return true;
}

static tek_loop loop_of(const tek_dataset *dataset, int index)
{
    return dataset->parameters->loops[index / TEK_WILSON_COMPONENTS_PER_LOOP];
}

static void component(const tek_dataset *dataset, int index, tek_component *component)
{
    static const struct {
        const char *name;
        int count, planes[TEK_PLANES];
    } sets[] = {{"all", 6, {0, 1, 2, 3, 4, 5}}, {"S1", 4, {0, 2, 3, 5}}, {"S2", 2, {1, 4}}};
    const tek_loop loop = loop_of(dataset, index);
    const int set = index % TEK_WILSON_COMPONENTS_PER_LOOP;
    tek_component_tag(component, "loop", "%dx%d", loop.r, loop.t);
    tek_component_tag(component, "planes", "%s", sets[set].name);
    if (set == 0) {
        *strchr(component->name, ' ') = '\0';
    }
    component->whole = index - set;
    component->entry_count = sets[set].count;
    for (int i = 0; i < sets[set].count; i++) {
        component->entries[i] =
            index / TEK_WILSON_COMPONENTS_PER_LOOP * TEK_PLANES + sets[set].planes[i];
    }
    const int box = tek_box_size(dataset->parameters->n);
    tek_component_of_loop(dataset, loop.r % box == 0 && loop.t % box == 0, component);
    component->links = 2 * (loop.r + loop.t);
    component->extent = loop;
}

static void contour(const tek_dataset *dataset, int entry, tek_contour *contour)
{
    const int *plane = tek_plane[entry % TEK_PLANES];
    tek_contour_of_rectangle(contour, dataset->parameters->loops[entry / TEK_PLANES], plane[0],
                             plane[1]);
}

static double one_loop(const tek_dataset *dataset, int index, tek_mode_weight *weight,
                       const void *context)
{
    return tek_one_loop_weighted(dataset->parameters->n, loop_of(dataset, index), weight, context);
}

static double one_loop_at_infinite_n(const tek_dataset *dataset, int index)
{
    return tek_one_loop_at_infinite_n(loop_of(dataset, index), dataset->flow_time);
}

/* U_mu^exponent for every mu. */
typedef struct {
    int exponent;
    tek_series power[TEK_DIM];
} lines;

typedef struct {
    lines along, across; /* the second only where some loop is not square */
    tek_series spare;
} workspace;

static void prepare(tek_probe *probe)
{
    const tek_parameters *parameters = probe->dataset->parameters;
    workspace *work = probe->workspace;
    bool all_square = true;
    for (int i = 0; i < parameters->loop_count; i++) {
        all_square = all_square && parameters->loops[i].r == parameters->loops[i].t;
    }
    work->spare = tek_series_take(probe->ring, TEK_GENERAL, probe->arena);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        work->along.power[mu] = tek_series_take(probe->ring, TEK_GENERAL, probe->arena);
        if (!all_square) {
            work->across.power[mu] = tek_series_take(probe->ring, TEK_GENERAL, probe->arena);
        }
    }
    tek_probe_set_vacuum(probe, 1);
}

/* Goes on from the lines of the loop before where it can, so a rising list of loops is cheapest. */
static const tek_series *lines_of(lines *sides, int exponent, const tek_series *link,
                                  tek_series *spare)
{
    if (exponent == 1) {
        return link;
    }
    if (sides->exponent > exponent) {
        sides->exponent = 1;
    }
    for (; sides->exponent < exponent; sides->exponent++) {
        for (int mu = 0; mu < TEK_DIM; mu++) {
            tek_series_mul(*spare, 1, sides->exponent == 1 ? link[mu] : sides->power[mu], link[mu]);
            tek_series_swap(&sides->power[mu], spare);
        }
    }
    return sides->power;
}

/* W - 1 = Tr (A - B) B^+ / N. Unlike Tr A B^+, this does not feel at first order how far the links
 * are from unitary, and its round-off shrinks with the coupling. */
static void measure(tek_probe *probe, const tek_fields *fields)
{
    const tek_parameters *parameters = probe->dataset->parameters;
    const tek_model *model = probe->model;
    workspace *work = probe->workspace;
    work->along.exponent = work->across.exponent = 1;
    for (int i = 0; i < parameters->loop_count; i++) {
        const tek_loop loop = parameters->loops[i];
        if (loop.r == 1 && loop.t == 1 && fields->plaquettes) {
            tek_complex *sums = tek_probe_sum(probe, i * TEK_PLANES);
            for (int j = 0; j < TEK_PLANES * probe->ring->samples; j++) {
                sums[j] += fields->weight / model->n * fields->plaquettes[j];
            }
            continue;
        }
        const tek_series *along = lines_of(&work->along, loop.r, fields->link, &work->spare);
        const tek_series *across =
            loop.t == loop.r ? along : lines_of(&work->across, loop.t, fields->link, &work->spare);
        for (int plane = 0; plane < TEK_PLANES; plane++) {
            tek_two_paths(model, along[tek_plane[plane][0]], across[tek_plane[plane][1]],
                          loop.r * loop.t);
            tek_series_add_inner(tek_probe_sum(probe, i * TEK_PLANES + plane), fields->piece,
                                 fields->weight / model->n, model->general[0], model->general[1]);
        }
    }
}

const tek_observable tek_wilson_loops = {.name = "wilson",
                                         .key = "loops",
                                         .title = "Wilson loops",
                                         .symbol = "W",
                                         .list = "coefficients",
                                         .role = TEK_RESULT,
                                         .is_complex = true,
                                         .is_of_links = true,
                                         .describe = describe,
                                         .component = component,
                                         .contour = contour,
                                         .one_loop = one_loop,
                                         .one_loop_at_infinite_n = one_loop_at_infinite_n,
                                         .workspace = sizeof(workspace),
                                         .prepare = prepare,
                                         .measure[TEK_AT_MEASUREMENT] = measure};
