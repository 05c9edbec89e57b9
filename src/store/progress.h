/* How far a run has come: /completed and /guard_failure. They change in a file that others may be
 * reading, and a kill can come between any two writes, so no checksum could keep step with them.
 * But they only ever rise. Each therefore lies strictly between two bounds, of which the upper is
 * raised before it and the lower after it. At rest the bounds leave room for one value. */
#ifndef TEK_STORE_PROGRESS_H
#define TEK_STORE_PROGRESS_H

#include "store/h5.h"

typedef enum { TEK_LOWER_BOUNDS, TEK_UPPER_BOUNDS } tek_bounds;

tek_h5_array tek_completed_array(const tek_parameters *parameters);

/* The bytes of a tek_error: all zero until the spectral guard ends the run. */
tek_h5_array tek_guard_failure_array(void);

/* A bound for each chain's rows, and then one for a checksum of the guard's message. */
tek_h5_array tek_bounds_array(const tek_parameters *parameters, tek_bounds side);
void tek_bounds_of(const tek_parameters *parameters, tek_bounds side, const int64_t *completed,
                   const char *guard_failure, int64_t *bounds);

/* Reads both, and checks them if the file is of a format that `has_bounds`. */
tek_status tek_progress_read(hid_t file, const char *path, const tek_parameters *parameters,
                             bool has_bounds, int64_t *completed, tek_error *guard_failure,
                             tek_error *error);

#endif
