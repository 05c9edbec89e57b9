#include "store/checkpoint_format.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "chain/chain.h"
#include "store/results_format.h"

tek_path tek_checkpoint_path(const char *results_path, int which)
{
    return tek_path_with(results_path,
                         which == TEK_NEWEST_CHECKPOINT ? ".checkpoint" : ".checkpoint.previous");
}

tek_path tek_checkpoint_aside_path(const char *results_path, int which)
{
    return tek_path_with(tek_checkpoint_path(results_path, which).text, ".aside");
}

static bool is_checkpoint(const char *path)
{
    hid_t file = H5I_INVALID_HID;
    tek_error ignored;
    if (tek_h5_open(&file, path, "checkpoint", &ignored) != TEK_OK) {
        return false;
    }
    bool labelled = H5Aexists(file, "step_cost") > 0;
    H5Fclose(file);
    return labelled;
}

tek_status tek_checkpoint_check_names(const char *results_path, tek_error *error)
{
    for (int which = 0; which < TEK_CHECKPOINTS_KEPT; which++) {
        tek_path path = tek_checkpoint_path(results_path, which);
        if (tek_path_exists(path.text) && !is_checkpoint(path.text)) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s is in the way of the run's checkpoints: remove it, or choose "
                            "another output",
                            path.text);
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

static bool describe(hid_t file, const void *context)
{
    const tek_checkpoint_layout *layout = context;
    tek_value step_cost = {.type = TEK_NUMBER, .number = layout->step_cost};
    return tek_h5_set_integer(file, "format_version", TEK_FORMAT_VERSION) &&
           tek_h5_set_integer(file, "run_id", layout->run_id) &&
           tek_h5_set(file, "step_cost", &step_cost);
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
    if (status != TEK_OK) {
        return status;
    }
    int64_t version = 0;
    int64_t its_run = 0;
    bool identified = tek_h5_get_integer(*file, "format_version", &version) &&
                      tek_h5_get_integer(*file, "run_id", &its_run);
    if (version > TEK_FORMAT_VERSION) {
        status = tek_fail(error, TEK_BAD_INPUT, "%s is from a newer teknspt", path);
    } else if (identified && its_run != run_id) {
        status = tek_fail(error, TEK_BAD_INPUT, "%s belongs to another run", path);
    } else if (!identified || !read_label(*file, parameters, label)) {
        status = tek_fail(error, TEK_BAD_INPUT, "%s is damaged", path);
    }
    if (status != TEK_OK) {
        H5Fclose(*file);
        *file = H5I_INVALID_HID;
    }
    return status;
}
