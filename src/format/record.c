/* Records are Jansson's values, so JSON needs no writer of ours. */
#include "format/record.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "format/escape.h"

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
