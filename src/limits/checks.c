#include "limits/checks.h"

#include "base/error.h"
#include "chain/noise.h"
#include "limits/points.h"
#include "limits/steps.h"
#include "store/results.h"

tek_status tek_check_extrapolation_options(const tek_extrapolation_options *options,
                                           tek_error *error)
{
    static const int highest[TEK_VARIABLES] = {TEK_MAX_LIMIT_DEGREE, TEK_MAX_LIMIT_DEGREE, 0,
                                               TEK_MAX_LAMBDA_DEGREE};
    bool running = options->model == TEK_RUNNING_MODEL;
    const struct {
        const char *flag;
        bool given;
        tek_variable variable;
    } flags[] = {{"--fix", options->fixed_count > 0, TEK_IN_LAMBDA},
                 {"--model running", running, TEK_IN_N},
                 {"--sizes", options->smallest_n > 0 || options->largest_n > 0, TEK_IN_N},
                 {"--all-sizes", options->all_sizes, TEK_IN_N},
                 {"--separate-steps", options->separate_steps, TEK_IN_N}};
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
        if (flags[i].given && options->variable != flags[i].variable) {
            return tek_fail(error, TEK_BAD_INPUT, "%s goes with --in %s only", flags[i].flag,
                            tek_variable_names[flags[i].variable]);
        }
    }
    if (options->degree != 0 && options->variable == TEK_IN_FLUX) {
        return tek_fail(error, TEK_BAD_INPUT, "--in k only compares, so it has no --degree");
    }
    if (options->degree > 1 && running) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "--model running has only 1/N^2, so it has no --degree");
    }
    if (options->degree < 0 || options->degree > highest[options->variable]) {
        return tek_fail(error, TEK_BAD_INPUT, "--degree is 1 to %d with --in %s",
                        highest[options->variable], tek_variable_names[options->variable]);
    }
    return TEK_OK;
}

static tek_status check_same_limit(tek_variable variable, const tek_ensemble *first,
                                   const tek_ensemble *second, tek_error *error)
{
    const tek_parameters *a = &first->parameters;
    const tek_parameters *b = &second->parameters;
    const struct {
        const char *key;
        double a, b;
        bool free;
    } keys[] = {{"N", a->n, b->n, variable == TEK_IN_N},
                {"k", a->flux, b->flux, variable == TEK_IN_N || variable == TEK_IN_FLUX},
                {"lambda", a->lambda, b->lambda, variable == TEK_IN_LAMBDA}};
    if (variable != TEK_IN_LAMBDA && tek_is_perturbative(a) != tek_is_perturbative(b)) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s and %s differ in algorithm: NSPT and non-perturbative runs meet only "
                        "in --in lambda",
                        first->paths[0], second->paths[0]);
    }
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        if (!keys[i].free && keys[i].a != keys[i].b) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s and %s differ in %s (%.15g and %.15g), which --in %s needs to be "
                            "the same",
                            first->paths[0], second->paths[0], keys[i].key, keys[i].a, keys[i].b,
                            tek_variable_names[variable]);
        }
    }
    return TEK_OK;
}

static tek_status read_seed(const char *path, uint64_t *seed, tek_error *error)
{
    tek_results *results = NULL;
    tek_status status = tek_results_open(&results, path, error);
    if (status == TEK_OK) {
        *seed = tek_results_parameters(results)->seed;
        tek_results_close(results);
    }
    return status;
}

static bool same_seed_gives_same_noise(const tek_parameters *a, const tek_parameters *b)
{
    return tek_stream_of(a, 0, 0).ensemble == tek_stream_of(b, 0, 0).ensemble;
}

static tek_status check_own_noise(const tek_ensemble *first, const tek_ensemble *second,
                                  tek_error *error)
{
    if (!same_seed_gives_same_noise(&first->parameters, &second->parameters)) {
        return TEK_OK;
    }
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < first->path_count; i++) {
        uint64_t seed = 0;
        status = read_seed(first->paths[i], &seed, error);
        for (int j = 0; status == TEK_OK && j < second->path_count; j++) {
            uint64_t other = 0;
            status = read_seed(second->paths[j], &other, error);
            if (status == TEK_OK && seed == other) {
                status =
                    tek_fail(error, TEK_BAD_INPUT,
                             "%s and %s share their noise, having the same seed and update, so "
                             "the fit's errors would be wrong; leave one out, or run it with "
                             "another seed",
                             first->paths[i], second->paths[j]);
            }
        }
    }
    return status;
}

static tek_status find_common(tek_extrapolation *extrapolation, const tek_ensemble *ensembles,
                              int count, tek_error *error)
{
    tek_parameters *common = &extrapolation->common;
    *common = ensembles[0].parameters;
    extrapolation->series_order = TEK_MAX_ORDER;
    for (int i = 0; i < count; i++) {
        const tek_parameters *parameters = &ensembles[i].parameters;
        int kept = 0;
        for (int loop = 0; loop < common->loop_count; loop++) {
            if (tek_find_loop(parameters, common->loops[loop]) >= 0) {
                common->loops[kept++] = common->loops[loop];
            }
        }
        common->loop_count = kept;
        if (kept == 0) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s has none of the loops that the other files have in common",
                            ensembles[i].paths[0]);
        }
        if (parameters->order < common->order) {
            common->order = parameters->order;
        }
        if (tek_is_perturbative(parameters) && parameters->order < extrapolation->series_order) {
            extrapolation->series_order = parameters->order;
        }
    }
    return TEK_OK;
}

static tek_status check_fixed(const tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_extrapolation_options *options = &extrapolation->options;
    for (int i = 0; i < options->fixed_count; i++) {
        const tek_fixed_coefficient *fixed = &options->fixed[i];
        const char *fault = NULL;
        if (fixed->ell < 2) {
            fault = "one loop is always fixed to its exact value";
        } else if (fixed->ell > options->degree) {
            fault = "that is beyond the degree of the fit; raise --degree";
        } else if (tek_find_fixed(options, fixed->name, fixed->ell) != fixed) {
            fault = "it is given twice";
        }
        if (fault) {
            return tek_fail(error, TEK_BAD_INPUT, "cannot fix %s:%d: %s", fixed->name, fixed->ell,
                            fault);
        }
    }
    return TEK_OK;
}

/* At least one loop must have as many couplings as free coefficients. */
static tek_status check_couplings(tek_extrapolation *extrapolation, int couplings, tek_error *error)
{
    tek_extrapolation_options *options = &extrapolation->options;
    if (couplings == 0) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "--in lambda needs non-perturbative runs, and these all have algorithm = "
                        "nspt");
    }
    if (options->degree == 0) {
        options->degree = couplings < 3 ? 2 : 3;
    }
    int most_fixed = 0;
    for (int i = 0; i < options->fixed_count; i++) {
        int fixed = 0;
        for (int ell = 2; ell <= options->degree; ell++) {
            fixed += !!tek_find_fixed(options, options->fixed[i].name, ell);
        }
        most_fixed = fixed > most_fixed ? fixed : most_fixed;
    }
    tek_status status = check_fixed(extrapolation, error);
    int needed = options->degree - 1 - most_fixed;
    if (status == TEK_OK && couplings < needed) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "a fit of degree %d needs %d values of lambda, and the files have %d; "
                        "lower --degree, or use --fix",
                        options->degree, needed, couplings);
    }
    return status;
}

static tek_status check_enough_points(tek_extrapolation *extrapolation,
                                      const tek_ensemble *ensembles, int count, tek_error *error)
{
    tek_extrapolation_options *options = &extrapolation->options;
    tek_curve curve = {0};
    int distinct = 0;
    for (int i = 0; i < count; i++) {
        const tek_parameters *parameters = &ensembles[i].parameters;
        tek_point point = tek_step_point(parameters, 0);
        point.x = tek_abscissa(options->variable, parameters);
        distinct += (i == 0 || point.x != curve.points[i - 1].x) &&
                    !(options->variable == TEK_IN_LAMBDA && tek_is_perturbative(parameters));
        tek_curve_add_point(&curve, point);
    }
    if (options->variable == TEK_IN_LAMBDA) {
        return check_couplings(extrapolation, distinct, error);
    }
    if (options->degree == 0 && options->variable != TEK_IN_FLUX) {
        options->degree = 1;
    }
    int needed = options->variable == TEK_IN_FLUX ? 2 : options->degree + 1;
    if (options->variable == TEK_IN_STEPS) {
        return count > 1 && tek_step_limit_exists(&curve, 0, options->degree)
                   ? TEK_OK
                   : tek_fail(error, TEK_BAD_INPUT,
                              "this fit in steps needs %d different step sizes (length/steps) of "
                              "one integrator",
                              needed);
    }
    return distinct >= needed
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT,
                          "this fit needs %d different values of %s, and the files have %d", needed,
                          tek_variable_names[options->variable], distinct);
}

/* The ansatz is that of the plaquette's series. */
static tek_status check_running(tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_loop plaquette = {1, 1};
    tek_analysis_options *analysis = &extrapolation->options.analysis;
    const char *fault = NULL;
    if (extrapolation->common.order < 2) {
        fault = "it needs NSPT runs of order 2 or more";
    } else if (tek_find_loop(&extrapolation->common, plaquette) < 0) {
        fault = "the loop 1x1 is not in every file";
    }
    for (int i = 0; i < analysis->loop_count; i++) {
        if (analysis->loops[i].r != 1 || analysis->loops[i].t != 1) {
            fault = "--loops can name only 1x1";
        }
    }
    analysis->loop_count = 1;
    analysis->loops[0] = plaquette;
    return fault ? tek_fail(error, TEK_BAD_INPUT, "--model running takes the plaquette only: %s",
                            fault)
                 : TEK_OK;
}

tek_status tek_check_extrapolation(tek_extrapolation *extrapolation, const tek_ensemble *ensembles,
                                   int count, tek_error *error)
{
    tek_status status = TEK_OK;
    for (int i = 1; status == TEK_OK && i < count; i++) {
        status =
            check_same_limit(extrapolation->options.variable, &ensembles[0], &ensembles[i], error);
        for (int j = 0; status == TEK_OK && j < i; j++) {
            status = check_own_noise(&ensembles[j], &ensembles[i], error);
        }
    }
    if (status == TEK_OK) {
        status = find_common(extrapolation, ensembles, count, error);
    }
    if (status == TEK_OK && extrapolation->options.model == TEK_RUNNING_MODEL) {
        status = check_running(extrapolation, error);
    }
    return status == TEK_OK ? check_enough_points(extrapolation, ensembles, count, error) : status;
}
