/* Bringing the chains to their first row, or to the rows of a checkpoint. */
#ifndef TEK_RUN_START_H
#define TEK_RUN_START_H

#include "run/job.h"

/* Creates or restores the chains, and opens the results. A finished run is left with no writer,
 * unless its chains have yet to catch up with its rows. */
tek_status tek_job_start(tek_job *job, tek_error *error);

/* In its place for a job that measures on saved links: creates the chain that takes them, and opens
 * the results. */
tek_status tek_job_start_measuring(tek_job *job, tek_error *error);

#endif
