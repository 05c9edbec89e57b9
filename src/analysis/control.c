#include "analysis/control.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/control_fit.h"

/* With fewer rows than this the weights are mostly noise. */
enum { FEWEST_ROWS = 50 };

typedef struct {
    tek_dataset_estimate *result;
    const tek_cells *cells;
    bool has_chosen_bin;
    double cell_rows; /* on average */
    tek_control_fit *fit;
    double *residual; /* [cell] */
} control_job;

/* What the controls leave is often slower than the plain rows, so its bins may be longer. */
static tek_best_estimate estimate_residual(const control_job *job, const tek_coefficient *plain,
                                           double centre)
{
    const tek_cells *cells = job->cells;
    double shift = 0;
    for (int64_t cell = 0; cell < cells->count; cell++) {
        shift += job->residual[cell] / (double)job->result->rows;
    }
    for (int64_t cell = 0; cell < cells->count; cell++) {
        job->residual[cell] -= shift * (double)cells->rows[cell];
    }
    int64_t bin = plain->bin;
    if (!job->has_chosen_bin) {
        const double decay =
            tek_gamma_method(job->residual, cells->lengths, job->result->chains).decay;
        const int64_t own = tek_default_bin((decay - 0.5) * job->cell_rows, job->result->rows);
        bin = own > bin ? own : bin;
    }
    tek_moments moments = {0};
    tek_moments_add(&moments, job->residual, cells->count);
    tek_jackknife jackknife;
    tek_jackknife_start(&jackknife, &moments, llround(fmax(1, (double)bin / job->cell_rows)));
    const double *values = job->residual;
    for (int chain = 0; chain < job->result->chains; values += cells->lengths[chain++]) {
        tek_jackknife_add(&jackknife, values, cells->lengths[chain], cells->lengths[chain]);
    }
    tek_estimate cumulants[TEK_CUMULANTS];
    tek_jackknife_result(&jackknife, cumulants);
    const double error = cumulants[0].error / job->cell_rows;
    return (tek_best_estimate){centre + shift, error, (double)jackknife.bins - 1,
                               pow(plain->real.error / error, 2)};
}

static void replace_bin_means(const control_job *job, tek_coefficient *coefficient)
{
    const tek_shared_bins *bins = &job->result->bins;
    int64_t cell = 0;
    for (int bin = 0; bin < bins->count; bin++) {
        double sum = 0;
        for (int64_t rows = 0; rows < bins->rows[bin]; rows += job->cells->rows[cell++]) {
            sum += job->residual[cell];
        }
        coefficient->bin_means[bin] = coefficient->best.value + sum / (double)bins->rows[bin];
    }
}

static tek_control_choice choice_for(const control_job *job, int i)
{
    const tek_control_columns *columns = &job->cells->columns;
    const int whole = job->result->components[i].component.whole;
    const tek_component_estimate *one_loop = &job->result->components[whole];
    const bool is_known = !isnan(one_loop->exact_with_bias) && !one_loop->coefficients[2].trivial &&
                          !one_loop->coefficients[2].inexact;
    return (tek_control_choice){
        .target = i, .own = columns->own[i], .one_loop = is_known ? whole : -1};
}

static bool control_coefficient(const control_job *job, int i, int ell)
{
    tek_coefficient *coefficient = &job->result->components[i].coefficients[2 * ell];
    const int target = tek_control_column(job->cells->columns.ells, i, ell);
    tek_regressor regressors[TEK_MOST_CONTROL_TERMS];
    const int count = coefficient->trivial
                          ? 0
                          : tek_control_fit_subtract(job->fit, choice_for(job, i), ell,
                                                     job->residual, regressors);
    if (count == 0) {
        return true;
    }
    const tek_best_estimate best = estimate_residual(job, coefficient, job->cells->centres[target]);
    if (!(best.gain > 1 && best.error > 0)) {
        return true;
    }
    coefficient->regressors = malloc((size_t)count * sizeof *regressors);
    if (!coefficient->regressors) {
        return false;
    }
    memcpy(coefficient->regressors, regressors, (size_t)count * sizeof *regressors);
    coefficient->regressor_count = count;
    coefficient->best = best;
    replace_bin_means(job, coefficient);
    return true;
}

bool tek_apply_controls(tek_dataset_estimate *result, const tek_cells *cells,
                        const tek_analysis_options *options)
{
    if (result->rows < FEWEST_ROWS) {
        return true;
    }
    const tek_control_histories histories = {
        .values = cells->sums,
        .ells = cells->columns.ells,
        .shared = cells->columns.controls < 0 ? -1 : result->component_count,
        .lengths = cells->lengths,
        .chains = result->chains,
        .count = cells->count,
        .rows_per_value = (double)result->rows / (double)cells->count};
    const control_job job = {.result = result,
                             .cells = cells,
                             .has_chosen_bin = options->bin > 0,
                             .cell_rows = histories.rows_per_value,
                             .fit = tek_control_fit_create(histories),
                             .residual = calloc((size_t)cells->count, sizeof(double))};
    bool allocated = job.fit && job.residual;
    for (int64_t cell = 0; cell < cells->count; cell++) {
        result->fold_rows[tek_fold_of(cell, cells->count)] += cells->rows[cell];
    }
    for (int ell = 1; ell <= histories.ells; ell++) {
        for (int i = 0; allocated && i < result->component_count; i++) {
            allocated = control_coefficient(&job, i, ell);
        }
    }
    tek_control_fit_destroy(job.fit);
    free(job.residual);
    return allocated;
}

double tek_controlled_part(const tek_control_columns *columns, const tek_coefficient *coefficient,
                           const tek_chunk *chunks, int64_t row, int64_t among_all)
{
    int fold = 0;
    for (; fold < TEK_FOLDS - 1 && among_all >= columns->result->fold_rows[fold]; fold++) {
        among_all -= columns->result->fold_rows[fold];
    }
    double part = 0;
    for (int i = 0; i < coefficient->regressor_count; i++) {
        const tek_regressor *regressor = &coefficient->regressors[i];
        const tek_strided values = tek_control_values(columns, chunks, regressor->column);
        part += regressor->weight[fold] *
                (values.first[row * values.stride] - tek_known_mean(columns, regressor->column));
    }
    return part;
}
