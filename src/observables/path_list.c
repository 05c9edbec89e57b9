#include "observables/path_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/own_keys.h"

enum { MOST_STEPS = 64 };

/* Takes the path that *text begins with, and moves on to the next. Returns what is wrong, or NULL.
 */
static const char *read_path(const char **text, bool must_close, tek_contour *path)
{
    static const char minus_sign[] = "\xE2\x88\x92"; /* as copied from a paper */
    const char *at = *text;
    int end[TEK_DIM] = {0};
    for (path->length = 0; *at && *at != ' '; at++) {
        const bool is_typeset = strncmp(at, minus_sign, 3) == 0;
        const int sign = *at == '+' ? 1 : *at == '-' || is_typeset ? -1 : 0;
        at += is_typeset ? 3 : 1;
        if (sign == 0 || *at < '1' || *at > '4') {
            return "is not a list of steps; each is + or - and a direction from 1 to 4, as in "
                   "+1+2-1-2";
        }
        if (path->length == MOST_STEPS) {
            return "has more than 64 steps";
        }
        path->steps[path->length++] = (signed char)(sign * (*at - '0'));
        end[*at - '1'] += sign;
    }
    *text = at + strspn(at, " ");
    return must_close && (end[0] || end[1] || end[2] || end[3])
               ? "does not close; it needs as many steps back as forth in each direction. For a "
                 "line round the box use winding = yes, and for any other open_paths"
               : NULL;
}

/* The key is stored as " path path ... path ", so that a search finds only whole paths. */
static tek_status parse(const char *key, bool must_close, const char *text,
                        tek_parameters *parameters, tek_error *cause)
{
    char list[TEK_MOST_PATHS * (2 * MOST_STEPS + 1) + 2] = " ";
    char *end = list + 1;
    for (int count = 0; *text && (count > 0 || strcasecmp(text, "none") != 0); count++) {
        const char *typed = text;
        tek_contour path;
        const char *fault =
            count < TEK_MOST_PATHS ? read_path(&text, must_close, &path) : "is one more than 256";
        const char *before = end - 1;
        for (int i = 0; !fault && i < path.length; i++) {
            end += sprintf(end, i + 1 < path.length ? "%+d" : "%+d ", path.steps[i]);
        }
        if (fault || strstr(list, before) != before) {
            const int length = (int)strcspn(typed, " ");
            return tek_fail(cause, TEK_BAD_INPUT, "the path %.*s %s", length < 200 ? length : 200,
                            typed, fault ? fault : "is listed twice");
        }
    }
    end[-1] = '\0';
    return tek_set_own_key(parameters, key, *list ? list + 1 : "", cause);
}

static tek_status parse_closed(const tek_key_row *row, const char *text, tek_parameters *parameters,
                               tek_error *cause)
{
    (void)row;
    return parse("paths", true, text, parameters, cause);
}

static tek_status parse_open(const tek_key_row *row, const char *text, tek_parameters *parameters,
                             tek_error *cause)
{
    (void)row;
    return parse("open_paths", false, text, parameters, cause);
}

const tek_syntax tek_paths_syntax = {.parse = parse_closed, .is_list = true};
const tek_syntax tek_open_paths_syntax = {.parse = parse_open, .is_list = true};

/* Where path number `index` begins in the key's text, which is at its end past the last. */
static const char *text_of(const tek_dataset *dataset, int index)
{
    const char *text = tek_own_key(dataset->parameters, dataset->observable->key);
    for (int i = 0; i < index; i++) {
        text += strcspn(text, " ");
        text += strspn(text, " ");
    }
    return text;
}

bool tek_describe_paths(tek_dataset *dataset)
{
    dataset->axes[0].name = "path";
    while (*text_of(dataset, dataset->axes[0].length)) {
        dataset->axes[0].length++;
    }
    return dataset->axes[0].length > 0;
}

void tek_listed_path(const tek_dataset *dataset, int entry, tek_contour *path)
{
    const char *text = text_of(dataset, entry);
    read_path(&text, false, path);
    int end = 0;
    for (int i = 0; i < path->length; i++) {
        const bool cancels = end > 0 && path->steps[end - 1] == -path->steps[i];
        path->steps[end] = path->steps[i];
        end += cancels ? -1 : 1;
    }
    int first = 0;
    for (; first < end && path->steps[first] == -path->steps[end - 1]; first++) {
        end--;
    }
    path->length = end - first;
    memmove(path->steps, path->steps + first, (size_t)path->length);
}

void tek_tag_path(const tek_dataset *dataset, int entry, tek_component *component)
{
    const char *text = text_of(dataset, entry);
    tek_component_tag(component, "path", "%.*s", (int)strcspn(text, " "), text);
}
