#include "store/checkpoint_format.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "chain/chain.h"
#include "store/description.h"

tek_path tek_checkpoint_path(const char *results_path, int which)
{
    return tek_path_with(results_path,
                         which == TEK_NEWEST_CHECKPOINT ? ".checkpoint" : ".checkpoint.previous");
}

tek_path tek_checkpoint_aside_path(const char *results_path, int which)
{
    const tek_path path = tek_checkpoint_path(results_path, which);
    tek_path aside = tek_path_with(path.text, ".aside");
    for (int number = 2; tek_path_exists(aside.text); number++) {
        char suffix[24];
        snprintf(suffix, sizeof suffix, ".%d.aside", number);
        aside = tek_path_with(path.text, suffix);
    }
    return aside;
}

static tek_status check_is_checkpoint(const char *path, tek_error *error)
{
    hid_t file = H5I_INVALID_HID;
    tek_status status = tek_h5_open(&file, path, "checkpoint", error);
    const bool is_labelled = status == TEK_OK && !tek_h5_lacks_attribute(file, "step_cost");
    tek_h5_close(file);
    if (is_labelled || status == TEK_FAILURE) {
        return status;
    }
    return tek_fail(
        error, TEK_BAD_INPUT,
        "%s is in the way of the run's checkpoints: remove it, or choose another output", path);
}

tek_status tek_checkpoint_check_names(const char *results_path, tek_error *error)
{
    for (int which = 0; which < TEK_CHECKPOINTS_KEPT; which++) {
        tek_path path = tek_checkpoint_path(results_path, which);
        tek_status status =
            tek_path_exists(path.text) ? check_is_checkpoint(path.text, error) : TEK_OK;
        if (status != TEK_OK) {
            return status;
        }
    }
    tek_path longest = tek_checkpoint_aside_path(results_path, TEK_PREVIOUS_CHECKPOINT);
    if (access(longest.text, F_OK) != 0 && errno == ENAMETOOLONG) {
        return tek_fail(error, TEK_BAD_INPUT, "the name is too long to add a suffix to");
    }
    return TEK_OK;
}

bool tek_checkpoint_label_create(tek_checkpoint_label *label, int chains)
{
    *label = (tek_checkpoint_label){.chains = chains,
                                    .rows = calloc((size_t)chains, sizeof(int64_t)),
                                    .checksums = calloc((size_t)chains, sizeof(uint64_t))};
    return label->rows && label->checksums;
}

void tek_checkpoint_label_destroy(tek_checkpoint_label *label)
{
    free(label->rows);
    free(label->checksums);
}

tek_h5_array tek_state_array(const tek_parameters *parameters, int chains)
{
    hsize_t n = (hsize_t)parameters->n;
    hsize_t matrices = (hsize_t)tek_state_matrix_count(parameters);
    return (tek_h5_array){"state", tek_h5_complex(), 4,
                          .extent = {(hsize_t)chains, matrices, n, n}};
}

static tek_h5_array rows_array(const tek_checkpoint_label *label)
{
    return (tek_h5_array){
        "rows", H5T_NATIVE_INT64, 1, {(hsize_t)label->chains}, .values = label->rows};
}

static tek_h5_array checksum_array(const tek_checkpoint_label *label)
{
    return (tek_h5_array){
        "checksums", H5T_NATIVE_UINT64, 1, {(hsize_t)label->chains}, .values = label->checksums};
}

double tek_checkpoint_bytes(const tek_parameters *parameters)
{
    double entries = (double)tek_state_matrix_count(parameters) * parameters->n * parameters->n;
    return parameters->chains * (entries * sizeof(tek_complex) + 2 * sizeof(int64_t));
}

static void describe(tek_h5_attributes *attributes, const void *context)
{
    const tek_checkpoint_layout *layout = context;
    tek_h5_put_integer(attributes, "format_version", TEK_FORMAT_VERSION);
    tek_h5_put_integer(attributes, "run_id", layout->run_id);
    tek_h5_put(attributes, "step_cost",
               &(tek_value){.type = TEK_NUMBER, .number = layout->step_cost});
}

tek_h5_plan tek_checkpoint_plan(tek_checkpoint_layout *layout, const tek_parameters *parameters,
                                int64_t run_id, const tek_checkpoint_label *label)
{
    *layout = (tek_checkpoint_layout){
        .arrays =
            {rows_array(label),
             checksum_array(label), [TEK_STATE_ARRAY] = tek_state_array(parameters, label->chains)},
        .run_id = run_id,
        .step_cost = label->step_cost};
    return (tek_h5_plan){layout->arrays, TEK_STATE_ARRAY + 1, describe, layout};
}

static bool read_label(hid_t file, const tek_parameters *parameters, tek_checkpoint_label *label)
{
    tek_h5_array rows = rows_array(label);
    rows.extent[0] = H5S_UNLIMITED;
    if (!tek_h5_has(file, &rows) || rows.extent[0] < 1 ||
        rows.extent[0] > (hsize_t)parameters->chains) {
        return false;
    }
    label->chains = (int)rows.extent[0];
    tek_h5_array checksums = checksum_array(label);
    tek_h5_array state = tek_state_array(parameters, label->chains);
    tek_value step_cost = {.type = TEK_NUMBER};
    bool read = tek_h5_has(file, &checksums) && tek_h5_has(file, &state) &&
                tek_h5_get(file, "step_cost", &step_cost) &&
                tek_h5_read(file, &rows, NULL, label->rows) &&
                tek_h5_read(file, &checksums, NULL, label->checksums);
    label->step_cost = step_cost.number;
    for (int chain = 0; read && chain < label->chains; chain++) {
        read = label->rows[chain] >= 0;
    }
    return read;
}

tek_status tek_checkpoint_open(hid_t *file, const char *path, const tek_parameters *parameters,
                               int64_t run_id, tek_checkpoint_label *label, tek_error *error)
{
    tek_status status = tek_h5_open(file, path, "checkpoint", error);
    tek_file_label its = {0};
    if (status == TEK_OK) {
        status = tek_read_label(*file, path, &its, error);
    }
    if (status == TEK_OK && its.format > 0 && its.run_id != run_id) {
        status = tek_fail(error, TEK_BAD_INPUT, "%s belongs to another run", path);
    } else if (status == TEK_OK && (its.format < 1 || !read_label(*file, parameters, label))) {
        status = tek_h5_blame(path, error, "damaged");
    }
    if (status != TEK_OK) {
        tek_h5_close(*file);
        *file = H5I_INVALID_HID;
    }
    return status;
}

tek_status tek_checkpoint_refuse_unknown(const char *path, const tek_parameters *parameters,
                                         int64_t run_id, tek_error *error)
{
    hid_t file = H5I_INVALID_HID;
    tek_file_label its = {0};
    tek_unknown unknown = {0};
    tek_status status = tek_h5_open(&file, path, "checkpoint", error);
    if (status == TEK_OK) {
        status = tek_read_label(file, path, &its, error);
    }
    if (status == TEK_OK && its.run_id == run_id && !tek_h5_lacks_attribute(file, "step_cost")) {
        tek_checkpoint_layout layout;
        const tek_h5_plan plan =
            tek_checkpoint_plan(&layout, parameters, run_id, &(tek_checkpoint_label){0});
        status = tek_h5_find_unknown(file, path, &plan, &unknown, error);
    }
    tek_h5_close(file);
    return status == TEK_FAILURE ? status : tek_refuse_unknown(path, &unknown, error);
}
