/* The little of HDF5 that teknspt's files use. HDF5's own error stacks and file locks are off: the
 * locks fail on Lustre and would shut readers out of a running job's file. */
#ifndef TEK_STORE_H5_H
#define TEK_STORE_H5_H

#include <hdf5.h>
#include <teknspt/status.h>

#include "base/syntax.h"

enum { TEK_H5_MAX_RANK = 5 };

/* An array that holds doubles, complex numbers or integers. */
typedef struct {
    char name[96];
    hid_t type;
    int rank;
    hsize_t extent[TEK_H5_MAX_RANK];
    const void *values; /* for a new file; NULL if they are written later */
    int64_t offset;     /* of its first byte, once the new file is laid out */
} tek_h5_array;

/* The compound {r, i}. Do not close it. */
hid_t tek_h5_complex(void);

/* Opens an existing file to read it. `kind` says in messages what it should be. Every failure is
 * TEK_BAD_INPUT. */
tek_status tek_h5_open(hid_t *file, const char *path, const char *kind, tek_error *error);

/* Takes an invalid handle too. */
void tek_h5_close(hid_t file);

/* What a new file holds. `describe` sets its attributes. */
typedef struct {
    tek_h5_array *arrays;
    int count;
    bool (*describe)(hid_t file, const void *context);
    const void *context;
} tek_h5_plan;

/* Lays out the file, reserves its disk space and fills in the arrays' offsets. From then on it
 * needs only raw bytes at those offsets, and HDF5 never writes to it again: neither HDF5 nor its
 * metadata survives a write that fails or is cut short. No file is left after a failure. */
tek_status tek_h5_create(const char *path, const tek_h5_plan *plan, tek_error *error);

/* Where the part with these first two indices begins in a file that was laid out. */
int64_t tek_h5_offset(const tek_h5_array *array, int64_t first, int64_t second);

/* Whether the file has this array. An extent of H5S_UNLIMITED matches any, and is filled in. */
bool tek_h5_has(hid_t file, tek_h5_array *array);

/* A part of an array. */
typedef struct {
    hsize_t start[TEK_H5_MAX_RANK], count[TEK_H5_MAX_RANK];
} tek_h5_box;

/* Entries [chain][first .. first + count), whole along the other axes. */
tek_h5_box tek_h5_rows(const tek_h5_array *array, int chain, int64_t first, int64_t count);

/* A NULL box is the whole array. The second function is quicker, for an array that is open. */
bool tek_h5_read(hid_t file, const tek_h5_array *array, const tek_h5_box *box, void *values);
bool tek_h5_read_open(hid_t set, const tek_h5_array *array, const tek_h5_box *box, void *values);

/* Attributes of the root group. Getting one needs value->type. */
bool tek_h5_get(hid_t file, const char *name, tek_value *value);
bool tek_h5_set(hid_t file, const char *name, const tek_value *value);
bool tek_h5_get_integer(hid_t file, const char *name, int64_t *integer);
bool tek_h5_set_integer(hid_t file, const char *name, int64_t integer);
bool tek_h5_set_text(hid_t file, const char *name, const char *text);

#endif
