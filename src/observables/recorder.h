/* The probes of a run, which fill its rows. All functions are collective over the chain's ranks. */
#ifndef TEK_OBSERVABLES_RECORDER_H
#define TEK_OBSERVABLES_RECORDER_H

#include "model/flow.h"
#include "observables/flow_times.h"
#include "observables/probe.h"

typedef struct {
    tek_row_format format;
    tek_probe probes[TEK_MAX_DATASETS];
    tek_outcome outcome; /* the update fills it in before the row is finished */
    double *row;
    tek_flow flow; /* one serves all probes */
    int flow_times;
    double times[TEK_MAX_FLOW_TIMES];
} tek_recorder;

/* It lasts as long as the arena, keeps its pointers, and must not be moved. */
void tek_recorder_create(tek_recorder *recorder, const tek_parameters *parameters,
                         const tek_model *model, MPI_Comm ranks, tek_arena *arena);
void tek_recorder_destroy(tek_recorder *recorder);

void tek_recorder_begin(tek_recorder *recorder, int64_t row_index);
void tek_recorder_see_noise(tek_recorder *recorder, tek_complex *const *noise);
/* The row's end includes the flow. */
void tek_recorder_measure(tek_recorder *recorder, tek_moment moment, const tek_fields *fields);

/* Fills the row. Returns the first dataset with a number that is not finite, or NULL. */
const tek_dataset *tek_recorder_finish(tek_recorder *recorder);

#endif
