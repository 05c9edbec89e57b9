#include "store/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "store/checksum.h"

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

tek_h5_array tek_bounds_array(const tek_parameters *parameters, tek_bounds side)
{
    tek_h5_array array = {"", H5T_NATIVE_INT64, 1, .extent = {(hsize_t)parameters->chains + 1}};
    snprintf(array.name, sizeof array.name, "bounds/%s",
             side == TEK_LOWER_BOUNDS ? "lower" : "upper");
    return array;
}

/* It rises from 0 when there is a message. */
static int64_t number_of(const char *guard_failure)
{
    return *guard_failure ? (int64_t)(tek_text_checksum(guard_failure) >> 2) + 1 : 0;
}

void tek_bounds_of(const tek_parameters *parameters, tek_bounds side, const int64_t *completed,
                   const char *guard_failure, int64_t *bounds)
{
    const int margin = side == TEK_LOWER_BOUNDS ? -1 : 1;
    for (int chain = 0; chain < parameters->chains; chain++) {
        bounds[chain] = completed[chain] + margin;
    }
    bounds[parameters->chains] = number_of(guard_failure) + margin;
}

static tek_status read_array(hid_t file, const char *path, tek_h5_array array, void *values,
                             tek_error *error)
{
    return tek_h5_has(file, &array) && tek_h5_read(file, &array, NULL, values)
               ? TEK_OK
               : tek_h5_blame(path, error, TEK_MISSHAPEN, array.name);
}

static tek_status check_bounds(const char *path, int chains, const int64_t *lower,
                               const int64_t *completed, const char *guard_failure,
                               const int64_t *upper, tek_error *error)
{
    for (int chain = 0; chain < chains; chain++) {
        if (completed[chain] <= lower[chain] || completed[chain] >= upper[chain]) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s is damaged: /completed counts %" PRId64 " rows of chain %d, where "
                            "/bounds wants more than %" PRId64 " and fewer than %" PRId64
                            ". Restore the file from a copy, or mend the wrong number",
                            path, completed[chain], chain, lower[chain], upper[chain]);
        }
    }
    const int64_t number = number_of(guard_failure);
    if (number <= lower[chains] || number >= upper[chains]) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s is damaged: /guard_failure does not match its checksum in /bounds",
                        path);
    }
    return TEK_OK;
}

/* In the reverse of the order in which a job writes, so that no job's progress looks like damage.
 */
tek_status tek_progress_read(hid_t file, const char *path, const tek_parameters *parameters,
                             bool has_bounds, int64_t *completed, tek_error *guard_failure,
                             tek_error *error)
{
    const size_t count = (size_t)parameters->chains + 1;
    int64_t *lower = calloc(2 * count, sizeof *lower);
    if (!lower) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    int64_t *upper = lower + count;
    tek_status status = TEK_OK;
    if (has_bounds) {
        status =
            read_array(file, path, tek_bounds_array(parameters, TEK_LOWER_BOUNDS), lower, error);
    }
    if (status == TEK_OK) {
        status = read_array(file, path, tek_completed_array(parameters), completed, error);
    }
    const tek_h5_array failure = tek_guard_failure_array();
    if (status == TEK_OK && (has_bounds || !tek_h5_lacks(file, failure.name))) {
        status = read_array(file, path, failure, guard_failure, error);
    }
    guard_failure->message[sizeof guard_failure->message - 1] = '\0';
    if (status == TEK_OK && has_bounds) {
        status =
            read_array(file, path, tek_bounds_array(parameters, TEK_UPPER_BOUNDS), upper, error);
    }
    if (status == TEK_OK && has_bounds) {
        status = check_bounds(path, parameters->chains, lower, completed, guard_failure->message,
                              upper, error);
    }
    free(lower);
    return status;
}
