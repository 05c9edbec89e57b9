/* The plaquette at infinite N by the model of limits/running.h. Its finite-size term is a
 * condensate at the scale 1/L, with L^4 = N^2:
 *
 *     -L^-4 (lambda/8 + C sum f_l lambda_L^l),     C = 1 / (1 + lambda b1/b0 + lambda^2 b2/b0).
 *
 * The term lambda/8 only counts the missing U(1) mode, and does not run. The odd orders and
 * imaginary parts vanish in the limit, and are fitted as a + b/N^2. */
#include "base/error.h"
#include "limits/running_fits.h"
#include "observables/wilson.h"
#include "stats/power_series.h"

enum { WITHOUT_SMALLEST, WITHOUT_B2, WITHOUT_RUNNING, VARIATIONS = TEK_PLAQUETTE_VARIATIONS };

static const double exact_f1 = 0.125;

extern const tek_fit tek_running_fit_in_n;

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

/* At x = 1/N. */
static tek_running_shape shape_at(double x, tek_beta_function beta, int loops)
{
    const tek_lambda_series size = {loops, {-x * x}},
                            divisor = {loops, {1, beta.b1 / beta.b0, beta.b2 / beta.b0}};
    tek_running_shape shape = {x > 0 ? -0.5 * log(x) : 0, .of_limit = {loops, {1}}, .of_term = size,
                               .rest = {loops, {0, -exact_f1 * x * x}}};
    tek_divide_series(size.at, divisor.at, loops + 1, shape.of_term.at);
    return shape;
}

static tek_running_fit *fit_variation(tek_extrapolation *extrapolation, const tek_result *result,
                                      int variation)
{
    const int loops = extrapolation->common.order / 2;
    tek_coupling coupling = tek_bare_coupling(loops);
    coupling.beta.b2 = variation == WITHOUT_B2 ? 0 : coupling.beta.b2;
    tek_running_shape *shapes = tek_arena_take(
        &extrapolation->table.arena, (size_t)extrapolation->ensemble_count, sizeof *shapes);
    for (int i = 0; shapes && i < extrapolation->ensemble_count; i++) {
        shapes[i] = shape_at(1.0 / extrapolation->ensembles[i].parameters.n, coupling.beta, loops);
    }
    const tek_running_model model = {tek_rate_of(&coupling), .lowest = 1, .shapes = shapes};
    return tek_fit_all_orders(extrapolation, result, &tek_running_fit_in_n, variation, &model);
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
    return fault
               ? tek_fail(
                     error, TEK_BAD_INPUT,
                     "--model running takes the plaquette only, and the self-energy beside it: %s",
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
        const double value = tek_running_fit_term(result->fits->running, ell, 0).value;
        tek_fitting plain = {extrapolation, .target = {result, 2 * ell, false}};
        tek_fit_curve(&plain);
        at[WITHOUT_RUNNING][2 * ell] = tek_exact(plain.curve.terms[0].coefficient.value - value);
        for (int v = WITHOUT_SMALLEST; v <= WITHOUT_B2; v++) {
            if (varied[v]) {
                at[v][2 * ell] = tek_exact(tek_running_fit_term(varied[v], ell, 0).value - value);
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
    if (!runs(fitting->target) || !tek_take_running_order(fitting, 0, VARIATIONS)) {
        return false;
    }
    fitting->limit->slope.value -= fitting->target.order == 2 ? exact_f1 : 0;
    fitting->biases = TEK_FLUX_BIAS;
    return true;
}

static bool curve_at(const tek_extrapolation *extrapolation, tek_target target, double x,
                     tek_estimate *y)
{
    if (runs(target)) {
        const tek_running_shape shape =
            shape_at(x, tek_lattice_beta_function(), extrapolation->common.order / 2);
        *y = tek_running_fit_at(target.result->fits->running, target.order / 2, &shape);
    }
    return runs(target);
}

static const char *finish(tek_extrapolation *extrapolation)
{
    tek_say(&extrapolation->table.health, "model", TEK_NOTE,
            "Of the loops, the running model takes the plaquette only, and of that the real parts "
            "of the even orders. The rest, which vanish in the limit, are fitted as a + b/N^2.%s",
            tek_count_abscissas(extrapolation) > 2
                ? ""
                : " The systematic error lacks the shift without the smallest N, which needs a "
                  "third size.");
    return tek_arena_text(
        &extrapolation->table.arena, "%s%s", tek_running_fit_in_n.description,
        tek_list_named(&extrapolation->table, "renormalon") ? tek_self_energy_fit.description : "");
}

const tek_fit tek_running_fit_in_n = {
    &tek_in_n,
    "running",
    "Limit of infinite N of the plaquette, from one fit to all orders of a term in 1/N^2 whose "
    "coupling runs with the size beyond one loop. The systematic error combines the shifts without "
    "the smallest N, without b2 and without any running.",
    .slope = "-f",
    .most_degree = 1,
    .variations = TEK_RUNNING_VARIATIONS,
    .biases = TEK_SIZE_BIAS | TEK_FLUX_BIAS,
    .of_self_energy = &tek_self_energy_fit,
    .pose = pose,
    .check = check,
    .suits = suits,
    .prepare = prepare,
    .solve = solve,
    .curve_at = curve_at,
    .finish = finish};
