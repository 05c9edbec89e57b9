#include "analysis/control.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/bins.h"
#include "analysis/control_fit.h"

/* With fewer rows than this the weights are mostly noise. */
enum { FEWEST_ROWS = 50 };

typedef struct {
    tek_dataset_estimate *result;
    const tek_sampling *sampling;
    const tek_control_sums *cells;
    tek_control_fit *fit;
    double *residual, *sums; /* [cell] and [bin] */
} control_job;

/* Takes the residual's mean out of it, and returns that. */
static double centre_residual(const control_job *job)
{
    const tek_control_sums *cells = job->cells;
    double mean = 0;
    for (int64_t cell = 0; cell < cells->count; cell++) {
        mean += job->residual[cell] / (double)job->result->rows;
    }
    for (int64_t cell = 0; cell < cells->count; cell++) {
        job->residual[cell] -= mean * (double)cells->rows[cell];
    }
    return mean;
}

static void sum_bins(const control_job *job)
{
    int64_t cell = 0;
    for (int bin = 0; bin < job->sampling->samples; bin++) {
        job->sums[bin] = 0;
        for (int64_t rows = 0; rows < job->result->bin_rows[bin];
             rows += job->cells->rows[cell++]) {
            job->sums[bin] += job->residual[cell];
        }
    }
}

static tek_control_choice choice_for(const control_job *job, int i)
{
    const tek_control_columns *columns = &job->cells->columns;
    const tek_component_estimate *one_loop = job->result->components[i].result->whole->rows;
    const int whole = (int)(one_loop - job->result->components);
    const bool is_known = !isnan(one_loop->exact_with_bias) && !one_loop->coefficients[2].trivial &&
                          !(one_loop->coefficients[2].best->marks & TEK_MARK_INEXACT);
    return (tek_control_choice){.target = i,
                                .own = columns->own[i],
                                .one_loop = is_known ? whole : -1,
                                .fill = columns->fill};
}

static void control_coefficient(const control_job *job, int i, int ell)
{
    tek_coefficient *coefficient = &job->result->components[i].coefficients[2 * ell];
    const int target = tek_control_column(job->cells->columns.ells, i, ell);
    tek_regressor regressors[TEK_MOST_CONTROL_TERMS];
    const int count = coefficient->trivial
                          ? 0
                          : tek_control_fit_subtract(job->fit, choice_for(job, i), ell,
                                                     job->residual, regressors);
    if (count == 0) {
        return;
    }
    const double value = job->cells->centres[target] + centre_residual(job);
    sum_bins(job);
    const double error =
        tek_error_of_bins(job->sums, job->result->bin_rows, job->sampling->samples);
    if (error > 0 && error < coefficient->real.error) {
        coefficient->regressors =
            tek_arena_copy(job->sampling->arena, regressors, (size_t)count * sizeof *regressors);
        coefficient->regressor_count = count;
        coefficient->best->value = value;
        memcpy(coefficient->best->changes, job->sums,
               (size_t)job->sampling->samples * sizeof *job->sums);
    }
}

bool tek_apply_controls(tek_dataset_estimate *result, const tek_sampling *sampling,
                        const tek_control_sums *cells, double *decay)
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
                             .sampling = sampling,
                             .cells = cells,
                             .fit = tek_control_fit_create(histories),
                             .residual = calloc((size_t)cells->count, sizeof(double)),
                             .sums = calloc((size_t)sampling->samples, sizeof(double))};
    const bool allocated = job.fit && job.residual && job.sums;
    for (int64_t cell = 0; cell < cells->count; cell++) {
        result->fold_rows[tek_fold_of(cell, cells->count)] += cells->rows[cell];
    }
    const double cell_rows = (double)cells->columns.pool->rows / (double)cells->count;
    for (int ell = 1; ell <= histories.ells; ell++) {
        double decays = 0, controlled = 0;
        for (int i = 0; allocated && i < result->component_count; i++) {
            const tek_component_estimate *component = &result->components[i];
            control_coefficient(&job, i, ell);
            if (tek_is_whole(component->result) &&
                component->coefficients[2 * ell].regressor_count > 0) {
                decays += tek_gamma_method(job.residual, cells->lengths, result->chains).decay;
                controlled++;
            }
        }
        *decay = fmax(*decay, (decays / controlled - 0.5) * cell_rows);
    }
    tek_control_fit_destroy(job.fit);
    free(job.residual);
    free(job.sums);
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
