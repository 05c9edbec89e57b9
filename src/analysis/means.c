#include "analysis/means.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/bins.h"
#include "analysis/control.h"
#include "analysis/plot_data.h"
#include "base/error.h"
#include "chain/bias.h"

typedef struct {
    const tek_dataset_survey *survey;
    tek_dataset_estimate *estimate;
    tek_jackknife *jackknives; /* [column] */
    int open_bin;
    int64_t in_open_bin;
    tek_cells cells; /* have no sums unless controls are to be applied */
} dataset_pass;

typedef struct {
    const tek_analysis_options *options;
    int64_t bin;
    int count;
    dataset_pass datasets[TEK_MAX_DATASETS];
} second_pass;

static void start_jackknives(dataset_pass *pass, int64_t bin)
{
    const tek_pooled_dataset *pooled = pass->survey->pooled;
    for (int i = 0; i < tek_pooled_columns(pooled); i++) {
        tek_jackknife_start(&pass->jackknives[i], &pass->survey->columns[i].moments,
                            1 + (bin - 1) / pooled->dataset->every);
    }
}

static bool create_component(const tek_dataset_estimate *parent, const tek_pool *pool,
                             const tek_pooled_dataset *pooled, int i, size_t bins)
{
    tek_component_estimate *estimate = &parent->components[i];
    const size_t orders = (size_t)parent->dataset->orders;
    *estimate = (tek_component_estimate){.parent = parent,
                                         .index = pooled->numbers[i * pool->file_count],
                                         .component = pooled->components[i],
                                         .is_whole = pooled->components[i].whole == i,
                                         .exact = NAN,
                                         .exact_with_bias = NAN,
                                         .coefficients = calloc(orders, sizeof(tek_coefficient))};
    if (orders > 2) {
        estimate->exact = tek_component_one_loop(parent->dataset, estimate->index, NULL, NULL);
        estimate->exact_with_bias =
            tek_component_one_loop_with_bias(parent->dataset, estimate->index);
    }
    bool allocated = estimate->coefficients != NULL;
    for (size_t order = 0; allocated && bins > 0 && order < orders; order++) {
        estimate->coefficients[order].bin_means = calloc(bins, sizeof(double));
        allocated = estimate->coefficients[order].bin_means != NULL;
    }
    return allocated;
}

static bool start_dataset(dataset_pass *pass, const tek_analysis *analysis, const tek_pool *pool,
                          int64_t bin)
{
    const tek_pooled_dataset *pooled = pass->survey->pooled;
    tek_dataset_estimate *estimate = pass->estimate;
    const size_t bins = tek_is_result(pooled->dataset)
                            ? (size_t)tek_cut_bins(pool, pooled->dataset, bin, 1, NULL)
                            : 0;
    *estimate = (tek_dataset_estimate){
        .dataset = tek_dataset_named(&analysis->format, pooled->dataset->name),
        .chains = pooled->chains,
        .rows = pooled->rows,
        .components = calloc((size_t)pooled->component_count + 1, sizeof *estimate->components),
        .bins.rows = calloc(bins + 1, sizeof *estimate->bins.rows)};
    pass->jackknives = calloc((size_t)tek_pooled_columns(pooled) + 1, sizeof *pass->jackknives);
    bool allocated = estimate->components && estimate->bins.rows && pass->jackknives;
    while (allocated && estimate->component_count < pooled->component_count) {
        allocated = create_component(estimate, pool, pooled, estimate->component_count++, bins);
    }
    if (allocated) {
        start_jackknives(pass, bin);
        estimate->bins.count =
            bins > 0 ? tek_cut_bins(pool, pooled->dataset, bin, 1, estimate->bins.rows) : 0;
    }
    return allocated && (!analysis->options.plots || !tek_is_result(pooled->dataset) ||
                         tek_plot_data_prepare(estimate, pass->survey));
}

/* Until the end of the pass, a bin's mean holds the sum of its deviations from the estimate. */
static void fill_shared_bins(dataset_pass *pass, const tek_chunk *chunk)
{
    const tek_pooled_dataset *pooled = pass->survey->pooled;
    const int64_t *sizes = pass->estimate->bins.rows;
    for (int64_t done = 0, taken; done < chunk->count; done += taken) {
        for (; pass->in_open_bin == sizes[pass->open_bin]; pass->open_bin++) {
            pass->in_open_bin = 0;
        }
        taken = sizes[pass->open_bin] - pass->in_open_bin;
        taken = taken < chunk->count - done ? taken : chunk->count - done;
        pass->in_open_bin += taken;
        for (int i = 0; i < pooled->component_count; i++) {
            for (int order = 0; order < pooled->dataset->orders; order++) {
                const double *values = tek_chunk_column(chunk, tek_pooled_column(pooled, i, order));
                const double mean = tek_survey_column(pass->survey, i, order)->gamma.mean;
                double sum = 0;
                for (int64_t row = done; row < done + taken; row++) {
                    sum += values[row] - mean;
                }
                pass->estimate->components[i].coefficients[order].bin_means[pass->open_bin] += sum;
            }
        }
    }
}

static void take_chunks(const tek_chunk *chunks, void *context)
{
    second_pass *pass = context;
    for (int d = 0; d < pass->count; d++) {
        dataset_pass *dataset = &pass->datasets[d];
        const tek_pooled_dataset *pooled = dataset->survey->pooled;
        for (int i = 0; i < tek_pooled_columns(pooled); i++) {
            tek_jackknife_add(&dataset->jackknives[i], tek_chunk_column(&chunks[d], i),
                              chunks[d].count, chunks[d].length);
        }
        if (tek_is_result(pooled->dataset)) {
            fill_shared_bins(dataset, &chunks[d]);
            tek_plot_data_count(dataset->estimate, pooled, &chunks[d]);
        }
        if (dataset->cells.sums) {
            tek_cells_add(&dataset->cells, chunks);
        }
    }
}

/* Round-off averages away with the noise. The leak has a mean, which more rows do not lower. */
static bool is_inexact(const tek_column *whole)
{
    const tek_inexactness *estimate = &whole->inexactness;
    return estimate->leak + estimate->round_off > TEK_GUARD_LIMIT * estimate->spread ||
           estimate->leak > whole->gamma.error;
}

static void collect_coefficient(const dataset_pass *pass, int i, int order)
{
    const tek_pooled_dataset *pooled = pass->survey->pooled;
    const tek_component *component = &pooled->components[i];
    const tek_column *column = tek_survey_column(pass->survey, i, order);
    const tek_jackknife *jackknife = &pass->jackknives[tek_pooled_column(pooled, i, order)];
    tek_coefficient *c = &pass->estimate->components[i].coefficients[order];
    if (tek_pooled_parts(pooled) == 2) {
        tek_jackknife_result(jackknife + 1, c->cumulants);
        c->imag = c->cumulants[0];
    }
    tek_jackknife_result(jackknife, c->cumulants);
    if (c->bin_means && !column->trivial && (order % 2 == 0 || !component->odd_orders_vanish)) {
        c->cumulants[0].error =
            tek_error_of_bins(c->bin_means, pass->estimate->bins.rows, pass->estimate->bins.count);
    }
    c->real = c->cumulants[0];
    c->bin = jackknife->binning.bin;
    c->bins = jackknife->bins;
    c->dof = (double)c->bins - 1;
    c->best = (tek_best_estimate){c->real.value, c->real.error, c->dof, 1};
    c->gamma_error = column->gamma.error;
    c->gamma_dof = column->gamma.dof;
    c->tau_int = column->gamma.tau_int;
    c->window = column->gamma.window;
    c->q_value = column->q_value;
    c->rms = tek_moments_rms(&column->moments);
    c->trivial = column->trivial;
    c->imag_trivial = tek_pooled_parts(pooled) == 1 || column[1].trivial;
    c->inexact =
        !c->trivial && is_inexact(tek_survey_column(pass->survey, component->whole, order));
}

/* The controls lower the error, and not the leak. */
static void mark_leaks(const dataset_pass *pass)
{
    const tek_dataset_estimate *estimate = pass->estimate;
    for (int i = 0; i < estimate->component_count; i++) {
        const int whole = estimate->components[i].component.whole;
        for (int order = 0; order < estimate->dataset->orders; order++) {
            const tek_best_estimate *best = &estimate->components[whole].coefficients[order].best;
            estimate->components[i].coefficients[order].inexact |=
                best->gain != 1 &&
                tek_survey_column(pass->survey, whole, order)->inexactness.leak > best->error;
        }
    }
}

/* Raises *decay to that of what the controls leave. */
static bool collect_dataset(const dataset_pass *pass, double *decay)
{
    for (int i = 0; i < pass->estimate->component_count; i++) {
        for (int order = 0; order < pass->estimate->dataset->orders; order++) {
            collect_coefficient(pass, i, order);
        }
    }
    return !pass->cells.sums || tek_apply_controls(pass->estimate, &pass->cells, decay);
}

static void take_error_from_bins(const tek_dataset_estimate *estimate, tek_coefficient *c,
                                 int64_t bin)
{
    int filled = 0;
    for (int b = 0; b < estimate->bins.count; b++) {
        filled += estimate->bins.rows[b] > 0;
    }
    c->best.error = tek_error_of_bins(c->bin_means, estimate->bins.rows, estimate->bins.count);
    c->best.dof = filled - 1;
    if (c->regressor_count > 0) {
        c->best.gain = pow(c->real.error / c->best.error, 2);
    } else {
        c->real.error = c->cumulants[0].error = c->best.error;
        c->bin = 1 + (bin - 1) / estimate->dataset->every;
        c->bins = filled;
        c->dof = c->best.dof;
    }
}

static void finish_result(const dataset_pass *pass, const tek_pool *pool, int64_t bin,
                          int64_t joined)
{
    tek_dataset_estimate *estimate = pass->estimate;
    tek_shared_bins *bins = &estimate->bins;
    memset(bins->rows, 0, (size_t)bins->count * sizeof *bins->rows);
    bins->count = tek_cut_bins(pool, estimate->dataset, bin, joined, bins->rows);
    for (int i = 0; i < estimate->component_count; i++) {
        for (int order = 0; order < estimate->dataset->orders; order++) {
            tek_coefficient *c = &estimate->components[i].coefficients[order];
            tek_join_bins(pool, bin, joined, c->bin_means);
            if (!c->trivial &&
                (order % 2 == 0 || !estimate->components[i].component.odd_orders_vanish)) {
                take_error_from_bins(estimate, c, bin * joined);
            }
            for (int b = 0; b < bins->count; b++) {
                c->bin_means[b] = c->best.value + c->bin_means[b] / fmax((double)bins->rows[b], 1);
            }
        }
    }
    mark_leaks(pass);
}

static bool start_pass(second_pass *pass, tek_analysis *analysis, const tek_survey *survey,
                       tek_reading *reading)
{
    for (int d = 0; d < pass->count; d++) {
        pass->datasets[d] =
            (dataset_pass){.survey = &survey->datasets[d], .estimate = &analysis->datasets[d]};
    }
    pass->bin = tek_choose_bin(survey, analysis->options.bin);
    for (int d = 0; d < pass->count; d++) {
        dataset_pass *dataset = &pass->datasets[d];
        analysis->dataset_count++;
        if (!start_dataset(dataset, analysis, survey->pool, pass->bin)) {
            return false;
        }
        const tek_dataset *described = dataset->estimate->dataset;
        if (!analysis->options.plain && tek_is_result(described) && described->orders > 2) {
            if (!tek_cells_start(&dataset->cells, survey, analysis, d)) {
                return false;
            }
            tek_control_columns_want(&dataset->cells.columns, reading);
        }
    }
    return true;
}

tek_status tek_estimate_means(tek_analysis *analysis, const tek_survey *survey, tek_error *error)
{
    const tek_pool *pool = survey->pool;
    second_pass pass = {.options = &analysis->options, .count = pool->dataset_count};
    tek_reading reading = tek_reading_of_components(pool);
    tek_status status = start_pass(&pass, analysis, survey, &reading)
                            ? tek_pool_read(pool, reading, take_chunks, &pass, error)
                            : tek_fail(error, TEK_FAILURE, "out of memory");
    double decay = 0;
    for (int d = 0; d < pass.count; d++) {
        if (status == TEK_OK && !collect_dataset(&pass.datasets[d], &decay)) {
            status = tek_fail(error, TEK_FAILURE, "out of memory");
        }
        free(pass.datasets[d].jackknives);
        tek_cells_clear(&pass.datasets[d].cells);
    }
    const int64_t joined =
        pass.options->bin > 0 ? 1 : tek_bin_shortfall(pass.bin, decay, pool->rows);
    for (int d = 0; status == TEK_OK && d < pass.count; d++) {
        if (tek_is_result(analysis->datasets[d].dataset)) {
            finish_result(&pass.datasets[d], pool, pass.bin, joined);
        }
    }
    return status;
}
