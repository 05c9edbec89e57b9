#include "study/answer.h"

#include <string.h>

#include "base/error.h"
#include "limits/fit.h"
#include "plan/pilot.h"
#include "plan/zero_step.h"
#include "study/files.h"
#include "study/shares.h"

tek_target tek_goal_in(const tek_result_table *table)
{
    const tek_result_list *list = tek_list_named(table, TEK_DERIVED_LIST);
    const tek_result *result = list ? list->first : NULL;
    while (result && (result->is_hidden || strcmp(result->component->name, "goal") != 0)) {
        result = result->next;
    }
    return (tek_target){result, result ? result->orders.highest / 2 * 2 : 0, false};
}

/* A few rows at the smallest N have all the results that the study's rows will have. */
tek_status tek_rehearse_fit(const tek_study *study, tek_error *error)
{
    tek_parameters pilot = study->ensembles->parameters;
    tek_trial_resize(&pilot, 2);
    pilot.thermalization = 0;
    pilot.trajectories = 4;
    pilot.flow_every = pilot.flow_every > 0;
    tek_analysis_options options = study->request.fit.analysis;
    options.skip = options.bin = 0;
    tek_analysis *analysis;
    tek_error cause;
    tek_status status = tek_analyze_pilot(&analysis, &pilot, &options, NULL, &cause);
    const tek_fit *fit = NULL;
    status = status == TEK_OK ? tek_find_fit(&fit, &study->request.fit, &cause) : status;
    if (status == TEK_OK) {
        status = tek_check_fit_of(&study->request.fit, &study->ensembles->parameters, &cause);
    }
    /* An open path may wind the pilot's box and none of the study's. */
    if (status == TEK_OK && study->size_count > 1 &&
        !tek_list_named(&analysis->table, "open_paths") &&
        tek_goal_in(&analysis->table).result->winds_box && !fit->of_self_energy) {
        status = tek_fail(&cause, TEK_BAD_INPUT,
                          "\"goal = %.200s\": " TEK_WINDING_HAS_NO_LIMIT "; add model = running",
                          study->goal);
    }
    tek_analysis_destroy(analysis);
    const bool is_of_goal = status != TEK_OK && strstr(cause.message, "\"goal =");
    return status == TEK_OK
               ? TEK_OK
               : tek_refuse_key(study->keys,
                                is_of_goal ? tek_study_key_named(study->keys, "goal") : NULL, error,
                                "%s", cause.message);
}

static tek_study_ensemble *ensemble_of(const tek_study *study, int coupling, int n)
{
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (ensemble->coupling == coupling && ensemble->parameters.n == n) {
            return ensemble;
        }
    }
    return NULL;
}

/* The sizes' variances are scaled so that the model of shares.h has the fit's own error. */
static void take_variances(tek_study *study, int coupling, const tek_extrapolation *fit)
{
    tek_study_limit *limit = &study->limits[coupling];
    const tek_sampling *sampling = &fit->table.sampling;
    const tek_number *goal = &limit->target.result->at[limit->target.order];
    double of_sizes = 0;
    for (int i = 0; i < fit->ensemble_count; i++) {
        double part = 0;
        for (int s = sampling->first[i]; goal->changes && s < sampling->first[i + 1]; s++) {
            part += sampling->weights[s] * pow(goal->changes[s], 2);
        }
        const tek_target own = tek_goal_in(&fit->ensembles[i].analysis->table);
        if (own.result && part > 0) {
            tek_study_ensemble *ensemble =
                ensemble_of(study, coupling, fit->ensembles[i].parameters.n);
            const tek_number *number = &own.result->at[own.order];
            ensemble->row_variance = pow(number->error, 2) * ensemble->rows;
            ensemble->is_too_short = tek_has_alarm(number->marks, "length");
            of_sizes += part;
        }
    }
    const double scale = of_sizes > 0 ? of_sizes / tek_variance_of_rows(study, coupling) : 1;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->row_variance *= ensemble->coupling == coupling ? scale : 1;
    }
    for (tek_twin *twin = fit->twins->of; twin < fit->twins->of + fit->twins->count; twin++) {
        tek_study_ensemble *ensemble = ensemble_of(study, coupling, twin->parameters.n)->twin;
        ensemble->row_variance =
            ensemble->rows *
            tek_twin_variance(&(tek_twins){.count = 1, .of = twin}, sampling, goal, TEK_TWIN_NOISE);
    }
    limit->rest = fmax(0, pow(goal->error, 2) - tek_variance_of_rows(study, coupling));
}

static tek_status fit_coupling(tek_study *study, int coupling, tek_error *error)
{
    const char **paths = NULL;
    int count = 0;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        for (int i = 0; ensemble->coupling == coupling && i < ensemble->file_count; i++) {
            if (ensemble->files[i].rows > 0 &&
                (paths = tek_arena_grow(&study->arena, paths, count, sizeof *paths))) {
                paths[count++] = tek_arena_text(&study->arena, "%s",
                                                tek_study_file_path(study, ensemble, i).text);
            }
        }
    }
    tek_study_limit *limit = &study->limits[coupling];
    tek_extrapolation_destroy(limit->fit);
    tek_extrapolation *fit = limit->fit = NULL;
    if (study->arena.failed) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    const tek_status status =
        tek_extrapolation_create(&fit, paths, count, &study->request.fit, error);
    if (status != TEK_OK) {
        return status;
    }
    limit->fit = fit;
    limit->target = tek_goal_in(&fit->table);
    const tek_number *goal =
        limit->target.result ? &limit->target.result->at[limit->target.order] : NULL;
    /* The logarithm of a number that is lost in its noise may yet get a value. */
    if (!goal || (!isfinite(goal->value) && !(goal->marks & TEK_MARK_UNRESOLVED))) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "the goal %.200s has no value in the limit; teknspt extrapolate %s shows "
                        "what has",
                        study->goal, study->folder.text);
    }
    limit->goal = goal->estimate;
    limit->winds_box = limit->target.result->winds_box;
    take_variances(study, coupling, fit);
    return TEK_OK;
}

tek_status tek_fit_study(tek_study *study, tek_error *error)
{
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->row_variance = 0;
        ensemble->is_too_short = false;
    }
    tek_status status = TEK_OK;
    for (int coupling = 0; status == TEK_OK && coupling < study->coupling_count; coupling++) {
        status = fit_coupling(study, coupling, error);
    }
    return status;
}

static bool keeps_a_bias(const tek_result_table *table)
{
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        for (int order = 2; result->list->is_measured && order <= result->orders.highest;
             order += 2) {
            if (result->at[order].changes && !result->rows->coefficients[order].is_at_zero_step) {
                return true;
            }
        }
    }
    return false;
}

/* The way from the twins' sizes to the larger ones leaves a part in the goal's squared error that
 * no rows lower. This is the time that the study would spend to make up for it. */
static double cost_of_the_way(const tek_study *study, double spent)
{
    const tek_study_limit *limit = study->limits;
    const double variance =
        tek_twin_variance(limit->fit->twins, &limit->fit->table.sampling,
                          &limit->target.result->at[limit->target.order], TEK_TWIN_SIZE);
    const double to_the_error = pow(limit->goal.error / tek_wanted_error(study, limit), 2);
    const double growth =
        tek_study_is_adaptive(study) ? fmax(1, fmin(to_the_error, study->budget / spent)) : 1;
    return variance > 0 ? fmin(1, growth * variance / pow(limit->goal.error, 2)) * growth * spent
                        : 0;
}

/* A twin serves larger sizes too, so the smallest that lacks one comes first. */
void tek_choose_twins(tek_study *study, double spent)
{
    const tek_extrapolation *fit = study->limits->fit;
    if (!study->chooses_twins || !study->ensembles->twin) {
        return;
    }
    tek_study_ensemble *first = NULL, *next = NULL; /* of all that lack one, and past the last */
    for (int i = 0; i < fit->ensemble_count; i++) {
        tek_study_ensemble *twin = ensemble_of(study, 0, fit->ensembles[i].parameters.n)->twin;
        first = first || twin->is_wanted ? first : twin;
        if (!twin->is_wanted && keeps_a_bias(&fit->ensembles[i].analysis->table)) {
            first->is_wanted = true;
            return;
        }
        next = twin->is_wanted ? NULL : next ? next : twin;
    }
    /* It must gain twice its cost, since it has its own noise, and leaves a part of the way. */
    if (next) {
        const double rows = (double)next->parameters.thermalization + TEK_FEWEST_TWIN_ROWS;
        const double cost = rows * next->parameters.substeps * tek_row_cost(next->partner);
        next->is_wanted =
            cost > 0 && 2 * cost < fmin(cost_of_the_way(study, spent), study->budget - spent);
    }
}
