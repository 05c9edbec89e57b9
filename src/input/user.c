#include "input/user.h"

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
        *wanted = *registered;
        status = tek_check_user_function(parameters, wanted, error);
    }
    return status;
}
