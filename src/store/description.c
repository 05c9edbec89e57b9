#include "store/description.h"

#include <inttypes.h>
#include <teknspt/version.h>

#include "base/error.h"
#include "input/keys.h"

_Static_assert(TEK_MOST_KEYS + 16 <= TEK_H5_MOST_ATTRIBUTES, "raise TEK_H5_MOST_ATTRIBUTES");

void tek_describe_run(tek_h5_attributes *attributes, const tek_parameters *parameters,
                      int64_t run_id)
{
    tek_h5_put_integer(attributes, "format_version", TEK_FORMAT_VERSION);
    tek_h5_put_integer(attributes, "run_id", run_id);
    tek_h5_put_text(attributes, "program", "teknspt");
    tek_h5_put_text(attributes, "version", tek_version());
    tek_h5_put_text(attributes, "commit", tek_commit());
    for (int key = 0; key < tek_key_count(); key++) {
        if (tek_key_applies(key, parameters)) {
            tek_value value;
            tek_key_format(key, parameters, &value);
            tek_h5_put(attributes, tek_key_name(key), &value);
        }
    }
}

static tek_status unreadable(const char *path, const char *name, tek_error *error)
{
    return tek_h5_blame(path, error, "damaged: its attribute %s cannot be read", name);
}

static tek_status read_if_there(hid_t file, const char *path, const char *name, int64_t *integer,
                                tek_error *error)
{
    return tek_h5_lacks_attribute(file, name) || tek_h5_get_integer(file, name, integer)
               ? TEK_OK
               : unreadable(path, name, error);
}

tek_status tek_read_label(hid_t file, const char *path, tek_file_label *label, tek_error *error)
{
    *label = (tek_file_label){0};
    tek_status status = read_if_there(file, path, "format_version", &label->format, error);
    if (status == TEK_OK && label->format > TEK_FORMAT_VERSION) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s has the newer format %" PRId64
                        ", and this teknspt reads format %d: use a newer teknspt",
                        path, label->format, TEK_FORMAT_VERSION);
    }
    return status == TEK_OK ? read_if_there(file, path, "run_id", &label->run_id, error) : status;
}

typedef struct {
    hid_t file;
    const char *path;
    bool is_checked;
    tek_status status;
    tek_error *error;
} key_reader;

/* A key that cannot be read must not pass for one that is newer than the file. */
static bool load_key(const char *name, tek_value *value, void *context)
{
    key_reader *reader = context;
    if (reader->status != TEK_OK || tek_h5_lacks_attribute(reader->file, name)) {
        return false;
    }
    if (!tek_h5_get(reader->file, name, value)) {
        reader->status = unreadable(reader->path, name, reader->error);
    } else if (reader->is_checked && value->type == TEK_TEXT &&
               !tek_h5_text_is_intact(reader->file, name, value->text)) {
        reader->status = tek_h5_blame(reader->path, reader->error,
                                      "damaged: its key %s = %.60s does not match its checksum",
                                      name, value->text);
    }
    return reader->status == TEK_OK;
}

tek_status tek_read_keys(hid_t file, const char *path, const tek_file_label *label,
                         tek_parameters *parameters, tek_error *error)
{
    key_reader reader = {file, path, label->format >= TEK_CHECKED_FORMAT, TEK_OK, error};
    tek_error cause;
    if (tek_keys_load(parameters, load_key, &reader, &cause) != TEK_OK && reader.status == TEK_OK) {
        return tek_fail(error, TEK_BAD_INPUT, "%s is damaged: %s", path, cause.message);
    }
    return reader.status;
}
