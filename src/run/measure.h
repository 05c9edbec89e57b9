/* Measuring on saved links, which takes the place of starting chains and producing rows. */
#ifndef TEK_RUN_MEASURE_H
#define TEK_RUN_MEASURE_H

#include "run/job.h"

/* Works through the job's backlog until that is done or the job must stop. It needs no checkpoint,
 * since the rows in the file say how far it has come. */
tek_status tek_job_measure(tek_job *job, tek_run_ending *ending, tek_error *error);

#endif
