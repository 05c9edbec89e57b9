/* The components of observable.h: their names, their values and their exact one loop. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/values.h"
#include "observables/flowed.h"

static tek_component describe_component(const tek_dataset *dataset, int index)
{
    const int fixed = dataset->orders > 1 ? 1 : 0;
    tek_component component = {.whole = index,
                               .entry_count = 1,
                               .entries = {index},
                               .factor = 1,
                               .fixed_orders = fixed,
                               .fixed_imaginary_orders =
                                   dataset->observable->is_complex ? fixed : dataset->orders,
                               .fixed_orders_unknown = true,
                               .links = 4};
    if (dataset->observable->component) {
        dataset->observable->component(dataset, index, &component);
    }
    if (component.name[0] == '\0') {
        snprintf(component.name, sizeof component.name, dataset->components > 1 ? "%s[%d]" : "%s",
                 dataset->name, index);
    }
    return component;
}

/* A component, in the dataset that the observable's functions know. */
typedef struct {
    tek_dataset dataset;
    int time, index;
} place;

static place place_of(const tek_dataset *dataset, int index)
{
    const int per_time = dataset->components / (dataset->flow_times > 0 ? dataset->flow_times : 1);
    return (place){tek_dataset_at_time(dataset, index / per_time), index / per_time,
                   index % per_time};
}

tek_component tek_component_of(const tek_dataset *dataset, int index)
{
    const place at = place_of(dataset, index);
    tek_component component = describe_component(&at.dataset, at.index);
    if (dataset->flow_times > 0) {
        tek_place_flowed_component(&at.dataset, at.time, &component);
    }
    return component;
}

int tek_component_find(const tek_dataset *dataset, const char *name)
{
    for (int index = 0; index < dataset->components; index++) {
        const tek_component component = tek_component_of(dataset, index);
        if (strcmp(component.name, name) == 0) {
            return index;
        }
    }
    return -1;
}

tek_complex tek_component_value(const tek_dataset *dataset, const tek_component *component,
                                const double *values, int order)
{
    tek_complex sum = 0;
    for (int i = 0; i < component->entry_count; i++) {
        sum += tek_dataset_number(dataset, values, component->entries[i], order);
    }
    sum *= (component->negated && order > 0 ? -1 : 1) * component->factor / component->entry_count;
    return component->map ? component->map(creal(sum)) : sum;
}

/* `n` is 0 for infinity. */
static double one_loop_of_contours(const tek_dataset *dataset, int index, int n,
                                   tek_mode_weight *weight, const void *context)
{
    if (!dataset->observable->contour) {
        return NAN;
    }
    const tek_component component = tek_component_of(dataset, index);
    double sum = 0;
    for (int i = 0; i < component.entry_count; i++) {
        tek_contour contour;
        dataset->observable->contour(dataset, component.entries[i], &contour);
        sum += n == 0 ? tek_contour_one_loop_at_infinite_n(&contour, dataset->flow_time)
                      : tek_contour_one_loop(&contour, n, weight, context);
    }
    return (component.negated ? 1 : -1) * component.factor * sum / component.entry_count;
}

typedef struct {
    double flow_time;
    tek_mode_weight *weight;
    const void *context;
} damping;

/* The flow leaves exp(-t qhat^2) of a mode, and one loop has its square. */
static double damped(double omega_squared, const void *context)
{
    const damping *flow = context;
    return exp(-flow->flow_time * omega_squared) *
           (flow->weight ? flow->weight(omega_squared, flow->context) : 1);
}

double tek_component_one_loop(const tek_dataset *dataset, int index, tek_mode_weight *weight,
                              const void *context)
{
    const tek_observable *observable = dataset->observable;
    const place at = place_of(dataset, index);
    const damping flow = {at.dataset.flow_time, weight, context};
    if (flow.flow_time > 0) {
        weight = damped;
        context = &flow;
    }
    return observable->one_loop ? observable->one_loop(&at.dataset, at.index, weight, context)
                                : one_loop_of_contours(&at.dataset, at.index,
                                                       dataset->parameters->n, weight, context);
}

double tek_component_one_loop_at_infinite_n(const tek_dataset *dataset, int index)
{
    const tek_observable *observable = dataset->observable;
    const place at = place_of(dataset, index);
    return observable->one_loop_at_infinite_n
               ? observable->one_loop_at_infinite_n(&at.dataset, at.index)
               : one_loop_of_contours(&at.dataset, at.index, 0, NULL, NULL);
}

tek_tag *tek_component_tag(tek_component *component, const char *field, const char *format, ...)
{
    tek_tag *tag = component->tags;
    while (tag->field && tag < component->tags + TEK_MAX_TAGS - 1) {
        tag++;
    }
    va_list arguments;
    va_start(arguments, format);
    tag->field = field;
    vsnprintf(tag->text, sizeof tag->text, format, arguments);
    va_end(arguments);
    size_t used = strlen(component->name);
    va_start(arguments, format);
    if (used > 0 && used < sizeof component->name - 1) {
        component->name[used++] = ' ';
    }
    vsnprintf(component->name + used, sizeof component->name - used, format, arguments);
    va_end(arguments);
    return tag;
}

void tek_tag_flow_time(tek_component *component, double time)
{
    char text[32];
    tek_format_number(text, sizeof text, time);
    tek_tag *tag = tek_component_tag(component, "time", "t=%s", text);
    snprintf(tag->text, sizeof tag->text, "%s", text);
    tag->is_number = true;
    component->is_flowed = true;
    component->flow_time = time;
}

/* W is the trace of exp(iF), with F Hermitian and traceless: Re W - 1 starts with F^2, and Im W
 * with F^3. */
void tek_component_of_loop(const tek_dataset *dataset, bool has_no_current,
                           tek_component *component)
{
    const int order_of_f = has_no_current ? 2 : 1;
    component->negated = true;
    component->fixed_orders_unknown = false;
    component->is_real_on_average = true;
    if (tek_is_perturbative(dataset->parameters)) {
        component->lowest_order = 1;
        component->odd_orders_vanish = true;
        component->fixed_orders = 2 * order_of_f;
        component->fixed_imaginary_orders = 3 * order_of_f;
    }
}
