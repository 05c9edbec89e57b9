#include <string.h>

#include "report/analysis_records.h"
#include "report/common.h"
#include "report/samples.h"

/* A coefficient in a covariance matrix. */
typedef struct {
    const tek_dataset_estimate *dataset;
    const tek_coefficient *coefficient;
} member;

/* Lists the coefficients of this dataset that fluctuate, after the `count` that there are. */
static int add_members(tek_record record, const tek_dataset_estimate *dataset, member *members,
                       int count)
{
    for (int i = 0; i < dataset->component_count; i++) {
        const tek_component_estimate *estimate = &dataset->components[i];
        tek_order_range orders = tek_shown_orders_of(dataset->dataset, &estimate->component);
        for (int order = orders.first; estimate->is_whole && order < dataset->dataset->orders;
             order += orders.stride) {
            const tek_coefficient *c = &estimate->coefficients[order];
            if (!c->trivial) {
                tek_put_origin(tek_put_result(record, "entries", &estimate->component, order,
                                              tek_best_of(c), c->inexact, &c->alarms),
                               estimate);
                members[count++] = (member){dataset, c};
            }
        }
    }
    return count;
}

static void put_jackknife(tek_record record, const tek_dataset_estimate *first,
                          const member *members, int count, tek_arena *arena)
{
    size_t bins = (size_t)first->bins.count;
    double *values = tek_arena_take(arena, (size_t)count, sizeof *values);
    double *changes = tek_arena_take(arena, bins * (size_t)count, sizeof *changes);
    double *weights = tek_arena_take(arena, bins, sizeof *weights);
    if (arena->failed) {
        return;
    }
    double *change = changes;
    for (int bin = 0; bin < first->bins.count; bin++) {
        weights[bin] = tek_jackknife_term(1, (double)first->bins.rows[bin], (double)first->rows);
        for (int i = 0; i < count; i++) {
            values[i] = members[i].coefficient->best.value;
            *change++ =
                tek_best_without_bin(members[i].dataset, members[i].coefficient, bin) - values[i];
        }
    }
    tek_put_samples(record, &(tek_samples){count, first->bins.count, values, changes, weights});
}

static bool share_bins(const tek_dataset_estimate *a, const tek_dataset_estimate *b)
{
    return a->bins.count == b->bins.count &&
           memcmp(a->bins.rows, b->bins.rows, (size_t)a->bins.count * sizeof *a->bins.rows) == 0;
}

/* The results that share their bins with the first have one matrix. Each other has its own. */
void tek_put_analysis_covariance(tek_record top, const tek_analysis *analysis)
{
    size_t most = 0;
    for (int i = 0; i < analysis->dataset_count; i++) {
        const tek_dataset_estimate *dataset = &analysis->datasets[i];
        most += (size_t)dataset->component_count * (size_t)dataset->dataset->orders;
    }
    tek_arena arena = {0};
    member *members = tek_arena_take(&arena, most, sizeof *members);
    const tek_dataset_estimate *first = analysis->datasets, *end = first + analysis->dataset_count;
    for (const tek_dataset_estimate *dataset = first; members && dataset < end; dataset++) {
        if (!tek_is_result(dataset->dataset) || (dataset > first && share_bins(dataset, first))) {
            continue;
        }
        tek_record record =
            tek_put_record(top, dataset == first ? "covariance"
                                                 : tek_arena_text(&arena, "%s_covariance",
                                                                  dataset->dataset->name));
        tek_put_list(record, "entries");
        int count = add_members(record, dataset, members, 0);
        for (const tek_dataset_estimate *other = first + 1; dataset == first && other < end;
             other++) {
            if (tek_is_result(other->dataset) && share_bins(other, first)) {
                count = add_members(record, other, members, count);
            }
        }
        put_jackknife(record, dataset, members, count, &arena);
    }
    top.owner->failed |= arena.failed;
    tek_arena_destroy(&arena);
}
