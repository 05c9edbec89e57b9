/* The little of HDF5 that teknspt's files use. Its file locks are off: they fail on Lustre, and
 * would shut readers out of a running job's file. Where a function returns false, tek_h5_blame()
 * says why. */
#ifndef TEK_STORE_H5_H
#define TEK_STORE_H5_H

#include "store/h5_attributes.h"

enum { TEK_H5_MAX_RANK = 6 };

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

/* Opens an existing file to read it. `kind` says in messages what it should be. */
tek_status tek_h5_open(hid_t *file, const char *path, const char *kind, tek_error *error);

/* Of a file or an array. Takes an invalid handle too. */
void tek_h5_close(hid_t handle);

/* What a new file holds. `describe` puts its attributes. */
typedef struct {
    tek_h5_array *arrays;
    int count;
    void (*describe)(tek_h5_attributes *attributes, const void *context);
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

/* For tek_h5_blame(), with the array's name. */
#define TEK_MISSHAPEN "damaged: /%s is missing or does not fit the file's keys"

/* True only if it is certain that the root has nothing of this name. */
bool tek_h5_lacks(hid_t file, const char *name);

/* A part of an array. */
typedef struct {
    hsize_t start[TEK_H5_MAX_RANK], count[TEK_H5_MAX_RANK];
} tek_h5_box;

/* Entries [chain][first .. first + count), whole along the other axes. */
tek_h5_box tek_h5_rows(const tek_h5_array *array, int chain, int64_t first, int64_t count);

/* A NULL box is the whole array. */
bool tek_h5_read(hid_t file, const tek_h5_array *array, const tek_h5_box *box, void *values);

/* The same, but quicker for many reads. */
hid_t tek_h5_open_array(hid_t file, const tek_h5_array *array);
bool tek_h5_read_open(hid_t set, const tek_h5_array *array, const tek_h5_box *box, void *values);

/* For a program, before it uses HDF5 or MPI. HDF5 then never shuts down, where it would crash over
 * a file that it had failed to close on a full disk. */
void tek_h5_start_for_good(void);

#endif
