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

hid_t tek_h5_complex(void)
{
    static hid_t type = H5I_INVALID_HID;
    if (type < 0 || H5Iis_valid(type) <= 0) {
        type = H5Tcreate(H5T_COMPOUND, sizeof(tek_complex));
        H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE);
        H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE);
    }
    return type;
}

static hid_t quiet_access(void)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    H5Pset_file_locking(access, false, true);
#else
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
    return access;
}

static bool has_signature(const char *path)
{
    static const char signature[] = "\211HDF\r\n\032\n";
    char start[sizeof signature] = "";
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    size_t length = fread(start, 1, sizeof start - 1, file);
    fclose(file);
    return length > 0 && memcmp(start, signature, length) == 0;
}

tek_status tek_h5_open(hid_t *file, const char *path, const char *kind, tek_error *error)
{
    *file = H5I_INVALID_HID;
    struct stat facts;
    if (stat(path, &facts) != 0 || access(path, R_OK) != 0) {
        return tek_fail(error, TEK_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    }
    if (S_ISREG(facts.st_mode) && facts.st_size > 0) {
        hid_t properties = quiet_access();
        *file = H5Fopen(path, H5F_ACC_RDONLY, properties);
        H5Pclose(properties);
        if (*file >= 0) {
            return TEK_OK;
        }
        if (has_signature(path)) {
            return tek_fail(error, TEK_BAD_INPUT, "%s is truncated or damaged", path);
        }
    }
    return tek_fail(error, TEK_BAD_INPUT, "%s is not a teknspt %s", path, kind);
}

void tek_h5_close(hid_t file)
{
    if (file >= 0) {
        H5Fclose(file);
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
    hid_t properties = quiet_access();
    H5Pset_alignment(properties, 1, sizeof(int64_t));
    H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18);
    hid_t timeless = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_obj_track_times(timeless, false);
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, timeless, properties);
    H5Pclose(timeless);
    H5Pclose(properties);
    if (file < 0) {
        return false;
    }
    bool defined = plan->describe(file, plan->context);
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
    if (status == TEK_OK) {
        errno = EIO;
        if (lay_out(path, plan) && stat(path, &facts) == 0) {
            status = tek_disk_reserve(path, (double)facts.st_size, error);
        } else {
            status = tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
        }
    }
    if (status != TEK_OK) {
        unlink(path);
    }
    return status;
}

bool tek_h5_has(hid_t file, tek_h5_array *array)
{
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
    hid_t set = H5Dopen2(file, array->name, H5P_DEFAULT);
    bool read = tek_h5_read_open(set, array, box, values);
    H5Dclose(set);
    return read;
}
