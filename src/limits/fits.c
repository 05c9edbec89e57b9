/* The table of fits. A new one needs a file that describes it, and a line here. */
#include <strings.h>

#include "base/error.h"
#include "limits/fit.h"

extern const tek_fit tek_step_fit, tek_power_fit, tek_running_fit_in_n, tek_flux_fit,
    tek_lambda_fit;

// clang-format off
static const tek_fit *const fits[] = {
    &tek_step_fit,
    &tek_power_fit,
    &tek_running_fit_in_n,
    &tek_flux_fit,
    &tek_lambda_fit,
    NULL
};
// clang-format on

static double inverse_n(const tek_parameters *parameters)
{
    return 1.0 / parameters->n;
}

static double flux(const tek_parameters *parameters)
{
    return parameters->flux;
}

static double lambda(const tek_parameters *parameters)
{
    return parameters->lambda;
}

const tek_variable tek_in_steps = {"steps", "at zero step size", .abscissa = lambda};
const tek_variable tek_in_n = {"N", "at infinite N", .varies_n = true, .varies_flux = true,
                               .abscissa = inverse_n};
const tek_variable tek_in_flux = {"k", "against the flux", .varies_flux = true, .abscissa = flux};
const tek_variable tek_in_lambda = {"lambda", "against the coupling", .varies_lambda = true,
                                    .abscissa = lambda};

static bool is_named(const char *name, const char *wanted)
{
    return name && wanted && strcasecmp(name, wanted) == 0;
}

/* Scripts may give the default --model power with any variable. */
static tek_status look_up(const tek_fit **fit, const tek_extrapolation_options *options,
                          tek_error *error)
{
    const tek_fit *of_model = NULL;
    tek_error models = {""};
    *fit = NULL;
    for (const tek_fit *const *row = fits; *row; row++) {
        const bool is_model = is_named((*row)->model, options->model);
        if (is_named((*row)->variable->name, options->variable) && (!*fit || is_model)) {
            *fit = *row;
        }
        of_model = is_model ? *row : of_model;
        if ((*row)->model) {
            const tek_error before = models;
            tek_error_format(&models, "%s%s%s", before.message, *before.message ? " or " : "",
                             (*row)->model);
        }
    }
    if (!*fit) {
        return tek_fail(error, TEK_BAD_INPUT, "extrapolate needs --in steps, N, k or lambda");
    }
    if (options->model && !of_model) {
        return tek_fail(error, TEK_BAD_INPUT, "--model is %s", models.message);
    }
    return of_model && of_model != *fit && of_model != &tek_power_fit
               ? tek_fail(error, TEK_BAD_INPUT, "--model %s goes with --in %s only",
                          of_model->model, of_model->variable->name)
               : TEK_OK;
}

tek_status tek_find_fit(const tek_fit **fit, const tek_extrapolation_options *options,
                        tek_error *error)
{
    if (look_up(fit, options, error) != TEK_OK) {
        return TEK_BAD_INPUT;
    }
    const struct {
        const char *flag;
        bool given;
        const tek_variable *variable;
    } flags[] = {{"--fix", options->fixed_count > 0, &tek_in_lambda},
                 {"--sizes", options->smallest_n > 0 || options->largest_n > 0, &tek_in_n},
                 {"--all-sizes", options->all_sizes, &tek_in_n},
                 {"--separate-steps", options->separate_steps, &tek_in_n}};
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
        if (flags[i].given && (*fit)->variable != flags[i].variable) {
            return tek_fail(error, TEK_BAD_INPUT, "%s goes with --in %s only", flags[i].flag,
                            flags[i].variable->name);
        }
    }
    if (options->degree < 0 || options->degree > (*fit)->most_degree) {
        return (*fit)->most_degree > 1
                   ? tek_fail(error, TEK_BAD_INPUT, "--degree is 1 to %d with --in %s",
                              (*fit)->most_degree, (*fit)->variable->name)
                   : tek_fail(error, TEK_BAD_INPUT, "this fit has a fixed form, and no --degree");
    }
    return TEK_OK;
}
