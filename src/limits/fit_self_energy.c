/* The static self-energy at infinite N by the model of limits/running.h:
 *
 *     m(L) = (1 - R X/2) (sum c_l lambda^l - (1/L) sum f_l lambda_L^l).
 *
 * c_1 and f_1 are exact. The first factor is the resonance of the reduced model, which does not
 * fall with L. Its main part is known at two loops, and the rest is a guess. docs/self_energy.md
 * has the reasons. */
#include "base/error.h"
#include "chain/bias.h"
#include "limits/running_fits.h"
#include "model/flux.h"
#include "model/infinite_volume.h"
#include "model/twist.h"
#include "observables/winding.h"

/* The systematic error is the shifts of these, in quadrature. */
enum { WITHOUT_SMALLEST, WITH_SQUARE, WITHOUT_RESONANCE, BEST_FLUXES, ENERGY_COUPLING };

static const tek_field shifts[TEK_SELF_ENERGY_VARIATIONS] = {
    [WITHOUT_SMALLEST] = {"shift_without_smallest", "no smallest", .has_error = true},
    [WITH_SQUARE] = {"shift_with_square", "with 1/L²", .has_error = true},
    [WITHOUT_RESONANCE] = {"shift_without_resonance", "no resonance", .has_error = true},
    [BEST_FLUXES] = {"shift_with_best_fluxes", "best fluxes", .has_error = true},
    [ENERGY_COUPLING] = {"shift_with_energy_coupling", "energy coupling", .has_error = true}};

/* The limit outgrows the points factorially, and soon after this they drown in its round-off. */
enum { MOST_LOOPS = 25 };

/* The modes of the resonance have momenta near this over L. */
static const double resonant_scale = 5.5;

static bool suits(const tek_result *result)
{
    return result->winds_box && result->list->formula;
}

static double softness_of(const tek_parameters *parameters)
{
    return tek_flux_softness(tek_box_size(parameters->n), parameters->flux);
}

/* Keeps the better half of the fluxes, and at least three. False if that is all of them. */
static bool keep_best_fluxes(tek_curve *curve, const tek_extrapolation *extrapolation)
{
    bool leaves_out = false;
    for (int i = 0; i < curve->point_count; i++) {
        int better = 0;
        for (int g = 0; g < extrapolation->group_count; g++) {
            better += softness_of(tek_group_parameters(extrapolation, g)) <
                      softness_of(&extrapolation->ensembles[i].parameters);
        }
        curve->points[i].left_out = better >= 3 && 2 * better >= extrapolation->group_count;
        leaves_out |= curve->points[i].left_out;
    }
    return leaves_out;
}

/* The points are at x = 1/N, which is 1/L^2. */
static int pose(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                int variation)
{
    tek_curve_add_power(curve, 0);
    tek_curve_add_power(curve, 2);
    if (variation == WITH_SQUARE) {
        tek_curve_add_power(curve, 1);
    }
    const int sizes = variation == WITHOUT_SMALLEST ? variation : TEK_MAIN_FIT;
    return (variation != BEST_FLUXES || keep_best_fluxes(curve, extrapolation)) &&
                   tek_pose_sizes(curve, extrapolation, target, sizes)
               ? 0
               : -1;
}

/* R, which is near 0.0058 for a good flux. */
static double resonance_of(const tek_parameters *parameters)
{
    const int box = tek_box_size(parameters->n);
    double sum = 0;
    for (int t = 1; t < box; t++) {
        sum += t * (box - t) / (12 * pow(sin(M_PI * parameters->flux * t / box), 2));
    }
    return sum / pow(box, 4);
}

static int loops_of(const tek_result *result)
{
    return result->orders.highest / 2;
}

/* X is the MS-bar coupling at the resonant scale, which is the boosted one at another. */
static tek_running_shape shape_at(const tek_result *result, double box, double resonance)
{
    const int loops = loops_of(result);
    const tek_coupling boosted = tek_boosted_coupling(loops);
    const tek_lambda_series rate = tek_rate_of(&boosted);
    const tek_lambda_series x =
        tek_run_series(&boosted.x, &rate, log(box / (resonant_scale * boosted.scale)));
    const double c1 = result->at[2].value;
    tek_running_shape shape = {log(box), {loops, {1}}, {loops, {-1 / box}}, {loops, {0, c1}}};
    for (int l = 1; l < loops; l++) {
        shape.of_limit.at[l] = -resonance / 2 * x.at[l];
        shape.of_term.at[l] = -shape.of_limit.at[l] / box;
        shape.rest.at[l + 1] = c1 * shape.of_limit.at[l];
    }
    return shape;
}

static tek_running_fit *fit_variation(tek_extrapolation *extrapolation, const tek_result *result,
                                      int variation)
{
    tek_running_shape *shapes = tek_arena_take(
        &extrapolation->table.arena, (size_t)extrapolation->ensemble_count, sizeof *shapes);
    for (int i = 0; shapes && i < extrapolation->ensemble_count; i++) {
        const tek_parameters *parameters = &extrapolation->ensembles[i].parameters;
        shapes[i] = shape_at(result, tek_box_size(parameters->n),
                             variation == WITHOUT_RESONANCE ? 0 : resonance_of(parameters));
    }
    const tek_coupling coupling = variation == ENERGY_COUPLING
                                      ? tek_energy_coupling(loops_of(result))
                                      : tek_boosted_coupling(loops_of(result));
    const tek_running_model model = {tek_rate_of(&coupling), TEK_SELF_ENERGY_F1, 2, shapes};
    return tek_fit_all_orders(extrapolation, result, &tek_self_energy_fit, variation, &model);
}

tek_number tek_fit_beta_size(tek_extrapolation *extrapolation, const tek_result *self_energy,
                             int variation)
{
    tek_running_fit *fit = fit_variation(extrapolation, self_energy, variation);
    return fit ? tek_running_fit_free_beta(fit) : tek_exact(NAN);
}

/* One that is the same in every sample has only round-off for an error. */
static tek_number shift_of(const tek_sampling *sampling, const tek_running_fit *from,
                           const tek_running_fit *to, int ell)
{
    double *room[] = {tek_new_changes(sampling, 1), tek_new_changes(sampling, 1)};
    if (ell < 2 || sampling->arena->failed) {
        return tek_exact(0);
    }
    const tek_number limit = tek_running_fit_limit(from, ell, room[0]);
    const tek_number shift =
        tek_difference(sampling, tek_running_fit_limit(to, ell, room[1]), limit);
    return shift.error < 1e-9 * limit.error ? tek_exact(shift.value) : shift;
}

/* A variation's shifts, with the errors that chance gives them. They stay NaN without the fit. */
static const tek_number *find_shifts(tek_extrapolation *extrapolation, const tek_result *result,
                                     int variation)
{
    const tek_running_fit *fit = result->fits->running,
                          *varied = fit ? fit_variation(extrapolation, result, variation) : NULL;
    tek_number *at = tek_new_numbers(&extrapolation->table, result->orders.highest);
    for (int ell = 0; varied && ell <= loops_of(result); ell++) {
        at[2 * ell] = shift_of(&extrapolation->table.sampling, fit, varied, ell);
    }
    return at;
}

/* The measured line that an ensemble's self-energy is made of. */
static const tek_result *line_of(const tek_result *self_energy)
{
    const tek_result *line = self_energy->list->table->lists->first;
    while (line->dataset->observable != &tek_winding ||
           line->component->flow_time != self_energy->component->flow_time) {
        line = tek_next_result(self_energy->list->table, line);
    }
    return line;
}

/* Where no twin has served the line, its relative bias is taken to be the plaquette's. */
static void expect_step_bias(tek_extrapolation *extrapolation, const tek_result *result)
{
    tek_fits *fits = result->fits;
    fits->likely_bias =
        tek_arena_take(&extrapolation->table.arena, (size_t)extrapolation->ensemble_count,
                       sizeof *fits->likely_bias);
    for (int i = 0; fits->running && fits->likely_bias && i < extrapolation->ensemble_count; i++) {
        const tek_ensemble *ensemble = &extrapolation->ensembles[i];
        const tek_result *line = line_of(fits->in[i]);
        for (int ell = 2; tek_has_step_bias(&ensemble->parameters) && ell <= loops_of(result);
             ell++) {
            fits->likely_bias[i][2 * ell] =
                line->rows->coefficients[2 * ell].is_at_zero_step
                    ? 0
                    : fabs(tek_relative_step_bias(&ensemble->parameters, ell) *
                           tek_running_fit_term(fits->running, ell, 0).value);
        }
    }
}

static tek_status prepare(tek_extrapolation *extrapolation, tek_result *result, tek_error *error)
{
    result->orders.highest = 2 * (loops_of(result) < MOST_LOOPS ? loops_of(result) : MOST_LOOPS);
    result->at[0] = tek_exact(0);
    result->at[2] = tek_exact(tek_self_energy_at_infinite_n(result->component->flow_time));
    result->fits->running = fit_variation(extrapolation, result, TEK_MAIN_FIT);
    tek_field fields[TEK_SELF_ENERGY_VARIATIONS + 1] = {{0}};
    for (int v = 0; v < TEK_SELF_ENERGY_VARIATIONS; v++) {
        fields[v] = shifts[v];
        fields[v].at = find_shifts(extrapolation, result, v);
    }
    result->fields = tek_arena_copy(&extrapolation->table.arena, fields, sizeof fields);
    expect_step_bias(extrapolation, result);
    return extrapolation->table.arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory")
                                             : TEK_OK;
}

/* One loop stays as `prepare` has set it, and without a fit so do the NaN of the others. */
static bool solve(tek_fitting *fitting)
{
    const bool is_exact = fitting->target.order == 2;
    if (is_exact || !fitting->target.result->fits->running ||
        !tek_take_running_order(fitting, TEK_PLAQUETTE_VARIATIONS, TEK_SELF_ENERGY_VARIATIONS)) {
        fitting->limit->is_fixed = is_exact;
        fitting->limit->slope = tek_exact(is_exact ? -TEK_SELF_ENERGY_F1 : (double)NAN).estimate;
        fitting->curve.chi2 = fitting->curve.probability = NAN;
        fitting->curve.dof = 0;
    }
    return true;
}

/* With the resonance of the largest size. */
static bool curve_at(const tek_extrapolation *extrapolation, tek_target target, double x,
                     tek_estimate *y)
{
    const tek_running_fit *fit = target.result->fits->running;
    const double resonance =
        resonance_of(tek_group_parameters(extrapolation, extrapolation->group_count - 1));
    const tek_running_shape shape = shape_at(target.result, 1 / sqrt(x), resonance);
    *y = fit ? tek_running_fit_at(fit, target.order / 2, &shape) : (tek_estimate){NAN, NAN};
    return true;
}

static void note_what_lacks(tek_extrapolation *extrapolation, const tek_result *result)
{
    tek_result_table *table = &extrapolation->table;
    const char *lacking = "";
    for (int v = 0; v < TEK_SELF_ENERGY_VARIATIONS; v++) {
        if (isnan(result->fields[v].at[result->orders.highest].value)) {
            lacking = tek_arena_text(&table->arena, "%s%s%s", lacking, *lacking ? ", " : "",
                                     shifts[v].name);
        }
    }
    if (!result->fits->running) {
        tek_say(&table->health, "self_energy", TEK_NOTE,
                "%s has no limit, since some order has no error to weigh it by. It needs more "
                "measurements.",
                result->component->name);
    } else if (*lacking) {
        tek_say(&table->health, "self_energy", TEK_NOTE,
                "The systematic error of %s lacks %s. Four sizes give all its parts.",
                result->component->name, lacking);
    }
}

static const char *finish(tek_extrapolation *extrapolation)
{
    for (const tek_result_list *list = extrapolation->table.lists; list; list = list->next) {
        if (list->first && tek_is_self_energy_limit(list->first) && loops_of(list->first) > 1) {
            for (const tek_result *result = list->first; result; result = result->next) {
                note_what_lacks(extrapolation, result);
            }
            tek_add_renormalons(extrapolation, list);
        }
    }
    return NULL;
}

const tek_fit tek_self_energy_fit = {
    &tek_in_n,
    .description =
        " The self-energy has such a fit of a term in 1/L. Its systematic error combines "
        "the shifts without the smallest N, with terms in 1/L^2, without the resonance, "
        "with only the best fluxes, and with the energy coupling for the boosted one.",
    .pose = pose,
    .suits = suits,
    .prepare = prepare,
    .solve = solve,
    .curve_at = curve_at,
    .finish = finish};
