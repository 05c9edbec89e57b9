/* The main loop. Each group runs a batch of trajectories at its own pace; then all ranks meet,
 * write the rows and decide what comes next. */
#ifndef TEK_RUN_PRODUCE_H
#define TEK_RUN_PRODUCE_H

#include "run/job.h"

/* Runs trajectories until the run ends or must stop. */
tek_status tek_job_produce(tek_job *job, tek_run_ending *ending, tek_error *error);

#endif
