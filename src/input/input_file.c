/* Input files. inih tells sections, comments and keys apart. Its lines end at 200 bytes and it
 * knows no quotes, so it sees the start of each line, and the value is taken from the whole. */
#include <ctype.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "input/input.h"
#include "input/text.h"

typedef struct {
    tek_input *input;
    char *rest; /* the lines to come, or NULL */
    char *line;
    int line_number;
    tek_status status;
    tek_error *error;
} reader;

static bool is_blank_or_comment(const char *text)
{
    return strchr("#;", text[strspn(text, " \t")]) != NULL;
}

/* Trimmed, so that inih does not take an indented key for more of the value above. */
static char *next_line(char *buffer, int size, void *stream)
{
    reader *file = stream;
    if (!file->rest || file->status != TEK_OK) {
        return NULL;
    }
    file->line = tek_text_trim(strsep(&file->rest, "\n"));
    file->line_number++;

    /* inih would drop what follows a [section] in silence, but refuses a lone bracket. */
    const char *bracket = *file->line == '[' ? strchr(file->line, ']') : NULL;
    bool hides_text = bracket && !is_blank_or_comment(bracket + 1);
    snprintf(buffer, (size_t)size, "%.*s\n", size - 3, hides_text ? "[" : file->line);
    return buffer;
}

/* Whether the text is "name =" for a key other than this one. */
static bool sets_another_key(const char *text, int key)
{
    char name[32];
    size_t length = strcspn(text, "=");
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    int other = tek_input_key(tek_text_trim(name));
    return text[length] == '=' && other >= 0 && other != key;
}

/* A # or ; after a blank starts a comment. One that touches the value does too, except in
 * run#1.h5, 1x1;2x2 and 16;k=1, where a comment would swallow what the user meant to say. */
static bool starts_comment(const char *mark, int key, bool is_list)
{
    const char *next = mark + 1 + strspn(mark + 1, " \t");
    if (isblank((unsigned char)mark[-1]) || !*next || key < 0) {
        return true;
    }
    if (tek_key_table[key].syntax->is_file_name) {
        return next > mark + 1;
    }
    bool list_goes_on = is_list && strchr("0123456789+-.", *next);
    return *mark == '#' || !(list_goes_on || sets_another_key(next, key));
}

/* The value of a line, without its comment; NULL when its quotes are wrong. */
static char *cut_value(const tek_input *input, char *line, int key)
{
    char *value = tek_text_trim(line + strcspn(line, "=:") + 1);
    /* The items of a list may have quotes. */
    bool is_list = key >= 0 &&
                   (tek_key_table[key].syntax->is_list || (input->hook && tek_study_may_list(key)));
    if (!is_list && (*value == '"' || *value == '\'')) {
        char *closing = strchr(value + 1, *value);
        if (!closing || !is_blank_or_comment(closing + 1)) {
            return NULL;
        }
        closing[1] = '\0';
        return value;
    }
    for (char *mark = strpbrk(value, "#;"); mark; mark = strpbrk(mark + 1, "#;")) {
        if (starts_comment(mark, key, is_list)) {
            *mark = '\0';
            break;
        }
    }
    return tek_text_trim(value);
}

static int take_key(void *user, const char *section, const char *name, const char *shortened)
{
    (void)section;
    reader *file = user;
    if (!name || !shortened) {
        return !name;
    }
    char *value = cut_value(file->input, file->line, tek_input_key(name));
    if (value) {
        file->status = tek_input_assign(file->input, TEK_FROM_FILE, file->line_number, name, value,
                                        file->error);
    } else {
        file->status = tek_fail(file->error, TEK_BAD_INPUT,
                                "%s:%d: %s: one pair of quotes must enclose the whole value",
                                file->input->path, file->line_number, name);
    }
    return file->status == TEK_OK;
}

tek_status tek_input_read(tek_input *input, const char *path, tek_error *error)
{
    if (*input->path) {
        return tek_fail(error, TEK_BAD_INPUT, "%s: an input has one file, and this one has read %s",
                        path, input->path);
    }
    char *text = NULL;
    tek_status status = tek_text_read(path, &text, error);
    if (status != TEK_OK) {
        return status;
    }
    snprintf(input->path, sizeof input->path, "%s", path);
    reader file = {.input = input, .rest = text, .error = error};
    int first_fault = ini_parse_stream(next_line, &file, take_key, &file);
    free(text);
    if (first_fault < 0) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    if (first_fault > 0 && (file.status == TEK_OK || first_fault < file.line_number)) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s:%d: this line is not \"key = value\", a [section] or a # comment", path,
                        first_fault);
    }
    return file.status;
}
