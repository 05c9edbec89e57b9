/* How a file says what it is: the version of its format, its run, and that run's keys. */
#ifndef TEK_STORE_DESCRIPTION_H
#define TEK_STORE_DESCRIPTION_H

#include "store/h5.h"

enum { TEK_FORMAT_VERSION = 3 };

/* From this format on, a file must have all its checksums and bounds. */
enum { TEK_CHECKED_FORMAT = 3 };

/* The format's version, the program's version and commit, the run, and every key that applies. */
void tek_describe_run(tek_h5_attributes *attributes, const tek_parameters *parameters,
                      int64_t run_id);

typedef struct {
    int64_t format, run_id; /* each is 0 in a file without it */
} tek_file_label;

/* Refuses a format that is newer than ours. */
tek_status tek_read_label(hid_t file, const char *path, tek_file_label *label, tek_error *error);

tek_status tek_read_keys(hid_t file, const char *path, const tek_file_label *label,
                         tek_parameters *parameters, tek_error *error);

#endif
