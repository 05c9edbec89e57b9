#include "store/h5.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "store/disk.h"

/* About what the attributes and headers of a file take. */
#define METADATA_BYTES 65536.0

/* After a program has called H5close(), the handle may be invalid or that of another type. */
hid_t tek_h5_complex(void)
{
    TEK_H5_QUIETLY;
    static hid_t type = H5I_INVALID_HID;
    if (H5Iis_valid(type) <= 0 || H5Tget_size(type) != sizeof(tek_complex) ||
        H5Tget_member_index(type, "i") != 1) {
        type = H5Tcreate(H5T_COMPOUND, sizeof(tek_complex));
        H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE);
        H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE);
    }
    return type;
}

/* With the properties of its `creation`, makes a new file. */
static hid_t open_unlocked(const char *path, hid_t creation, hid_t access)
{
    static const char variable[] = "HDF5_USE_FILE_LOCKING";
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    H5Pset_file_locking(access, false, true);
    const bool is_lent = false;
#else
    const bool is_lent = !getenv(variable) && setenv(variable, "FALSE", 0) == 0;
#endif
    hid_t file = creation >= 0 ? H5Fcreate(path, H5F_ACC_TRUNC, creation, access)
                               : H5Fopen(path, H5F_ACC_RDONLY, access);
    if (is_lent) {
        unsetenv(variable);
    }
    return file;
}

static bool lacks_signature(const char *path)
{
    static const char signature[] = "\211HDF\r\n\032\n";
    char start[sizeof signature] = "";
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    size_t length = fread(start, 1, sizeof start - 1, file);
    fclose(file);
    return memcmp(start, signature, length) != 0;
}

/* HDF5 shares a file among all who open it through the same driver, and refuses those whose
 * settings differ. Our caller may have it open through the usual one, so we read through the
 * logging driver, which with nothing to log does just the same. */
tek_status tek_h5_open(hid_t *file, const char *path, const char *kind, tek_error *error)
{
    TEK_H5_QUIETLY;
    *file = H5I_INVALID_HID;
    struct stat facts;
    if (stat(path, &facts) != 0 || access(path, R_OK) != 0) {
        return tek_fail(error, TEK_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    }
    if (S_ISREG(facts.st_mode) && facts.st_size > 0) {
        hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
        H5Pset_fapl_log(properties, NULL, 0, 0);
        *file = open_unlocked(path, H5I_INVALID_HID, properties);
        H5Pclose(properties);
        if (*file >= 0) {
            return TEK_OK;
        }
        if (!lacks_signature(path)) {
            return tek_h5_blame(path, error, "truncated or damaged");
        }
    }
    return tek_fail(error, TEK_BAD_INPUT, "%s is %snot a teknspt %s", path,
                    S_ISDIR(facts.st_mode) ? "a directory, " : "", kind);
}

/* Started before MPI, HDF5 does not hook its end to that of MPI either. */
void tek_h5_start_for_good(void)
{
    H5dont_atexit();
    H5open();
}

void tek_h5_close(hid_t handle)
{
    if (handle > 0) {
        TEK_H5_QUIETLY;
        H5Idec_ref(handle);
    }
}

/* The bytes in a part of the array that is whole from this axis on. */
static double bytes_from(const tek_h5_array *array, int first_axis)
{
    double bytes = (double)H5Tget_size(array->type);
    for (int axis = first_axis; axis < array->rank; axis++) {
        bytes *= (double)array->extent[axis];
    }
    return bytes;
}

int64_t tek_h5_offset(const tek_h5_array *array, int64_t first, int64_t second)
{
    return array->offset + first * (int64_t)bytes_from(array, 1) +
           second * (int64_t)bytes_from(array, 2);
}

static bool define(hid_t file, tek_h5_array *array)
{
    hid_t space = H5Screate_simple(array->rank, array->extent, NULL);
    hid_t naming = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(naming, true);
    hid_t storage = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_alloc_time(storage, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(storage, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(storage, false);
    hid_t set = H5Dcreate2(file, array->name, array->type, space, naming, storage, H5P_DEFAULT);
    H5Pclose(storage);
    H5Pclose(naming);
    H5Sclose(space);
    array->offset = (int64_t)H5Dget_offset(set);
    bool written = !array->values ||
                   H5Dwrite(set, array->type, H5S_ALL, H5S_ALL, H5P_DEFAULT, array->values) >= 0;
    return H5Dclose(set) >= 0 && written;
}

/* The layout of HDF5 1.8 is the first with checksums of the metadata. */
static bool lay_out(const char *path, const tek_h5_plan *plan)
{
    TEK_H5_QUIETLY;
    hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_alignment(properties, 1, sizeof(int64_t));
    H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18);
    hid_t timeless = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_obj_track_times(timeless, false);
    hid_t file = open_unlocked(path, timeless, properties);
    H5Pclose(timeless);
    H5Pclose(properties);
    if (file < 0) {
        return false;
    }
    tek_h5_attributes attributes = {.file = file};
    plan->describe(&attributes, plan->context);
    bool defined = !attributes.has_failed;
    for (int i = 0; defined && i < plan->count; i++) {
        defined = define(file, &plan->arrays[i]);
    }
    return H5Fclose(file) >= 0 && defined;
}

tek_status tek_h5_create(const char *path, const tek_h5_plan *plan, tek_error *error)
{
    /* A rank of a killed job may still hold the old draft open. */
    unlink(path);
    /* HDF5 does not recover from a failed write of metadata, so try the disk before it does. */
    double bytes = METADATA_BYTES;
    for (int i = 0; i < plan->count; i++) {
        bytes += bytes_from(&plan->arrays[i], 0);
    }
    tek_status status = tek_disk_reserve(path, bytes, error);
    struct stat facts;
    if (status == TEK_OK && !lay_out(path, plan)) {
        status = tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, tek_h5_cause());
    }
    if (status == TEK_OK) {
        status = stat(path, &facts) == 0
                     ? tek_disk_reserve(path, (double)facts.st_size, error)
                     : tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
    }
    if (status != TEK_OK) {
        unlink(path);
    }
    return status;
}

bool tek_h5_lacks(hid_t file, const char *name)
{
    TEK_H5_QUIETLY;
    return H5Lexists(file, name, H5P_DEFAULT) == 0;
}

hid_t tek_h5_open_array(hid_t file, const tek_h5_array *array)
{
    TEK_H5_QUIETLY;
    return H5Dopen2(file, array->name, H5P_DEFAULT);
}

bool tek_h5_has(hid_t file, tek_h5_array *array)
{
    TEK_H5_QUIETLY;
    hid_t set = H5Dopen2(file, array->name, H5P_DEFAULT);
    if (set < 0) {
        return false;
    }
    hid_t space = H5Dget_space(set);
    hid_t type = H5Dget_type(set);
    hsize_t extent[TEK_H5_MAX_RANK];
    bool matches = H5Tget_class(type) == H5Tget_class(array->type) &&
                   H5Sget_simple_extent_ndims(space) == array->rank &&
                   H5Sget_simple_extent_dims(space, extent, NULL) >= 0;
    /* HDF5 would leave a member of another name unread, without a word. */
    if (matches && H5Tget_class(type) == H5T_COMPOUND) {
        matches = H5Tget_member_index(type, "r") >= 0 && H5Tget_member_index(type, "i") >= 0;
    }
    for (int axis = 0; matches && axis < array->rank; axis++) {
        if (array->extent[axis] == H5S_UNLIMITED) {
            array->extent[axis] = extent[axis];
        }
        matches = array->extent[axis] == extent[axis];
    }
    H5Tclose(type);
    H5Sclose(space);
    H5Dclose(set);
    return matches;
}

tek_h5_box tek_h5_rows(const tek_h5_array *array, int chain, int64_t first, int64_t count)
{
    tek_h5_box box = {.start = {(hsize_t)chain, (hsize_t)first}};
    memcpy(box.count, array->extent, sizeof box.count);
    box.count[0] = 1;
    box.count[1] = (hsize_t)count;
    return box;
}

bool tek_h5_read_open(hid_t set, const tek_h5_array *array, const tek_h5_box *box, void *values)
{
    TEK_H5_QUIETLY;
    hid_t in_file = H5Dget_space(set);
    hid_t in_memory = H5Screate_simple(array->rank, box ? box->count : array->extent, NULL);
    if (box) {
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, box->start, NULL, box->count, NULL);
    }
    bool read = H5Dread(set, array->type, in_memory, in_file, H5P_DEFAULT, values) >= 0;
    H5Sclose(in_memory);
    H5Sclose(in_file);
    return read;
}

bool tek_h5_read(hid_t file, const tek_h5_array *array, const tek_h5_box *box, void *values)
{
    TEK_H5_QUIETLY;
    hid_t set = H5Dopen2(file, array->name, H5P_DEFAULT);
    bool read = set >= 0 && tek_h5_read_open(set, array, box, values);
    H5Dclose(set);
    return read;
}
