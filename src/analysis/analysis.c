#include "analysis/analysis.h"

#include <inttypes.h>
#include <stdlib.h>

#include "analysis/bins.h"
#include "analysis/check.h"
#include "analysis/means.h"
#include "base/error.h"
#include "observables/wilson.h"

tek_analysis *tek_analysis_allocate(const tek_pool *pool, const tek_analysis_options *options)
{
    tek_analysis *analysis = calloc(1, sizeof *analysis);
    if (!analysis) {
        return NULL;
    }
    analysis->parameters = pool->parameters[0];
    tek_row_format_of(&analysis->format, &analysis->parameters);
    analysis->options = *options;
    analysis->options.derived.is_plain = options->plain;
    analysis->chains = pool->chains;
    analysis->rows = pool->rows;
    analysis->unused_chains = pool->unused_chains;
    analysis->finished = pool->finished;
    tek_result_table_start(&analysis->table, &analysis->parameters);
    tek_arena *arena = &analysis->table.arena;
    analysis->paths = tek_arena_take(arena, (size_t)pool->file_count, sizeof *analysis->paths);
    analysis->seeds = tek_arena_take(arena, (size_t)pool->file_count, sizeof *analysis->seeds);
    for (int file = 0; !arena->failed && file < pool->file_count; file++) {
        analysis->paths[analysis->path_count++] = tek_arena_text(arena, "%s", pool->paths[file]);
        analysis->seeds[file] = pool->parameters[file].seed;
    }
    return analysis;
}

static tek_status check_options(const tek_pool *pool, const tek_analysis_options *options,
                                tek_error *error)
{
    if (options->bin < 0) {
        return tek_fail(error, TEK_BAD_INPUT, "a bin cannot have a negative number of rows");
    }
    if (options->bin > 0 &&
        tek_cut_bins(pool, pool->datasets->dataset, options->bin, 1, NULL) < 2) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "a bin of %" PRId64 " rows is too large: an error needs two bins, and "
                        "there are %" PRId64 " rows",
                        options->bin, pool->rows);
    }
    for (const tek_loop *loop = options->loops; loop < options->loops + options->loop_count;
         loop++) {
        for (int file = 0; file < pool->file_count; file++) {
            if (!tek_measures_loop(&pool->parameters[file], *loop)) {
                return tek_fail(error, TEK_BAD_INPUT, "the loop %dx%d was not measured in %s",
                                loop->r, loop->t, pool->paths[file]);
            }
        }
    }
    return TEK_OK;
}

static void hide_loops(const tek_analysis *analysis)
{
    const tek_analysis_options *options = &analysis->options;
    for (tek_result *result = NULL; (result = tek_next_result(&analysis->table, result));) {
        const tek_loop sides = result->component->extent;
        result->is_hidden =
            options->loop_count > 0 && result->dataset->observable == &tek_wilson_loops;
        for (int i = 0; i < options->loop_count; i++) {
            result->is_hidden &= options->loops[i].r != sides.r || options->loops[i].t != sides.t;
        }
    }
}

tek_status tek_apply_options(tek_result_table *table, const tek_analysis_options *options,
                             tek_error *error)
{
    const tek_derived_options *derived = &options->derived;
    bool has_order = !options->has_chosen_orders;
    for (int order = 0; order <= table->order; order++) {
        has_order |= options->chosen_orders[order];
    }
    table->chosen_orders = options->has_chosen_orders ? options->chosen_orders : NULL;
    if (!has_order) {
        return tek_fail(error, TEK_BAD_INPUT, "--orders names none of the orders, which end at %s",
                        tek_name_order(table->order).text);
    }
    if (table->order == 0 && (derived->coupling || derived->sum_count > 0)) {
        return tek_fail(error, TEK_BAD_INPUT, "%s needs a series, and no file is of NSPT",
                        derived->coupling ? "--coupling" : "--sum");
    }
    return TEK_OK;
}

tek_status tek_analysis_derive(tek_analysis *analysis, tek_error *error)
{
    tek_result_table *table = &analysis->table;
    const tek_analysis_options *options = &analysis->options;
    tek_derive_built_in(table, &options->derived);
    if (table->arena.failed) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    if (!options->is_for_fit && options->derived.flow_reference_count > 0 &&
        !tek_list_named(table, "flow_scales")) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "--flow-reference needs a non-perturbative run that has measured the flow");
    }
    tek_status status = tek_derive_formulas(table, &options->derived, false, error);
    if (status == TEK_OK) {
        status = tek_change_coupling(table, &options->derived, error);
    }
    tek_note_unknown_values(table);
    return status == TEK_OK && !options->is_for_fit
               ? tek_add_sums(table, table, &options->derived, error)
               : status;
}

static tek_status fill(tek_analysis *analysis, const tek_pool *pool, tek_error *error)
{
    tek_histories histories;
    tek_status status = tek_histories_read(&histories, pool, TEK_HISTORY_BYTES, error);
    if (!analysis->options.plots) {
        tek_histories_forget_blocks(&histories);
    }
    if (status == TEK_OK) {
        status = tek_estimate_means(analysis, &histories, error);
    }
    if (status == TEK_OK) {
        status = tek_check_health(analysis, &histories, error);
    }
    tek_histories_clear(&histories);
    if (status == TEK_OK) {
        hide_loops(analysis);
        tek_fit_variance_ansatz(analysis);
        status = analysis->options.is_for_fit ? TEK_OK : tek_analysis_derive(analysis, error);
    }
    return analysis->table.arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory") : status;
}

tek_status tek_analysis_of_pool(tek_analysis **analysis, const tek_pool *pool,
                                const tek_analysis_options *options, tek_error *error)
{
    *analysis = tek_analysis_allocate(pool, options);
    tek_status status = *analysis ? check_options(pool, options, error)
                                  : tek_fail(error, TEK_FAILURE, "out of memory");
    if (status == TEK_OK && !options->is_for_fit) {
        status = tek_apply_options(&(*analysis)->table, &(*analysis)->options, error);
    }
    if (status == TEK_OK) {
        status = fill(*analysis, pool, error);
    }
    if (status != TEK_OK) {
        tek_analysis_destroy(*analysis);
        *analysis = NULL;
    }
    return status;
}

tek_status tek_analysis_create(tek_analysis **analysis, const char *const *paths, int path_count,
                               const tek_analysis_options *options, tek_error *error)
{
    *analysis = NULL;
    tek_pool pool;
    tek_status status = tek_pool_open(&pool, paths, path_count, options->skip, 1, error);
    if (status == TEK_OK) {
        status = tek_analysis_of_pool(analysis, &pool, options, error);
        tek_pool_close(&pool);
    }
    return status;
}
