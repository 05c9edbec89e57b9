/* kill -9 at seeded random moments. A moment is a random delay after a random one of the job's own
 * file operations, so that the moments fall inside the run however fast the machine is. */
#include <fnmatch.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

/* The file is made for 76 rows, and grows twice. */
#define KEYS TINY " trajectories=300 chains=2 checkpoint=0.01"

enum { KILLS = 50, LEAST_HITS = 8, MOST_JOBS = 400 };

typedef enum { ANY_WRITE, CHECKPOINT, GROWTH, TARGETS } target;

static const struct {
    const char *file;
    uint32_t event;
    int most_events;
} targets[TARGETS] = {{"teknspt.h5", IN_MODIFY, 12},
                      {"teknspt.h5.c*.teknspt-draft", IN_CREATE, 3},
                      {"teknspt.h5.r*.teknspt-draft", IN_CREATE, 2}};

static unsigned short seed[3] = {1902, 9847, 0};

static int random_below(int bound)
{
    return (int)(erand48(seed) * bound);
}

/* False if the job ends first. */
static bool wait_for_events(int watch, pid_t job, const char *file, int count)
{
    _Alignas(struct inotify_event) char events[4096];
    while (count > 0 && !job_has_ended(job)) {
        ssize_t length = poll(&(struct pollfd){watch, POLLIN, 0}, 1, 20) > 0
                             ? read(watch, events, sizeof events)
                             : 0;
        for (char *at = events; at < events + length;) {
            const struct inotify_event *event = (const struct inotify_event *)at;
            count -= event->len > 0 && fnmatch(file, event->name, 0) == 0;
            at += sizeof *event + event->len;
        }
    }
    return count <= 0;
}

/* The victim is the only process, or either of two ranks. Returns whether it died. */
static bool run_until_killed(target aim)
{
    int victim = random_below(4);
    int events = 1 + random_below(targets[aim].most_events);
    int microseconds = random_below(1 << random_below(13));
    int watch = inotify_init1(IN_CLOEXEC);
    ck_assert_int_ge(inotify_add_watch(watch, ".", targets[aim].event), 0);
    pid_t job = victim < 2 ? start_two_ranks(KEYS) : start_job("$TEKNSPT run " KEYS);
    bool killed = wait_for_events(watch, job, targets[aim].file, events);
    if (killed) {
        usleep(microseconds);
        kill(victim < 2 ? rank_process(victim) : job, SIGKILL);
    }
    close(watch);
    int code = wait_for_job(job);
    ck_assert_msg(killed || code == 0, "%s", shell_ok("cat job.log").out);
    ck_assert_int_ne(shell("grep -e 'teknspt: [^w]' -e damaged -e ahead job.log").status, 0);
    return code != 0;
}

START_TEST(fifty_kills_change_no_row)
{
    /* Open MPI would wait seconds for the surviving rank, and leave its files behind. */
    char *folder = getcwd(NULL, 0);
    setenv("OMPI_MCA_odls_base_sigkill_timeout", "0", 1);
    setenv("OMPI_MCA_orte_tmpdir_base", folder, 1);
    free(folder);
    shell_ok("$TEKNSPT run " KEYS " output=whole.h5");

    int kills = 0;
    int hits[TARGETS] = {0};
    for (int jobs = 0; kills < KILLS || hits[CHECKPOINT] < LEAST_HITS || hits[GROWTH] < LEAST_HITS;
         jobs++) {
        ck_assert_int_lt(jobs, MOST_JOBS);
        target aim = jobs % TARGETS;
        if (run_until_killed(aim)) {
            kills++;
            bool has_results = access("teknspt.h5", F_OK) == 0;
            hits[aim] += has_results && shell("ls %s", targets[aim].file).status == 0;
            if (has_results) {
                assert_rows_within("teknspt.h5", "whole.h5", 0);
            }
        } else {
            assert_same_rows("teknspt.h5", "whole.h5", 0);
            ck_assert_str_eq(
                shell_ok("rm teknspt.h5{,.checkpoint{,.previous}}; ls | grep ^teknspt || true").out,
                "");
        }
    }
    shell_ok("$TEKNSPT run " KEYS);
    assert_same_rows("teknspt.h5", "whole.h5", 0);
    printf("%d kills: %d while a checkpoint was written, %d while the file was copied\n", kills,
           hits[CHECKPOINT], hits[GROWTH]);
    fflush(stdout);
}

/* The interval is shorter than any trajectory. */
START_TEST(a_kill_costs_at_most_one_checkpoint_interval)
{
    pid_t job = start_job("$TEKNSPT run " TINY " trajectories=1e9 checkpoint=1e-6");
    wait_for_rows(job, "teknspt.h5", 10);
    kill(job, SIGKILL);
    ck_assert_int_eq(wait_for_job(job), 128 + SIGKILL);
    ck_assert_int_ge(checkpointed_rows("teknspt.h5", 0), completed_rows("teknspt.h5", 0) - 1);
}

START_TEST(kills_change_no_row_of_over_relaxation)
{
    const char *keys = "N=9 algorithm=overrelax b=0.4 thermalization=4 checkpoint=0.01";
    for (int rows = 100; rows <= 300; rows += 100) {
        pid_t job = start_job("$TEKNSPT run %s trajectories=1e9", keys);
        wait_for_rows(job, "teknspt.h5", rows);
        kill(job, SIGKILL);
        ck_assert_int_eq(wait_for_job(job), 128 + SIGKILL);
    }
    const long long rows = completed_rows("teknspt.h5", 0) + 50;
    shell_ok("$TEKNSPT run trajectories=%lld && $TEKNSPT run %s trajectories=%lld output=whole.h5",
             rows, keys, rows);
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, fifty_kills_change_no_row);
    tcase_add_test(tests, a_kill_costs_at_most_one_checkpoint_interval);
    tcase_add_test(tests, kills_change_no_row_of_over_relaxation);
}
