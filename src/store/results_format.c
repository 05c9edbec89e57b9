#include "store/results_format.h"

#include <stdio.h>
#include <string.h>

double tek_row_bytes(const tek_parameters *parameters)
{
    tek_row_format format;
    tek_row_format_of(&format, parameters);
    double bytes = 0;
    for (int i = 0; i < format.count; i++) {
        const tek_dataset *dataset = &format.datasets[i];
        bytes +=
            (double)(dataset->width * sizeof(double) + sizeof(uint64_t)) / (double)dataset->every;
    }
    return bytes;
}

static tek_h5_array per_measurement(const tek_dataset *dataset, int64_t capacity, const char *group,
                                    hid_t type)
{
    tek_h5_array array = {.type = type,
                          .rank = 2,
                          .extent = {(hsize_t)dataset->parameters->chains,
                                     (hsize_t)tek_dataset_measurements(dataset, capacity)}};
    snprintf(array.name, sizeof array.name, "%s%s", group, dataset->name);
    return array;
}

tek_h5_array tek_dataset_array(const tek_dataset *dataset, int64_t capacity)
{
    const tek_observable *observable = dataset->observable;
    tek_h5_array array = per_measurement(
        dataset, capacity, "", observable->is_complex ? tek_h5_complex() : H5T_NATIVE_DOUBLE);
    for (int axis = 0; axis < dataset->axis_count; axis++) {
        array.extent[array.rank++] = (hsize_t)dataset->axes[axis].length;
    }
    if (!observable->is_plain) {
        array.extent[array.rank++] = (hsize_t)dataset->orders;
    }
    return array;
}

tek_h5_array tek_checksums_array(const tek_dataset *dataset, int64_t capacity)
{
    return per_measurement(dataset, capacity, TEK_CHECKSUMS "/", H5T_NATIVE_UINT64);
}

static void describe(tek_h5_attributes *attributes, const void *context)
{
    const tek_results_layout *layout = context;
    tek_describe_run(attributes, layout->parameters, layout->run_id);
}

/* Datasets may share the labels of an axis, which the file then has once. */
static void add_labels(tek_results_layout *layout, const tek_dataset_axis *axis)
{
    tek_h5_array labels = {
        "", H5T_NATIVE_INT, 2, {(hsize_t)axis->length, 2}, .values = axis->pairs};
    snprintf(labels.name, sizeof labels.name, "%s", axis->pairs_name);
    for (int i = 0; i < layout->count; i++) {
        if (strcmp(layout->arrays[i].name, labels.name) == 0) {
            return;
        }
    }
    layout->arrays[layout->count++] = labels;
}

static tek_h5_array *add(tek_results_layout *layout, tek_h5_array array)
{
    layout->arrays[layout->count] = array;
    return &layout->arrays[layout->count++];
}

tek_h5_plan tek_results_plan(tek_results_layout *layout, const tek_row_format *format,
                             int64_t run_id, int64_t capacity)
{
    const tek_parameters *parameters = format->datasets[0].parameters;
    *layout =
        (tek_results_layout){.parameters = parameters, .run_id = run_id, .capacity = capacity};
    layout->bounds[TEK_LOWER_BOUNDS] = add(layout, tek_bounds_array(parameters, TEK_LOWER_BOUNDS));
    layout->completed = add(layout, tek_completed_array(parameters));
    layout->bounds[TEK_UPPER_BOUNDS] = add(layout, tek_bounds_array(parameters, TEK_UPPER_BOUNDS));
    layout->guard_failure = add(layout, tek_guard_failure_array());
    for (int i = 0; i < format->count; i++) {
        const tek_dataset *dataset = &format->datasets[i];
        for (int axis = 0; axis < dataset->axis_count; axis++) {
            if (dataset->axes[axis].pairs) {
                add_labels(layout, &dataset->axes[axis]);
            }
        }
        layout->checksums[i] = add(layout, tek_checksums_array(dataset, capacity));
        layout->values[i] = add(layout, tek_dataset_array(dataset, capacity));
    }
    return (tek_h5_plan){layout->arrays, layout->count, describe, layout};
}
