#include "analysis/differences.h"

#include <inttypes.h>

#include "analysis/analysis.h"
#include "analysis/bins.h"
#include "analysis/means.h"
#include "base/error.h"

enum { TWIN, PARTNER, SIDES };
enum { FEWEST_ROWS = 5, FEWEST_BINS = 3, HIGHEST_JUDGED_ORDER = 8 };

/* Plain means of both sides, on the same bins. */
static tek_status find_means(tek_analysis *means[SIDES], const tek_pool pools[SIDES],
                             tek_error *error)
{
    tek_histories histories[SIDES] = {0};
    tek_analysis_options options = {.plain = true};
    tek_status status = TEK_OK;
    for (int side = 0; status == TEK_OK && side < SIDES; side++) {
        status = tek_histories_read(&histories[side], &pools[side], TEK_HISTORY_BYTES, error);
        const int64_t bin = status == TEK_OK ? tek_choose_bin(&histories[side], 0) : 0;
        options.bin = bin > options.bin ? bin : options.bin;
    }
    for (int side = 0; side < SIDES; side++) {
        if (status == TEK_OK) {
            means[side] = tek_analysis_allocate(&pools[side], &options);
            status = means[side] ? tek_estimate_means(means[side], &histories[side], error)
                                 : tek_fail(error, TEK_FAILURE, "out of memory");
        }
        tek_histories_clear(&histories[side]);
    }
    return status;
}

/* An imaginary part has no samples. Its difference is taken to be as quiet as the real one. */
static double subtract_order(const tek_sampling *sampling, tek_result *twin,
                             const tek_result *partner, int order)
{
    twin->at[order] = tek_difference(sampling, twin->at[order], partner->at[order]);
    const double distance = twin->at[order].error / partner->at[order].error;
    twin->imag[order].value -= partner->imag[order].value;
    twin->imag[order].error *= distance;
    return distance;
}

static bool can_compare(const tek_result *twin, const tek_result *partner, int order)
{
    return partner && order <= partner->orders.highest &&
           twin->dataset->every == partner->dataset->every && twin->at[order].changes &&
           partner->at[order].changes && twin->at[order].dof + 1 >= FEWEST_BINS;
}

/* Returns the distance. */
static double subtract_tables(const tek_result_table *twins, const tek_result_table *partners)
{
    double squares = 0, count = 0;
    for (tek_result *twin = NULL; (twin = tek_next_result(twins, twin));) {
        const tek_result *partner = tek_same_result(partners, twin);
        for (int order = 0; order <= twin->orders.highest; order++) {
            if (!can_compare(twin, partner, order)) {
                twin->at[order] = twin->imag[order] = tek_exact(NAN);
                continue;
            }
            const double distance = subtract_order(&twins->sampling, twin, partner, order);
            if (order <= HIGHEST_JUDGED_ORDER && twin->list == twins->lists) {
                squares += distance * distance;
                count++;
            }
        }
    }
    return sqrt(squares / count);
}

tek_status tek_find_differences(tek_differences *differences, const char *const *twins,
                                const char *const *partners, int count, int64_t skip,
                                tek_error *error)
{
    tek_pool pools[SIDES] = {0};
    tek_analysis *means[SIDES] = {NULL};
    tek_status status = tek_pool_open(&pools[TWIN], twins, count, skip, 1, error);
    if (status == TEK_OK) {
        status = tek_pool_open(&pools[PARTNER], partners, count, skip, 1, error);
    }
    if (status == TEK_OK) {
        status = tek_pools_keep_common_rows(&pools[TWIN], &pools[PARTNER], error);
    }
    if (status == TEK_OK && pools[TWIN].rows < FEWEST_ROWS) {
        status = tek_fail(error, TEK_BAD_INPUT,
                          "%s has only %" PRId64 " production rows in common with %s, and a twin "
                          "needs %d; run it for longer, or leave it out",
                          *twins, pools[TWIN].rows, *partners, FEWEST_ROWS);
    }
    if (status == TEK_OK) {
        status = find_means(means, pools, error);
    }
    *differences = (tek_differences){means[TWIN], means[PARTNER], NAN};
    if (status == TEK_OK && means[TWIN] && means[PARTNER]) {
        differences->distance = subtract_tables(&means[TWIN]->table, &means[PARTNER]->table);
        status = means[TWIN]->table.arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory")
                                                 : TEK_OK;
    }
    tek_pool_close(&pools[TWIN]);
    tek_pool_close(&pools[PARTNER]);
    return status;
}
