#include "observables/flowed.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/own_keys.h"
#include "observables/flow_times.h"
#include "observables/user_list.h"

/* Takes the name that *text begins with, and moves on to the next. False at the end. */
static bool read_name(const char **text, char name[TEK_DATASET_NAME_SIZE])
{
    const size_t length = strcspn(*text, " ");
    snprintf(name, TEK_DATASET_NAME_SIZE, "%.*s", (int)length, *text);
    *text += length + strspn(*text + length, " ");
    return length > 0;
}

static tek_status parse(const tek_key_row *row, const char *text, tek_parameters *parameters,
                        tek_error *cause)
{
    (void)row;
    char name[TEK_DATASET_NAME_SIZE], later[TEK_DATASET_NAME_SIZE];
    for (const char *rest = text; read_name(&rest, name);) {
        if (name[strspn(name, TEK_NAME_CHARACTERS)] != '\0') {
            return tek_fail(cause, TEK_BAD_INPUT, "%s is not the name of an observable", name);
        }
        for (const char *others = rest; read_name(&others, later);) {
            if (strcmp(name, later) == 0) {
                return tek_fail(cause, TEK_BAD_INPUT, "%s is listed twice", name);
            }
        }
    }
    return tek_set_own_key(parameters, "flowed", strcasecmp(text, "none") == 0 ? "" : text, cause);
}

const tek_syntax tek_flowed_syntax = {.parse = parse, .is_list = true};

/* A dataset answers to its key, to its own name, and to that of a user's function. */
static bool can_be_flowed_as(const tek_dataset *dataset, const char *name)
{
    const tek_observable *observable = dataset->observable;
    return observable->is_of_links && observable->role == TEK_RESULT &&
           !observable->measure[TEK_AT_FLOW_TIME] && dataset->flow_times == 0 &&
           ((observable->key && strcasecmp(name, observable->key) == 0) ||
            strcmp(name, dataset->name) == 0 ||
            (strncmp(dataset->name, "user_", 5) == 0 && strcmp(name, dataset->name + 5) == 0));
}

static bool is_measured(const tek_parameters *parameters, const char *name)
{
    tek_row_format format;
    tek_row_format_of(&format, parameters);
    bool found = false;
    for (int i = 0; i < format.count; i++) {
        found = found || can_be_flowed_as(&format.datasets[i], name);
    }
    return found;
}

tek_status tek_check_flowed(const tek_parameters *parameters, tek_error *cause)
{
    char name[TEK_DATASET_NAME_SIZE];
    for (const char *text = tek_own_key(parameters, "flowed"); read_name(&text, name);) {
        if (!tek_has_flow(parameters)) {
            return tek_fail(cause, TEK_BAD_INPUT, TEK_NEEDS_FLOW);
        }
        if (!is_measured(parameters, name)) {
            return tek_fail(cause, TEK_BAD_INPUT,
                            "the run does not measure %s; list any of loops, paths, winding, "
                            "open_paths and your own observables, and give each its own key too",
                            name);
        }
    }
    return TEK_OK;
}

void tek_trim_flowed(tek_parameters *parameters)
{
    char name[TEK_DATASET_NAME_SIZE], kept[TEK_MAX_PATH] = "";
    for (const char *text = tek_own_key(parameters, "flowed"); read_name(&text, name);) {
        if (tek_has_flow(parameters) && is_measured(parameters, name)) {
            const size_t used = strlen(kept);
            snprintf(kept + used, sizeof kept - used, "%s%s", used > 0 ? " " : "", name);
        }
    }
    tek_error unused;
    tek_set_own_key(parameters, "flowed", kept, &unused);
}

bool tek_describe_flowed(tek_dataset *dataset)
{
    bool is_listed = false;
    char name[TEK_DATASET_NAME_SIZE];
    for (const char *text = tek_own_key(dataset->parameters, "flowed"); read_name(&text, name);) {
        is_listed = is_listed || can_be_flowed_as(dataset, name);
    }
    if (!is_listed || !tek_has_flow(dataset->parameters)) {
        return false;
    }
    double times[TEK_MAX_FLOW_TIMES];
    dataset->flow_times = tek_flow_times(dataset->parameters, times);
    dataset->every = dataset->parameters->flow_every;
    dataset->components *= dataset->flow_times;
    memmove(dataset->axes + 1, dataset->axes, (TEK_MAX_AXES - 1) * sizeof *dataset->axes);
    dataset->axes[0] = (tek_dataset_axis){.name = "time", .length = dataset->flow_times};
    memcpy(name, dataset->name, sizeof name);
    snprintf(dataset->name, sizeof dataset->name, TEK_FLOWED_PREFIX "%.56s", name);
    return true;
}

tek_dataset tek_dataset_at_time(const tek_dataset *dataset, int time)
{
    tek_dataset at_time = *dataset;
    if (dataset->flow_times > 0) {
        double times[TEK_MAX_FLOW_TIMES];
        tek_flow_times(dataset->parameters, times);
        tek_dataset_describe(&at_time, dataset->parameters, dataset->observable, dataset->instance);
        at_time.flow_time = times[time];
    }
    return at_time;
}

/* Late in the flow a small box has nothing but round-off left, which is no reason to end a run. So
 * the analysis is left to find the orders that vanish, and to mark those that are inexact. */
void tek_place_flowed_component(const tek_dataset *at_time, int time, tek_component *component)
{
    tek_tag_flow_time(component, at_time->flow_time);
    component->whole += time * at_time->components;
    for (int i = 0; i < component->entry_count; i++) {
        component->entries[i] += time * at_time->entries;
    }
    component->fixed_orders_unknown = true;
}
