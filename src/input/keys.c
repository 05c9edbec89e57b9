#include "input/keys.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/own_keys.h"
#include "base/values.h"
#include "observables/flow_times.h"

int tek_key_at(size_t offset)
{
    for (int key = 0; key < tek_key_count(); key++) {
        if (tek_key_table[key].offset == offset) {
            return key;
        }
    }
    return -1;
}

const char *tek_key_name(int key)
{
    return tek_key_table[key].name;
}

const char *tek_key_meaning(int key)
{
    return tek_key_table[key].meaning;
}

tek_resume_rule tek_key_resume_rule(int key)
{
    return tek_key_table[key].on_resume;
}

const char *tek_key_default(int key)
{
    const tek_key_row *row = &tek_key_table[key];
    return row->fixed_default ? row->fixed_default : row->automatic ? "auto" : "(required)";
}

int tek_key_find(const char *name)
{
    for (int key = 0; key < tek_key_count(); key++) {
        if (strcasecmp(name, tek_key_name(key)) == 0) {
            return key;
        }
    }
    return -1;
}

bool tek_key_applies(int key, const tek_parameters *parameters)
{
    switch (tek_key_table[key].scope) {
    case TEK_NSPT_ONLY:
        return tek_is_perturbative(parameters);
    case TEK_SPECTRAL_ONLY:
        return tek_is_perturbative(parameters) && parameters->series == TEK_SPECTRAL;
    case TEK_NONPERTURBATIVE_ONLY:
        return !tek_is_perturbative(parameters);
    case TEK_MOMENTA_ONLY:
        return tek_has_momenta(parameters);
    case TEK_OVERRELAX_ONLY:
        return parameters->algorithm == TEK_OVERRELAX;
    case TEK_FLOW_ONLY:
        return tek_has_flow(parameters);
    default:
        return true;
    }
}

bool tek_key_set_default(int key, tek_parameters *parameters)
{
    const tek_key_row *row = &tek_key_table[key];
    if (row->automatic) {
        row->automatic(parameters);
        return true;
    }
    tek_error unused;
    return row->fixed_default &&
           tek_key_parse(key, row->fixed_default, parameters, &unused) == TEK_OK;
}

tek_status tek_key_parse(int key, const char *text, tek_parameters *parameters, tek_error *error)
{
    const tek_key_row *row = &tek_key_table[key];
    if (!row->syntax->is_list) {
        return row->syntax->parse(row, text, parameters, error);
    }
    char *items = strdup(text);
    if (!items) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    const char *fault = tek_tidy_list(items);
    tek_status status = fault ? tek_fail(error, TEK_BAD_INPUT, "%s", fault)
                              : row->syntax->parse(row, items, parameters, error);
    free(items);
    return status;
}

void tek_key_format(int key, const tek_parameters *parameters, tek_value *value)
{
    const tek_key_row *row = &tek_key_table[key];
    *value = (tek_value){.type = row->syntax->type};
    if (row->syntax->format) {
        row->syntax->format(row, parameters, value);
    } else {
        const char *list = tek_own_key(parameters, row->name);
        snprintf(value->text, sizeof value->text, "%s", *list ? list : "none");
    }
}

bool tek_key_differs(int key, const tek_parameters *a, const tek_parameters *b)
{
    tek_value first;
    tek_value second;
    tek_key_format(key, a, &first);
    tek_key_format(key, b, &second);
    return strcmp(first.text, second.text) != 0;
}

void tek_key_copy(int key, tek_parameters *to, const tek_parameters *from)
{
    tek_value value;
    tek_error unused;
    tek_key_format(key, from, &value);
    tek_key_parse(key, value.text, to, &unused);
}

static void spell(tek_value *value)
{
    if (value->type == TEK_INTEGER) {
        snprintf(value->text, sizeof value->text, "%" PRId64, value->integer);
    } else if (value->type == TEK_UNSIGNED) {
        snprintf(value->text, sizeof value->text, "%" PRIu64, value->unsigned_integer);
    } else if (value->type == TEK_NUMBER) {
        tek_format_number(value->text, sizeof value->text, value->number);
    }
}

tek_status tek_keys_load(tek_parameters *parameters,
                         bool (*load)(const char *name, tek_value *value, void *context),
                         void *context, tek_error *error)
{
    memset(parameters, 0, sizeof *parameters);
    parameters->series = TEK_REAL;
    for (int key = 0; key < tek_key_count(); key++) {
        if (!tek_key_applies(key, parameters)) {
            continue;
        }
        const tek_key_row *row = &tek_key_table[key];
        tek_value value = {.type = row->syntax->type};
        const char *text = row->in_older_files;
        if (load(row->name, &value, context)) {
            spell(&value);
            text = value.text;
        } else if (!text) {
            return tek_fail(error, TEK_BAD_INPUT, "the key %s is missing", row->name);
        }
        tek_error cause;
        if (tek_key_parse(key, text, parameters, &cause) != TEK_OK ||
            (row->check && row->check(parameters, &cause) != TEK_OK)) {
            return tek_fail(error, TEK_BAD_INPUT, "%s = %.60s: %s", row->name, text, cause.message);
        }
    }
    return TEK_OK;
}

int tek_keys_forbid_pooling(const tek_parameters *a, const tek_parameters *b)
{
    for (int key = 0; key < tek_key_count(); key++) {
        if (!tek_key_table[key].free_in_pool && tek_key_differs(key, a, b)) {
            return key;
        }
    }
    return -1;
}

int tek_keys_tell_runs_apart(const tek_parameters *a, const tek_parameters *b)
{
    for (int key = 0; key < tek_key_count(); key++) {
        if (tek_key_resume_rule(key) == TEK_FIXED && tek_key_differs(key, a, b)) {
            return key;
        }
    }
    return -1;
}
