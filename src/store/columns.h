/* Regrouping a block-cyclic matrix into whole columns, which are contiguous in a checkpoint. The
 * ranks in a column of the grid share out its matrix columns, so each still holds only its part. */
#ifndef TEK_STORE_COLUMNS_H
#define TEK_STORE_COLUMNS_H

#include "linalg/shape.h"

typedef struct {
    int first, count;     /* this rank's share, as local indices of the shape's columns */
    tek_complex *entries; /* [column][N] */

    tek_shape shape;
    MPI_Comm ranks;
    tek_shape *shapes;                              /* [rank] */
    int *own_counts, *own_starts, *counts, *starts; /* [rank]: in the matrix and in `pieces` */
    tek_complex *pieces;                            /* [rank][column][that rank's stride] */
} tek_columns;

/* All are collective over the grid. Destroy the columns after a failure too. */
tek_status tek_columns_create(tek_columns *columns, const tek_shape *shape,
                              const tek_topology *topology, tek_error *error);
void tek_columns_destroy(tek_columns *columns);

void tek_columns_gather(tek_columns *columns, const tek_complex *matrix);
void tek_columns_scatter(tek_columns *columns, tek_complex *matrix);

#endif
