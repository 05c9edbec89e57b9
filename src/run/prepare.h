/* What can refuse a run at once, before it leaves any file behind. */
#ifndef TEK_RUN_PREPARE_H
#define TEK_RUN_PREPARE_H

#include "run/job.h"

/* Claims the output, resolves the keys, splits the ranks and checks that the run fits in memory. */
tek_status tek_job_prepare(tek_job *job, const tek_input *input, tek_error *error);

#endif
