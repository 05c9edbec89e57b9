#include "analysis/means.h"

#include <string.h>

#include "analysis/bins.h"
#include "analysis/control.h"
#include "base/error.h"
#include "chain/bias.h"
#include "observables/flowed.h"

/* During the pass, a best estimate's changes hold each bin's sum of deviations from it. */
typedef struct {
    const tek_dataset_histories *histories;
    tek_dataset_estimate *estimate;
    tek_jackknife *jackknives; /* [column] */
    int open_bin;
    int64_t in_open_bin;
    tek_control_sums cells; /* have no sums unless controls are to be applied */
} dataset_pass;

typedef struct {
    tek_analysis *analysis;
    const tek_pool *pool;
    int64_t bin;
    tek_arena scratch;
    dataset_pass datasets[TEK_MAX_DATASETS];
} second_pass;

/* One loop at finite coupling can be dear, and only the flow's corrections need it there. */
static void add_component(tek_result_table *table, tek_result_list *list, const dataset_pass *pass,
                          int i, int index)
{
    const tek_dataset *dataset = pass->estimate->dataset;
    tek_component_estimate *estimate = &pass->estimate->components[i];
    const bool has_one_loop = dataset->orders > 2;
    *estimate = (tek_component_estimate){
        .parent = pass->estimate,
        .component = tek_component_of(dataset, index),
        .exact_with_bias =
            has_one_loop ? tek_component_one_loop_with_bias(dataset, index) : (double)NAN,
        .coefficients =
            tek_arena_take(&table->arena, (size_t)dataset->orders, sizeof(tek_coefficient))};
    tek_result *result = estimate->result = tek_add_result(
        table, list,
        (tek_result){&estimate->component, .dataset = dataset, .index = index,
                     .winds_box = estimate->component.winds_box,
                     .orders = {estimate->component.lowest_order, dataset->orders - 1, 1},
                     .one_loop = has_one_loop || !estimate->component.negated
                                     ? tek_component_one_loop(dataset, index, NULL, NULL)
                                     : (double)NAN});
    result->rows = estimate;
    for (int order = 0; !table->arena.failed && order < dataset->orders; order++) {
        const tek_column *column = tek_column_of(pass->histories, i, order);
        estimate->coefficients[order].best = &result->at[order];
        if (tek_is_result(dataset) && !column->trivial && tek_is_main_order(result, order)) {
            result->at[order].changes = tek_new_changes(&table->sampling, 1);
        }
    }
}

/* The diagnostics have their numbers apart from the table. */
static tek_result_list *add_list(tek_result_table *table, const tek_dataset *dataset)
{
    const tek_observable *observable = dataset->observable;
    const bool is_flowed = dataset->flow_times > 0;
    const char *title =
        tek_arena_text(&table->arena, observable->instances > 1 ? "%s%s (%s)" : "%s%s",
                       observable->title, is_flowed ? ", flowed" : "", dataset->name);
    const char *name = is_flowed
                           ? tek_arena_text(&table->arena, TEK_FLOWED_PREFIX "%s", observable->list)
                           : observable->list;
    return (tek_is_result(dataset) ? tek_add_list : tek_new_list)(
        table,
        (tek_result_list){name, title, .symbol = observable->symbol ? observable->symbol : "",
                          .is_measured = true, .is_fitted = true});
}

static bool start_dataset(second_pass *all, int d)
{
    tek_result_table *table = &all->analysis->table;
    dataset_pass *pass = &all->datasets[d];
    const tek_pooled_dataset *pooled = pass->histories->pooled;
    tek_dataset_estimate *estimate = pass->estimate;
    *estimate = (tek_dataset_estimate){
        .dataset = tek_dataset_named(&all->analysis->format, pooled->dataset->name),
        .chains = pooled->chains,
        .rows = pooled->rows,
        .component_count = pooled->component_count,
        .components = tek_arena_take(&table->arena, (size_t)pooled->component_count,
                                     sizeof *estimate->components),
        .bin_rows =
            tek_arena_take(&table->arena, (size_t)table->sampling.samples, sizeof(int64_t))};
    tek_result_list *list = estimate->list = add_list(table, estimate->dataset);
    for (int i = 0; !table->arena.failed && i < pooled->component_count; i++) {
        add_component(table, list, pass, i, pooled->numbers[i * all->pool->file_count]);
    }
    pass->jackknives =
        tek_arena_take(&all->scratch, (size_t)tek_pooled_columns(pooled), sizeof *pass->jackknives);
    if (table->arena.failed || !pass->jackknives) {
        return false;
    }
    tek_cut_bins(all->pool, pooled->dataset, all->bin, 1, estimate->bin_rows);
    for (int i = 0; i < tek_pooled_columns(pooled); i++) {
        tek_jackknife_start(&pass->jackknives[i], &pass->histories->columns[i].moments,
                            1 + (all->bin - 1) / pooled->dataset->every);
    }
    if (all->analysis->options.plots && tek_is_result(pooled->dataset)) {
        tek_plot_data_prepare(estimate, pass->histories, &table->arena);
    }
    return !table->arena.failed;
}

static void fill_bins(dataset_pass *pass, const tek_chunk *chunk)
{
    const tek_pooled_dataset *pooled = pass->histories->pooled;
    const int64_t *sizes = pass->estimate->bin_rows;
    for (int64_t done = 0, taken; done < chunk->count; done += taken) {
        for (; pass->in_open_bin == sizes[pass->open_bin]; pass->open_bin++) {
            pass->in_open_bin = 0;
        }
        taken = sizes[pass->open_bin] - pass->in_open_bin;
        taken = taken < chunk->count - done ? taken : chunk->count - done;
        pass->in_open_bin += taken;
        for (int i = 0; i < pooled->component_count; i++) {
            for (int order = 0; order < pooled->dataset->orders; order++) {
                double *sums = pass->estimate->components[i].result->at[order].changes, sum = 0;
                if (!sums) {
                    continue;
                }
                const double *values = tek_chunk_column(chunk, tek_pooled_column(pooled, i, order));
                const double mean = tek_column_of(pass->histories, i, order)->gamma.mean;
                for (int64_t row = done; row < done + taken; row++) {
                    sum += values[row] - mean;
                }
                sums[pass->open_bin] += sum;
            }
        }
    }
}

static void take_chunks(const tek_chunk *chunks, void *context)
{
    second_pass *all = context;
    for (int d = 0; d < all->pool->dataset_count; d++) {
        dataset_pass *pass = &all->datasets[d];
        const tek_pooled_dataset *pooled = pass->histories->pooled;
        for (int i = 0; i < tek_pooled_columns(pooled); i++) {
            tek_jackknife_add(&pass->jackknives[i], tek_chunk_column(&chunks[d], i),
                              chunks[d].count, chunks[d].length);
        }
        if (tek_is_result(pooled->dataset)) {
            fill_bins(pass, &chunks[d]);
            tek_plot_data_count(pass->estimate, pooled, &chunks[d]);
        }
        if (pass->cells.sums) {
            tek_control_sums_add(&pass->cells, chunks);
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

/* A trivial coefficient is 0 but for round-off, unless it is the value on the twist eaters. */
static tek_number plain_mean(const tek_coefficient *c, tek_estimate mean, bool trivial, int order)
{
    return trivial ? tek_exact(order == 0 && fabs(mean.value) > 1e-12 ? mean.value : 0)
                   : (tek_number){.estimate = mean, .dof = c->dof};
}

static void collect_coefficient(const dataset_pass *pass, int bins, int i, int order)
{
    const tek_pooled_dataset *pooled = pass->histories->pooled;
    const tek_column *column = tek_column_of(pass->histories, i, order);
    const tek_jackknife *jackknife = &pass->jackknives[tek_pooled_column(pooled, i, order)];
    const tek_result *result = pass->estimate->components[i].result;
    tek_coefficient *c = &pass->estimate->components[i].coefficients[order];
    if (tek_pooled_parts(pooled) == 2) {
        tek_jackknife_result(jackknife + 1, c->cumulants);
        c->imag = c->cumulants[0];
    }
    tek_jackknife_result(jackknife, c->cumulants);
    double *sums = c->best->changes;
    if (sums) {
        c->cumulants[0].error = tek_error_of_bins(sums, pass->estimate->bin_rows, bins);
    }
    c->real = c->cumulants[0];
    c->bin = jackknife->binning.bin;
    c->bins = jackknife->bins;
    c->dof = (double)c->bins - 1;
    c->gain = 1;
    c->gamma_error = column->gamma.error;
    c->gamma_dof = column->gamma.dof;
    c->tau_int = column->gamma.tau_int;
    c->window = column->gamma.window;
    c->q_value = column->q_value;
    c->rms = tek_moments_rms(&column->moments);
    c->trivial = column->trivial;
    c->imag_trivial = tek_pooled_parts(pooled) == 1 || column[1].trivial;

    *c->best = plain_mean(c, c->real, c->trivial, order);
    c->best->changes = sums;
    result->imag[order] = plain_mean(c, c->imag, c->imag_trivial, order);
    if (c->trivial && order == 0 && result->component->negated) {
        c->best->value = 1;
    } else if (!c->trivial &&
               is_inexact(tek_column_of(pass->histories, pooled->components[i].whole, order))) {
        c->best->marks = TEK_MARK_INEXACT;
    }
}

/* Turns the sums into the changes that leaving out each bin makes. A dataset that is not measured
 * in every row has other shares of the bins than the rows have, which the root allows for. */
static void finish_coefficient(const second_pass *all, const tek_dataset_estimate *estimate,
                               tek_coefficient *c, int64_t joined)
{
    const tek_sampling *sampling = &all->analysis->table.sampling;
    const double rows = (double)estimate->rows;
    tek_number *best = c->best;
    tek_join_bins(all->pool, all->bin, joined, best->changes);
    best->error = tek_error_of_bins(best->changes, estimate->bin_rows, sampling->samples);
    best->dof = -1;
    for (int bin = 0; bin < sampling->samples; bin++) {
        const double rest = rows - (double)estimate->bin_rows[bin];
        best->changes[bin] /= -sqrt(rest * rows * sampling->weights[bin]);
        best->changes[bin] = rest > 0 ? best->changes[bin] : (double)NAN;
        best->dof += rest < rows;
    }
    if (c->regressor_count > 0) {
        c->gain = pow(c->real.error / best->error, 2);
    } else {
        c->real.error = c->cumulants[0].error = best->error;
        c->bin = 1 + (all->bin * joined - 1) / estimate->dataset->every;
        c->dof = best->dof;
        c->bins = (int64_t)best->dof + 1;
    }
}

/* The first dataset is measured in every row, and gives the weights. */
static void finish_dataset(const second_pass *all, int d, int64_t joined)
{
    tek_sampling *sampling = &all->analysis->table.sampling;
    const tek_dataset_estimate *estimate = all->datasets[d].estimate;
    memset(estimate->bin_rows, 0, (size_t)sampling->samples * sizeof *estimate->bin_rows);
    sampling->samples =
        tek_cut_bins(all->pool, estimate->dataset, all->bin, joined, estimate->bin_rows);
    for (int bin = 0; d == 0 && bin < sampling->samples; bin++) {
        sampling->weights[bin] = 1 - (double)estimate->bin_rows[bin] / (double)estimate->rows;
    }
    for (int i = 0; i < estimate->component_count; i++) {
        const int whole = all->pool->datasets[d].components[i].whole;
        for (int order = 0; order < estimate->dataset->orders; order++) {
            tek_coefficient *c = &estimate->components[i].coefficients[order];
            if (c->best->changes) {
                finish_coefficient(all, estimate, c, joined);
            }
            /* The controls lower the error, and not the leak. */
            const tek_coefficient *of_whole = &estimate->components[whole].coefficients[order];
            if (of_whole->regressor_count > 0 &&
                tek_column_of(all->datasets[d].histories, whole, order)->inexactness.leak >
                    of_whole->best->error) {
                c->best->marks |= TEK_MARK_INEXACT;
            }
        }
    }
}

static bool start_pass(second_pass *all, const tek_histories *histories, tek_reading *reading)
{
    tek_analysis *analysis = all->analysis;
    tek_sampling *sampling = &analysis->table.sampling;
    all->bin = tek_choose_bin(histories, analysis->options.bin);
    sampling->samples = tek_cut_bins(all->pool, all->pool->datasets->dataset, all->bin, 1, NULL);
    sampling->weights = tek_arena_take(sampling->arena, (size_t)sampling->samples, sizeof(double));
    for (int d = 0; d < all->pool->dataset_count; d++, analysis->dataset_count++) {
        dataset_pass *pass = &all->datasets[d];
        *pass = (dataset_pass){&histories->datasets[d], .estimate = &analysis->datasets[d]};
        if (!start_dataset(all, d)) {
            return false;
        }
        const tek_dataset *described = pass->estimate->dataset;
        if (!analysis->options.plain && tek_is_result(described) && described->orders > 2) {
            tek_control_sums_start(&pass->cells, histories, analysis, d, &all->scratch);
            tek_control_columns_want(&pass->cells.columns, reading);
        }
    }
    return !all->scratch.failed;
}

/* Raises *decay to that of what the controls leave. */
static bool collect_dataset(const dataset_pass *pass, const tek_sampling *sampling, double *decay)
{
    for (int i = 0; i < pass->estimate->component_count; i++) {
        for (int order = 0; order < pass->estimate->dataset->orders; order++) {
            collect_coefficient(pass, sampling->samples, i, order);
        }
    }
    return !pass->cells.sums || tek_apply_controls(pass->estimate, sampling, &pass->cells, decay);
}

tek_status tek_estimate_means(tek_analysis *analysis, const tek_histories *histories,
                              tek_error *error)
{
    const tek_pool *pool = histories->pool;
    second_pass all = {.analysis = analysis, .pool = pool};
    tek_reading reading = tek_reading_of_components(pool);
    tek_status status = start_pass(&all, histories, &reading)
                            ? tek_pool_read(pool, reading, take_chunks, &all, error)
                            : tek_fail(error, TEK_FAILURE, "out of memory");
    double decay = 0;
    for (int d = 0; status == TEK_OK && d < pool->dataset_count; d++) {
        if (!collect_dataset(&all.datasets[d], &analysis->table.sampling, &decay)) {
            status = tek_fail(error, TEK_FAILURE, "out of memory");
        }
    }
    tek_arena_destroy(&all.scratch);
    const int64_t joined =
        analysis->options.bin > 0 ? 1 : tek_bin_shortfall(all.bin, decay, pool->rows);
    for (int d = 0; status == TEK_OK && d < pool->dataset_count; d++) {
        finish_dataset(&all, d, joined);
    }
    return status;
}
