#include "parallel/topology.h"

#include <limits.h>
#include <stddef.h>

int tek_layout_ranks(const tek_layout *layout)
{
    return layout->order_blocks * layout->grid_rows * layout->grid_columns;
}

tek_topology tek_topology_serial(void)
{
    return (tek_topology){.layout = {1, 1, 1, 1},
                          .groups = 1,
                          .group_ranks = MPI_COMM_NULL,
                          .block_ranks = MPI_COMM_NULL,
                          .grid_ranks = MPI_COMM_NULL};
}

/* A grid talks most, so its ranks are neighbours, which launchers keep on one node. */
void tek_topology_create(tek_topology *topology, const tek_layout *layout, MPI_Comm world)
{
    int rank = 0;
    int size = 1;
    MPI_Comm_rank(world, &rank);
    MPI_Comm_size(world, &size);
    int group_size = tek_layout_ranks(layout);
    int grid_size = layout->grid_rows * layout->grid_columns;
    int place = rank % grid_size;

    *topology = (tek_topology){.layout = *layout,
                               .groups = size / group_size,
                               .group = rank / group_size,
                               .group_rank = rank % group_size,
                               .block = rank % group_size / grid_size,
                               .grid_row = place / layout->grid_columns,
                               .grid_column = place % layout->grid_columns};
    MPI_Comm_split(world, topology->group, rank, &topology->group_ranks);
    MPI_Comm_split(topology->group_ranks, place, rank, &topology->block_ranks);
    MPI_Comm_split(topology->group_ranks, topology->block, rank, &topology->grid_ranks);
}

void tek_topology_destroy(tek_topology *topology)
{
    if (topology->group_ranks != MPI_COMM_NULL) {
        MPI_Comm_free(&topology->grid_ranks);
        MPI_Comm_free(&topology->block_ranks);
        MPI_Comm_free(&topology->group_ranks);
    }
}

/* MPI_Allreduce need not give every rank the same bits, and ranks decide on these sums. */
void tek_sum_over(MPI_Comm ranks, tek_complex *values, int count)
{
    if (ranks == MPI_COMM_NULL) {
        return;
    }
    int rank = 0;
    MPI_Comm_rank(ranks, &rank);
    MPI_Reduce(rank == 0 ? MPI_IN_PLACE : values, rank == 0 ? values : NULL, 2 * count, MPI_DOUBLE,
               MPI_SUM, 0, ranks);
    MPI_Bcast(values, 2 * count, MPI_DOUBLE, 0, ranks);
}

tek_status tek_agree(MPI_Comm ranks, tek_status status, tek_error *error)
{
    if (ranks == MPI_COMM_NULL) {
        return status;
    }
    int first = INT_MAX;
    if (status != TEK_OK) {
        MPI_Comm_rank(ranks, &first);
    }
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, ranks);
    if (first == INT_MAX) {
        return TEK_OK;
    }
    int code = (int)status;
    MPI_Bcast(&code, 1, MPI_INT, first, ranks);
    MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, first, ranks);
    return (tek_status)code;
}

bool tek_mpi_is_running(void)
{
    int has_begun = 0;
    int has_ended = 0;
    MPI_Initialized(&has_begun);
    MPI_Finalized(&has_ended);
    return has_begun && !has_ended;
}
