#include "observables/probe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void tek_probe_set_vacuum(tek_probe *probe, tek_complex value)
{
    for (int entry = 0; probe->vacuum && entry < probe->dataset->entries; entry++) {
        probe->vacuum[entry] = value;
    }
}

void tek_probe_coefficients(const tek_probe *probe, int entry, tek_complex *coefficients)
{
    tek_ring_coefficients(probe->ring, 0, tek_probe_sum(probe, entry), coefficients);
    coefficients[0] += probe->vacuum[entry];
}

void tek_probe_write(tek_probe *probe, double *values)
{
    const tek_dataset *dataset = probe->dataset;
    for (int entry = 0; entry < dataset->entries; entry++) {
        tek_complex coefficients[TEK_MAX_ORDER + 1];
        tek_probe_coefficients(probe, entry, coefficients);
        for (int order = 0; order < dataset->orders; order++) {
            *values++ = creal(coefficients[order]);
            if (dataset->observable->is_complex) {
                *values++ = cimag(coefficients[order]);
            }
        }
    }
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
    } else if (observable->prepare) {
        observable->prepare(probe);
    }
}

void tek_recorder_create(tek_recorder *recorder, const tek_parameters *parameters,
                         const tek_model *model, MPI_Comm ranks, tek_arena *arena)
{
    tek_row_format_of(&recorder->format, parameters);
    recorder->row = tek_arena_take(arena, recorder->format.width, sizeof(double));
    for (int i = 0; i < recorder->format.count; i++) {
        recorder->probes[i] = (tek_probe){.dataset = &recorder->format.datasets[i],
                                          .model = model,
                                          .ring = model->general[0].ring,
                                          .arena = arena,
                                          .ranks = ranks,
                                          .outcome = &recorder->outcome};
        prepare(&recorder->probes[i]);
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

void tek_recorder_measure(tek_recorder *recorder, tek_moment moment, const tek_fields *fields)
{
    for (int i = 0; i < recorder->format.count; i++) {
        tek_probe *probe = &recorder->probes[i];
        if (probe->is_due && probe->dataset->observable->measure[moment]) {
            tek_profile_begin(profile_of(probe), TEK_CONTROLS);
            probe->dataset->observable->measure[moment](probe, fields);
            tek_profile_end(profile_of(probe), TEK_CONTROLS);
        }
    }
}

/* Returns whether what it wrote is finite. */
static bool finish(tek_probe *probe, double *values)
{
    const tek_observable *observable = probe->dataset->observable;
    tek_sum_over(probe->ranks, probe->sums, sample_count(probe));
    tek_profile_begin(profile_of(probe), TEK_CONTROLS);
    (observable->finish ? observable->finish : tek_probe_write)(probe, values);
    tek_profile_end(profile_of(probe), TEK_CONTROLS);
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
