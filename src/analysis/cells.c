#include "analysis/cells.h"

#include <math.h>
#include <stdlib.h>

/* Cells grow to stay within these, unless the bins are shorter still. */
enum { MOST_CELLS = 10000, MOST_SUMS = 1 << 24 };

/* Counts the cells of each chain, and gives them their rows if there is room for those. */
static void cut(tek_cells *cells, const tek_pooled_dataset *pooled, int64_t cell)
{
    const int64_t *bin_rows = cells->columns.result->bins.rows;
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

static double centre_of(const tek_cells *cells, const tek_dataset_survey *survey, int column)
{
    const double known = tek_known_mean(&cells->columns, column);
    const int ells = cells->columns.ells;
    return isnan(known)
               ? tek_survey_column(survey, column / ells, 2 * (column % ells + 1))->gamma.mean
               : known;
}

bool tek_cells_start(tek_cells *cells, const tek_survey *survey, const tek_analysis *analysis,
                     int dataset)
{
    const tek_pooled_dataset *pooled = &survey->pool->datasets[dataset];
    *cells = (tek_cells){.lengths = calloc((size_t)pooled->chains, sizeof(int64_t))};
    if (!tek_control_columns_list(&cells->columns, survey->pool, analysis, dataset) ||
        !cells->lengths) {
        return false;
    }
    const int columns = cells->columns.series * cells->columns.ells;
    const int64_t most = (int64_t)fmin(MOST_CELLS, (double)MOST_SUMS / columns);
    const int64_t cell = 1 + (pooled->rows - 1) / most;
    cut(cells, pooled, cell);
    cells->rows = calloc((size_t)cells->count + 1, sizeof *cells->rows);
    cells->centres = calloc((size_t)columns, sizeof *cells->centres);
    cells->sums = calloc((size_t)columns * (size_t)cells->count + 1, sizeof *cells->sums);
    if (!cells->rows || !cells->centres || !cells->sums) {
        return false;
    }
    cut(cells, pooled, cell);
    for (int column = 0; column < columns; column++) {
        cells->centres[column] = centre_of(cells, &survey->datasets[dataset], column);
    }
    return true;
}

void tek_cells_clear(tek_cells *cells)
{
    tek_control_columns_clear(&cells->columns);
    free(cells->lengths);
    free(cells->rows);
    free(cells->centres);
    free(cells->sums);
    *cells = (tek_cells){0};
}

void tek_cells_add(tek_cells *cells, const tek_chunk *chunks)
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
