/* The rows of one ensemble as a stream of real columns, in memory that does not grow with them. */
#ifndef TEK_ANALYSIS_POOL_H
#define TEK_ANALYSIS_POOL_H

#include <teknspt/status.h>

#include "base/arena.h"
#include "observables/observable.h"

/* How a pool's `ignored` begins. */
#define TEK_IGNORED "Unknown to this teknspt, and ignored:"

/* What is used of one chain. */
typedef struct {
    int file, index;       /* its file, and its number there */
    int64_t first, length; /* in measurements */
    int64_t every;         /* rows per measurement */
} tek_replica;

/* A dataset that all the files have, with the components that they all have. Where it is measured
 * only every n-th row, its measurements take the place of rows, here and in the whole analysis. */
typedef struct {
    const tek_dataset *dataset; /* as the first file has it */
    int component_count;
    tek_component *components; /* their `whole` counts in this array */
    int *numbers;              /* [component][file]: its number in that file's dataset */
    int chains;
    tek_replica *replicas; /* [chains]: those with a measurement, in the order of the files */
    int64_t rows;
} tek_pooled_dataset;

/* The rows are fixed on opening, so every reading sees the same ones while a run goes on. */
typedef struct {
    tek_arena arena;
    int file_count;
    const char *const *paths;   /* the caller's */
    const double *in_memory;    /* the production rows of a pilot, in place of a file; or NULL */
    tek_parameters *parameters; /* [file] */
    tek_row_format *formats;    /* [file] */
    int chains;
    tek_replica *replicas; /* [chains], in the order of the files */
    int unused_chains;
    bool finished; /* every chain has all its rows */
    int64_t rows;
    int dataset_count;
    tek_pooled_dataset datasets[TEK_MAX_DATASETS]; /* in the order of a row */
    tek_error guard_failure; /* why the spectral guard ended one of the runs, or empty */
    tek_error ignored;       /* what the files hold that this teknspt does not know, or empty */
} tek_pool;

/* Takes the rows after the thermalization and `skip` more, of the chains that then have at least
 * `fewest` >= 1. Refuses files that cannot be pooled, and a pool without rows. */
tek_status tek_pool_open(tek_pool *pool, const char *const *paths, int path_count, int64_t skip,
                         int64_t fewest, tek_error *error);

/* The same for the production rows of one chain, which stay in the caller's memory. */
tek_status tek_pool_of_rows(tek_pool *pool, const tek_parameters *parameters, const double *rows,
                            tek_error *error);
void tek_pool_close(tek_pool *pool);

/* For two pools whose files correspond: leaves each with the rows that both have. */
tek_status tek_pools_keep_common_rows(tek_pool *a, tek_pool *b, tek_error *error);

/* The number in pool->datasets of the observable's first dataset, or -1. */
int tek_pool_find(const tek_pool *pool, const tek_observable *observable);

static inline int tek_pooled_parts(const tek_pooled_dataset *pooled)
{
    return pooled->dataset->observable->is_complex ? 2 : 1;
}

/* A dataset's columns are [component][order][part], with the components' signs. The real part is
 * followed by the imaginary one if the dataset is complex. */
static inline int tek_pooled_column(const tek_pooled_dataset *pooled, int component, int order)
{
    return (component * pooled->dataset->orders + order) * tek_pooled_parts(pooled);
}

static inline int tek_pooled_columns(const tek_pooled_dataset *pooled)
{
    return tek_pooled_column(pooled, pooled->component_count, 0);
}

/* Successive measurements of one dataset in one chain. */
typedef struct {
    int chain;                  /* among the replicas of the pooled dataset */
    int64_t offset, count;      /* the first of them among those used, and how many; maybe none */
    int64_t length;             /* of the replica */
    const tek_dataset *dataset; /* as this chain's file has it */
    const double *stored;       /* [count][dataset->width] */
    const double *columns;      /* [column][count] */
} tek_chunk;

static inline const double *tek_chunk_column(const tek_chunk *chunk, int column)
{
    return chunk->columns + column * chunk->count;
}

/* chunks[d] is what pool->datasets[d] has in the same few rows. */
typedef void tek_visitor(const tek_chunk *chunks, void *context);

/* What to read: bit d stands for pool->datasets[d]. The chunks of the others are empty. */
typedef struct {
    uint64_t columns; /* these get `columns` and `stored` */
    uint64_t stored;  /* these get only `stored` */
} tek_reading;

/* The datasets with components, as columns. */
tek_reading tek_reading_of_components(const tek_pool *pool);

/* Passes all rows to `visit`, chain after chain. A row that is not finite is TEK_BAD_INPUT. */
tek_status tek_pool_read(const tek_pool *pool, tek_reading reading, tek_visitor *visit,
                         void *context, tek_error *error);

#endif
