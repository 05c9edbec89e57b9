/* What a file holds beyond its plan: the additions of a user, or of a later teknspt. */
#ifndef TEK_STORE_H5_UNKNOWN_H
#define TEK_STORE_H5_UNKNOWN_H

#include "store/h5.h"

typedef struct {
    int count;
    char names[256]; /* such as "/kinetic, the attribute note of /wilson and 2 more" */
} tek_unknown;

/* Lists the datasets, groups, links, attributes and comments, at any depth, that a file made from
 * the plan would not have. */
tek_status tek_h5_find_unknown(hid_t file, const char *path, const tek_h5_plan *plan,
                               tek_unknown *unknown, tek_error *error);

/* For a file that is to be replaced: fails, with their names, if there are any. */
tek_status tek_refuse_unknown(const char *path, const tek_unknown *unknown, tek_error *error);

#endif
