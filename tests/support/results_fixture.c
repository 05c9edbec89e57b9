#include "support/results_fixture.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "input/resolve.h"
#include "store/checksum.h"
#include "store/disk.h"
#include "store/results_format.h"
#include "support/suite.h"

tek_parameters fixture_parameters(const char *format, ...)
{
    char keys[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(keys, sizeof keys, format, arguments);
    va_end(arguments);

    tek_error error;
    tek_input *input = tek_input_create();
    char *rest = NULL;
    for (char *key = strtok_r(keys, " ", &rest); key; key = strtok_r(NULL, " ", &rest)) {
        assert_ok(tek_input_set(input, key, &error));
    }
    tek_parameters parameters;
    assert_ok(tek_input_resolve(input, NULL, 1, &parameters, &error));
    tek_input_destroy(input);
    return parameters;
}

/* A dataset that the run lacks gets a place after the row's end. */
static double *place_of(const fixture_row *row, const char *name)
{
    const tek_dataset *dataset = tek_dataset_named(row->format, name);
    return row->values + (dataset ? dataset->offset : row->format->width);
}

static void clear_row(fixture_row *row)
{
    const tek_parameters *parameters = row->parameters;
    memset(row->values, 0, row->format->width * sizeof(double));
    row->wilson = (tek_complex *)place_of(row, "wilson");
    row->energy_violation = place_of(row, "energy_violation");
    row->accepted = place_of(row, "accepted");
    row->polyakov = place_of(row, "polyakov");
    for (int series = 0; series < parameters->loop_count * TEK_PLANES; series++) {
        row->wilson[series * (parameters->order + 1)] = 1;
    }
    *row->accepted = 1;
}

static bool write_row(int file, const tek_results_layout *layout, const fixture_row *row)
{
    bool written = true;
    for (int i = 0; written && i < row->format->count; i++) {
        const tek_dataset *dataset = &row->format->datasets[i];
        const double *values = row->values + dataset->offset;
        const int64_t at = tek_dataset_measurements(dataset, row->index);
        const uint64_t checksum = tek_measurement_checksum(row->chain, at, values, dataset->width);
        written = !tek_dataset_is_due(dataset, row->index) ||
                  (tek_disk_write(file, tek_h5_offset(layout->values[i], row->chain, at), values,
                                  dataset->width * sizeof(double)) &&
                   tek_disk_write(file, tek_h5_offset(layout->checksums[i], row->chain, at),
                                  &checksum, sizeof checksum));
    }
    return written;
}

void write_results(const char *path, const tek_parameters *parameters, const int64_t *completed,
                   void (*fill)(const fixture_row *row, void *context), void *context)
{
    int64_t *rows = calloc(parameters->chains, sizeof *rows);
    int64_t capacity = 1;
    for (int chain = 0; chain < parameters->chains; chain++) {
        rows[chain] =
            completed ? completed[chain] : parameters->thermalization + parameters->trajectories;
        capacity = rows[chain] > capacity ? rows[chain] : capacity;
    }
    tek_row_format format;
    tek_row_format_of(&format, parameters);
    tek_results_layout layout;
    tek_h5_plan plan = tek_results_plan(&layout, &format, 1, capacity);
    layout.completed->values = rows;
    int64_t *bounds = calloc(2 * ((size_t)parameters->chains + 1), sizeof *bounds);
    for (tek_bounds side = TEK_LOWER_BOUNDS; side <= TEK_UPPER_BOUNDS; side++) {
        int64_t *of_side = bounds + side * (parameters->chains + 1);
        tek_bounds_of(parameters, side, rows, "", of_side);
        layout.bounds[side]->values = of_side;
    }
    tek_error error;
    assert_ok(tek_h5_create(path, &plan, &error));
    free(bounds);

    int file = open(path, O_WRONLY);
    fixture_row row = {.parameters = parameters,
                       .format = &format,
                       .values = calloc(format.width + TEK_DIM, sizeof(double))};
    bool written = true;
    for (row.chain = 0; row.chain < parameters->chains; row.chain++) {
        for (row.index = 0; written && row.index < rows[row.chain]; row.index++) {
            clear_row(&row);
            if (fill) {
                fill(&row, context);
            }
            written = write_row(file, &layout, &row);
        }
    }
    ck_assert(written && close(file) == 0);
    free(row.values);
    free(rows);
}
