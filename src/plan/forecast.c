#include "plan/forecast.h"

#include <math.h>

#include "chain/tuning.h"
#include "input/layouts.h"
#include "run/sizes.h"
#include "store/job_context.h"

enum { TYPICAL_GAIN = 10 }; /* of the controls */

/* The share of a chain's products that falls to its busiest order block. */
static double block_share(const tek_parameters *parameters)
{
    double blocks = parameters->layout.order_blocks;
    double pairs = parameters->points / 2.0;
    return parameters->series == TEK_SPECTRAL ? ceil(pairs / blocks) / pairs
                                              : fmax(1 / blocks, 2.0 / (parameters->order + 2));
}

static void forecast_trajectory(const tek_parameters *parameters, const tek_timing *timing,
                                tek_forecast *forecast)
{
    const tek_layout *layout = &parameters->layout;
    const double blocks = layout->order_blocks;
    const double grid = layout->grid_rows * layout->grid_columns;
    const double part = (double)sizeof(tek_complex) * parameters->n * parameters->n / grid;

    /* For a product on a grid, a rank gets the parts of its row and of its column. */
    double neighbours = layout->grid_rows + layout->grid_columns - 2;
    double messages = timing->products * block_share(parameters) * neighbours;
    double bytes = messages * part;

    /* Direct blocks gather both factors, 2 (order + 1) matrices, for a product of series. */
    if (parameters->series == TEK_DIRECT) {
        double orders = parameters->order + 1;
        double gathers = 4 * timing->products / (orders * (orders + 1));
        messages += gathers * (blocks - 1);
        bytes += gathers * orders * part * (blocks - 1) / blocks;
    }

    /* Any group adds up its row, once per trajectory. */
    if (blocks * grid > 1) {
        tek_row_format format;
        tek_row_format_of(&format, parameters);
        messages += 2 * ceil(log2(blocks * grid));
        bytes += (double)(sizeof(double) * format.width);
    }
    forecast->received_bytes = bytes;
    forecast->trajectory_seconds = timing->seconds * block_share(parameters) / grid +
                                   messages * TEK_ASSUMED_LATENCY_SECONDS +
                                   bytes / TEK_ASSUMED_BYTES_PER_SECOND;
}

/* Of the group that has most left to do. */
static double rows_to_come(const tek_parameters *parameters, const tek_outlook *outlook, int groups)
{
    double most = 0;
    for (int group = 0; group < groups && group <= outlook->done_chains; group++) {
        double rows = 0;
        for (int chain = group; chain < parameters->chains; chain += groups) {
            int64_t done = chain < outlook->done_chains ? outlook->done[chain] : 0;
            rows += fmax(0, (double)(tek_rows_wanted(parameters) - done));
        }
        most = fmax(most, rows);
    }
    return most;
}

tek_forecast tek_forecast_of(const tek_parameters *parameters, const tek_outlook *outlook)
{
    tek_parameters run = *parameters;
    if (outlook->rows_needed > 0) {
        run.trajectories = (int64_t)ceil(outlook->rows_needed / run.chains);
    }
    int groups = outlook->ranks / tek_layout_ranks(&run.layout);
    tek_forecast forecast = {.layout = run.layout,
                             .chains = run.chains,
                             .trajectories = run.trajectories,
                             .bytes = tek_rank_bytes(&run, tek_most_slots(run.chains, groups))};
    const bool has_grid = run.layout.grid_rows * run.layout.grid_columns > 1;
    forecast.lost_gain = outlook->values_controls && run.controls && has_grid ? TYPICAL_GAIN : 1;
    forecast_trajectory(&run, &outlook->timing, &forecast);
    forecast.seconds = forecast.trajectory_seconds * rows_to_come(&run, outlook, groups);
    forecast.core_hours = forecast.seconds * outlook->ranks / 3600;
    return forecast;
}

static double cost(const tek_forecast *forecast, const tek_outlook *outlook)
{
    return forecast->lost_gain * forecast->core_hours /
           (outlook->rows_needed > 0 ? 1 : forecast->chains);
}

/* The model leaves out small costs of splitting a chain, so fewer ranks per chain win a close race.
 */
static bool is_better(const tek_forecast *a, const tek_forecast *b, const tek_outlook *outlook)
{
    if (a->bytes > outlook->rank_bytes || b->bytes > outlook->rank_bytes) {
        return a->bytes < b->bytes;
    }
    double handicap =
        pow((double)tek_layout_ranks(&a->layout) / tek_layout_ranks(&b->layout), 0.03);
    return cost(a, outlook) * handicap < cost(b, outlook);
}

tek_forecast tek_best_layout(const tek_parameters *parameters, const tek_outlook *outlook)
{
    tek_forecast best = tek_forecast_of(parameters, outlook);
    tek_parameters run = *parameters;
    for (run.layout = (tek_layout){0}; tek_layout_next(parameters, outlook->ranks, &run.layout);) {
        run.layout.block_size = tek_default_block_size(&run);
        if (!outlook->chains_are_set) {
            run.chains = outlook->ranks / tek_layout_ranks(&run.layout);
        }
        tek_forecast forecast = tek_forecast_of(&run, outlook);
        if (is_better(&forecast, &best, outlook)) {
            best = forecast;
        }
    }
    return best;
}
