#include "plan/pilot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/analysis.h"
#include "analysis/control_fit.h"
#include "base/clock.h"
#include "base/error.h"
#include "chain/tuning.h"
#include "input/keys.h"
#include "observables/wilson.h"
#include "run/trial.h"
#include "stats/gamma.h"

typedef struct {
    double value, error;
    double dof, gain; /* as in tek_number and tek_coefficient */
} best_mean;

enum {
    PILOT_BOX = 4,
    FEWEST_PILOT_ROWS = 400,
    MOST_PILOT_ROWS = 1000,
    LONGEST_PILOT_SECONDS = 300
};

/* Orders are taken in rising, so that the highest stays. */
static void take_order(tek_noise_level *level, int order, best_mean best, double scale)
{
    level->variance = level->of_order[order] = pow(best.error * scale, 2) * (double)level->rows;
    level->uncertainty = sqrt(2 / best.dof);
    level->gain = best.gain;
}

/* The run at a small N, with the plaquette and its controls as all that is measured. */
static tek_parameters pilot_for(const tek_parameters *parameters)
{
    tek_parameters pilot = *parameters;
    if (pilot.n > PILOT_BOX * PILOT_BOX) {
        tek_trial_resize(&pilot, PILOT_BOX);
    }
    pilot.loop_count = 1;
    pilot.loops[0] = (tek_loop){1, 1};
    /* A key that adds a measurement leaves it out with the value that older files have. */
    for (int key = 0; key < tek_key_count(); key++) {
        const tek_key_row *row = &tek_key_table[key];
        if (row->on_measure != TEK_OF_THE_LINKS && row->in_older_files) {
            tek_key_parse(key, row->in_older_files, &pilot, &(tek_error){""});
        }
    }
    pilot.controls = tek_controls_are_on(parameters);
    /* Measuring the plaquette after every step is as good as the fill control. */
    pilot.measurements = tek_has_fill_control(&pilot) ? pilot.steps : pilot.measurements;
    pilot.start = TEK_COLD;
    pilot.thermalization = tek_default_thermalization(&pilot);
    pilot.trajectories = pilot.order * pilot.steps <= 100 ? MOST_PILOT_ROWS : FEWEST_PILOT_ROWS;
    return pilot;
}

static tek_status refuse_if_long(const tek_parameters *pilot, tek_error *error)
{
    tek_timing timing;
    tek_status status = tek_time_trajectory(pilot, &timing, error);
    if (status != TEK_OK) {
        return status;
    }
    double seconds = timing.seconds * (double)(pilot->thermalization + pilot->trajectories);
    if (seconds > LONGEST_PILOT_SECONDS) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "a pilot for --error would take %.0f minutes even at N = %d; start the "
                        "run, and plan again once it has some hundred production rows",
                        seconds / 60, pilot->n);
    }
    return TEK_OK;
}

/* Keeps the production rows, one after the other. The caller frees them, also after a failure. */
static tek_status run_pilot(const tek_parameters *pilot, tek_pilot_progress *progress,
                            double **kept, tek_error *error)
{
    const double first_word_after = 1, between_words = 5; /* seconds */
    const int64_t count = pilot->thermalization + pilot->trajectories;
    const double began = tek_seconds();
    double next_word = first_word_after;
    tek_trial run;
    tek_status status = tek_trial_begin(&run, pilot, error);
    double *rows = *kept = calloc((size_t)pilot->trajectories, run.format.width * sizeof *rows);
    status = rows ? status : tek_fail(error, TEK_FAILURE, "out of memory");
    for (int64_t index = 0; status == TEK_OK && index < count; index++) {
        tek_row row;
        status = tek_chain_advance(run.chain, index, &row, error);
        if (status == TEK_OK && index >= pilot->thermalization) {
            memcpy(rows, row.values, run.format.width * sizeof *rows);
            rows += run.format.width;
        }
        const double spent = tek_seconds() - began;
        if (progress && spent > next_word) {
            progress(pilot->n, index + 1, count, spent * ((double)count / (double)(index + 1) - 1));
            next_word = spent + between_words;
        }
    }
    tek_trial_end(&run);
    return status;
}

/* The plaquette is series 0 of analysis/control_columns.h, and the shared controls follow it. */
static double column_value(const tek_row_format *format, const double *row, int ells, int column)
{
    if (column >= ells) {
        return row[tek_dataset_of(format, &tek_controls)->offset + (size_t)(column - ells)];
    }
    const tek_dataset *loops = tek_dataset_of(format, &tek_wilson_loops);
    const tek_component plaquette = tek_component_of(loops, 0);
    const int order = loops->orders > 1 ? 2 * (column + 1) : 0;
    return creal(tek_component_value(loops, &plaquette, row + loops->offset, order));
}

/* As analyze would find it, but with errors by the Gamma-method, which scatter less. */
static best_mean best_estimate(tek_control_fit *fit, int ell, const double *history, int64_t count)
{
    const tek_gamma_result plain = tek_gamma_method(history, &count, 1);
    tek_gamma_result best = plain;
    const tek_control_choice plaquette = {.target = 0, .own = -1, .one_loop = -1, .fill = -1};
    tek_regressor terms[TEK_MOST_CONTROL_TERMS];
    double residual[MOST_PILOT_ROWS];
    if (tek_control_fit_subtract(fit, plaquette, ell, residual, terms) > 0) {
        const tek_gamma_result controlled = tek_gamma_method(residual, &count, 1);
        best = controlled.error < plain.error ? controlled : plain;
    }
    return (best_mean){best.mean, best.error, best.dof, pow(plain.error / best.error, 2)};
}

/* `scale` takes an error to the run's N. False when memory runs out. */
static bool take_orders(tek_noise_level *level, const tek_row_format *format, const double *rows,
                        double scale)
{
    const tek_parameters *pilot = format->datasets->parameters;
    const int64_t count = pilot->trajectories;
    const bool has_controls = tek_dataset_of(format, &tek_controls) != NULL;
    const int ells = pilot->order > 1 ? pilot->order / 2 : 1;
    const int columns = ells * (has_controls ? 1 + TEK_SHARED_CONTROLS : 1);
    double *values = calloc((size_t)columns * (size_t)count, sizeof *values);
    tek_control_fit *fit =
        tek_control_fit_create((tek_control_histories){.values = values,
                                                       .ells = ells,
                                                       .shared = has_controls ? 1 : -1,
                                                       .lengths = &count,
                                                       .chains = 1,
                                                       .count = count,
                                                       .rows_per_value = 1});
    const bool allocated = values && fit;
    for (int column = 0; allocated && column < columns; column++) {
        for (int64_t row = 0; row < count; row++) {
            values[column * count + row] =
                column_value(format, rows + (size_t)row * format->width, ells, column);
        }
    }
    for (int ell = 1; allocated && ell <= ells; ell++) {
        take_order(level, pilot->order > 1 ? 2 * ell : 0,
                   best_estimate(fit, ell, values + (ell - 1) * count, count), scale);
    }
    tek_control_fit_destroy(fit);
    free(values);
    return allocated;
}

tek_status tek_noise_of_pilot(const tek_parameters *parameters, tek_pilot_progress *progress,
                              tek_noise_level *level, tek_error *error)
{
    const tek_parameters pilot = pilot_for(parameters);
    tek_status status = refuse_if_long(&pilot, error);
    if (status != TEK_OK) {
        return status;
    }
    tek_row_format format;
    tek_row_format_of(&format, &pilot);
    double *rows = NULL;
    status = run_pilot(&pilot, progress, &rows, error);
    *level = (tek_noise_level){.rows = pilot.trajectories, .pilot_n = pilot.n};
    if (status == TEK_OK && !take_orders(level, &format, rows, (double)pilot.n / parameters->n)) {
        status = tek_fail(error, TEK_FAILURE, "out of memory");
    }
    free(rows);
    if (status == TEK_OK && !(level->variance > 0)) {
        return tek_fail(error, TEK_FAILURE, "the plaquette did not move in the pilot; raise steps");
    }
    return status;
}

tek_status tek_analyze_pilot(tek_analysis **analysis, const tek_parameters *pilot,
                             const tek_analysis_options *options, tek_pilot_progress *progress,
                             tek_error *error)
{
    double *rows = NULL;
    tek_pool pool = {0};
    *analysis = NULL;
    tek_status status = run_pilot(pilot, progress, &rows, error);
    if (status == TEK_OK) {
        status = tek_pool_of_rows(&pool, pilot, rows, error);
    }
    if (status == TEK_OK) {
        status = tek_analysis_of_pool(analysis, &pool, options, error);
    }
    tek_pool_close(&pool);
    free(rows);
    return status;
}

tek_status tek_noise_of_results(const char *path, tek_noise_level *level, tek_error *error)
{
    const tek_analysis_options options = {.loop_count = 1, .loops = {{1, 1}}};
    tek_analysis *analysis = NULL;
    tek_status status = tek_analysis_create(&analysis, &path, 1, &options, error);
    if (status != TEK_OK) {
        return status;
    }
    const tek_component_estimate *plaquette =
        tek_loop_result(&analysis->table, &(tek_component){.extent = options.loops[0]})->rows;
    *level = (tek_noise_level){.rows = analysis->rows};
    for (int order = 0; order <= analysis->parameters.order; order += 2) {
        const tek_coefficient *found = &plaquette->coefficients[order];
        const best_mean plain = {found->real.value, found->gamma_error, found->gamma_dof, 1};
        const best_mean best = {found->best->value, found->best->error, found->best->dof,
                                found->gain};
        take_order(level, order, found->gain > 1 ? best : plain, 1);
    }
    tek_analysis_destroy(analysis);
    return level->variance > 0
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT, "%s: its rows give the plaquette no error", path);
}

/* The controls need rows to learn their weights from, so a short run is not promised their gain. */
double tek_rows_for_error(const tek_noise_level *level, double error)
{
    const double rows = level->variance / error / error;
    const double to_learn = fmin((double)level->rows, MOST_PILOT_ROWS);
    return fmax(fmax(1, rows), fmin(rows * level->gain, to_learn));
}
