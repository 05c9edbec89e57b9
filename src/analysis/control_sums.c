#include "analysis/control.h"

#include <math.h>

/* Cells grow to stay within these, unless the bins are shorter still. */
enum { MOST_CELLS = 10000, MOST_SUMS = 1 << 24 };

/* Counts the cells of each chain, and gives them their rows if there is room for those. */
static void cut(tek_control_sums *cells, const tek_pooled_dataset *pooled, int64_t cell)
{
    const int64_t *bin_rows = cells->columns.result->bin_rows;
    cells->count = 0;
    for (int chain = 0; chain < pooled->chains; chain++) {
        const int64_t first = cells->count;
        tek_binning within = {.bin = cell};
        for (int64_t done = 0; done < pooled->replicas[chain].length; done += *bin_rows++) {
            for (int64_t left = *bin_rows; left > 0; cells->count++) {
                const int64_t rows = tek_binning_take(&within, *bin_rows, left);
                left -= rows;
                if (cells->rows) {
                    cells->rows[cells->count] = rows;
                }
            }
        }
        cells->lengths[chain] = cells->count - first;
    }
}

static double centre_of(const tek_control_sums *cells, const tek_dataset_histories *histories,
                        int column)
{
    const double known = tek_known_mean(&cells->columns, column);
    const int ells = cells->columns.ells;
    return isnan(known)
               ? tek_column_of(histories, column / ells, 2 * (column % ells + 1))->gamma.mean
               : known;
}

void tek_control_sums_start(tek_control_sums *cells, const tek_histories *histories,
                            const tek_analysis *analysis, int dataset, tek_arena *arena)
{
    const tek_pooled_dataset *pooled = &histories->pool->datasets[dataset];
    *cells = (tek_control_sums){.lengths =
                                    tek_arena_take(arena, (size_t)pooled->chains, sizeof(int64_t))};
    tek_control_columns_list(&cells->columns, histories->pool, analysis, dataset, arena);
    if (arena->failed) {
        return;
    }
    const int columns = cells->columns.series * cells->columns.ells;
    const int64_t cell =
        1 + (pooled->rows - 1) / (int64_t)fmin(MOST_CELLS, (double)MOST_SUMS / columns);
    cut(cells, pooled, cell);
    cells->rows = tek_arena_take(arena, (size_t)cells->count + 1, sizeof *cells->rows);
    cells->centres = tek_arena_take(arena, (size_t)columns, sizeof *cells->centres);
    cells->sums =
        tek_arena_take(arena, (size_t)columns * (size_t)cells->count, sizeof *cells->sums);
    cut(cells, pooled, cell);
    for (int column = 0; !arena->failed && column < columns; column++) {
        cells->centres[column] = centre_of(cells, &histories->datasets[dataset], column);
    }
}

void tek_control_sums_add(tek_control_sums *cells, const tek_chunk *chunks)
{
    const int64_t count = chunks[cells->columns.dataset].count;
    int64_t cell = cells->filled, in_cell = cells->filled_rows;
    for (int column = 0; count > 0 && column < cells->columns.series * cells->columns.ells;
         column++) {
        const tek_strided values = tek_control_values(&cells->columns, chunks, column);
        const double centre = cells->centres[column];
        cell = cells->filled;
        in_cell = cells->filled_rows;
        for (int64_t row = 0; row < count;) {
            const int64_t lacking = cells->rows[cell] - in_cell;
            const int64_t end = row + lacking < count ? row + lacking : count;
            double sum = 0;
            for (in_cell += end - row; row < end; row++) {
                sum += values.first[row * values.stride] - centre;
            }
            cells->sums[column * cells->count + cell] += sum;
            if (in_cell == cells->rows[cell]) {
                cell++;
                in_cell = 0;
            }
        }
    }
    cells->filled = cell;
    cells->filled_rows = in_cell;
}
