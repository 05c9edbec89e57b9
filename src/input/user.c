#include "input/user.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "input/input.h"
#include "observables/user.h"
#include "observables/user_list.h"

/* Registering counts as giving the key on the command line. */
tek_status tek_input_observe(tek_input *input, const char *name, int count,
                             tek_link_function *function, void *context, tek_error *error)
{
    tek_parameters *values = &input->values[TEK_FROM_COMMAND_LINE];
    if (!name || !function) {
        return tek_fail(error, TEK_BAD_INPUT, "an observable needs a name and a function");
    }
    const tek_user_function entry = {.count = count, .function = function, .context = context};
    const tek_status status =
        tek_add_user_function(&values->user_observables, name, strlen(name), entry, error);
    if (status == TEK_OK) {
        input->settings[TEK_FROM_COMMAND_LINE][TEK_KEY(user_observables)] =
            (tek_setting){.given = true,
                          .source = TEK_FROM_COMMAND_LINE,
                          .typed = "the observables of this program"};
    }
    return status;
}

static tek_status find_registered(tek_input *input, const char *name, tek_user_function **entry,
                                  tek_error *error)
{
    tek_user_observables *list = &input->values[TEK_FROM_COMMAND_LINE].user_observables;
    const tek_user_function *found = name ? tek_find_user_function(list, name) : NULL;
    if (!found) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "there is no observable named \"%.60s\"; call tek_input_observe() first",
                        name ? name : "");
    }
    *entry = &list->of[found - list->of];
    return TEK_OK;
}

tek_status tek_input_name_values(tek_input *input, const char *name, const char *const *value_names,
                                 tek_error *error)
{
    tek_user_observables *list = &input->values[TEK_FROM_COMMAND_LINE].user_observables;
    tek_user_function *entry = NULL;
    if (find_registered(input, name, &entry, error) != TEK_OK) {
        return TEK_BAD_INPUT;
    }
    char names[sizeof list->value_names + 1] = "";
    for (int i = 0; i < entry->count; i++) {
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", i > 0 ? "/" : "",
                 value_names && value_names[i] ? value_names[i] : "");
    }
    return tek_name_user_values(list, entry, names, strlen(names), error);
}

tek_status tek_input_observe_every(tek_input *input, const char *name, int64_t rows,
                                   tek_error *error)
{
    tek_user_function *entry = NULL;
    return find_registered(input, name, &entry, error) == TEK_OK
               ? tek_set_user_interval(entry, rows, error)
               : TEK_BAD_INPUT;
}

tek_status tek_input_bind(const tek_input *input, tek_parameters *parameters, tek_error *error)
{
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < parameters->user_observables.count; i++) {
        tek_user_function *wanted = &parameters->user_observables.of[i];
        const tek_user_function *registered =
            input ? tek_find_user_function(&input->values[TEK_FROM_COMMAND_LINE].user_observables,
                                           wanted->name)
                  : NULL;
        if (!registered || !registered->function || registered->count != wanted->count) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "this run measures the observable %s, so it needs the program that "
                            "registers that function with tek_input_observe(), on every rank",
                            wanted->name);
        }
        wanted->function = registered->function;
        wanted->context = registered->context;
        status = tek_check_user_function(parameters, wanted, error);
    }
    return status;
}
