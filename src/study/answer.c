#include "study/answer.h"

#include <string.h>

#include "base/error.h"
#include "plan/pilot.h"
#include "study/files.h"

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
    if (status == TEK_OK) {
        status = tek_check_fit_of(&study->request.fit, &study->ensembles->parameters, &cause);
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

static void take_variances(tek_study *study, int coupling)
{
    const tek_study_limit *limit = &study->limits[coupling];
    const tek_extrapolation *fit = limit->fit;
    const tek_sampling *sampling = &fit->table.sampling;
    const tek_number *goal = &limit->target.result->at[limit->target.order];
    for (int i = 0; i < fit->ensemble_count; i++) {
        tek_study_ensemble *ensemble = ensemble_of(study, coupling, fit->ensembles[i].parameters.n);
        for (int s = sampling->first[i]; goal->changes && s < sampling->first[i + 1]; s++) {
            ensemble->variance += sampling->weights[s] * pow(goal->changes[s], 2);
        }
        const tek_target own = tek_goal_in(&fit->ensembles[i].analysis->table);
        ensemble->is_too_short = own.result && ensemble->variance > 0 &&
                                 tek_has_alarm(own.result->at[own.order].marks, "length");
    }
    for (tek_twin *twin = fit->twins->of; twin < fit->twins->of + fit->twins->count; twin++) {
        ensemble_of(study, coupling, twin->parameters.n)->twin->variance =
            tek_twin_variance(&(tek_twins){.count = 1, .of = twin}, sampling, goal, TEK_TWIN_NOISE);
    }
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
    limit->fit = NULL;
    const tek_status status =
        study->arena.failed
            ? tek_fail(error, TEK_FAILURE, "out of memory")
            : tek_extrapolation_create(&limit->fit, paths, count, &study->request.fit, error);
    if (status != TEK_OK) {
        return status;
    }
    limit->target = tek_goal_in(&limit->fit->table);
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
    take_variances(study, coupling);
    return TEK_OK;
}

tek_status tek_fit_study(tek_study *study, tek_error *error)
{
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->variance = 0;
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

/* A twin serves larger sizes too, so the smallest that lacks one comes first. A larger one follows
 * if the way from the twins to the larger sizes makes over half of the goal's error. */
tek_study_ensemble *tek_lacking_twin(const tek_study *study, bool *would_do)
{
    const tek_study_limit *limit = study->limits;
    const tek_extrapolation *fit = limit->fit;
    tek_study_ensemble *next = NULL;
    *would_do = false;
    if (!study->chooses_twins || !study->ensembles->twin) {
        return NULL;
    }
    for (int i = 0; i < fit->ensemble_count; i++) {
        tek_study_ensemble *twin = ensemble_of(study, 0, fit->ensembles[i].parameters.n)->twin;
        if (!twin->is_wanted && keeps_a_bias(&fit->ensembles[i].analysis->table)) {
            return twin;
        }
        next = twin->is_wanted ? NULL : next ? next : twin;
    }
    const double of_the_way =
        tek_twin_variance(fit->twins, &fit->table.sampling,
                          &limit->target.result->at[limit->target.order], TEK_TWIN_SIZE);
    *would_do = true;
    return sqrt(of_the_way) > limit->goal.error / 2 ? next : NULL;
}
