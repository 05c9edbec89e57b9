/* Records as comma-separated values. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/values.h"
#include "format/escape.h"
#include "format/record.h"

/* What follows the next comma, or NULL. */
static const char *next_name(const char *names)
{
    const char *comma = strchr(names, ',');
    return comma ? comma + 1 : NULL;
}

/* Follows a path such as fit.errors.2, up to a comma. */
static json_t *find(json_t *node, const char *path)
{
    do {
        char name[128];
        size_t length = strcspn(path, ".,");
        snprintf(name, sizeof name, "%.*s", (int)length, path);
        node = json_is_array(node) ? json_array_get(node, strtoul(name, NULL, 10))
                                   : json_object_get(node, name);
        path += length;
    } while (*path++ == '.');
    return node;
}

static void write_value(FILE *out, const json_t *field)
{
    if (json_is_real(field)) {
        char text[40];
        tek_format_number(text, sizeof text, json_real_value(field));
        fputs(text, out);
    } else if (json_is_integer(field) || json_is_boolean(field)) {
        fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(field) + json_is_true(field));
    } else if (json_is_string(field)) {
        tek_write_csv_text(out, json_string_value(field));
    }
}

static const json_t *item_of(const json_t *field, size_t index)
{
    return json_is_array(field) ? json_array_get(field, index) : field;
}

/* A list is one cell, so its items share one pair of quotes. */
static void write_field(FILE *out, const json_t *field, bool for_spreadsheet)
{
    const size_t count = json_is_array(field) ? json_array_size(field) : 1;
    const char *quote = "";
    for (size_t i = 0; i < count; i++) {
        const char *text = json_string_value(item_of(field, i));
        quote = text && strpbrk(text, ",\"") ? "\"" : quote;
    }
    const char *first = json_string_value(item_of(field, 0));
    fputs(quote, out);
    fputs(for_spreadsheet && first && tek_begins_like_formula(first) ? "'" : "", out);
    for (size_t i = 0; i < count && !json_is_object(item_of(field, i)); i++) {
        fputs(i > 0 ? " " : "", out);
        write_value(out, item_of(field, i));
    }
    fputs(quote, out);
}

static void write_line(FILE *out, json_t *top, json_t *entry, const char *columns,
                       bool for_spreadsheet)
{
    for (const char *column = columns; column; column = next_name(column)) {
        size_t heading = strcspn(column, "=,");
        const char *path = column[heading] == '=' ? column + heading + 1 : column;
        json_t *field = find(entry, path);
        write_field(out, field ? field : find(top, path), for_spreadsheet);
        fputc(next_name(column) ? ',' : '\n', out);
    }
}

tek_status tek_write_csv(FILE *out, const tek_records *records, const char *lists,
                         const char *columns, bool for_spreadsheet, tek_error *error)
{
    if (records->failed) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    for (const char *column = columns; column; column = next_name(column)) {
        fprintf(out, "%.*s%c", (int)strcspn(column, "=,"), column, next_name(column) ? ',' : '\n');
    }
    for (const char *name = lists; name; name = next_name(name)) {
        json_t *list = find(records->top, name);
        for (size_t i = 0; i < json_array_size(list); i++) {
            write_line(out, records->top, json_array_get(list, i), columns, for_spreadsheet);
        }
    }
    return TEK_OK;
}
