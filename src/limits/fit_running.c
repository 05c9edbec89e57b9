/* The plaquette at infinite N by the model of limits/running.h. Its odd orders and imaginary parts
 * vanish in the limit, and are fitted as a + b/N^2. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "limits/fit.h"
#include "limits/running.h"
#include "observables/wilson.h"

enum { WITHOUT_SMALLEST, WITHOUT_B2, WITHOUT_RUNNING, VARIATIONS };

static int pose(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                int variation)
{
    tek_curve_add_power(curve, 0);
    tek_curve_add_power(curve, 2);
    const int sizes = variation == WITHOUT_SMALLEST ? variation : TEK_MAIN_FIT;
    return tek_pose_sizes(curve, extrapolation, target, sizes) ? 0 : -1;
}

static bool suits(const tek_result *measured)
{
    const tek_loop sides = measured->component->extent;
    return measured->dataset->observable == &tek_wilson_loops && !measured->component->is_flowed &&
           sides.r == 1 && sides.t == 1;
}

static tek_running_fit *fit_variation(tek_extrapolation *extrapolation, const tek_result *result,
                                      int variation)
{
    const int loops = extrapolation->common.order / 2;
    const tek_number *series[TEK_MAX_ENSEMBLES];
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        series[i] = result->fits->in[i]->at;
    }
    tek_curve *curves = calloc((size_t)loops + 1, sizeof *curves);
    bool is_posed = curves != NULL;
    for (int ell = 1; is_posed && ell <= loops; ell++) {
        const tek_target target = {result, 2 * ell, false};
        tek_gather_points(&curves[ell], extrapolation, target);
        is_posed = pose(&curves[ell], extrapolation, target, variation) == 0;
    }
    tek_beta_function beta = tek_lattice_beta_function();
    beta.b2 = variation == WITHOUT_B2 ? 0 : beta.b2;
    tek_running_fit *fit = is_posed ? tek_running_fit_create(&extrapolation->table.sampling, loops,
                                                             curves, series, beta)
                                    : NULL;
    free(curves);
    return fit;
}

tek_running_fit *tek_fit_running_plaquette(tek_extrapolation *extrapolation,
                                           const tek_result *result)
{
    return suits(result) ? fit_variation(extrapolation, result, TEK_MAIN_FIT) : NULL;
}

static tek_status check(tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_analysis_options *options = &extrapolation->options.analysis;
    const char *fault =
        extrapolation->common.order < 2 ? "it needs NSPT runs of order 2 or more" : NULL;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        if (!tek_measures_loop(&extrapolation->ensembles[i].parameters, (tek_loop){1, 1})) {
            fault = "the loop 1x1 is not in every file";
        }
    }
    for (int i = 0; i < options->loop_count; i++) {
        fault = options->loops[i].r * options->loops[i].t > 1 ? "--loops can name only 1x1" : fault;
    }
    return fault ? tek_fail(error, TEK_BAD_INPUT, "--model running takes the plaquette only: %s",
                            fault)
                 : TEK_OK;
}

/* The shifts are fields of the result, from which `solve` reads them. */
static tek_status prepare(tek_extrapolation *extrapolation, tek_result *result, tek_error *error)
{
    const int order = extrapolation->common.order;
    const tek_running_fit *varied[] = {fit_variation(extrapolation, result, WITHOUT_SMALLEST),
                                       fit_variation(extrapolation, result, WITHOUT_B2)};
    result->fits->running = fit_variation(extrapolation, result, TEK_MAIN_FIT);
    if (!result->fits->running || !varied[WITHOUT_B2]) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "these files do not fix the running model: some order of the plaquette "
                        "has no error to weigh it by, or there are too many bins for the memory");
    }
    tek_number *at[VARIATIONS + 1];
    for (int v = 0; v <= VARIATIONS; v++) {
        at[v] = tek_new_numbers(&extrapolation->table, order);
    }
    for (int ell = 1; 2 * ell <= order; ell++) {
        const double value = tek_running_fit_at(result->fits->running, ell, 0).value;
        tek_fitting plain = {extrapolation, .target = {result, 2 * ell, false}};
        tek_fit_curve(&plain);
        at[WITHOUT_RUNNING][2 * ell] = tek_exact(plain.curve.terms[0].coefficient.value - value);
        for (int v = WITHOUT_SMALLEST; v <= WITHOUT_B2; v++) {
            if (varied[v]) {
                at[v][2 * ell] = tek_exact(tek_running_fit_at(varied[v], ell, 0).value - value);
            }
        }
        at[VARIATIONS][2 * ell] = tek_exact(tek_renormalon_growth(ell));
    }
    const tek_field fields[] = {{"shift_without_smallest", .at = at[WITHOUT_SMALLEST]},
                                {"shift_without_b2", .at = at[WITHOUT_B2]},
                                {"shift_without_running", .at = at[WITHOUT_RUNNING]},
                                {"renormalon_growth", .at = at[VARIATIONS]},
                                {0}};
    result->fields = tek_arena_copy(&extrapolation->table.arena, fields, sizeof fields);
    result->at[0] = tek_exact(1);
    return result->fields ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
}

static bool runs(tek_target target)
{
    return !target.imaginary && target.order % 2 == 0;
}

static bool solve(tek_fitting *fitting)
{
    const tek_target target = fitting->target;
    const tek_sampling *sampling = &fitting->extrapolation->table.sampling;
    double *changes = runs(target) ? tek_new_changes(sampling, 1) : NULL;
    if (!changes) {
        return false;
    }
    const tek_running_fit *fit = target.result->fits->running;
    const tek_running_order order = tek_running_fit_order(fit, target.order / 2, changes);
    tek_limit *limit = fitting->limit;
    *limit->number = order.limit;
    limit->slope = order.slope;
    fitting->curve.chi2 = order.chi2;
    fitting->curve.dof = order.dof;
    fitting->curve.probability = order.probability;
    fitting->biases = TEK_FLUX_BIAS;
    memcpy(fitting->weights, order.weights, sizeof fitting->weights);
    for (int a = 2; a < fitting->curve.term_count; a++) {
        fitting->curve.terms[a].coefficient = tek_running_fit_term(fit, target.order / 2, a);
    }
    for (int v = 0; v < VARIATIONS; v++) {
        const double shift = target.result->fields[v].at[target.order].value;
        changes[sampling->samples + v] = isnan(shift) ? 0 : shift;
    }
    limit->systematic = tek_systematic(sampling, limit->number);
    return true;
}

static bool curve_at(tek_target target, double x, tek_estimate *y)
{
    if (runs(target)) {
        *y = tek_running_fit_at(target.result->fits->running, target.order / 2, x);
    }
    return runs(target);
}

static const char *finish(tek_extrapolation *extrapolation)
{
    tek_say(&extrapolation->table.health, "model", TEK_NOTE,
            "The running model takes the plaquette only, and of that the real parts of the even "
            "orders. The rest, which vanish in the limit, are fitted as a + b/N^2.%s",
            tek_count_abscissas(extrapolation) > 2
                ? ""
                : " The systematic error lacks the shift without the smallest N, which needs a "
                  "third size.");
    return NULL;
}

const tek_fit tek_running_fit_in_n = {
    &tek_in_n,
    "running",
    "Limit of infinite N of the plaquette only, from one fit to all orders of a term in 1/N^2 "
    "whose "
    "coupling runs with the size beyond one loop. The systematic error combines the shifts without "
    "the smallest N, without b2 and without any running.",
    .slope = "-f",
    .most_degree = 1,
    .variations = VARIATIONS,
    .biases = TEK_SIZE_BIAS | TEK_FLUX_BIAS,
    .pose = pose,
    .check = check,
    .suits = suits,
    .prepare = prepare,
    .solve = solve,
    .curve_at = curve_at,
    .finish = finish};
