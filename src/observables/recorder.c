#include "observables/recorder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "observables/flow.h"

static const tek_probe *find_unflowed(const tek_recorder *recorder, const tek_dataset *flowed)
{
    const tek_probe *probe = recorder->probes;
    while (probe->dataset->observable != flowed->observable ||
           probe->dataset->instance != flowed->instance) {
        probe++;
    }
    return probe;
}

static tek_probe at_time(const tek_probe *flowed, int time)
{
    tek_probe probe = *flowed->unflowed;
    probe.sums = tek_probe_sum(flowed, time * probe.dataset->entries);
    return probe;
}

/* The workspace is no part of the arena, since `prepare` writes to it even where that only counts.
 */
static void prepare(tek_probe *probe)
{
    const tek_observable *observable = probe->dataset->observable;
    const size_t entries = (size_t)probe->dataset->entries;
    probe->vacuum = tek_arena_take(probe->arena, entries, sizeof(tek_complex));
    probe->sums =
        tek_arena_take(probe->arena, entries * (size_t)probe->ring->samples, sizeof(tek_complex));
    probe->workspace = calloc(1, observable->workspace + 1);
    if (!probe->workspace) {
        probe->arena->failed = true;
    } else if (observable->prepare && !probe->unflowed) {
        observable->prepare(probe);
    }
}

void tek_recorder_create(tek_recorder *recorder, const tek_parameters *parameters,
                         const tek_model *model, MPI_Comm ranks, tek_arena *arena)
{
    tek_row_format_of(&recorder->format, parameters);
    recorder->row = tek_arena_take(arena, recorder->format.width, sizeof(double));
    for (int i = 0; i < recorder->format.count; i++) {
        const tek_dataset *dataset = &recorder->format.datasets[i];
        recorder->probes[i] = (tek_probe){.dataset = dataset,
                                          .model = model,
                                          .ring = model->general[0].ring,
                                          .arena = arena,
                                          .ranks = ranks,
                                          .outcome = &recorder->outcome};
        if (dataset->flow_times > 0) {
            recorder->probes[i].unflowed = find_unflowed(recorder, dataset);
        }
        prepare(&recorder->probes[i]);
    }
    recorder->flow_times = tek_flow_times(parameters, recorder->times);
    if (recorder->flow_times > 0) {
        tek_flow_create(&recorder->flow, model->general[0].ring, arena);
    }
}

void tek_recorder_destroy(tek_recorder *recorder)
{
    for (int i = 0; i < recorder->format.count; i++) {
        free(recorder->probes[i].workspace);
    }
}

static int sample_count(const tek_probe *probe)
{
    return probe->dataset->entries * probe->ring->samples;
}

void tek_recorder_begin(tek_recorder *recorder, int64_t row_index)
{
    for (int i = 0; i < recorder->format.count; i++) {
        tek_probe *probe = &recorder->probes[i];
        probe->is_due = tek_dataset_is_due(probe->dataset, row_index);
        memset(probe->sums, 0, (size_t)sample_count(probe) * sizeof *probe->sums);
    }
}

/* The controls are timed as a task of their own. */
static tek_profile *profile_of(const tek_probe *probe)
{
    return probe->dataset->observable->role == TEK_CONTROL ? probe->ring->space.profile : NULL;
}

void tek_recorder_see_noise(tek_recorder *recorder, tek_complex *const *noise)
{
    for (int i = 0; i < recorder->format.count; i++) {
        tek_probe *probe = &recorder->probes[i];
        if (probe->is_due && probe->dataset->observable->see_noise) {
            tek_profile_begin(profile_of(probe), TEK_CONTROLS);
            probe->dataset->observable->see_noise(probe, noise);
            tek_profile_end(profile_of(probe), TEK_CONTROLS);
        }
    }
}

static void measure(tek_probe *probe, tek_moment moment, const tek_fields *fields)
{
    if (probe->dataset->observable->measure[moment]) {
        tek_profile_begin(profile_of(probe), TEK_CONTROLS);
        probe->dataset->observable->measure[moment](probe, fields);
        tek_profile_end(profile_of(probe), TEK_CONTROLS);
    }
}

/* To a flowed observable, each flow time is a row with one measurement. */
static void measure_flowed(tek_probe *probe, const tek_fields *fields)
{
    if (probe->unflowed) {
        tek_probe once = at_time(probe, fields->time);
        measure(&once, TEK_AT_MEASUREMENT, fields);
        measure(&once, TEK_AT_ROW_END, fields);
    } else {
        measure(probe, TEK_AT_FLOW_TIME, fields);
    }
}

static void follow_flow(tek_recorder *recorder, const tek_fields *start)
{
    const tek_probe *first = recorder->probes;
    tek_flow *flow = &recorder->flow;
    tek_flow_start(flow, start->link, start->force);
    tek_fields fields = {start->piece, flow->link, .force = flow->force, .weight = 1};
    for (double now = -1;
         (fields.time = tek_next_flow_time(recorder->times, recorder->flow_times, now)) >= 0;) {
        now = recorder->times[fields.time];
        tek_flow_to(first->model, flow, now, first->dataset->parameters->flow_step);
        for (int i = 0; i < recorder->format.count; i++) {
            measure_flowed(&recorder->probes[i], &fields);
        }
    }
}

void tek_recorder_measure(tek_recorder *recorder, tek_moment moment, const tek_fields *fields)
{
    bool flow_is_due = false;
    for (tek_probe *probe = recorder->probes; probe < recorder->probes + recorder->format.count;
         probe++) {
        flow_is_due |= probe->is_due && probe->dataset->observable == &tek_flow_energy;
        if (probe->is_due && !probe->unflowed) {
            measure(probe, moment, fields);
        }
    }
    if (flow_is_due && moment == TEK_AT_ROW_END) {
        follow_flow(recorder, fields);
    }
}

static void write_values(tek_probe *probe, double *values)
{
    const tek_observable *observable = probe->dataset->observable;
    tek_profile_begin(profile_of(probe), TEK_CONTROLS);
    (observable->finish ? observable->finish : tek_probe_write)(probe, values);
    tek_profile_end(profile_of(probe), TEK_CONTROLS);
}

/* Returns whether what it wrote is finite. */
static bool finish(tek_probe *probe, double *values)
{
    tek_sum_over(probe->ranks, probe->sums, sample_count(probe));
    if (!probe->unflowed) {
        write_values(probe, values);
    }
    for (int time = 0; probe->unflowed && time < probe->dataset->flow_times; time++) {
        tek_probe once = at_time(probe, time);
        write_values(&once, values + (size_t)time * once.dataset->width);
    }
    for (size_t i = 0; i < probe->dataset->width; i++) {
        if (!isfinite(values[i])) {
            return false;
        }
    }
    return true;
}

const tek_dataset *tek_recorder_finish(tek_recorder *recorder)
{
    const tek_dataset *spoilt = NULL;
    for (int i = 0; i < recorder->format.count; i++) {
        tek_probe *probe = &recorder->probes[i];
        double *values = recorder->row + probe->dataset->offset;
        if (!probe->is_due) {
            for (size_t j = 0; j < probe->dataset->width; j++) {
                values[j] = NAN;
            }
        } else if (!finish(probe, values) && !spoilt) {
            spoilt = probe->dataset;
        }
    }
    return spoilt;
}
