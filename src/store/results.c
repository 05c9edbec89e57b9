#include "store/results.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "store/checksum.h"
#include "store/disk.h"
#include "store/plausible.h"
#include "store/results_format.h"

/* Measurements are read and checked this many at a time. */
enum { SLAB = 1024 };

/* The arrays of one dataset. An open one has a handle above 0. */
typedef struct {
    tek_h5_array values, checksums;
    hid_t open_values, open_checksums;

    /* Without checksums: the first and the last measurement of the chain that was read last. */
    double *ends;
    int chain_of_ends;
} stored_dataset;

struct tek_results {
    hid_t file;
    tek_path path;
    tek_parameters parameters;
    tek_row_format format;
    stored_dataset datasets[TEK_MAX_DATASETS];
    tek_file_label label;
    int64_t *completed;
    tek_error guard_failure;
};

static tek_status read_attributes(tek_results *results, tek_error *error)
{
    const char *path = results->path.text;
    tek_status status = tek_read_label(results->file, path, &results->label, error);
    if (status == TEK_OK &&
        (results->label.format < 1 || tek_h5_lacks(results->file, "completed"))) {
        return tek_fail(error, TEK_BAD_INPUT, "%s is not a teknspt results file", path);
    }
    if (status == TEK_OK) {
        status = tek_read_keys(results->file, path, &results->label, &results->parameters, error);
    }
    if (status == TEK_OK) {
        tek_row_format_of(&results->format, &results->parameters);
    }
    return status;
}

static tek_status open_array(const tek_results *results, tek_h5_array *array, hid_t *handle,
                             tek_error *error)
{
    *handle = tek_h5_has(results->file, array) ? tek_h5_open_array(results->file, array) : 0;
    return *handle > 0 ? TEK_OK
                       : tek_h5_blame(results->path.text, error, TEK_MISSHAPEN, array->name);
}

static tek_status open_dataset(tek_results *results, int index, tek_error *error)
{
    const tek_dataset *dataset = &results->format.datasets[index];
    stored_dataset *stored = &results->datasets[index];
    stored->values = tek_dataset_array(dataset, 0);
    stored->values.extent[1] = H5S_UNLIMITED;
    tek_status status = open_array(results, &stored->values, &stored->open_values, error);
    if (status != TEK_OK) {
        return status;
    }
    if (results->label.format < TEK_CHECKED_FORMAT && tek_h5_lacks(results->file, TEK_CHECKSUMS)) {
        stored->ends = calloc(2 * dataset->width, sizeof(double));
        stored->chain_of_ends = -1;
        return stored->ends ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
    }
    stored->checksums = tek_checksums_array(dataset, 0);
    stored->checksums.extent[1] = stored->values.extent[1];
    return open_array(results, &stored->checksums, &stored->open_checksums, error);
}

static bool has_room_for(const tek_results *results, int64_t rows)
{
    bool fits = rows >= 0;
    for (int i = 0; fits && i < results->format.count; i++) {
        fits = (hsize_t)tek_dataset_measurements(&results->format.datasets[i], rows) <=
               results->datasets[i].values.extent[1];
    }
    return fits;
}

static tek_status read_progress(tek_results *results, tek_error *error)
{
    const char *path = results->path.text;
    results->completed = calloc((size_t)results->parameters.chains, sizeof(int64_t));
    if (!results->completed) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    tek_status status = tek_progress_read(results->file, path, &results->parameters,
                                          results->label.format >= TEK_CHECKED_FORMAT,
                                          results->completed, &results->guard_failure, error);
    for (int chain = 0; status == TEK_OK && chain < results->parameters.chains; chain++) {
        if (!has_room_for(results, results->completed[chain])) {
            status = tek_fail(error, TEK_BAD_INPUT, "%s is " TEK_MISSHAPEN, path, "completed");
        }
    }
    return status;
}

tek_status tek_results_open(tek_results **results, const char *path, tek_error *error)
{
    *results = NULL;
    tek_results *opened = calloc(1, sizeof *opened);
    if (!opened) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    opened->path = tek_path_with(path, "");
    tek_status status = tek_h5_open(&opened->file, path, "results file", error);
    if (status == TEK_OK) {
        status = read_attributes(opened, error);
    }
    for (int i = 0; status == TEK_OK && i < opened->format.count; i++) {
        status = open_dataset(opened, i, error);
    }
    if (status == TEK_OK) {
        status = read_progress(opened, error);
    }
    if (status != TEK_OK) {
        tek_results_close(opened);
        return status;
    }
    *results = opened;
    return TEK_OK;
}

void tek_results_close(tek_results *results)
{
    if (!results) {
        return;
    }
    for (int i = 0; i < results->format.count; i++) {
        const stored_dataset *stored = &results->datasets[i];
        tek_h5_close(stored->open_values);
        tek_h5_close(stored->open_checksums);
        free(stored->ends);
    }
    tek_h5_close(results->file);
    free(results->completed);
    free(results);
}

const tek_parameters *tek_results_parameters(const tek_results *results)
{
    return &results->parameters;
}

const tek_row_format *tek_results_format(const tek_results *results)
{
    return &results->format;
}

int64_t tek_results_completed(const tek_results *results, int chain)
{
    return results->completed[chain];
}

int64_t tek_results_production(const tek_results *results)
{
    const tek_parameters *parameters = tek_results_parameters(results);
    int64_t sum = 0;
    for (int chain = 0; chain < parameters->chains; chain++) {
        const int64_t rows = tek_results_completed(results, chain) - parameters->thermalization;
        sum += rows > 0 ? rows : 0;
    }
    return sum;
}

const char *tek_results_guard_failure(const tek_results *results)
{
    return results->guard_failure.message[0] ? results->guard_failure.message : NULL;
}

int64_t tek_results_run_id(const tek_results *results)
{
    return results->label.run_id;
}

tek_status tek_results_find_unknown(const tek_results *results, tek_unknown *unknown,
                                    tek_error *error)
{
    tek_results_layout layout;
    const tek_h5_plan plan = tek_results_plan(&layout, &results->format, 0, 0);
    return tek_h5_find_unknown(results->file, results->path.text, &plan, unknown, error);
}

static bool read_values(const stored_dataset *stored, int chain, int64_t first, int64_t count,
                        double *values)
{
    tek_h5_box box = tek_h5_rows(&stored->values, chain, first, count);
    return tek_h5_read_open(stored->open_values, &stored->values, &box, values);
}

static bool read_ends(const tek_results *results, const tek_dataset *dataset,
                      stored_dataset *stored, int chain)
{
    int64_t last = tek_dataset_measurements(dataset, results->completed[chain]) - 1;
    if (stored->chain_of_ends != chain && read_values(stored, chain, 0, 1, stored->ends) &&
        read_values(stored, chain, last, 1, stored->ends + dataset->width)) {
        stored->chain_of_ends = chain;
    }
    return stored->chain_of_ends == chain;
}

/* At most SLAB measurements of one of the file's own datasets. */
static bool read_slab(tek_results *results, const tek_dataset *dataset, int chain, int64_t first,
                      int64_t count, double *values, bool *damaged)
{
    stored_dataset *stored = &results->datasets[dataset - results->format.datasets];
    if (!read_values(stored, chain, first, count, values)) {
        return false;
    }
    if (stored->ends) {
        bool read = read_ends(results, dataset, stored, chain);
        tek_find_implausible(dataset, stored->ends, values, count, damaged);
        return read;
    }
    uint64_t checksums[SLAB];
    tek_h5_box box = tek_h5_rows(&stored->checksums, chain, first, count);
    if (!tek_h5_read_open(stored->open_checksums, &stored->checksums, &box, checksums)) {
        return false;
    }
    for (int64_t i = 0; i < count; i++, values += dataset->width) {
        damaged[i] =
            checksums[i] != tek_measurement_checksum(chain, first + i, values, dataset->width);
    }
    return true;
}

tek_status tek_results_salvage(tek_results *results, const tek_dataset *dataset, int chain,
                               int64_t first, int64_t count, double *values, bool *damaged,
                               tek_error *error)
{
    const tek_dataset *own = tek_dataset_named(&results->format, dataset->name);
    if (!own || own->width != dataset->width || own->every != dataset->every || chain < 0 ||
        chain >= results->parameters.chains || first < 0 || count < 0 ||
        count > tek_dataset_measurements(own, results->completed[chain]) - first) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s has no %" PRId64 " measurements of /%s from number %" PRId64
                        " of chain %d",
                        results->path.text, count, dataset->name, first, chain);
    }
    memset(damaged, 0, (size_t)count * sizeof *damaged);
    for (int64_t done = 0; done < count; done += SLAB) {
        if (!read_slab(results, own, chain, first + done, count - done < SLAB ? count - done : SLAB,
                       values + (size_t)done * own->width, damaged + done)) {
            return tek_h5_blame(results->path.text, error, "truncated or damaged in /%s",
                                own->name);
        }
    }
    return TEK_OK;
}

/* The last row of the chain with a damaged measurement, given one in row `known`. */
static int64_t last_damaged_row(tek_results *results, int chain, int64_t known)
{
    tek_error ignored;
    bool damaged[SLAB];
    for (int i = 0; i < results->format.count; i++) {
        const tek_dataset *dataset = &results->format.datasets[i];
        const int64_t slab = dataset->width > SLAB ? 1 : SLAB;
        double *values = malloc((size_t)slab * dataset->width * sizeof *values);
        const int64_t end = tek_dataset_measurements(dataset, results->completed[chain]);
        for (int64_t first = tek_dataset_measurements(dataset, known); values && first < end;
             first += slab) {
            const int64_t count = end - first < slab ? end - first : slab;
            bool read = tek_results_salvage(results, dataset, chain, first, count, values, damaged,
                                            &ignored) == TEK_OK;
            for (int64_t j = 0; j < count; j++) {
                known = !read || damaged[j] ? tek_row_of_measurement(dataset, first + j) : known;
            }
        }
        free(values);
    }
    return known;
}

static tek_status refuse_damage(tek_results *results, const tek_dataset *dataset, int chain,
                                int64_t row, tek_error *error)
{
    const int64_t last = last_damaged_row(results, chain, row);
    return tek_fail(error, TEK_BAD_INPUT,
                    "%s is damaged: /%s in row %" PRId64 " of chain %d %s. Restore the file from "
                    "a copy, or leave out the rows up to the chain's last damaged one with --skip "
                    "%" PRId64,
                    results->path.text, dataset->name, row, chain,
                    results->datasets[0].ends ? "holds numbers that no run writes"
                                              : "does not match its checksum",
                    last < results->parameters.thermalization
                        ? 0
                        : last + 1 - results->parameters.thermalization);
}

tek_status tek_results_read_dataset(tek_results *results, const tek_dataset *dataset, int chain,
                                    int64_t first, int64_t count, double *values, tek_error *error)
{
    const int64_t end = tek_dataset_measurements(dataset, first + count);
    for (int64_t next = tek_dataset_measurements(dataset, first); next < end; next += SLAB) {
        const int64_t slab = end - next < SLAB ? end - next : SLAB;
        bool damaged[SLAB];
        tek_status status =
            tek_results_salvage(results, dataset, chain, next, slab, values, damaged, error);
        for (int64_t i = 0; status == TEK_OK && i < slab; i++) {
            if (damaged[i]) {
                status = refuse_damage(results, dataset, chain,
                                       tek_row_of_measurement(dataset, next + i), error);
            }
        }
        if (status != TEK_OK) {
            return status;
        }
        values += (size_t)slab * dataset->width;
    }
    return TEK_OK;
}

tek_status tek_results_read_row(tek_results *results, int chain, int64_t index, double *row,
                                tek_error *error)
{
    for (size_t i = 0; i < results->format.width; i++) {
        row[i] = (double)NAN;
    }
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < results->format.count; i++) {
        const tek_dataset *dataset = &results->format.datasets[i];
        status = tek_results_read_dataset(results, dataset, chain, index, 1, row + dataset->offset,
                                          error);
    }
    return status;
}
