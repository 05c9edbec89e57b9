#include "study/forecast.h"

#include "analysis/analysis.h"
#include "base/error.h"
#include "chain/tuning.h"
#include "model/twist.h"
#include "study/answer.h"
#include "study/files.h"

enum { PILOT_ROWS = 600, PILOT_SECONDS = 20, SMALLEST_PILOT_BOX = 4 };

static double spent(void *study)
{
    return ((const tek_study *)study)->spent;
}

/* The smallest size gets a twin. */
static tek_status fit(tek_study *study, void *context, tek_error *error)
{
    (void)context, (void)error;
    for (int c = 0; c < study->coupling_count; c++) {
        study->limits[c].goal.error = sqrt(study->limits[c].rest + tek_variance_of_rows(study, c));
    }
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->is_too_short = false;
        if (ensemble->twin && study->chooses_twins) {
            ensemble->twin->is_wanted |= ensemble == study->ensembles;
        }
    }
    return TEK_OK;
}

/* The smallest size, or a smaller one if that would take long. */
static tek_parameters pilot_of(const tek_study_ensemble *smallest)
{
    tek_parameters pilot = smallest->parameters;
    const double rows = (double)(PILOT_ROWS + pilot.thermalization);
    int box = tek_box_size(pilot.n);
    const double fitting = box * pow(PILOT_SECONDS / (rows * smallest->timing.seconds), 1.0 / 6);
    box = (int)fmin(box, fmax(fitting, SMALLEST_PILOT_BOX));
    if (box * box < pilot.n) {
        tek_trial_resize(&pilot, box);
        pilot.thermalization = tek_default_thermalization(&pilot);
    }
    pilot.trajectories = PILOT_ROWS;
    return pilot;
}

/* A row's variance falls like 1/N^2, but that of a line round the box does not fall. */
static tek_status learn_from_pilots(tek_study *study, int *pilot_n, tek_pilot_progress *progress,
                                    tek_error *error)
{
    const int per_coupling = study->ensemble_count / study->coupling_count;
    tek_status status = TEK_OK;
    for (int c = 0; status == TEK_OK && c < study->coupling_count; c++) {
        const tek_parameters pilot = pilot_of(&study->ensembles[c * per_coupling]);
        tek_analysis *analysis;
        status =
            tek_analyze_pilot(&analysis, &pilot, &study->request.fit.analysis, progress, error);
        if (status == TEK_OK) {
            const tek_target goal = tek_goal_in(&analysis->table);
            study->limits[c].goal = goal.result->at[goal.order].estimate;
            study->limits[c].winds_box = goal.result->winds_box;
        }
        TEK_EACH_ENSEMBLE (ensemble, study) {
            if (ensemble->coupling == c && !ensemble->partner) {
                const double fall =
                    study->limits[c].winds_box ? 1 : (double)pilot.n / ensemble->parameters.n;
                ensemble->row_variance = PILOT_ROWS * pow(study->limits[c].goal.error * fall, 2);
            }
        }
        *pilot_n = pilot.n;
        tek_analysis_destroy(analysis);
    }
    return status;
}

static tek_status learn(tek_study *study, int *pilot_n, tek_pilot_progress *progress,
                        tek_error *error)
{
    if (!tek_study_is_adaptive(study)) {
        for (int c = 0; c < study->coupling_count; c++) {
            study->limits[c].goal.value = study->limits[c].rest = NAN;
        }
        return TEK_OK;
    }
    const tek_status status = tek_lacks_first_rows(study)
                                  ? learn_from_pilots(study, pilot_n, progress, error)
                                  : tek_fit_study(study, error);
    for (int c = 0; status == TEK_OK && c < study->coupling_count; c++) {
        if (!isfinite(study->limits[c].goal.value + study->limits[c].goal.error)) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "the goal has no error yet to forecast from; start the study, and plan "
                            "again once it has one");
        }
    }
    return status;
}

void tek_play_round(tek_study_forecast *forecast, tek_study *study, const tek_round *round,
                    int ranks)
{
    for (const tek_turn *turn = round->turns; turn < round->turns + round->count; turn++) {
        tek_study_ensemble *ensemble = &study->ensembles[turn->ensemble];
        const int64_t rows = ensemble->parameters.thermalization + turn->trajectories;
        ensemble->files[turn->file] =
            (tek_study_file){turn->chains, rows, rows, (double)turn->trajectories * turn->chains,
                             .is_finished = true};
        ensemble->file_count = (int)fmax(ensemble->file_count, turn->file + 1);
        tek_count_rows(ensemble);
        forecast->rank_bytes = fmax(forecast->rank_bytes, turn->bytes);
    }
    forecast->rounds += round->count > 0;
    forecast->seconds += round->seconds;
    forecast->core_hours += round->seconds * ranks / 3600;
    study->spent += round->seconds * ranks;
}

static void add_disk(tek_disk_use *disk, const tek_study_ensemble *ensemble)
{
    tek_parameters run = ensemble->parameters;
    for (int i = 0; i < ensemble->file_count; i++) {
        run.chains = ensemble->files[i].chains;
        run.trajectories = ensemble->files[i].most - run.thermalization;
        const tek_disk_use use = run.chains > 0 ? tek_disk_use_of(&run) : (tek_disk_use){0};
        disk->results += use.results;
        disk->links += use.links;
        disk->peak += use.peak;
    }
}

tek_status tek_forecast_study(tek_study_forecast *forecast, tek_study *study, tek_machine machine,
                              tek_pilot_progress *progress, tek_error *error)
{
    *forecast = (tek_study_forecast){0};
    const tek_planner planner = {machine, fit, spent, study};
    tek_status status = tek_rehearse_fit(study, error);
    status = status == TEK_OK ? tek_survey_files(study, error) : status;
    status = status == TEK_OK ? tek_count_rows_as_spent(study, error) : status;
    status = status == TEK_OK ? tek_time_ensembles(study, error) : status;
    status = status == TEK_OK ? learn(study, &forecast->pilot_n, progress, error) : status;
    tek_round round = {0};
    while (status == TEK_OK &&
           (status = tek_next_round(&round, &forecast->state, study, &planner, error)) == TEK_OK &&
           round.count > 0) {
        tek_play_round(forecast, study, &round, machine.ranks);
    }
    tek_round_clear(&round);
    TEK_EACH_ENSEMBLE (ensemble, study) {
        add_disk(&forecast->disk, ensemble);
    }
    return status;
}
