/* Records are Jansson's values, so JSON needs no writer of ours. */
#include "format/record.h"

#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "format/escape.h"
#include "store/disk.h"

tek_record tek_records_begin(tek_records *records)
{
    records->top = json_object();
    records->failed = !records->top;
    return (tek_record){records->top, records};
}

void tek_records_clear(tek_records *records)
{
    json_decref(records->top);
    records->top = NULL;
}

static tek_record put(tek_record record, const char *name, json_t *value)
{
    bool failed = name ? json_object_set_new(record.node, name, value)
                       : json_array_append_new(record.node, value);
    record.owner->failed |= failed;
    return (tek_record){failed ? NULL : value, record.owner};
}

void tek_put_number(tek_record record, const char *name, double value)
{
    put(record, name, isfinite(value) ? json_real(value == 0 ? 0 : value) : json_null());
}

void tek_put_integer(tek_record record, const char *name, int64_t value)
{
    put(record, name, json_integer(value));
}

void tek_put_flag(tek_record record, const char *name, bool value)
{
    put(record, name, json_boolean(value));
}

void tek_put_text(tek_record record, const char *name, const char *text)
{
    json_t *string = json_string(text); /* NULL unless it is UTF-8 */
    char *plain = NULL;
    size_t size = 0;
    FILE *memory = string ? NULL : open_memstream(&plain, &size);
    if (memory) {
        tek_write_plain_text(memory, text);
        string = fclose(memory) == 0 ? json_string(plain) : NULL;
        free(plain);
    }
    put(record, name, string);
}

void tek_put_estimate(tek_record record, const char *name, const char *error_name,
                      tek_estimate estimate)
{
    tek_put_number(record, name, estimate.value);
    tek_put_number(record, error_name, estimate.error);
}

tek_record tek_put_record(tek_record record, const char *name)
{
    return put(record, name, json_object());
}

tek_record tek_put_new_list(tek_record record, const char *name)
{
    return put(record, name, json_array());
}

tek_record tek_put_list(tek_record record, const char *name)
{
    json_t *list = name ? json_object_get(record.node, name) : NULL;
    return list ? (tek_record){list, record.owner} : tek_put_new_list(record, name);
}

tek_record tek_put_entry(tek_record record, const char *list)
{
    return tek_put_record(tek_put_list(record, list), NULL);
}

static bool has_entries(const json_t *field)
{
    return json_is_object(json_array_get(field, 0));
}

/* Puts what all parts agree on into `top`, and the rest of this one's fields into `own`. */
static void sort_fields(tek_record top, tek_record own, json_t *part, tek_records *const *parts,
                        int count)
{
    const char *name;
    json_t *field;
    json_object_foreach (part, name, field) {
        bool is_common = true, is_joined = false;
        for (int i = 0; i < count; i++) {
            is_common = is_common && json_equal(field, json_object_get(parts[i]->top, name));
            is_joined = is_joined || has_entries(json_object_get(parts[i]->top, name));
        }
        if (!is_joined) {
            put(is_common ? top : own, name, json_incref(field));
        }
    }
}

static void add_missing_fields(tek_record entry, json_t *own, bool with_lists)
{
    const char *name;
    json_t *field;
    json_object_foreach (own, name, field) {
        if (!json_object_get(entry.node, name) && !json_is_object(field) &&
            (with_lists || !json_is_array(field))) {
            put(entry, name, json_incref(field));
        }
    }
}

void tek_join_records(tek_records *joined, tek_records *const *parts, int count, bool for_csv)
{
    const tek_record top = tek_records_begin(joined);
    for (int i = 0; i < count; i++) {
        const tek_record own = tek_put_entry(top, "parts");
        joined->failed |= parts[i]->failed;
        sort_fields(top, own, parts[i]->top, parts, count);
        const char *name;
        json_t *list;
        json_object_foreach (parts[i]->top, name, list) {
            for (size_t e = 0; has_entries(list) && e < json_array_size(list); e++) {
                json_t *entry = json_incref(json_array_get(list, e));
                add_missing_fields(put(tek_put_list(top, name), NULL, entry), own.node, for_csv);
            }
        }
    }
}

/* Jansson escapes the control characters below the space, but not DEL and the 32 that follow it. */
static void write_escaping_controls(FILE *out, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at == 0x7f || (*at == 0xc2 && at[1] < 0xa0)) {
            at += *at == 0xc2;
            fprintf(out, "\\u%04x", *at);
        } else {
            fputc(*at, out);
        }
    }
}

tek_status tek_write_json(FILE *out, const tek_records *records, tek_error *error)
{
    char *text = records->failed ? NULL : json_dumps(records->top, JSON_INDENT(1));
    if (!text) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    write_escaping_controls(out, text);
    fputc('\n', out);
    free(text);
    return TEK_OK;
}

tek_status tek_publish_json(const char *path, const tek_records *records, tek_error *error)
{
    const tek_path draft = tek_path_draft(path);
    FILE *out = fopen(draft.text, "w");
    tek_status status = out ? tek_write_json(out, records, error) : TEK_OK;
    const bool has_failed = !out || ferror(out);
    if ((out && fclose(out) != 0) || has_failed) {
        status = tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
    }
    status = status == TEK_OK ? tek_disk_publish(draft.text, path, error) : status;
    if (status != TEK_OK) {
        remove(draft.text);
    }
    return status;
}
