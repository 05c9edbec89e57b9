/* The columns of control_columns.h, summed over cells of a few rows each, so that the regression
 * takes no more time or memory for a long run. A cell is one row unless the run is long, and lies
 * within one shared bin. */
#ifndef TEK_ANALYSIS_CELLS_H
#define TEK_ANALYSIS_CELLS_H

#include "analysis/control_columns.h"
#include "analysis/survey.h"

typedef struct {
    tek_control_columns columns;
    int64_t count;
    int64_t *lengths; /* [chain]: its cells */
    int64_t *rows;    /* [cell] */
    double *centres;  /* [column]: its known mean, or else its measured one */
    double *sums;     /* [column][cell]: of the deviations from the centre */

    int64_t filled, filled_rows; /* the complete cells, and the rows of the next */
} tek_cells;

/* For result number `dataset`. False when memory runs
 * out. Clear them in either case. */
bool tek_cells_start(tek_cells *cells, const tek_survey *survey, const tek_analysis *analysis,
                     int dataset);
void tek_cells_clear(tek_cells *cells);

/* Takes the next chunks of a reading of the pool. */
void tek_cells_add(tek_cells *cells, const tek_chunk *chunks);

#endif
