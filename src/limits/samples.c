#include "limits/samples.h"

#include <math.h>
#include <stdlib.h>

#include "limits/limit.h"

const tek_subject *tek_sampling_leader(const tek_extrapolation *extrapolation,
                                       const tek_subject *subject)
{
    bool every_row = true;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        every_row &= subject->in[i]->parent->dataset->every == 1;
    }
    const tek_subject *leader = extrapolation->subjects;
    while (!every_row && leader->dataset != subject->dataset) {
        leader++;
    }
    return leader;
}

static bool is_sampled(const tek_extrapolation *extrapolation, const tek_subject *leader,
                       tek_target target)
{
    return tek_sampling_leader(extrapolation, target.subject) == leader &&
           tek_subject_is_whole(target.subject) &&
           tek_orders_have(tek_shown_orders(extrapolation, target.subject), target.order) &&
           tek_extrapolation_limit(extrapolation, target).estimate.error > 0;
}

static void add_entry(tek_limit_samples *found, int entry, const tek_extrapolation *extrapolation,
                      double *deviations)
{
    tek_limit limit = tek_extrapolation_limit(extrapolation, found->targets[entry]);
    tek_limit_deviations(deviations, extrapolation, found->targets[entry], &limit);
    double norm = 0;
    for (int s = 0; s < found->samples; s++) {
        norm = hypot(norm, deviations[s]);
    }
    double scale = limit.estimate.error / norm;
    found->values[entry] = limit.estimate.value;
    for (int s = 0; s < found->samples; s++) {
        found->changes[(size_t)s * (size_t)found->entries + (size_t)entry] =
            scale * deviations[s] / sqrt(found->weights[s]);
    }
}

bool tek_sample_limits(tek_limit_samples *samples, const tek_extrapolation *extrapolation,
                       const tek_subject *leader)
{
    *samples = (tek_limit_samples){.samples = tek_sample_count(extrapolation, leader)};
    for (tek_target target = {0}; tek_next_target(extrapolation, &target);) {
        samples->entries += is_sampled(extrapolation, leader, target);
    }
    size_t entries = (size_t)samples->entries, count = (size_t)samples->samples;
    samples->targets = calloc(entries + 1, sizeof *samples->targets);
    samples->values = calloc(entries + (entries + 2) * count, sizeof *samples->values);
    if (!samples->targets || !samples->values) {
        return false;
    }
    samples->changes = samples->values + entries;
    samples->weights = samples->changes + entries * count;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const tek_dataset_estimate *dataset = leader->in[i]->parent;
        for (int bin = 0; bin < dataset->bins.count; bin++) {
            samples->weights[leader->first_sample[i] + bin] =
                1 - (double)dataset->bins.rows[bin] / (double)dataset->rows;
        }
    }
    int entry = 0;
    for (tek_target target = {0}; tek_next_target(extrapolation, &target);) {
        if (is_sampled(extrapolation, leader, target)) {
            samples->targets[entry] = target;
            add_entry(samples, entry++, extrapolation, samples->weights + count);
        }
    }
    return true;
}

void tek_limit_samples_clear(tek_limit_samples *samples)
{
    free(samples->targets);
    free(samples->values);
}
