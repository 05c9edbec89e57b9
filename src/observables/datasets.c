/* The datasets of observable.h: what a run has, and where it lies in a row. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "observables/flowed.h"

static void measure_out(tek_dataset *dataset)
{
    const tek_observable *observable = dataset->observable;
    dataset->entries = 1;
    for (dataset->axis_count = 0;
         dataset->axis_count < TEK_MAX_AXES && dataset->axes[dataset->axis_count].name;) {
        dataset->entries *= dataset->axes[dataset->axis_count++].length;
    }
    if (dataset->components == 0 &&
        (observable->role == TEK_RESULT || observable->role == TEK_DIAGNOSTIC)) {
        dataset->components = dataset->entries;
    }
    dataset->orders = observable->is_plain ? 1 : dataset->parameters->order + 1;
    dataset->width =
        (size_t)dataset->entries * (size_t)dataset->orders * (observable->is_complex ? 2 : 1);
}

bool tek_dataset_describe(tek_dataset *dataset, const tek_parameters *parameters,
                          const tek_observable *observable, int instance)
{
    *dataset = (tek_dataset){
        .observable = observable, .parameters = parameters, .instance = instance, .every = 1};
    snprintf(dataset->name, sizeof dataset->name, "%s", observable->name);
    const bool is_there =
        observable->describe(dataset) && (observable->is_of_links || !parameters->remeasured);
    measure_out(dataset);
    return is_there;
}

static void append(tek_row_format *format, tek_dataset dataset)
{
    assert(format->count < TEK_MAX_DATASETS);
    dataset.offset = format->width;
    format->datasets[format->count++] = dataset;
    format->width += dataset.width;
}

void tek_row_format_of(tek_row_format *format, const tek_parameters *parameters)
{
    format->count = 0;
    format->width = 0;
    tek_dataset dataset;
    for (const tek_observable *const *observable = tek_observables; *observable; observable++) {
        for (int instance = 0; instance == 0 || instance < (*observable)->instances; instance++) {
            if (tek_dataset_describe(&dataset, parameters, *observable, instance)) {
                append(format, dataset);
            }
        }
    }
    for (int i = 0, unflowed = format->count; i < unflowed; i++) {
        dataset = format->datasets[i];
        if (tek_describe_flowed(&dataset)) {
            measure_out(&dataset);
            append(format, dataset);
        }
    }
}

const tek_dataset *tek_dataset_named(const tek_row_format *format, const char *name)
{
    for (int i = 0; i < format->count; i++) {
        if (strcmp(format->datasets[i].name, name) == 0) {
            return &format->datasets[i];
        }
    }
    return NULL;
}

const tek_dataset *tek_dataset_of(const tek_row_format *format, const tek_observable *observable)
{
    for (int i = 0; i < format->count; i++) {
        if (format->datasets[i].observable == observable) {
            return &format->datasets[i];
        }
    }
    return NULL;
}
