#include "observables/user_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"

const tek_user_function *tek_find_user_function(const tek_user_observables *list, const char *name)
{
    for (int i = 0; i < list->count; i++) {
        if (strcmp(list->of[i].name, name) == 0) {
            return &list->of[i];
        }
    }
    return NULL;
}

tek_status tek_add_user_function(tek_user_observables *list, const char *name, size_t length,
                                 tek_user_function entry, tek_error *cause)
{
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    if (length == 0 || length >= sizeof entry.name || strspn(name, allowed) < length) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "\"%.*s\" cannot name an observable; use 1 to %zu letters, digits and "
                        "underscores",
                        length < 60 ? (int)length : 60, name, sizeof entry.name - 1);
    }
    memcpy(entry.name, name, length);
    if (entry.count < 1 || entry.count > TEK_MAX_USER_VALUES) {
        return tek_fail(cause, TEK_BAD_INPUT, "the observable %s must have 1 to %d values",
                        entry.name, TEK_MAX_USER_VALUES);
    }
    if (tek_find_user_function(list, entry.name)) {
        return tek_fail(cause, TEK_BAD_INPUT, "there are two observables named %s", entry.name);
    }
    if (list->count == TEK_MAX_USER_OBSERVABLES) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "a run takes up to %d observables, and %s is one more",
                        TEK_MAX_USER_OBSERVABLES, entry.name);
    }
    int at = list->count++;
    for (; at > 0 && strcmp(list->of[at - 1].name, entry.name) > 0; at--) {
        list->of[at] = list->of[at - 1];
    }
    list->of[at] = entry;
    return TEK_OK;
}

static tek_status parse(const tek_key_row *row, const char *text, tek_parameters *parameters,
                        tek_error *cause)
{
    (void)row;
    tek_user_observables *list = &parameters->user_observables;
    *list = (tek_user_observables){0};
    tek_status status = TEK_OK;
    for (const char *item = text; status == TEK_OK && *item && strcasecmp(text, "none") != 0;) {
        const size_t length = strcspn(item, ": ");
        const size_t digits = item[length] == ':' ? strspn(item + length + 1, "0123456789") : 0;
        const char *end = item + length + (digits > 0 ? digits + 1 : 0);
        if (digits == 0 || digits > 9 || (*end && *end != ' ')) {
            return tek_fail(cause, TEK_BAD_INPUT,
                            "write each as NAME:COUNT; only a program that registers their "
                            "functions can measure them, and loops and paths have their own keys");
        }
        const tek_user_function entry = {.count = (int)strtol(item + length + 1, NULL, 10)};
        status = tek_add_user_function(list, item, length, entry, cause);
        item = end + strspn(end, " ");
    }
    return status;
}

static void format(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    (void)row;
    const tek_user_observables *list = &parameters->user_observables;
    snprintf(value->text, sizeof value->text, "none");
    for (int i = 0, used = 0; i < list->count; i++) {
        used += snprintf(value->text + used, sizeof value->text - (size_t)used, "%s%s:%d",
                         i > 0 ? " " : "", list->of[i].name, list->of[i].count);
    }
}

const tek_syntax tek_observables_syntax = {.parse = parse, .format = format, .is_list = true};
