#include "analysis/histories.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "chain/tuning.h"

enum { FEWEST_BLOCKS = 1000 };

typedef struct {
    tek_histories *histories;
    int64_t first_block[TEK_MAX_DATASETS]; /* of the current chain */
    int file;                              /* whose rows the guard has seen, or -1 */
    tek_guard *guard;
    int64_t guarded_rows[TEK_MAX_DATASETS];
    bool out_of_memory;
} first_pass;

/* Pooled files may differ in ring, radius and points, so each has its own guard. Their estimates
 * are joined as root mean squares over the rows. */
static void join_inexactness(const first_pass *pass, int d)
{
    const tek_pool *pool = pass->histories->pool;
    tek_dataset_histories *histories = &pass->histories->datasets[d];
    const tek_pooled_dataset *pooled = histories->pooled;
    const tek_dataset *dataset =
        tek_dataset_named(&pool->formats[pass->file], pooled->dataset->name);
    histories->spectral_rows += pass->guarded_rows[d];
    double share = (double)pass->guarded_rows[d] / (double)histories->spectral_rows;
    double old_weight = sqrt(1 - share), new_weight = sqrt(share);
    for (int i = 0; i < pooled->component_count; i++) {
        tek_inexactness added[TEK_MAX_ORDER + 1];
        tek_guard_errors(pass->guard, dataset, pooled->numbers[i * pool->file_count + pass->file],
                         added);
        for (int order = 0; order < dataset->orders; order++) {
            tek_inexactness *joined = &tek_column_of(histories, i, order)->inexactness;
            joined->leak = hypot(old_weight * joined->leak, new_weight * added[order].leak);
            joined->round_off =
                hypot(old_weight * joined->round_off, new_weight * added[order].round_off);
            joined->spread = hypot(old_weight * joined->spread, new_weight * added[order].spread);
        }
    }
}

static void close_guard(first_pass *pass)
{
    for (int d = 0; d < pass->histories->pool->dataset_count; d++) {
        if (pass->guarded_rows[d] > 0) {
            join_inexactness(pass, d);
            pass->guarded_rows[d] = 0;
        }
    }
    tek_guard_destroy(pass->guard);
    pass->guard = NULL;
}

static void feed_guard(first_pass *pass, int d, const tek_chunk *chunk)
{
    const tek_pool *pool = pass->histories->pool;
    const tek_replica *replica = &pool->datasets[d].replicas[chunk->chain];
    if (replica->file != pass->file) {
        close_guard(pass);
        pass->file = replica->file;
        if (pool->parameters[pass->file].series == TEK_SPECTRAL) {
            pass->guard = tek_guard_create(&pool->parameters[pass->file]);
            pass->out_of_memory = pass->out_of_memory || !pass->guard;
        }
    }
    for (int64_t i = 0; pass->guard && i < chunk->count; i++) {
        const int64_t row = (replica->first + chunk->offset + i + 1) * replica->every - 1;
        tek_guard_add_measurement(pass->guard, chunk->dataset, row,
                                  chunk->stored + (size_t)i * chunk->dataset->width);
        pass->guarded_rows[d]++;
    }
}

static void add_to_histories(tek_dataset_histories *histories, const tek_chunk *chunk,
                             int64_t first_block)
{
    for (int column = 0; column < tek_pooled_columns(histories->pooled); column++) {
        const double *values = tek_chunk_column(chunk, column);
        tek_moments *moments = &histories->columns[column].moments;
        tek_moments_add(moments, values, chunk->count);
        double *block = histories->blocks + column * histories->block_count + first_block +
                        chunk->offset / histories->block;
        const double shift = moments->shift;
        int64_t end = histories->block - chunk->offset % histories->block;
        for (int64_t row = 0; row < chunk->count; end += histories->block) {
            double sum = *block;
            for (; row < end && row < chunk->count; row++) {
                sum += values[row] - shift;
            }
            *block++ = sum;
        }
    }
}

static void take_chunks(const tek_chunk *chunks, void *context)
{
    first_pass *pass = context;
    for (int d = 0; d < pass->histories->pool->dataset_count; d++) {
        const tek_chunk *chunk = &chunks[d];
        tek_dataset_histories *histories = &pass->histories->datasets[d];
        if (chunk->count == 0) {
            continue;
        }
        if (chunk->dataset->observable->role == TEK_RESULT) {
            feed_guard(pass, d, chunk);
        }
        add_to_histories(histories, chunk, pass->first_block[d]);
        if (chunk->offset + chunk->count == chunk->length) {
            pass->first_block[d] += histories->block_lengths[chunk->chain];
        }
    }
}

static void centre_history(const tek_dataset_histories *histories, const tek_moments *moments,
                           double *history)
{
    double mean = moments->sums[1] / moments->sums[0];
    for (int c = 0; c < histories->pooled->chains; c++) {
        for (int64_t left = histories->pooled->replicas[c].length; left > 0;
             left -= histories->block) {
            double rows = (double)(left < histories->block ? left : histories->block);
            *history = (*history - rows * mean) / (double)histories->block;
            history++;
        }
    }
}

/* Blocking leaves the error of the mean as it is, and tau_int follows from that error and the
 * variance of single rows. */
static tek_gamma_result in_rows(const tek_dataset_histories *histories, const tek_moments *moments,
                                tek_gamma_result gamma)
{
    double cumulants[TEK_CUMULANTS], rows = moments->sums[0];
    tek_moments_cumulants(moments, cumulants);
    gamma.mean = cumulants[0];
    if (histories->block > 1 && cumulants[1] > 0) {
        gamma.error *= (double)(histories->block * histories->block_count) / rows;
        gamma.variance = cumulants[1];
        double stretch = 0.5 * rows * pow(gamma.error, 2) / gamma.variance / gamma.tau_int.value;
        gamma.tau_int.value *= stretch;
        gamma.tau_int.error *= stretch;
        gamma.decay *= stretch;
        gamma.window *= histories->block;
    }
    return gamma;
}

/* Room for a copy of a history. */
typedef struct {
    double *values;
    int64_t *lengths;
} scratch_history;

static tek_drift_test test_drift(const tek_dataset_histories *histories, const tek_column *column,
                                 tek_drift_limits limits, scratch_history scratch)
{
    tek_drift_test test =
        tek_test_drift(tek_history_of(histories, column), histories->block_lengths,
                       histories->pooled->chains, limits, scratch.values, scratch.lengths);
    test.span *= histories->block;
    return test;
}

static void examine_column(const tek_dataset_histories *histories, int index,
                           int64_t unsettled_rows, scratch_history scratch)
{
    const tek_pooled_dataset *pooled = histories->pooled;
    tek_column *column = &histories->columns[index];
    double *history = tek_history_of(histories, column);
    centre_history(histories, &column->moments, history);
    tek_gamma_result gamma = tek_gamma_method(history, histories->block_lengths, pooled->chains);
    column->gamma = in_rows(histories, &column->moments, gamma);
    column->q_value = column->drift.probability = column->start.probability = NAN;

    const int parts = tek_pooled_parts(pooled), orders = pooled->dataset->orders;
    const int component = index / parts / orders, order = index / parts % orders;
    if (index % parts == 1 || pooled->dataset->observable->role != TEK_RESULT) {
        return;
    }
    if (pooled->chains > 1) {
        memcpy(scratch.values, history, (size_t)histories->block_count * sizeof *history);
        column->q_value =
            tek_chain_agreement(scratch.values, histories->block_lengths, pooled->chains, &gamma);
    }
    if (pooled->components[component].whole != component) {
        return;
    }
    /* The leading order is nearly normal, so there a single far row means something. */
    column->drift =
        test_drift(histories, column, (tek_drift_limits){order <= 2 ? 4 : 0, INT64_MAX}, scratch);
    if (unsettled_rows > 0) {
        /* So it does at any order, where the chain is not expected to have settled. */
        const int64_t blocks =
            1 + (unsettled_rows - 1) / (histories->block * pooled->dataset->every);
        column->start = test_drift(histories, column, (tek_drift_limits){1e6, blocks}, scratch);
    }
}

/* Whether one part of a coefficient is no larger than the arithmetic's error, while that is tiny
 * beside the orders around it. */
static bool is_only_round_off(const tek_dataset_histories *histories, int component, int order,
                              int part)
{
    const tek_column *first = tek_column_of(histories, component, 0);
    const int parts = tek_pooled_parts(histories->pooled),
              orders = histories->pooled->dataset->orders;
    double scale = 0;
    for (int i = 0; i < parts * (order + 3 < orders ? order + 3 : orders); i++) {
        scale = fmax(scale, tek_moments_rms(&first[i].moments));
    }
    const tek_column *real = first + parts * order;
    const double error = 3 * (real->inexactness.leak + real->inexactness.round_off);
    return tek_moments_rms(&real[part].moments) <= fmin(error, 1e-6 * scale) + 1e-12 * scale;
}

/* Where the observable cannot say how many leading orders vanish, the rows do. */
static void find_trivial_orders(const tek_dataset_histories *histories, int i)
{
    const tek_component *component = &histories->pooled->components[i];
    for (int part = 0; part < tek_pooled_parts(histories->pooled); part++) {
        const int known = part == 0 ? component->fixed_orders : component->fixed_imaginary_orders;
        for (int order = 0; order < histories->pooled->dataset->orders; order++) {
            if (order >= known && !(order > 0 && component->fixed_orders_unknown &&
                                    is_only_round_off(histories, i, order, part))) {
                break;
            }
            tek_column_of(histories, i, order)[part].trivial = true;
        }
    }
}

static bool examine_dataset(const tek_dataset_histories *histories, int64_t unsettled_rows)
{
    scratch_history scratch = {malloc((size_t)histories->block_count * sizeof(double)),
                               malloc((size_t)histories->pooled->chains * sizeof(int64_t))};
    const bool allocated = scratch.values && scratch.lengths;
    for (int i = 0; allocated && i < tek_pooled_columns(histories->pooled); i++) {
        examine_column(histories, i, unsettled_rows, scratch);
    }
    for (int i = 0; i < histories->pooled->component_count; i++) {
        find_trivial_orders(histories, i);
    }
    free(scratch.values);
    free(scratch.lengths);
    return allocated;
}

static void find_unsettled_rows(tek_histories *histories)
{
    const tek_pool *pool = histories->pool;
    for (int c = 0; c < pool->chains; c++) {
        int64_t advised = tek_default_thermalization(&pool->parameters[pool->replicas[c].file]);
        int64_t unsettled = (advised + 1) / 2 - pool->replicas[c].first;
        if (unsettled > histories->unsettled_rows) {
            histories->unsettled_rows = unsettled;
            histories->unsettled_chain = c;
        }
    }
}

static bool allocate_dataset(tek_dataset_histories *histories, int64_t most_blocks)
{
    const tek_pooled_dataset *pooled = histories->pooled;
    const size_t columns = (size_t)tek_pooled_columns(pooled);
    histories->block = 1 + (pooled->rows - 1) / most_blocks;
    histories->block_lengths = calloc((size_t)pooled->chains, sizeof *histories->block_lengths);
    for (int c = 0; histories->block_lengths && c < pooled->chains; c++) {
        histories->block_lengths[c] = 1 + (pooled->replicas[c].length - 1) / histories->block;
        histories->block_count += histories->block_lengths[c];
    }
    histories->columns = calloc(columns + 1, sizeof *histories->columns);
    histories->blocks = calloc(columns * (size_t)histories->block_count + 1, sizeof(double));
    return histories->block_lengths && histories->columns && histories->blocks;
}

static bool allocate(tek_histories *histories, size_t history_bytes)
{
    const tek_pool *pool = histories->pool;
    size_t columns = 0;
    for (int d = 0; d < pool->dataset_count; d++) {
        columns += (size_t)tek_pooled_columns(&pool->datasets[d]);
    }
    const int64_t most_blocks = columns ? (int64_t)(history_bytes / sizeof(double) / columns) : 0;
    bool allocated = true;
    for (int d = 0; allocated && d < pool->dataset_count; d++) {
        histories->datasets[d].pooled = &pool->datasets[d];
        allocated = allocate_dataset(&histories->datasets[d],
                                     most_blocks > FEWEST_BLOCKS ? most_blocks : FEWEST_BLOCKS);
    }
    return allocated;
}

tek_status tek_histories_read(tek_histories *histories, const tek_pool *pool, size_t history_bytes,
                              tek_error *error)
{
    *histories = (tek_histories){.pool = pool};
    if (!allocate(histories, history_bytes)) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    find_unsettled_rows(histories);
    first_pass pass = {.histories = histories, .file = -1};
    tek_status status =
        tek_pool_read(pool, tek_reading_of_components(pool), take_chunks, &pass, error);
    close_guard(&pass);
    for (int d = 0; status == TEK_OK && d < pool->dataset_count; d++) {
        if (pass.out_of_memory ||
            !examine_dataset(&histories->datasets[d], histories->unsettled_rows)) {
            status = tek_fail(error, TEK_FAILURE, "out of memory");
        }
    }
    return status;
}

void tek_histories_forget_blocks(tek_histories *histories)
{
    for (int d = 0; d < histories->pool->dataset_count; d++) {
        if (histories->pool->datasets[d].dataset->orders > 1) {
            free(histories->datasets[d].blocks);
            histories->datasets[d].blocks = NULL;
        }
    }
}

void tek_histories_clear(tek_histories *histories)
{
    for (int d = 0; d < TEK_MAX_DATASETS; d++) {
        free(histories->datasets[d].columns);
        free(histories->datasets[d].block_lengths);
        free(histories->datasets[d].blocks);
    }
    *histories = (tek_histories){0};
}
