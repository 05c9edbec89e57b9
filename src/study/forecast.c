#include "study/forecast.h"

#include "analysis/analysis.h"
#include "base/error.h"
#include "chain/tuning.h"
#include "model/twist.h"
#include "store/checkpoint.h"
#include "study/answer.h"
#include "study/files.h"

enum { PILOT_ROWS = 600, PILOT_SECONDS = 20, SMALLEST_PILOT_BOX = 4 };

/* The fit's weights are taken to stay as they are, so each part of the error falls with its rows.
 */
typedef struct {
    tek_study *study;
    double *per_row;              /* [ensemble]: its variance times its rows */
    double rest[TEK_MOST_LISTED]; /* of the squared error, which does not fall */
} error_model;

static double spent(void *context)
{
    return ((const error_model *)context)->study->spent;
}

/* The smallest size gets a twin, and so does every size for a line that winds its box. */
static tek_status fit(tek_study *study, double left, void *context, tek_error *error)
{
    (void)left, (void)error;
    const error_model *model = context;
    for (int c = 0; c < study->coupling_count; c++) {
        study->limits[c].goal.error = sqrt(model->rest[c]);
    }
    TEK_EACH_ENSEMBLE (ensemble, study) {
        tek_estimate *goal = &study->limits[ensemble->coupling].goal;
        ensemble->variance = model->per_row[ensemble - study->ensembles] / fmax(1, ensemble->rows);
        ensemble->is_too_short = false;
        goal->error = hypot(goal->error, sqrt(ensemble->variance));
        if (ensemble->twin && study->chooses_twins) {
            ensemble->twin->is_wanted |=
                ensemble == study->ensembles || ensemble->parameters.winding;
        }
    }
    return TEK_OK;
}

static tek_status learn_from_rows(error_model *model, tek_error *error)
{
    tek_study *study = model->study;
    const tek_status status = tek_fit_study(study, error);
    for (int c = 0; c < study->coupling_count; c++) {
        model->rest[c] = pow(study->limits[c].goal.error, 2);
    }
    TEK_EACH_ENSEMBLE (ensemble, study) {
        model->per_row[ensemble - study->ensembles] = ensemble->variance * ensemble->rows;
        model->rest[ensemble->coupling] =
            fmax(0, model->rest[ensemble->coupling] - ensemble->variance);
    }
    return status;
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

/* A row's variance falls like 1/N^2. The weights are those of a + b/N^2 after equal times. */
static void scale_to_sizes(error_model *model, int coupling, double variance_times_n2)
{
    const tek_study *study = model->study;
    double sums[3] = {0};
    for (int pass = 0; pass < 2; pass++) {
        TEK_EACH_ENSEMBLE (ensemble, study) {
            if (ensemble->coupling != coupling || ensemble->partner) {
                continue;
            }
            const double x = pow(ensemble->parameters.n, -2),
                         weight = 1 / (x * tek_row_cost(ensemble));
            for (int power = 0; pass == 0 && power < 3; power++) {
                sums[power] += weight * pow(x, power);
            }
            const double in_limit =
                study->size_count == 1
                    ? 1
                    : weight * (sums[2] - x * sums[1]) / (sums[0] * sums[2] - sums[1] * sums[1]);
            model->per_row[ensemble - study->ensembles] =
                in_limit * in_limit * variance_times_n2 * x;
        }
    }
}

static tek_status learn_from_pilots(error_model *model, int *pilot_n, tek_pilot_progress *progress,
                                    tek_error *error)
{
    tek_study *study = model->study;
    const int per_coupling = study->ensemble_count / study->coupling_count;
    tek_status status = TEK_OK;
    for (int c = 0; status == TEK_OK && c < study->coupling_count; c++) {
        const tek_parameters pilot = pilot_of(&study->ensembles[c * per_coupling]);
        tek_analysis *analysis;
        status =
            tek_analyze_pilot(&analysis, &pilot, &study->request.fit.analysis, progress, error);
        if (status == TEK_OK) {
            const tek_target goal = study->limits[c].target = tek_goal_in(&analysis->table);
            study->limits[c].goal = goal.result->at[goal.order].estimate;
            study->limits[c].target.result = NULL;
            scale_to_sizes(model, c, pow(study->limits[c].goal.error * pilot.n, 2) * PILOT_ROWS);
        }
        *pilot_n = pilot.n;
        tek_analysis_destroy(analysis);
    }
    return status;
}

static tek_status learn(error_model *model, int *pilot_n, tek_pilot_progress *progress,
                        tek_error *error)
{
    tek_study *study = model->study;
    if (!tek_study_is_adaptive(study)) {
        for (int c = 0; c < study->coupling_count; c++) {
            study->limits[c].goal.value = model->rest[c] = NAN;
        }
        return TEK_OK;
    }
    const tek_status status = tek_lacks_first_rows(study)
                                  ? learn_from_pilots(model, pilot_n, progress, error)
                                  : learn_from_rows(model, error);
    for (int c = 0; status == TEK_OK && c < study->coupling_count; c++) {
        if (!isfinite(study->limits[c].goal.value + study->limits[c].goal.error)) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "the goal has no error yet to forecast from; start the study, and plan "
                            "again once it has one");
        }
    }
    return status;
}

static void play(tek_study_forecast *forecast, tek_study *study, const tek_round *round, int ranks)
{
    for (const tek_turn *turn = round->turns; turn < round->turns + round->count; turn++) {
        tek_study_ensemble *ensemble = &study->ensembles[turn->ensemble];
        const int64_t rows = ensemble->parameters.thermalization + turn->trajectories;
        ensemble->files[turn->file] = (tek_study_file){
            turn->chains, rows, rows, (double)turn->trajectories * turn->chains, true, true};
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
        disk->checkpoint += TEK_CHECKPOINTS_KEPT * use.checkpoint;
        disk->links += use.links;
        disk->peak += use.peak;
    }
}

tek_status tek_forecast_study(tek_study_forecast *forecast, tek_study *study, tek_machine machine,
                              tek_pilot_progress *progress, tek_error *error)
{
    *forecast = (tek_study_forecast){0};
    error_model model = {
        study, tek_arena_take(&study->arena, (size_t)study->ensemble_count, sizeof(double)), {0}};
    const tek_planner planner = {machine, fit, spent, &model};
    tek_status status = model.per_row ? tek_rehearse_fit(study, error)
                                      : tek_fail(error, TEK_FAILURE, "out of memory");
    status = status == TEK_OK ? tek_survey_files(study, error) : status;
    status = status == TEK_OK ? tek_count_rows_as_spent(study, error) : status;
    status = status == TEK_OK ? tek_time_ensembles(study, error) : status;
    status = status == TEK_OK ? learn(&model, &forecast->pilot_n, progress, error) : status;
    tek_round round = {0};
    while (status == TEK_OK &&
           (status = tek_next_round(&round, &forecast->state, study, &planner, error)) == TEK_OK &&
           round.count > 0) {
        play(forecast, study, &round, machine.ranks);
    }
    tek_round_clear(&round);
    TEK_EACH_ENSEMBLE (ensemble, study) {
        add_disk(&forecast->disk, ensemble);
    }
    return status;
}
