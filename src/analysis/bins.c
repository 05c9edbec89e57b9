#include "analysis/bins.h"

#include <math.h>

/* Of whole components. The bins are made longer to stay within it. */
enum { MOST_SAMPLES = 1 << 22 };

int64_t tek_bin_shortfall(int64_t bin, double decay, int64_t rows)
{
    const int64_t factor = tek_default_bin(decay, rows) / bin;
    return factor > 1 ? factor : 1;
}

/* The Wilson loops come first and set the bin. Another result lengthens it only if it needs at
 * least twice as much, so that measuring more seldom changes an error. */
int64_t tek_choose_bin(const tek_histories *histories, int64_t chosen)
{
    const tek_pool *pool = histories->pool;
    int64_t bin = chosen > 0 ? chosen : 1, numbers = 0;
    for (int d = 0; d < pool->dataset_count; d++) {
        const tek_pooled_dataset *pooled = &pool->datasets[d];
        if (pooled->dataset->observable->role != TEK_RESULT) {
            continue;
        }
        for (int i = 0; i < pooled->component_count; i++) {
            numbers += pooled->components[i].whole == i ? pooled->dataset->orders : 0;
        }
        if (chosen == 0) {
            const double every = (double)pool->rows / (double)pooled->rows;
            const double decay = 0.5 + (tek_slowest_decay(&histories->datasets[d]) - 0.5) * every;
            bin *= tek_bin_shortfall(bin, decay, pool->rows);
        }
    }
    const int64_t shortest = 1 + (pool->rows * numbers - 1) / MOST_SAMPLES;
    return bin > shortest ? bin : shortest;
}

int tek_cut_bins(const tek_pool *pool, const tek_dataset *dataset, int64_t bin, int64_t joined,
                 int64_t *sizes)
{
    int count = 0;
    for (const tek_replica *chain = pool->replicas; chain < pool->replicas + pool->chains;
         chain++) {
        const tek_dataset *own = tek_dataset_named(&pool->formats[chain->file], dataset->name);
        tek_binning rows = {.bin = bin}, bins = {.bin = joined};
        for (int64_t row = chain->first, end; row < chain->first + chain->length; row = end) {
            end = row + tek_binning_take(&rows, chain->length, chain->length);
            if (sizes) {
                sizes[count] +=
                    tek_dataset_measurements(own, end) - tek_dataset_measurements(own, row);
            }
            tek_binning_take(&bins, tek_bin_count(chain->length, bin), 1);
            count += bins.bin_left == 0;
        }
    }
    return count;
}

void tek_join_bins(const tek_pool *pool, int64_t bin, int64_t joined, double *sums)
{
    const double *next = sums;
    for (int c = 0; joined > 1 && c < pool->chains; c++) {
        const int64_t count = tek_bin_count(pool->replicas[c].length, bin);
        tek_binning bins = {.bin = joined};
        for (const double *end = next + count; next < end;) {
            double sum = 0;
            for (int64_t left = tek_binning_take(&bins, count, count); left > 0; left--) {
                sum += *next++;
            }
            *sums++ = sum;
        }
    }
}

double tek_error_of_bins(const double *sums, const int64_t *sizes, int count)
{
    double rows = 0, variance = 0;
    for (int bin = 0; bin < count; bin++) {
        rows += (double)sizes[bin];
    }
    for (int bin = 0; bin < count; bin++) {
        const double size = (double)sizes[bin];
        variance +=
            size < rows ? tek_jackknife_term(sums[bin] / (rows - size), size, rows) : (double)NAN;
    }
    return sqrt(variance);
}
