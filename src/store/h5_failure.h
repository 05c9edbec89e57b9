/* Why a call of HDF5 failed. HDF5 prints its failures unless told otherwise, and a program that
 * uses our library has its own say in that, so the handler is ours only while we are calling. */
#ifndef TEK_STORE_H5_FAILURE_H
#define TEK_STORE_H5_FAILURE_H

#include <hdf5.h>
#include <stdbool.h>
#include <teknspt/status.h>

typedef struct {
    unsigned is_new_style;
    H5E_auto2_t handler;
    herr_t (*old_style_handler)(void *data);
    void *data;
} tek_h5_host;

tek_h5_host tek_h5_enter(void);
void tek_h5_leave(const tek_h5_host *host);

/* Begins each function that calls HDF5. It forgets the last failure, and keeps the first one until
 * the function returns. */
#define TEK_H5_QUIETLY                                                                             \
    __attribute__((cleanup(tek_h5_leave), unused)) const tek_h5_host host = tek_h5_enter()

/* For a system call that fails among those of HDF5. */
void tek_h5_note_errno(void);

/* To be called right after a reading function has returned false. Says "cannot read PATH" with the
 * cause if that lies outside the file's bytes, and otherwise "PATH is " and the rest of the
 * message. A lack of memory or of file descriptors is TEK_FAILURE, and all else TEK_BAD_INPUT. */
tek_status tek_h5_blame(const char *path, tek_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The cause alone, for a failure to write. */
const char *tek_h5_cause(void);

#endif
