#include "analysis/means.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/control.h"
#include "analysis/plot_data.h"
#include "analysis/slowness.h"
#include "base/error.h"
#include "chain/bias.h"

/* Of whole components in one dataset. The shared bins are made longer to stay within it. */
enum { MOST_SHARED_MEANS = 1 << 22 };

typedef struct {
    const tek_dataset_survey *survey;
    tek_dataset_estimate *estimate;
    tek_jackknife *jackknives; /* [column] */
    tek_binning shared;
    tek_cells cells; /* have no sums unless controls are to be applied */
} dataset_pass;

typedef struct {
    const tek_analysis_options *options;
    int count;
    dataset_pass datasets[TEK_MAX_DATASETS];
} second_pass;

int64_t tek_count_bins(const tek_pooled_dataset *pooled, int64_t bin)
{
    int64_t bins = 0;
    for (int c = 0; c < pooled->chains; c++) {
        bins += tek_bin_count(pooled->replicas[c].length, bin);
    }
    return bins;
}

static int64_t choose_bin(const tek_analysis_options *options, const tek_pooled_dataset *pooled,
                          double decay)
{
    return options->bin > 0 ? 1 + (options->bin - 1) / pooled->dataset->every
                            : tek_default_bin(decay, pooled->rows);
}

/* A decay time that came out low by chance goes with an error that did too. The average over the
 * components at the same order is a floor against that. */
static void start_jackknives(dataset_pass *pass, const tek_analysis_options *options)
{
    const tek_pooled_dataset *pooled = pass->survey->pooled;
    const int parts = tek_pooled_parts(pooled);
    for (int order = 0; order < pooled->dataset->orders; order++) {
        const double least =
            tek_is_result(pooled->dataset) ? tek_mean_decay(pass->survey, order) : 0;
        for (int i = 0; i < pooled->component_count; i++) {
            const tek_column *column = tek_survey_column(pass->survey, i, order);
            const double decay =
                fmax(least, fmax(column[0].gamma.decay, column[parts - 1].gamma.decay));
            for (int part = 0; part < parts; part++) {
                tek_jackknife_start(&pass->jackknives[tek_pooled_column(pooled, i, order) + part],
                                    &column[part].moments, choose_bin(options, pooled, decay));
            }
        }
    }
}

static int64_t shared_bin_for(const tek_dataset_survey *survey, const tek_analysis_options *options)
{
    const tek_pooled_dataset *pooled = survey->pooled;
    int64_t means = 0;
    for (int i = 0; i < pooled->component_count; i++) {
        means += pooled->components[i].whole == i ? pooled->dataset->orders : 0;
    }
    const int64_t bin = choose_bin(options, pooled, tek_slowest_decay(survey));
    const int64_t shortest = 1 + (pooled->rows * means - 1) / MOST_SHARED_MEANS;
    return bin > shortest ? bin : shortest;
}

/* Results with as many measurements as there are rows all get the longest bin that any needs. */
static void choose_shared_bins(second_pass *pass, int64_t rows)
{
    int64_t longest = 1;
    for (int d = 0; d < pass->count; d++) {
        dataset_pass *dataset = &pass->datasets[d];
        if (tek_is_result(dataset->survey->pooled->dataset)) {
            dataset->shared.bin = shared_bin_for(dataset->survey, pass->options);
        }
        if (dataset->survey->pooled->rows == rows && dataset->shared.bin > longest) {
            longest = dataset->shared.bin;
        }
    }
    for (int d = 0; d < pass->count; d++) {
        if (pass->datasets[d].shared.bin > 0 && pass->datasets[d].survey->pooled->rows == rows) {
            pass->datasets[d].shared.bin = longest;
        }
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

static bool start_dataset(dataset_pass *pass, const tek_analysis *analysis, const tek_pool *pool)
{
    const tek_pooled_dataset *pooled = pass->survey->pooled;
    tek_dataset_estimate *estimate = pass->estimate;
    const size_t bins = pass->shared.bin > 0 ? (size_t)tek_count_bins(pooled, pass->shared.bin) : 0;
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
        start_jackknives(pass, &analysis->options);
    }
    return allocated && (!analysis->options.plots || !tek_is_result(pooled->dataset) ||
                         tek_plot_data_prepare(estimate, pass->survey));
}

static void fill_shared_bins(dataset_pass *pass, const tek_chunk *chunk)
{
    const tek_pooled_dataset *pooled = pass->survey->pooled;
    tek_shared_bins *bins = &pass->estimate->bins;
    for (int64_t done = 0, taken; done < chunk->count; done += taken) {
        taken = tek_binning_take(&pass->shared, chunk->length, chunk->count - done);
        bins->rows[bins->count] += taken;
        const double rows = (double)(bins->rows[bins->count] + pass->shared.bin_left);
        for (int i = 0; i < pooled->component_count; i++) {
            for (int order = 0; order < pooled->dataset->orders; order++) {
                const double *values = tek_chunk_column(chunk, tek_pooled_column(pooled, i, order));
                double sum = 0;
                for (int64_t row = done; row < done + taken; row++) {
                    sum += values[row];
                }
                pass->estimate->components[i].coefficients[order].bin_means[bins->count] +=
                    sum / rows;
            }
        }
        bins->count += pass->shared.bin_left == 0;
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
                best->gain > 1 &&
                tek_survey_column(pass->survey, whole, order)->inexactness.leak > best->error;
        }
    }
}

static bool collect_dataset(const dataset_pass *pass, const tek_analysis_options *options)
{
    for (int i = 0; i < pass->estimate->component_count; i++) {
        for (int order = 0; order < pass->estimate->dataset->orders; order++) {
            collect_coefficient(pass, i, order);
        }
    }
    if (pass->cells.sums && !tek_apply_controls(pass->estimate, &pass->cells, options)) {
        return false;
    }
    mark_leaks(pass);
    return true;
}

static bool start_pass(second_pass *pass, tek_analysis *analysis, const tek_survey *survey,
                       tek_reading *reading)
{
    for (int d = 0; d < pass->count; d++) {
        pass->datasets[d] =
            (dataset_pass){.survey = &survey->datasets[d], .estimate = &analysis->datasets[d]};
    }
    choose_shared_bins(pass, survey->pool->rows);
    for (int d = 0; d < pass->count; d++) {
        dataset_pass *dataset = &pass->datasets[d];
        analysis->dataset_count++;
        if (!start_dataset(dataset, analysis, survey->pool)) {
            return false;
        }
        const tek_dataset *described = dataset->estimate->dataset;
        if (!analysis->options.plain && tek_is_result(described) && described->orders > 2) {
            if (!tek_cells_start(&dataset->cells, survey, analysis, d, dataset->shared.bin)) {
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
    for (int d = 0; d < pass.count; d++) {
        if (status == TEK_OK && !collect_dataset(&pass.datasets[d], pass.options)) {
            status = tek_fail(error, TEK_FAILURE, "out of memory");
        }
        free(pass.datasets[d].jackknives);
        tek_cells_clear(&pass.datasets[d].cells);
    }
    return status;
}
