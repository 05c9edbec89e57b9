#include "analysis/means.h"

#include <math.h>
#include <stdlib.h>

enum { HISTORY_POINTS = 1000, FEWEST_LAGS = 12 };

/* Each stretch is a whole number of the histories's blocks. */
static void cut_stretches(tek_dataset_estimate *dataset, const tek_dataset_histories *histories,
                          tek_arena *arena)
{
    const int64_t span = histories->block * (1 + (histories->block_count - 1) / HISTORY_POINTS);
    const tek_pooled_dataset *pooled = histories->pooled;
    dataset->history =
        tek_arena_take(arena, HISTORY_POINTS + (size_t)pooled->chains, sizeof *dataset->history);
    for (int c = 0; dataset->history && c < pooled->chains; c++) {
        const tek_replica *replica = &pooled->replicas[c];
        for (int64_t done = 0; done < replica->length; done += span) {
            int64_t left = replica->length - done;
            dataset->history[dataset->history_count++] =
                (tek_stretch){c, replica->first + done, left < span ? left : span};
        }
    }
}

static void thin_history(const tek_dataset_estimate *dataset, int64_t block, const double *blocks,
                         double mean, double *history)
{
    for (int point = 0; point < dataset->history_count; point++) {
        int64_t rows = dataset->history[point].rows;
        double sum = 0;
        for (int64_t row = 0; row < rows; row += block) {
            sum += *blocks++;
        }
        history[point] = mean + sum * (double)block / (double)rows;
    }
}

/* Bartlett's formula, as in M. Luescher, hep-lat/0409106, with rho taken as 0 beyond the window. */
static double rho_error(const tek_plot_data *plot, int lag, int window, double independent)
{
    double sum = 0;
    for (int k = 1; k <= lag + window; k++) {
        const int at[] = {k + lag, abs(k - lag), k, lag};
        double rho[4];
        for (int i = 0; i < 4; i++) {
            rho[i] = at[i] <= window && at[i] < plot->lag_count ? plot->rho[at[i]].value : 0;
        }
        sum += pow(rho[0] + rho[1] - 2 * rho[2] * rho[3], 2);
    }
    return sqrt(sum / independent);
}

/* Shows twice the window. */
static void autocorrelate(tek_plot_data *plot, const tek_dataset_histories *histories,
                          const double *blocks, int64_t window_rows)
{
    int64_t window = window_rows / histories->block;
    int64_t last = 2 * window > FEWEST_LAGS ? 2 * window : FEWEST_LAGS;
    int64_t step = 1 + last / TEK_PLOTTED_LAGS;
    plot->block = histories->block;
    plot->lag_step = step * histories->block;
    double variance =
        tek_autocovariance(blocks, histories->block_lengths, histories->pooled->chains, 0, 0);
    for (int64_t lag = 0; lag <= last; lag += step) {
        double rho = tek_autocovariance(blocks, histories->block_lengths, histories->pooled->chains,
                                        0, lag) /
                     variance;
        if (!isfinite(rho)) {
            break;
        }
        plot->rho[plot->lag_count++].value = rho;
    }
    for (int i = 0; i < plot->lag_count; i++) {
        plot->rho[i].error =
            rho_error(plot, i, (int)(window / step), (double)histories->block_count / (double)step);
    }
}

static void prepare_component(const tek_dataset_estimate *dataset,
                              const tek_dataset_histories *histories, int i, tek_arena *arena)
{
    tek_plot_data *plots = tek_arena_take(arena, (size_t)dataset->dataset->orders, sizeof *plots);
    dataset->components[i].plots = plots;
    for (int order = 0; plots && order < dataset->dataset->orders; order++) {
        tek_plot_data *plot = &plots[order];
        const tek_column *column = tek_column_of(histories, i, order);
        const double *blocks = tek_history_of(histories, column);
        plot->history =
            tek_arena_take(arena, (size_t)dataset->history_count + 1, sizeof *plot->history);
        if (!plot->history) {
            return;
        }
        thin_history(dataset, histories->block, blocks, column->gamma.mean, plot->history);
        autocorrelate(plot, histories, blocks, column->gamma.window);
        plot->low = column->moments.lowest;
        plot->width = (column->moments.highest - plot->low) / TEK_HISTOGRAM_CELLS;
    }
}

void tek_plot_data_prepare(tek_dataset_estimate *dataset, const tek_dataset_histories *histories,
                           tek_arena *arena)
{
    cut_stretches(dataset, histories, arena);
    for (int i = 0; !arena->failed && i < dataset->component_count; i++) {
        if (tek_is_whole(dataset->components[i].result)) {
            prepare_component(dataset, histories, i, arena);
        }
    }
}

void tek_plot_data_count(const tek_dataset_estimate *dataset, const tek_pooled_dataset *pooled,
                         const tek_chunk *chunk)
{
    for (int i = 0; i < dataset->component_count; i++) {
        tek_plot_data *plot = dataset->components[i].plots;
        for (int order = 0; plot && order < dataset->dataset->orders; order++, plot++) {
            const double *values = tek_chunk_column(chunk, tek_pooled_column(pooled, i, order));
            for (int64_t row = 0; row < chunk->count; row++) {
                double cell = plot->width > 0 ? (values[row] - plot->low) / plot->width : 0;
                plot->histogram[(int)fmax(0, fmin(cell, TEK_HISTOGRAM_CELLS - 1))]++;
            }
        }
    }
}
