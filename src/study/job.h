/* One job of `teknspt study`: rounds, until the study is over or the job has to stop. */
#ifndef TEK_STUDY_JOB_H
#define TEK_STUDY_JOB_H

#include "study/lanes.h"
#include "study/round.h"

/* All but `warning` are called on rank 0 only. */
typedef struct {
    double began; /* when the walltime did, by tek_seconds() */
    void (*warning)(const char *message, void *context);
    void (*begins)(const tek_study *study, int ranks);
    void (*has_fit)(const tek_study *study);
    void (*runs)(const tek_study *study, const tek_round *round);
    /* Writes the results. The study counts as finished only after that. */
    tek_status (*ends)(const tek_study *study, tek_error *error);
} tek_study_listener;

/* On rank 0. */
typedef struct {
    tek_study study;
    tek_run_ending ending;
    tek_study_state state; /* why it is over, if the ending is TEK_RUN_FINISHED */
} tek_study_outcome;

/* Only rank 0 needs the keys. The caller destroys outcome->study. All ranks get the same status.
 * Collective over MPI_COMM_WORLD. */
tek_status tek_run_study(tek_study_outcome *outcome, tek_study_keys *keys,
                         const tek_study_listener *listener, tek_error *error);

#endif
