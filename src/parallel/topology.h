/* Ranks -> groups x order blocks x process grid. A group is the ranks that share a chain. */
#ifndef TEK_PARALLEL_TOPOLOGY_H
#define TEK_PARALLEL_TOPOLOGY_H

#include <mpi.h>
#include <teknspt/status.h>

#include "base/parameters.h"

typedef struct {
    tek_layout layout;
    int groups, group;         /* group g runs chains g, g + groups, ... */
    int group_rank;            /* 0 on the rank that speaks for the group */
    int block;                 /* this rank's block of the series */
    int grid_row, grid_column; /* this rank's place in its block's grid */
    MPI_Comm group_ranks;      /* the whole group */
    MPI_Comm block_ranks;      /* the same place in the grid of each block, by block */
    MPI_Comm grid_ranks;       /* this block's grid, row by row */
} tek_topology;

/* The ranks that one chain takes. */
int tek_layout_ranks(const tek_layout *layout);

/* Splits `world`, whose size must be a multiple of tek_layout_ranks(). Collective. */
void tek_topology_create(tek_topology *topology, const tek_layout *layout, MPI_Comm world);
void tek_topology_destroy(tek_topology *topology);

/* One rank on its own. Neither this nor anything built on it calls MPI. */
tek_topology tek_topology_serial(void);

/* Sums over the ranks, which all get the result. MPI_COMM_NULL stands for a single rank. */
void tek_sum_over(MPI_Comm ranks, tek_complex *values, int count);

/* Gives every rank the status and message of the lowest rank that failed. Collective. */
tek_status tek_agree(MPI_Comm ranks, tek_status status, tek_error *error);

/* Whether MPI has been started and not yet ended. */
bool tek_mpi_is_running(void);

#endif
