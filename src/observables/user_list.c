#include "observables/user_list.h"

#include <ctype.h>
#include <inttypes.h>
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
    if (length == 0 || length >= sizeof entry.name || strspn(name, TEK_NAME_CHARACTERS) < length) {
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

tek_status tek_set_user_interval(tek_user_function *entry, int64_t every, tek_error *cause)
{
    if (every < 1 || every > 999999999) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "the observable %s must be measured every 1 to 999999999 rows",
                        entry->name);
    }
    entry->every = every;
    return TEK_OK;
}

/* What is wrong with the name that the text begins with, given the names after it; or NULL. */
static const char *check_value_name(const char *name)
{
    const size_t length = strcspn(name, "/");
    if (length == 0 || length > 32 || strspn(name, TEK_NAME_CHARACTERS) < length ||
        isdigit((unsigned char)*name)) {
        return "must be 1 to 32 letters, digits and underscores, and not begin with a digit";
    }
    for (const char *later = name; (later = strchr(later, '/'));) {
        if (strcspn(++later, "/") == length && strncmp(later, name, length) == 0) {
            return "is given twice";
        }
    }
    return NULL;
}

tek_status tek_name_user_values(tek_user_observables *list, tek_user_function *entry,
                                const char *names, size_t length, tek_error *cause)
{
    size_t start = 1;
    while (start < sizeof list->value_names && list->value_names[start]) {
        start += strlen(list->value_names + start) + 1;
    }
    if (entry->value_names > 0) {
        return tek_fail(cause, TEK_BAD_INPUT, "the values of %s have names already", entry->name);
    }
    char text[sizeof list->value_names];
    if (start + length >= sizeof text) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "with those of %s, the names of all values are longer than %zu characters",
                        entry->name, sizeof text - 2);
    }
    snprintf(text, sizeof text, "%.*s", (int)length, names);
    int count = 0;
    for (const char *name = text; name; count++) {
        const char *fault = check_value_name(name);
        if (fault) {
            return tek_fail(cause, TEK_BAD_INPUT, "the name of value %d of the observable %s %s",
                            count, entry->name, fault);
        }
        name = strchr(name, '/') ? strchr(name, '/') + 1 : NULL;
    }
    if (count != entry->count) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "the observable %s needs a name for each of its %d values, without a /",
                        entry->name, entry->count);
    }
    memcpy(list->value_names + start, text, length + 1);
    entry->value_names = (int)start;
    return TEK_OK;
}

int tek_user_value_name(const tek_user_observables *list, const tek_user_function *entry, int index,
                        const char **name)
{
    *name = list->value_names + entry->value_names;
    for (int i = 0; entry->value_names > 0 && i < index; i++) {
        *name += strcspn(*name, "/") + 1;
    }
    return (int)strcspn(*name, "/");
}

/* Takes the sign and the number after it. -1 if the text does not go on with them. */
static int read_count(const char **text, char sign)
{
    const size_t digits = **text == sign ? strspn(*text + 1, "0123456789") : 0;
    if (digits == 0 || digits > 9) {
        return -1;
    }
    *text += digits + 1;
    return (int)strtol(*text - digits, NULL, 10);
}

static tek_status parse_item(tek_user_observables *list, const char *item, tek_error *cause)
{
    const size_t length = strcspn(item, ": ");
    const char *rest = item + length;
    const int count = read_count(&rest, ':');
    const int every = *rest == '@' ? read_count(&rest, '@') : 1;
    if (count < 0 || every < 0 || (*rest && *rest != ' ' && *rest != ':')) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "write each as NAME:COUNT; only a program that registers their "
                        "functions can measure them, and loops and paths have their own keys");
    }
    tek_status status =
        tek_add_user_function(list, item, length, (tek_user_function){.count = count}, cause);
    if (status != TEK_OK) {
        return status;
    }
    tek_user_function *entry = list->of;
    while (strlen(entry->name) != length || strncmp(entry->name, item, length) != 0) {
        entry++;
    }
    status = tek_set_user_interval(entry, every, cause);
    return status == TEK_OK && *rest == ':'
               ? tek_name_user_values(list, entry, rest + 1, strcspn(rest + 1, " "), cause)
               : status;
}

static tek_status parse(const tek_key_row *row, const char *text, tek_parameters *parameters,
                        tek_error *cause)
{
    (void)row;
    parameters->user_observables = (tek_user_observables){0};
    tek_status status = TEK_OK;
    for (const char *item = text; status == TEK_OK && *item && strcasecmp(text, "none") != 0;) {
        status = parse_item(&parameters->user_observables, item, cause);
        item += strcspn(item, " ");
        item += strspn(item, " ");
    }
    return status;
}

static void format(const tek_key_row *row, const tek_parameters *parameters, tek_value *value)
{
    (void)row;
    const tek_user_observables *list = &parameters->user_observables;
    snprintf(value->text, sizeof value->text, "none");
    for (int i = 0, used = 0; i < list->count; i++) {
        const tek_user_function *entry = &list->of[i];
        char every[24] = "";
        if (entry->every > 1) {
            snprintf(every, sizeof every, "@%" PRId64, entry->every);
        }
        used += snprintf(value->text + used, sizeof value->text - (size_t)used, "%s%s:%d%s%s%s",
                         i > 0 ? " " : "", entry->name, entry->count, every,
                         entry->value_names > 0 ? ":" : "", list->value_names + entry->value_names);
    }
}

const tek_syntax tek_observables_syntax = {.parse = parse, .format = format, .is_list = true};
