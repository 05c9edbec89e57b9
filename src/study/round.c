#include "study/round.h"

#include "base/error.h"
#include "study/files.h"

tek_status tek_time_ensembles(tek_study *study, tek_error *error)
{
    tek_status status = TEK_OK;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (status == TEK_OK && ensemble->is_wanted && ensemble->timing.seconds == 0) {
            status = tek_time_trajectory(&ensemble->parameters, &ensemble->timing, error);
        }
    }
    return status;
}

tek_status tek_count_rows_as_spent(tek_study *study, tek_error *error)
{
    const tek_status status = study->has_begun ? TEK_OK : tek_time_ensembles(study, error);
    TEK_EACH_ENSEMBLE (ensemble, study) {
        for (int i = 0; !study->has_begun && i < ensemble->file_count; i++) {
            const tek_study_file *file = &ensemble->files[i];
            study->spent += (double)file->fewest * file->chains * tek_row_cost(ensemble);
        }
    }
    return status;
}

/* The last fit and the report take a moment too, in which all ranks wait. */
static double left_of_budget(const tek_study *study, const tek_planner *planner)
{
    const double kept = fmin(2.0 * planner->machine.ranks, 0.1 * study->budget);
    return study->budget - kept - planner->spent(planner->context);
}

/* Without them there is no answer, so they may overdraw what is left of the budget. */
static tek_status schedule_first_rows(tek_round *round, tek_study *study,
                                      const tek_planner *planner, tek_error *error)
{
    tek_status status = tek_time_ensembles(study, error);
    if (status == TEK_OK) {
        tek_share_first_round(study);
        status = tek_schedule(round, study, planner->machine, INFINITY, error);
    }
    const double cost = round->seconds * planner->machine.ranks;
    if (status == TEK_OK && cost > study->budget) {
        return tek_refuse_key(study->keys, tek_study_key_named(study->keys, "budget"), error,
                              "the first rows alone are forecast to take %.3g core-%s on %d "
                              "rank%s; raise the budget, or leave out the largest size",
                              cost < 3600 ? cost : cost / 3600, cost < 3600 ? "seconds" : "hours",
                              planner->machine.ranks, planner->machine.ranks > 1 ? "s" : "");
    }
    return status;
}

static tek_status schedule_more_rows(tek_round *round, tek_study *study, const tek_planner *planner,
                                     tek_error *error)
{
    const tek_status status = tek_time_ensembles(study, error);
    if (status != TEK_OK) {
        return status;
    }
    const double left = left_of_budget(study, planner);
    tek_share_round(study, left);
    return tek_schedule(round, study, planner->machine, left / planner->machine.ranks, error);
}

static bool has_unfinished_files(const tek_study *study)
{
    bool has = false;
    TEK_EACH_ENSEMBLE (ensemble, study) {
        for (int i = 0; i < ensemble->file_count; i++) {
            has |= tek_is_left_open(&ensemble->files[i]);
        }
    }
    return has;
}

tek_status tek_next_round(tek_round *round, tek_study_state *state, tek_study *study,
                          const tek_planner *planner, tek_error *error)
{
    tek_round_clear(round);
    *state = TEK_GOES_ON;
    tek_status status = TEK_OK;
    if (!tek_lacks_first_rows(study)) {
        status = planner->fit(study, planner->context, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    /* The fit may have asked for a twin. */
    if (tek_lacks_first_rows(study)) {
        status = schedule_first_rows(round, study, planner, error);
    } else if ((*state = tek_state_of(study, left_of_budget(study, planner))) == TEK_GOES_ON) {
        status = schedule_more_rows(round, study, planner, error);
    }
    if (status != TEK_OK || round->count > 0) {
        return status;
    }
    if (*state == TEK_GOES_ON && (tek_lacks_first_rows(study) || !isfinite(study->budget))) {
        return tek_fail(error, TEK_FAILURE,
                        "no file of %s can take more rows on these ranks; go on with as many ranks "
                        "as before",
                        study->folder.text);
    }
    *state = *state == TEK_GOES_ON ? TEK_BUDGET_IS_SPENT : *state;
    if (has_unfinished_files(study)) {
        status = tek_time_ensembles(study, error);
        status =
            status == TEK_OK ? tek_schedule_closing(round, study, planner->machine, error) : status;
    }
    return status;
}
