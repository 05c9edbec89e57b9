#include "analysis/control_columns.h"

#include <math.h>

#include "observables/controls.h"

/* The controls of a row go with what was measured in that row, and in every file. */
static int find_controls(const tek_pool *pool, int dataset)
{
    bool are_on = false;
    for (int file = 0; file < pool->file_count; file++) {
        are_on = are_on || tek_controls_are_on(&pool->parameters[file]);
    }
    return are_on && pool->datasets[dataset].rows == pool->rows ? tek_pool_find(pool, &tek_controls)
                                                                : -1;
}

/* Files may list their loops and paths differently, and so number the controls differently. */
static int add_own_control(tek_control_columns *columns, int component)
{
    const tek_pool *pool = columns->pool;
    const tek_pooled_dataset *pooled = &pool->datasets[columns->dataset];
    int *stored = columns->stored + columns->series * pool->file_count;
    for (int file = 0; file < pool->file_count; file++) {
        const tek_row_format *format = &pool->formats[file];
        stored[file] = tek_own_control(format, tek_dataset_named(format, pooled->dataset->name),
                                       pooled->numbers[component * pool->file_count + file]);
    }
    return stored[0] < TEK_SHARED_CONTROLS ? -1 : columns->series++;
}

static int add_fill_control(tek_control_columns *columns)
{
    const tek_pool *pool = columns->pool;
    int *stored = columns->stored + columns->series * pool->file_count;
    bool is_there = false;
    for (int file = 0; file < pool->file_count; file++) {
        stored[file] = tek_fill_control(tek_dataset_of(&pool->formats[file], &tek_controls));
        is_there |= stored[file] >= 0;
    }
    return is_there ? columns->series++ : -1;
}

void tek_control_columns_list(tek_control_columns *columns, const tek_pool *pool,
                              const tek_analysis *analysis, int dataset, tek_arena *arena)
{
    const tek_pooled_dataset *pooled = &pool->datasets[dataset];
    const size_t components = (size_t)pooled->component_count;
    *columns = (tek_control_columns){
        .pool = pool,
        .result = &analysis->datasets[dataset],
        .dataset = dataset,
        .controls = find_controls(pool, dataset),
        .ells = (pooled->dataset->orders - 1) / 2,
        .series = pooled->component_count,
        .own = tek_arena_take(arena, components, sizeof(int)),
        .stored = tek_arena_take(
            arena, (2 * components + TEK_SHARED_CONTROLS + 1) * (size_t)pool->file_count,
            sizeof(int))};
    if (arena->failed) {
        return;
    }
    for (int k = 0; columns->controls >= 0 && k < TEK_SHARED_CONTROLS; k++, columns->series++) {
        for (int file = 0; file < pool->file_count; file++) {
            columns->stored[columns->series * pool->file_count + file] = k;
        }
    }
    columns->fill = columns->controls < 0 ? -1 : add_fill_control(columns);
    for (int i = 0; i < pooled->component_count; i++) {
        const int whole = pooled->components[i].whole;
        columns->own[i] = columns->controls < 0 ? -1
                          : whole == i          ? add_own_control(columns, i)
                                                : columns->own[whole];
    }
}

void tek_control_columns_want(const tek_control_columns *columns, tek_reading *reading)
{
    reading->columns |= UINT64_C(1) << columns->dataset;
    if (columns->controls >= 0) {
        reading->stored |= UINT64_C(1) << columns->controls;
    }
}

tek_strided tek_control_values(const tek_control_columns *columns, const tek_chunk *chunks,
                               int column)
{
    const tek_pooled_dataset *pooled = &columns->pool->datasets[columns->dataset];
    const tek_chunk *chunk = &chunks[columns->dataset];
    const int series = column / columns->ells, ell = column % columns->ells + 1;
    if (series < pooled->component_count) {
        return (tek_strided){tek_chunk_column(chunk, tek_pooled_column(pooled, series, 2 * ell)),
                             1};
    }
    const tek_chunk *controls = &chunks[columns->controls];
    const int file = pooled->replicas[chunk->chain].file;
    const int number = columns->stored[series * columns->pool->file_count + file];
    static const double zero = 0;
    if (number < 0) {
        return (tek_strided){&zero, 0};
    }
    return (tek_strided){controls->stored + tek_control_column(columns->ells, number, ell),
                         (int64_t)controls->dataset->width};
}

double tek_known_mean(const tek_control_columns *columns, int column)
{
    const int series = column / columns->ells;
    if (series >= columns->result->component_count) {
        return 0;
    }
    return column % columns->ells == 0 ? columns->result->components[series].exact_with_bias
                                       : (double)NAN;
}
