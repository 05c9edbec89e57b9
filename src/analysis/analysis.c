#include "analysis/analysis.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/bins.h"
#include "analysis/creutz.h"
#include "analysis/health.h"
#include "analysis/means.h"
#include "analysis/ratios.h"
#include "analysis/selection.h"
#include "base/error.h"

static tek_analysis *allocate(const tek_pool *pool, const tek_analysis_options *options)
{
    tek_analysis *analysis = calloc(1, sizeof *analysis);
    if (!analysis) {
        return NULL;
    }
    analysis->parameters = pool->parameters[0];
    tek_row_format_of(&analysis->format, &analysis->parameters);
    analysis->options = *options;
    analysis->chains = pool->chains;
    analysis->rows = pool->rows;
    analysis->unused_chains = pool->unused_chains;
    analysis->finished = pool->finished;
    analysis->paths = calloc((size_t)pool->file_count, sizeof *analysis->paths);
    analysis->seeds = calloc((size_t)pool->file_count, sizeof *analysis->seeds);
    bool complete = analysis->paths && analysis->seeds;
    for (int file = 0; complete && file < pool->file_count; file++) {
        analysis->paths[analysis->path_count++] = strdup(pool->paths[file]);
        analysis->seeds[file] = pool->parameters[file].seed;
        complete = analysis->paths[file] != NULL;
    }
    if (!complete) {
        tek_analysis_destroy(analysis);
        return NULL;
    }
    return analysis;
}

static tek_status check_bin(const tek_pool *pool, int64_t bin, tek_error *error)
{
    if (bin < 0) {
        return tek_fail(error, TEK_BAD_INPUT, "a bin cannot have a negative number of rows");
    }
    if (bin > 0 && tek_cut_bins(pool, pool->datasets[0].dataset, bin, 1, NULL) < 2) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "a bin of %" PRId64 " rows is too large: an error needs two bins, and "
                        "there are %" PRId64 " rows",
                        bin, pool->rows);
    }
    return TEK_OK;
}

/* What follows from the best estimates and inherits their alarms. False when memory runs out. */
static bool derive(tek_analysis *analysis)
{
    for (int d = 0; d < analysis->dataset_count; d++) {
        const tek_dataset_estimate *dataset = &analysis->datasets[d];
        for (int i = 0; tek_is_result(dataset->dataset) && i < dataset->component_count; i++) {
            if (dataset->components[i].is_whole && !tek_derive_ratios(&dataset->components[i])) {
                return false;
            }
        }
    }
    return tek_derive_creutz_ratios(analysis) && tek_derive_variance_ansatz(analysis);
}

static tek_status fill(tek_analysis *analysis, const tek_pool *pool, tek_error *error)
{
    tek_survey survey;
    tek_status status = tek_survey_take(&survey, pool, TEK_HISTORY_BYTES, error);
    if (status == TEK_OK) {
        status = tek_estimate_means(analysis, &survey, error);
    }
    if (status == TEK_OK) {
        status = tek_check_health(analysis, &survey, error);
    }
    tek_survey_clear(&survey);
    if (status != TEK_OK) {
        return status;
    }
    if (!derive(analysis)) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    tek_select_loops(analysis);
    return TEK_OK;
}

tek_status tek_analysis_of_pool(tek_analysis **analysis, const tek_pool *pool,
                                const tek_analysis_options *options, tek_error *error)
{
    *analysis = allocate(pool, options);
    if (!*analysis) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    tek_status status = check_bin(pool, options->bin, error);
    if (status == TEK_OK) {
        status = tek_check_selection(*analysis, error);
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
