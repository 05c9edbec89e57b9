/* The memory and the disk that a run takes, in bytes. Nothing here calls MPI. */
#ifndef TEK_RUN_SIZES_H
#define TEK_RUN_SIZES_H

#include <teknspt/status.h>

#include "base/parameters.h"

/* The peak memory of the rank that needs most, in a group that runs `chains` chains: the engine,
 * the buffers for rows and checkpoints, and the program with its libraries. */
double tek_rank_bytes(const tek_parameters *parameters, int chains);

/* The memory of this node, or the limit of this process's control group if that is lower. */
double tek_node_bytes(void);

/* The same from the files under `root`, which is "" but in tests. */
double tek_node_bytes_under(const char *root);

/* The most that tek_rank_bytes() may be under this process's own limits, those of `ulimit -v` and
 * `ulimit -d`. INFINITY without any. */
double tek_process_bytes(void);

/* Refuses, with the sizes, a run that needs `on_rank` bytes in this process and `on_node` bytes in
 * all the `ranks` of this node together. Linux would grant the memory, and then kill the job. */
tek_status tek_check_memory(double on_rank, double on_node, int ranks, tek_error *error);

typedef struct {
    double results;    /* when finished */
    double checkpoint; /* one of the two that are kept */
    double links;      /* all that are saved */
    double peak;       /* of all files together, while one is being replaced */
} tek_disk_use;
tek_disk_use tek_disk_use_of(const tek_parameters *parameters);

#endif
