#include "analysis/pool.h"

#include <inttypes.h>
#include <string.h>

#include "base/error.h"
#include "input/keys.h"
#include "store/results.h"

enum { LONGEST_IGNORED = 400 };

static tek_status check_poolable(const tek_pool *pool, int file, tek_error *error)
{
    const tek_parameters *first = &pool->parameters[0], *added = &pool->parameters[file];
    int key = tek_keys_forbid_pooling(first, added);
    if (key >= 0) {
        tek_value a, b;
        tek_key_format(key, first, &a);
        tek_key_format(key, added, &b);
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s and %s cannot be pooled: they differ in %s (%.200s and %.200s)",
                        pool->paths[0], pool->paths[file], tek_key_name(key), a.text, b.text);
    }
    for (int other = 0; other < file; other++) {
        if (pool->parameters[other].seed == added->seed) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s and %s hold copies of the same chain, since both have seed = "
                            "%" PRIu64 "; files that are pooled must differ in seed",
                            pool->paths[other], pool->paths[file], added->seed);
        }
    }
    return TEK_OK;
}

/* Raises *longest to the most production rows that any chain has. */
static tek_status add_chains(tek_pool *pool, int file, const tek_results *results, int64_t skip,
                             int64_t fewest, int64_t *longest, tek_error *error)
{
    const tek_parameters *parameters = &pool->parameters[file];
    if (tek_results_guard_failure(results)) {
        tek_error_format(&pool->guard_failure, "%s", tek_results_guard_failure(results));
    }
    for (int c = 0; c < parameters->chains; c++) {
        int64_t production = tek_results_completed(results, c) - parameters->thermalization;
        *longest = production > *longest ? production : *longest;
        pool->finished = pool->finished && production >= parameters->trajectories;
        if (production > skip && production - skip >= fewest) {
            pool->replicas =
                tek_arena_grow(&pool->arena, pool->replicas, pool->chains, sizeof(tek_replica));
            if (!pool->replicas) {
                return tek_fail(error, TEK_FAILURE, "out of memory");
            }
            pool->replicas[pool->chains++] =
                (tek_replica){file, c, parameters->thermalization + skip, production - skip, 1};
            pool->rows += production - skip;
        } else {
            pool->unused_chains++;
        }
    }
    return TEK_OK;
}

static tek_status refuse_empty(const tek_pool *pool, int64_t skip, int64_t fewest, int64_t longest,
                               tek_error *error)
{
    const char *others = pool->file_count > 1 ? " and the other files" : "";
    if (longest == 0) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s%s: no rows yet beyond the %" PRId64 " of the thermalization",
                        pool->paths[0], others, pool->parameters[0].thermalization);
    }
    if (skip >= longest) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s%s: skipping %" PRId64
                        " rows leaves none, since the longest chain has %" PRId64,
                        pool->paths[0], others, skip, longest);
    }
    return tek_fail(error, TEK_BAD_INPUT,
                    "%s%s: no chain has the %" PRId64 " production rows that this needs",
                    pool->paths[0], others, fewest);
}

/* The text must fit a line of the health, which has room for the first file at least. */
static tek_status note_unknown(tek_pool *pool, int file, const tek_results *results,
                               tek_error *error)
{
    static const char others[] = "; and more in other files";
    tek_unknown unknown;
    tek_status status = tek_results_find_unknown(results, &unknown, error);
    const tek_error before = pool->ignored;
    if (status != TEK_OK || unknown.count == 0 || strstr(before.message, others)) {
        return status;
    }
    tek_error_format(&pool->ignored, "%s%s %s in %.100s", before.message,
                     *before.message ? ";" : TEK_IGNORED, unknown.names, pool->paths[file]);
    if (strlen(pool->ignored.message) > LONGEST_IGNORED) {
        tek_error_format(&pool->ignored, "%s%s", before.message, others);
    }
    return TEK_OK;
}

static tek_status add_files(tek_pool *pool, int64_t skip, int64_t fewest, tek_error *error)
{
    int64_t longest = 0;
    for (int file = 0; file < pool->file_count; file++) {
        tek_results *results;
        tek_status status = tek_results_open(&results, pool->paths[file], error);
        if (status != TEK_OK) {
            return status;
        }
        pool->parameters[file] = *tek_results_parameters(results);
        tek_row_format_of(&pool->formats[file], &pool->parameters[file]);
        status = check_poolable(pool, file, error);
        if (status == TEK_OK) {
            status = note_unknown(pool, file, results, error);
        }
        if (status == TEK_OK) {
            status = add_chains(pool, file, results, skip, fewest, &longest, error);
        }
        tek_results_close(results);
        if (status != TEK_OK) {
            return status;
        }
    }
    return pool->rows > 0 ? TEK_OK : refuse_empty(pool, skip, fewest, longest, error);
}

/* The dataset of the same name and kind in another file, or NULL. */
static const tek_dataset *counterpart(const tek_pool *pool, int file, const tek_dataset *dataset)
{
    const tek_dataset *other = tek_dataset_named(&pool->formats[file], dataset->name);
    return other && other->observable == dataset->observable ? other : NULL;
}

/* Most files list their components alike, which saves the search. */
static int find_component(const tek_dataset *dataset, const char *name, int likely)
{
    if (likely < dataset->components) {
        const tek_component component = tek_component_of(dataset, likely);
        if (strcmp(component.name, name) == 0) {
            return likely;
        }
    }
    return tek_component_find(dataset, name);
}

static void add_common_components(const tek_pool *pool, tek_pooled_dataset *pooled)
{
    const int files = pool->file_count;
    for (int index = 0; index < pooled->dataset->components; index++) {
        tek_component component = tek_component_of(pooled->dataset, index);
        int *numbers = pooled->numbers + pooled->component_count * files;
        bool common = true;
        for (int file = 0; common && file < files; file++) {
            numbers[file] =
                find_component(counterpart(pool, file, pooled->dataset), component.name, index);
            common = numbers[file] >= 0;
        }
        if (common) {
            int whole = pooled->component_count;
            while (whole > 0 && pooled->numbers[whole * files] > component.whole) {
                whole--;
            }
            component.whole = whole;
            pooled->components[pooled->component_count++] = component;
        }
    }
}

static void add_measurements(const tek_pool *pool, tek_pooled_dataset *pooled)
{
    for (int c = 0; c < pool->chains; c++) {
        const tek_replica *rows = &pool->replicas[c];
        const tek_dataset *dataset = counterpart(pool, rows->file, pooled->dataset);
        const int64_t first = tek_dataset_measurements(dataset, rows->first);
        const int64_t length =
            tek_dataset_measurements(dataset, rows->first + rows->length) - first;
        if (length > 0) {
            pooled->replicas[pooled->chains++] =
                (tek_replica){rows->file, rows->index, first, length, dataset->every};
            pooled->rows += length;
        }
    }
}

/* Leaves out one that some file lacks, or that has nothing to use. */
static void add_dataset(tek_pool *pool, const tek_dataset *dataset)
{
    for (int file = 1; file < pool->file_count; file++) {
        if (!counterpart(pool, file, dataset)) {
            return;
        }
    }
    const size_t most = (size_t)dataset->components + 1;
    tek_pooled_dataset pooled = {
        .dataset = dataset,
        .components = tek_arena_take(&pool->arena, most, sizeof *pooled.components),
        .numbers =
            tek_arena_take(&pool->arena, most * (size_t)pool->file_count, sizeof *pooled.numbers),
        .replicas =
            tek_arena_take(&pool->arena, (size_t)pool->chains + 1, sizeof *pooled.replicas)};
    if (!pool->arena.failed) {
        add_common_components(pool, &pooled);
        add_measurements(pool, &pooled);
    }
    if (pooled.rows > 0 && (pooled.component_count > 0 || dataset->components == 0)) {
        pool->datasets[pool->dataset_count++] = pooled;
    }
}

static tek_status add_datasets(tek_pool *pool, tek_error *error)
{
    pool->dataset_count = 0;
    for (int d = 0; !pool->arena.failed && d < pool->formats[0].count; d++) {
        add_dataset(pool, &pool->formats[0].datasets[d]);
    }
    return pool->arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory") : TEK_OK;
}

tek_status tek_pool_open(tek_pool *pool, const char *const *paths, int path_count, int64_t skip,
                         int64_t fewest, tek_error *error)
{
    *pool = (tek_pool){.file_count = path_count, .paths = paths, .finished = true};
    if (path_count < 1) {
        return tek_fail(error, TEK_BAD_INPUT, "no results file was given");
    }
    if (skip < 0) {
        return tek_fail(error, TEK_BAD_INPUT, "cannot skip a negative number of rows");
    }
    pool->parameters = tek_arena_take(&pool->arena, (size_t)path_count, sizeof *pool->parameters);
    pool->formats = tek_arena_take(&pool->arena, (size_t)path_count, sizeof *pool->formats);
    tek_status status = pool->parameters && pool->formats
                            ? add_files(pool, skip, fewest, error)
                            : tek_fail(error, TEK_FAILURE, "out of memory");
    status = status == TEK_OK ? add_datasets(pool, error) : status;
    if (status == TEK_OK && pool->datasets[0].dataset != pool->formats[0].datasets) {
        status = tek_fail(
            error, TEK_BAD_INPUT,
            "%s and %s%s cannot be pooled: they differ in loops so much that none is in every file",
            paths[0], paths[1], path_count > 2 ? " and the others" : "");
    }
    if (status != TEK_OK) {
        tek_pool_close(pool);
    }
    return status;
}

tek_status tek_pool_of_rows(tek_pool *pool, const tek_parameters *parameters, const double *rows,
                            tek_error *error)
{
    static const char *const name = "the pilot";
    const tek_replica chain = {0, 0, parameters->thermalization, parameters->trajectories, 1};
    *pool = (tek_pool){.file_count = 1,
                       .paths = &name,
                       .in_memory = rows,
                       .chains = 1,
                       .finished = true,
                       .rows = chain.length};
    pool->replicas = tek_arena_copy(&pool->arena, &chain, sizeof chain);
    pool->parameters = tek_arena_copy(&pool->arena, parameters, sizeof *parameters);
    pool->formats = tek_arena_take(&pool->arena, 1, sizeof *pool->formats);
    if (!pool->arena.failed) {
        tek_row_format_of(pool->formats, pool->parameters);
    }
    return add_datasets(pool, error);
}

void tek_pool_close(tek_pool *pool)
{
    tek_arena_destroy(&pool->arena);
    *pool = (tek_pool){0};
}

tek_status tek_pools_keep_common_rows(tek_pool *a, tek_pool *b, tek_error *error)
{
    int kept = 0;
    a->rows = 0;
    for (int i = 0, j = 0; i < a->chains && j < b->chains;) {
        tek_replica both = a->replicas[i];
        const tek_replica other = b->replicas[j];
        const int ahead =
            both.file != other.file ? both.file - other.file : both.index - other.index;
        i += ahead <= 0;
        j += ahead >= 0;
        const int64_t ends[] = {both.first + both.length, other.first + other.length};
        both.first = other.first > both.first ? other.first : both.first;
        both.length = ends[ends[1] < ends[0]] - both.first;
        if (ahead == 0 && both.length > 0) {
            a->replicas[kept] = b->replicas[kept] = both;
            a->rows += both.length;
            kept++;
        }
    }
    a->chains = b->chains = kept;
    b->rows = a->rows;
    return add_datasets(a, error) == TEK_OK ? add_datasets(b, error) : TEK_FAILURE;
}

int tek_pool_find(const tek_pool *pool, const tek_observable *observable)
{
    for (int d = 0; d < pool->dataset_count; d++) {
        if (pool->datasets[d].dataset->observable == observable) {
            return d;
        }
    }
    return -1;
}
