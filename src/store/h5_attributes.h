/* The attributes of a file's root. HDF5's own checksums cover numbers. They do not cover texts, so
 * each text has a checksum of ours, in the attribute of the same name of /checksums. */
#ifndef TEK_STORE_H5_ATTRIBUTES_H
#define TEK_STORE_H5_ATTRIBUTES_H

#include "base/syntax.h"
#include "store/h5_failure.h"

#define TEK_CHECKSUMS "checksums"

enum { TEK_H5_MOST_ATTRIBUTES = 96 };

/* Takes the attributes of a new file. Without a file it only gathers their names, which it does
 * not copy. */
typedef struct {
    hid_t file;
    bool has_failed;
    int count;
    const char *names[TEK_H5_MOST_ATTRIBUTES];
} tek_h5_attributes;

/* For a plan's `describe`. */
void tek_h5_put(tek_h5_attributes *attributes, const char *name, const tek_value *value);
void tek_h5_put_integer(tek_h5_attributes *attributes, const char *name, int64_t integer);
void tek_h5_put_text(tek_h5_attributes *attributes, const char *name, const char *text);

/* True only if it is certain: one that cannot be looked up counts as there, and then fails to be
 * read. */
bool tek_h5_lacks_attribute(hid_t file, const char *name);

/* The first needs value->type. */
bool tek_h5_get(hid_t file, const char *name, tek_value *value);
bool tek_h5_get_integer(hid_t file, const char *name, int64_t *integer);

/* Whether a text that was read matches its checksum. */
bool tek_h5_text_is_intact(hid_t file, const char *name, const char *text);

#endif
