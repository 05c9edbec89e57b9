#include "observables/paths.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/own_keys.h"
#include "model/twist.h"
#include "observables/probe.h"

enum { MOST_PATHS = 256, MOST_STEPS = 64 };

/* Takes the path that *text begins with, and moves on to the next. Returns what is wrong, or NULL.
 */
static const char *read_path(const char **text, tek_contour *path)
{
    static const char minus_sign[] = "\xE2\x88\x92"; /* as copied from a paper */
    const char *at = *text;
    int end[TEK_DIM] = {0};
    for (path->length = 0; *at && *at != ' '; at++) {
        const bool is_typeset = strncmp(at, minus_sign, 3) == 0;
        const int sign = *at == '+' ? 1 : *at == '-' || is_typeset ? -1 : 0;
        at += is_typeset ? 3 : 1;
        if (sign == 0 || *at < '1' || *at > '4') {
            return "is not a list of steps; each is + or - and a direction from 1 to 4, as in "
                   "+1+2-1-2";
        }
        if (path->length == MOST_STEPS) {
            return "has more than 64 steps";
        }
        path->steps[path->length++] = (signed char)(sign * (*at - '0'));
        end[*at - '1'] += sign;
    }
    *text = at + strspn(at, " ");
    return end[0] || end[1] || end[2] || end[3]
               ? "does not close; it needs as many steps back as forth in each direction"
               : NULL;
}

/* The key is stored as " path path ... path ", so that a search finds only whole paths. */
static tek_status parse(const tek_key_row *row, const char *text, tek_parameters *parameters,
                        tek_error *cause)
{
    (void)row;
    char list[MOST_PATHS * (2 * MOST_STEPS + 1) + 2] = " ";
    char *end = list + 1;
    for (int count = 0; *text && (count > 0 || strcasecmp(text, "none") != 0); count++) {
        const char *typed = text;
        tek_contour path;
        const char *fault = count < MOST_PATHS ? read_path(&text, &path) : "is one more than 256";
        const char *before = end - 1;
        for (int i = 0; !fault && i < path.length; i++) {
            end += sprintf(end, i + 1 < path.length ? "%+d" : "%+d ", path.steps[i]);
        }
        if (fault || strstr(list, before) != before) {
            const int length = (int)strcspn(typed, " ");
            return tek_fail(cause, TEK_BAD_INPUT, "the path %.*s %s", length < 200 ? length : 200,
                            typed, fault ? fault : "is listed twice");
        }
    }
    end[-1] = '\0';
    return tek_set_own_key(parameters, "paths", *list ? list + 1 : "", cause);
}

static void format(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    (void)row;
    const char *list = tek_own_key(parameters, "paths");
    snprintf(value->text, sizeof value->text, "%s", *list ? list : "none");
}

const tek_syntax tek_paths_syntax = {.parse = parse, .format = format, .is_list = true};

/* Where path number `index` begins in the key's text, which is at its end past the last. */
static const char *text_of(const tek_dataset *dataset, int index)
{
    const char *text = tek_own_key(dataset->parameters, "paths");
    for (int i = 0; i < index; i++) {
        text += strcspn(text, " ");
        text += strspn(text, " ");
    }
    return text;
}

static bool describe(tek_dataset *dataset)
{
    dataset->axes[0].name = "path";
    while (*text_of(dataset, dataset->axes[0].length)) {
        dataset->axes[0].length++;
    }
    return dataset->axes[0].length > 0;
}

/* A step that is at once taken back drops out of the trace, also across the path's ends. */
static void contour(const tek_dataset *dataset, int entry, tek_contour *path)
{
    const char *text = text_of(dataset, entry);
    read_path(&text, path);
    int end = 0;
    for (int i = 0; i < path->length; i++) {
        const bool cancels = end > 0 && path->steps[end - 1] == -path->steps[i];
        path->steps[end] = path->steps[i];
        end += cancels ? -1 : 1;
    }
    int first = 0;
    for (; first < end && path->steps[first] == -path->steps[end - 1]; first++) {
        end--;
    }
    path->length = end - first;
    memmove(path->steps, path->steps + first, (size_t)path->length);
}

static void component(const tek_dataset *dataset, int index, tek_component *component)
{
    const char *text = text_of(dataset, index);
    tek_contour path;
    contour(dataset, index, &path);
    const bool starts_late =
        tek_contour_has_no_current(&path, tek_box_size(dataset->parameters->n));
    tek_component_tag(component, "path", "%.*s", (int)strcspn(text, " "), text);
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
    tek_contour paths[MOST_PATHS];
} workspace;

static void prepare(tek_probe *probe)
{
    workspace *work = probe->workspace;
    work->spare = tek_series_take(probe->ring, TEK_GENERAL, probe->arena);
    for (int i = 0; i < probe->dataset->entries; i++) {
        contour(probe->dataset, i, &work->paths[i]);
    }
    tek_probe_set_vacuum(probe, 1);
}

static tek_series link_of(const tek_series *link, int step)
{
    return step > 0 ? link[step - 1] : tek_adjoint(link[-step - 1]);
}

/* The product of `count` >= 2 links, from `steps` on in the direction +1, or back from there in the
 * direction -1. The products alternate between two series, so that the last lands in `line`. */
static void walk(tek_series line, tek_series spare, const tek_series *link,
                 const signed char *steps, int count, int direction)
{
    tek_series so_far = link_of(link, direction * steps[0]);
    for (int i = 1; i < count; i++) {
        const tek_series longer = (count - i) % 2 == 1 ? line : spare;
        tek_series_mul(longer, 1, so_far, link_of(link, direction * steps[direction * i]));
        so_far = longer;
    }
}

/* A and B are the two ways to the path's middle. As for a rectangle, W - 1 = Tr (A - B) B^+ / N. */
static void measure(tek_probe *probe, const tek_fields *fields)
{
    const tek_model *model = probe->model;
    const workspace *work = probe->workspace;
    const tek_series a = model->general[0];
    const tek_series b = model->general[1];
    for (int i = 0; i < probe->dataset->entries; i++) {
        const tek_contour *path = &work->paths[i];
        if (path->length > 0) {
            walk(a, work->spare, fields->link, path->steps, path->length / 2, 1);
            walk(b, work->spare, fields->link, path->steps + path->length - 1, path->length / 2,
                 -1);
            tek_series_sum(a, {tek_twist(model->box, model->flux, -tek_contour_twist(path)), a},
                           {-1, b});
            tek_series_add_inner(tek_probe_sum(probe, i), fields->piece, fields->weight / model->n,
                                 a, b);
        }
    }
}

const tek_observable tek_path_loops = {.name = "path_loops",
                                       .title = "Paths",
                                       .symbol = "W",
                                       .list = "paths",
                                       .role = TEK_RESULT,
                                       .is_complex = true,
                                       .describe = describe,
                                       .component = component,
                                       .contour = contour,
                                       .workspace = sizeof(workspace),
                                       .prepare = prepare,
                                       .measure[TEK_AT_MEASUREMENT] = measure};
