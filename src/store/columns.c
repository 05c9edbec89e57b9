#include "store/columns.h"

#include <stdlib.h>

#include "store/job_context.h"

static int first_column(const tek_shape *shape, int rank)
{
    return shape->columns.count * rank / shape->rows.ranks;
}

static size_t plan_messages(tek_columns *columns)
{
    const tek_shape *shape = &columns->shape;
    int ranks = shape->rows.ranks;
    columns->own_starts = columns->own_counts + ranks;
    columns->counts = columns->own_starts + ranks;
    columns->starts = columns->counts + ranks;
    int total = 0;
    for (int rank = 0; rank < ranks; rank++) {
        int first = first_column(shape, rank);
        columns->own_starts[rank] = first * shape->stride;
        columns->own_counts[rank] = (first_column(shape, rank + 1) - first) * shape->stride;
        columns->starts[rank] = total;
        columns->counts[rank] = columns->count * columns->shapes[rank].stride;
        total += columns->counts[rank];
    }
    return (size_t)total;
}

tek_status tek_columns_create(tek_columns *columns, const tek_shape *shape,
                              const tek_topology *topology, tek_error *error)
{
    size_t ranks = (size_t)shape->rows.ranks;
    int first = first_column(shape, shape->rows.rank);
    int count = first_column(shape, shape->rows.rank + 1) - first;
    *columns = (tek_columns){.first = first,
                             .count = count,
                             .entries = calloc((size_t)(count * shape->n) + 1, sizeof(tek_complex)),
                             .shape = *shape,
                             .shapes = calloc(ranks, sizeof(tek_shape)),
                             .own_counts = calloc(4 * ranks, sizeof(int))};
    MPI_Comm_split(topology->grid_ranks, topology->grid_column, topology->grid_row,
                   &columns->ranks);
    tek_status status = tek_agree_on_memory(
        columns->ranks, columns->entries && columns->shapes && columns->own_counts, error);
    if (status != TEK_OK) {
        return status;
    }
    MPI_Allgather(shape, sizeof *shape, MPI_BYTE, columns->shapes, sizeof *shape, MPI_BYTE,
                  columns->ranks);
    columns->pieces = calloc(plan_messages(columns) + 1, sizeof(tek_complex));
    return tek_agree_on_memory(columns->ranks, columns->pieces != NULL, error);
}

void tek_columns_destroy(tek_columns *columns)
{
    MPI_Comm_free(&columns->ranks);
    free(columns->pieces);
    free(columns->own_counts);
    free(columns->shapes);
    free(columns->entries);
}

/* The padding of the pieces is zero, and stays so. */
static void regroup(tek_columns *columns, bool into_columns)
{
    for (int rank = 0; rank < columns->shape.rows.ranks; rank++) {
        const tek_shape *theirs = &columns->shapes[rank];
        for (int j = 0; j < columns->count; j++) {
            tek_complex *piece = columns->pieces + columns->starts[rank] + j * theirs->stride;
            tek_complex *column = columns->entries + j * theirs->n;
            for (int i = 0; i < theirs->rows.count; i++) {
                int row = tek_global_index(&theirs->rows, i);
                if (into_columns) {
                    column[row] = piece[i];
                } else {
                    piece[i] = column[row];
                }
            }
        }
    }
}

void tek_columns_gather(tek_columns *columns, const tek_complex *matrix)
{
    MPI_Alltoallv(matrix, columns->own_counts, columns->own_starts, MPI_C_DOUBLE_COMPLEX,
                  columns->pieces, columns->counts, columns->starts, MPI_C_DOUBLE_COMPLEX,
                  columns->ranks);
    regroup(columns, true);
}

void tek_columns_scatter(tek_columns *columns, tek_complex *matrix)
{
    regroup(columns, false);
    MPI_Alltoallv(columns->pieces, columns->counts, columns->starts, MPI_C_DOUBLE_COMPLEX, matrix,
                  columns->own_counts, columns->own_starts, MPI_C_DOUBLE_COMPLEX, columns->ranks);
}
