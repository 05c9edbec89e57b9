/* The top of a job's log: its keys, its ranks and its warnings. */
#ifndef TEK_RUN_HEADER_H
#define TEK_RUN_HEADER_H

#include "run/job.h"

void tek_job_report_header(const tek_job *job);

#endif
