/* One job at a time on a results file. The job locks a claim file beside it. Some cluster file
 * systems have no locks, or locks that hold on one node only, so a thread also keeps changing the
 * file: a claim that stays silent is a dead job's. */
#ifndef TEK_STORE_CLAIM_H
#define TEK_STORE_CLAIM_H

#include <teknspt/status.h>

/* Seconds of silence after which a job on another node counts as dead. */
#define TEK_CLAIM_PATIENCE 20.0

typedef struct tek_claim tek_claim;

/* A living job's claim, or a place that cannot be written, is TEK_BAD_INPUT. */
tek_status tek_claim_take(tek_claim **claim, const char *results_path, double patience,
                          tek_error *error);
void tek_claim_release(tek_claim *claim);

/* An MPI that was started for a single thread allows no second one. The job must then change the
 * file itself, by calling this often. Otherwise it does nothing, and also for NULL. */
void tek_claim_beat(tek_claim *claim);

/* Fails if another job has taken over, as it may while this one is suspended. */
tek_status tek_claim_check(const tek_claim *claim, tek_error *error);

#endif
