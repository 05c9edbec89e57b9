#include "store/results_format.h"

#include <stdio.h>
#include <string.h>
#include <teknspt/version.h>

#include "input/keys.h"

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
    return per_measurement(dataset, capacity, "checksums/", H5T_NATIVE_UINT64);
}

tek_h5_array tek_completed_array(const tek_parameters *parameters)
{
    return (tek_h5_array){"completed", H5T_NATIVE_INT64, 1,
                          .extent = {(hsize_t)parameters->chains}};
}

tek_h5_array tek_guard_failure_array(void)
{
    static const tek_error none;
    return (tek_h5_array){"guard_failure", H5T_NATIVE_UCHAR, 1, {sizeof none}, .values = &none};
}

bool tek_write_keys(hid_t file, const tek_parameters *parameters)
{
    bool written = tek_h5_set_integer(file, "format_version", TEK_FORMAT_VERSION) &&
                   tek_h5_set_text(file, "program", "teknspt") &&
                   tek_h5_set_text(file, "version", tek_version()) &&
                   tek_h5_set_text(file, "commit", tek_commit());
    for (int key = 0; written && key < tek_key_count(); key++) {
        if (tek_key_applies(key, parameters)) {
            tek_value value;
            tek_key_format(key, parameters, &value);
            written = tek_h5_set(file, tek_key_name(key), &value);
        }
    }
    return written;
}

static bool describe(hid_t file, const void *context)
{
    const tek_results_layout *layout = context;
    return tek_write_keys(file, layout->parameters) &&
           tek_h5_set_integer(file, "run_id", layout->run_id);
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
    layout->completed = add(layout, tek_completed_array(parameters));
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
