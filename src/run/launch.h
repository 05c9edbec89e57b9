/* What a program does around a run: starting and ending MPI, and catching the signals that stop it.
 * tek_launch() of teknspt/run.h does it all for a user's program. */
#ifndef TEK_RUN_LAUNCH_H
#define TEK_RUN_LAUNCH_H

#include <teknspt/run.h>

/* Returns this process's rank. */
int tek_launch_mpi(void);
void tek_end_mpi(void);

/* Remembers if SIGHUP is ignored, before an MPI library can take it for itself. */
void tek_notice_nohup(void);

/* From now on, and across the start of MPI, a stop signal only makes tek_launch() stop. */
void tek_catch_stop_signals(void);
bool tek_stop_is_signalled(void);

#endif
