#include "analysis/plot_data.h"

#include <math.h>
#include <stdlib.h>

enum { HISTORY_POINTS = 1000, FEWEST_LAGS = 12 };

/* Each stretch is a whole number of the survey's blocks. */
static bool cut_stretches(tek_dataset_estimate *dataset, const tek_dataset_survey *survey)
{
    const int64_t span = survey->block * (1 + (survey->block_count - 1) / HISTORY_POINTS);
    const tek_pooled_dataset *pooled = survey->pooled;
    dataset->history = calloc(HISTORY_POINTS + (size_t)pooled->chains, sizeof *dataset->history);
    for (int c = 0; dataset->history && c < pooled->chains; c++) {
        const tek_replica *replica = &pooled->replicas[c];
        for (int64_t done = 0; done < replica->length; done += span) {
            int64_t left = replica->length - done;
            dataset->history[dataset->history_count++] =
                (tek_stretch){c, replica->first + done, left < span ? left : span};
        }
    }
    return dataset->history != NULL;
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
static void autocorrelate(tek_plot_data *plot, const tek_dataset_survey *survey,
                          const double *blocks, int64_t window_rows)
{
    int64_t window = window_rows / survey->block;
    int64_t last = 2 * window > FEWEST_LAGS ? 2 * window : FEWEST_LAGS;
    int64_t step = 1 + last / TEK_PLOTTED_LAGS;
    plot->block = survey->block;
    plot->lag_step = step * survey->block;
    double variance =
        tek_autocovariance(blocks, survey->block_lengths, survey->pooled->chains, 0, 0);
    for (int64_t lag = 0; lag <= last; lag += step) {
        double rho =
            tek_autocovariance(blocks, survey->block_lengths, survey->pooled->chains, 0, lag) /
            variance;
        if (!isfinite(rho)) {
            break;
        }
        plot->rho[plot->lag_count++].value = rho;
    }
    for (int i = 0; i < plot->lag_count; i++) {
        plot->rho[i].error =
            rho_error(plot, i, (int)(window / step), (double)survey->block_count / (double)step);
    }
}

static bool prepare_component(const tek_dataset_estimate *dataset, const tek_dataset_survey *survey,
                              int i)
{
    tek_plot_data *plots = calloc((size_t)dataset->dataset->orders, sizeof *plots);
    dataset->components[i].plots = plots;
    for (int order = 0; plots && order < dataset->dataset->orders; order++) {
        tek_plot_data *plot = &plots[order];
        const tek_column *column = tek_survey_column(survey, i, order);
        const double *blocks = tek_survey_history(survey, column);
        plot->history = calloc((size_t)dataset->history_count + 1, sizeof *plot->history);
        if (!plot->history) {
            return false;
        }
        thin_history(dataset, survey->block, blocks, column->gamma.mean, plot->history);
        autocorrelate(plot, survey, blocks, column->gamma.window);
        plot->low = column->moments.lowest;
        plot->width = (column->moments.highest - plot->low) / TEK_HISTOGRAM_CELLS;
    }
    return plots != NULL;
}

bool tek_plot_data_prepare(tek_dataset_estimate *dataset, const tek_dataset_survey *survey)
{
    bool allocated = cut_stretches(dataset, survey);
    for (int i = 0; allocated && i < dataset->component_count; i++) {
        allocated = !dataset->components[i].is_whole || prepare_component(dataset, survey, i);
    }
    return allocated;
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
