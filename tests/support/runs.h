/* Jobs in the background, and what they leave on the disk. */
#ifndef TESTS_SUPPORT_RUNS_H
#define TESTS_SUPPORT_RUNS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* A run whose trajectories take a fraction of a millisecond. */
#define TINY "N=4 order=2 steps=3 loops=1x1,1x2 thermalization=4"

/* A checked fixture for tests under mpirun: one scratch folder for all ranks. */
void share_scratch_folder(void);
void leave_shared_folder(void);

/* Starts one command, whose output goes to job.log, and does not wait. It dies with the test. */
pid_t start_job(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The exit code, or 128 + the signal. */
int wait_for_job(pid_t job);

/* `teknspt run KEYS` under mpirun, whose ranks rank_process() finds once they all run. */
pid_t start_two_ranks(const char *keys);
pid_t rank_process(int index);

/* Has Open MPI use ROMIO instead of its own MPI-IO, if it has that: version 6 does not. */
void prefer_romio(void);

bool job_has_ended(pid_t job);

/* A chain's completed rows, or -1 while the file does not exist. */
int64_t completed_rows(const char *path, int chain);

/* A chain's rows in the newest checkpoint that there is. */
int64_t checkpointed_rows(const char *path, int chain);

/* Waits until chain 0 has this many rows. Fails if the job ends first. */
void wait_for_rows(pid_t job, const char *path, int64_t rows);

/* Every completed row of `path` is in `reference`, bit for bit when the tolerance is 0. */
void assert_rows_within(const char *path, const char *reference, double tolerance);

/* The same, and no row is missing. */
void assert_same_rows(const char *path, const char *reference, double tolerance);

/* Changes one bit. A negative offset counts from the end. */
void damage_byte(const char *path, long offset);

int count_occurrences(const char *text, const char *part);

#endif
