#include "analysis/pool.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "input/keys.h"
#include "store/results.h"

/* A chunk should stay in the cache, yet be long enough to repay each visit to a column. Its odd
 * length keeps the columns from sharing cache sets. A tile of it should fit the first cache. */
enum { CHUNK_BYTES = 1 << 19, FEWEST_CHUNK_ROWS = 16, TILE_ROWS = 16 };

/* What one dataset needs while one file is read. */
typedef struct {
    const tek_dataset *dataset; /* NULL if it is not read */
    tek_component *components;  /* with the file's entries; NULL if no columns are wanted */
    double *stored, *columns;
} dataset_buffers;

typedef struct {
    const tek_pool *pool;
    tek_reading reading;
    tek_visitor *visit;
    void *context;
    tek_results *results;
    tek_arena arena;
    int64_t capacity; /* rows in a chunk */
    dataset_buffers buffers[TEK_MAX_DATASETS];
    tek_chunk chunks[TEK_MAX_DATASETS];
} reader;

tek_reading tek_reading_of_components(const tek_pool *pool)
{
    tek_reading reading = {0};
    for (int d = 0; d < pool->dataset_count; d++) {
        reading.columns |= (uint64_t)(pool->datasets[d].component_count > 0) << d;
    }
    return reading;
}

/* The measurements from `first` to `end` of a chunk. */
typedef struct {
    const tek_chunk *chunk;
    int64_t first, end;
} tile;

/* Inlined, so that the compiler unrolls the sum where the number of entries is a constant. */
__attribute__((always_inline)) static inline void
average_complex(const tek_component *component, int entry_count, tile rows, double *columns)
{
    const tek_dataset *dataset = rows.chunk->dataset;
    const int64_t count = rows.chunk->count, width = (int64_t)dataset->width / 2;
    int offsets[TEK_PLANES] = {0};
    for (int e = 0; e < entry_count; e++) {
        offsets[e] = component->entries[e] * dataset->orders;
    }
    for (int order = 0; order < dataset->orders; order++, columns += 2 * count) {
        const double weight =
            (component->negated && order > 0 ? -1 : 1) * component->factor / entry_count;
        const tek_complex *w = (const tek_complex *)rows.chunk->stored + rows.first * width + order;
        for (int64_t row = rows.first; row < rows.end; row++, w += width) {
            tek_complex sum = w[offsets[0]];
#pragma GCC unroll 6
            for (int e = 1; e < entry_count; e++) {
                sum += w[offsets[e]];
            }
            columns[row] = weight * creal(sum);
            columns[count + row] = weight * cimag(sum);
        }
    }
}

static void fill_any_columns(const tek_component *component, tile rows, double *columns)
{
    const tek_dataset *dataset = rows.chunk->dataset;
    const int64_t count = rows.chunk->count, parts = dataset->observable->is_complex ? 2 : 1;
    for (int order = 0; order < dataset->orders; order++, columns += parts * count) {
        for (int64_t row = rows.first; row < rows.end; row++) {
            const tek_complex value = tek_component_value(
                dataset, component, rows.chunk->stored + (size_t)row * dataset->width, order);
            columns[(parts - 1) * count + row] = cimag(value);
            columns[row] = creal(value);
        }
    }
}

/* tek_component_value() at every order. Means over planes take most of the time of an analysis, so
 * they have a faster way. */
static void fill_columns(const tek_component *component, tile rows, double *columns)
{
    const bool is_mean = rows.chunk->dataset->observable->is_complex && !component->map;
    if (is_mean && component->entry_count == 6) {
        average_complex(component, 6, rows, columns);
    } else if (is_mean && component->entry_count == 4) {
        average_complex(component, 4, rows, columns);
    } else if (is_mean && component->entry_count == 2) {
        average_complex(component, 2, rows, columns);
    } else {
        fill_any_columns(component, rows, columns);
    }
}

/* A sum is not finite if any of its terms is not. */
static bool may_not_be_finite(const double *values, size_t count)
{
    double sums[8] = {0};
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
#pragma GCC unroll 8
        for (size_t k = 0; k < 8; k++) {
            sums[k] += values[i + k];
        }
    }
    double total = 0;
    for (size_t k = 0; k < 8; k++) {
        total += sums[k] + (i + k < count ? values[i + k] : 0);
    }
    return !isfinite(total);
}

/* `first` is the number in its chain of the first of the measurements. */
static tek_status check_finite(const reader *in, const tek_replica *replica,
                               const dataset_buffers *buffers, int64_t first, int64_t count,
                               tek_error *error)
{
    const tek_dataset *dataset = buffers->dataset;
    const bool may_diverge =
        dataset->observable->may_diverge && tek_has_metropolis_test(dataset->parameters);
    for (size_t i = 0; i < (size_t)count * dataset->width; i++) {
        if (isfinite(buffers->stored[i])) {
            continue;
        }
        if (!may_diverge) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s is damaged: row %" PRId64 " of chain %d counts as complete, but "
                            "holds a number that is not finite",
                            in->pool->paths[replica->file],
                            tek_row_of_measurement(dataset, first + (int64_t)(i / dataset->width)),
                            replica->index);
        }
        /* A trajectory that diverged was rejected, as one with a huge dH is. */
        buffers->stored[i] = 1e30;
    }
    return TEK_OK;
}

/* Puts `count` measurements, from number `first` on, into the buffer. */
static tek_status fetch(const reader *in, const dataset_buffers *buffers,
                        const tek_replica *replica, int64_t first, int64_t count, tek_error *error)
{
    const tek_dataset *dataset = buffers->dataset;
    if (!in->pool->in_memory) {
        return tek_results_read_dataset(in->results, dataset, replica->index,
                                        first * dataset->every, count * dataset->every,
                                        buffers->stored, error);
    }
    for (int64_t i = 0; i < count; i++) {
        const size_t row = (size_t)(tek_row_of_measurement(dataset, first + i) - replica->first);
        memcpy(buffers->stored + (size_t)i * dataset->width,
               in->pool->in_memory + row * in->pool->formats->width + dataset->offset,
               dataset->width * sizeof(double));
    }
    return TEK_OK;
}

/* Moves chunk d on to the measurements up to row `end` of the chain. */
static tek_status read_chunk(reader *in, int d, const tek_replica *replica, int64_t end,
                             tek_error *error)
{
    const tek_pooled_dataset *pooled = &in->pool->datasets[d];
    const dataset_buffers *buffers = &in->buffers[d];
    tek_chunk *chunk = &in->chunks[d];
    chunk->offset += chunk->count;
    const int64_t first =
        tek_dataset_measurements(buffers->dataset, replica->first) + chunk->offset;
    chunk->count = tek_dataset_measurements(buffers->dataset, end) - first;
    if (chunk->count == 0) {
        return TEK_OK;
    }
    tek_status status = fetch(in, buffers, replica, first, chunk->count, error);
    if (status == TEK_OK &&
        may_not_be_finite(buffers->stored, (size_t)chunk->count * buffers->dataset->width)) {
        status = check_finite(in, replica, buffers, first, chunk->count, error);
    }
    for (int64_t row = 0; status == TEK_OK && buffers->components && row < chunk->count;
         row += TILE_ROWS) {
        const tile rows = {chunk, row,
                           row + TILE_ROWS < chunk->count ? row + TILE_ROWS : chunk->count};
        for (int i = 0; i < pooled->component_count; i++) {
            fill_columns(&buffers->components[i], rows,
                         buffers->columns + tek_pooled_column(pooled, i, 0) * chunk->count);
        }
    }
    return status;
}

static void begin_chain(reader *in, int d, const tek_replica *replica)
{
    const dataset_buffers *buffers = &in->buffers[d];
    const tek_chunk *before = &in->chunks[d];
    in->chunks[d] = (tek_chunk){
        .chain = before->chain + (before->length > 0),
        .length = tek_dataset_measurements(buffers->dataset, replica->first + replica->length) -
                  tek_dataset_measurements(buffers->dataset, replica->first),
        .dataset = buffers->dataset,
        .stored = buffers->stored,
        .columns = buffers->columns};
}

static tek_status read_chain(reader *in, const tek_replica *replica, tek_error *error)
{
    for (int64_t done = 0; done < replica->length;) {
        const bool is_first = done == 0;
        done = replica->length - done < in->capacity ? replica->length : done + in->capacity;
        for (int d = 0; d < in->pool->dataset_count; d++) {
            if (!in->buffers[d].dataset) {
                continue;
            }
            if (is_first) {
                begin_chain(in, d, replica);
            }
            tek_status status = read_chunk(in, d, replica, replica->first + done, error);
            if (status != TEK_OK) {
                return status;
            }
        }
        in->visit(in->chunks, in->context);
    }
    return TEK_OK;
}

static void allocate_buffers(reader *in, int d, int file)
{
    const tek_pooled_dataset *pooled = &in->pool->datasets[d];
    dataset_buffers *buffers = &in->buffers[d];
    const size_t rows = (size_t)in->capacity;
    buffers->stored = tek_arena_take(&in->arena, rows * buffers->dataset->width, sizeof(double));
    if (!(in->reading.columns >> d & 1) || pooled->component_count == 0) {
        return;
    }
    buffers->columns =
        tek_arena_take(&in->arena, rows * (size_t)tek_pooled_columns(pooled), sizeof(double));
    buffers->components =
        tek_arena_take(&in->arena, (size_t)pooled->component_count, sizeof(tek_component));
    for (int i = 0; buffers->components && i < pooled->component_count; i++) {
        buffers->components[i] =
            tek_component_of(buffers->dataset, pooled->numbers[i * in->pool->file_count + file]);
    }
}

static bool prepare_buffers(reader *in, int file)
{
    const tek_pool *pool = in->pool;
    size_t row_bytes = 1;
    for (int d = 0; d < pool->dataset_count; d++) {
        if ((in->reading.columns | in->reading.stored) >> d & 1) {
            in->buffers[d].dataset =
                tek_dataset_named(&pool->formats[file], pool->datasets[d].dataset->name);
            row_bytes += in->buffers[d].dataset->width * sizeof(double);
        }
    }
    in->capacity = (int64_t)((FEWEST_CHUNK_ROWS + CHUNK_BYTES / row_bytes) | 1);
    for (int d = 0; d < pool->dataset_count; d++) {
        if (in->buffers[d].dataset) {
            allocate_buffers(in, d, file);
        }
    }
    return !in->arena.failed;
}

static tek_status open_again(reader *in, int file, tek_error *error)
{
    const tek_pool *pool = in->pool;
    const tek_status status = tek_results_open(&in->results, pool->paths[file], error);
    if (status != TEK_OK) {
        return status;
    }
    const tek_parameters *now = tek_results_parameters(in->results),
                         *then = &pool->parameters[file];
    tek_row_format format;
    tek_row_format_of(&format, now);
    if (tek_keys_forbid_pooling(now, then) >= 0 || now->seed != then->seed ||
        format.width != pool->formats[file].width) {
        return tek_fail(error, TEK_FAILURE, "%s was replaced by another run while it was read",
                        pool->paths[file]);
    }
    return TEK_OK;
}

/* One file is open at a time, however many are pooled. Advances *chain past the file's chains. */
static tek_status read_file(reader *in, int *chain, tek_error *error)
{
    const tek_pool *pool = in->pool;
    const int file = pool->replicas[*chain].file;
    in->results = NULL;
    tek_status status = pool->in_memory ? TEK_OK : open_again(in, file, error);
    if (status == TEK_OK && !prepare_buffers(in, file)) {
        status = tek_fail(error, TEK_FAILURE, "out of memory");
    }
    for (; status == TEK_OK && *chain < pool->chains && pool->replicas[*chain].file == file;
         ++*chain) {
        status = read_chain(in, &pool->replicas[*chain], error);
    }
    tek_arena_destroy(&in->arena);
    tek_results_close(in->results);
    return status;
}

tek_status tek_pool_read(const tek_pool *pool, tek_reading reading, tek_visitor *visit,
                         void *context, tek_error *error)
{
    reader in = {.pool = pool, .reading = reading, .visit = visit, .context = context};
    tek_status status = TEK_OK;
    for (int chain = 0; status == TEK_OK && chain < pool->chains;) {
        status = read_file(&in, &chain, error);
    }
    return status;
}
