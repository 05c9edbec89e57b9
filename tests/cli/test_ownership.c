/* What people do to the files of a living job. Most jobs here run inside the test, which can then
 * act at a known point between two trajectories. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <teknspt/run.h>
#include <unistd.h>

#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

#define LIST_FILES "find . -type f -name '*.h5*' ! -name '*.claim' | sort | xargs -r cksum"

typedef struct {
    const char *deed;
    int64_t rows; /* that the results have when it is done */
    bool is_done;
    char warnings[8192];
} meddler;

/* A copy of the results from earlier in the job is kept as `older`. */
static bool meddle(void *context)
{
    meddler *person = context;
    if (!person->is_done && completed_rows("run/a.h5", 0) >= person->rows) {
        shell_ok("cd run; %s; cd ..; " LIST_FILES " > listed", person->deed);
        person->is_done = true;
    } else if (!person->is_done) {
        shell_ok("cp run/a.h5 older");
    }
    return false;
}

static void keep_warning(const char *message, void *context)
{
    meddler *person = context;
    strncat(person->warnings, message, sizeof person->warnings - strlen(person->warnings) - 1);
}

/* With so short an interval, every row is flushed and saved on its own. */
static tek_status run_beside(meddler *person, tek_error *error)
{
    char *keys[] = {"N=4",
                    "order=2",
                    "loops=1x1",
                    "thermalization=0",
                    "trajectories=6",
                    "checkpoint=1e-9",
                    "output=run/a.h5"};
    tek_input *input = tek_input_create();
    ck_assert_int_eq(tek_input_arguments(input, sizeof keys / sizeof *keys, keys, error), TEK_OK);
    shell_ok("mkdir run");
    const tek_run_options options = {
        .warning = keep_warning, .stop_requested = meddle, .context = person};
    tek_status status = tek_launch(input, &options, NULL, error);
    tek_input_destroy(input);
    ck_assert(person->is_done);
    return status;
}

static const struct {
    const char *deed, *cause;
    int64_t rows;
} fatal[] = {
    {"rm a.h5", "moved or removed", 3},
    {"rm a.h5", "moved or removed", 6},
    {"mv a.h5 b.h5", "moved or removed", 3},
    {"mv ../run ../elsewhere", "moved or removed", 3},
    {"cp a.h5 copy; mv copy a.h5", "replaced or changed", 3},
    {"cp ../older a.h5", "replaced or changed", 3},
    {"truncate -s 4000 a.h5", "replaced or changed", 3},
    {"echo thesis > a.h5", "replaced or changed", 6},
    {"/usr/bin/python3 -c \"import h5py; h5py.File('a.h5', 'r+').attrs.modify('run_id', 7)\"",
     "replaced or changed", 3},
    {"rm a.h5.claim; echo 'teknspt on another-node, process 7' > a.h5.claim", "taken over", 3},
};

START_TEST(a_job_that_has_lost_its_results_stops_and_changes_nothing)
{
    meddler person = {.deed = fatal[_i].deed, .rows = fatal[_i].rows};
    tek_error error;
    ck_assert_int_eq(run_beside(&person, &error), TEK_FAILURE);
    assert_contains(error.message, fatal[_i].cause);
    shell_ok(LIST_FILES " | diff - listed >&2");
}

static const struct {
    const char *deed, *afterwards;
    int64_t rows;
} harmless[] = {
    {"rm a.h5.checkpoint*", "! ls *.aside", 3},
    {"rm a.h5.claim", "! ls *.aside", 3},
    {"touch a.h5*; chmod 640 a.h5*", "! ls *.aside", 3},
    {"echo thesis > a.h5.checkpoint", "grep thesis a.h5.checkpoint.aside", 6},
    {"echo thesis > a.h5.checkpoint.previous", "grep thesis a.h5.checkpoint.previous.aside", 3},
};

START_TEST(a_job_outlives_its_checkpoints_and_claim_and_overwrites_no_stranger)
{
    meddler person = {.deed = harmless[_i].deed, .rows = harmless[_i].rows};
    tek_error error;
    assert_ok(run_beside(&person, &error));
    ck_assert_int_eq(checkpointed_rows("run/a.h5", 0), 6);
    shell_ok("cd run; %s", harmless[_i].afterwards);
    ck_assert((strstr(person.warnings, ".aside") != NULL) == (harmless[_i].afterwards[0] != '!'));
}

/* Without its claim file, a suspended job is as unprotected as where locks do not work. */
START_TEST(a_suspended_job_leaves_its_successors_files_alone)
{
    pid_t job = start_job("$TEKNSPT run " TINY " trajectories=1e9");
    wait_for_rows(job, "teknspt.h5", 10);
    kill(job, SIGSTOP);
    shell_ok("until grep -q 'State:.T' /proc/%d/status; do sleep 0.01; done", (int)job);
    const long long rows = completed_rows("teknspt.h5", 0) + 50;
    shell_ok("rm *.claim; $TEKNSPT run trajectories=%lld && " LIST_FILES " > listed", rows - 4);
    kill(job, SIGCONT);
    ck_assert_int_eq(wait_for_job(job), 1);
    shell_ok(LIST_FILES " | diff - listed >&2");
    ck_assert_int_eq(completed_rows("teknspt.h5", 0), rows);
}

START_TEST(a_link_leads_to_the_same_claim_and_stop_file)
{
    shell_ok("mkdir scratch links; ln -s ../scratch/a.h5 links/a.h5; ln -s links/a.h5 a.h5");
    pid_t job = start_job("$TEKNSPT run " TINY " trajectories=1e9 output=a.h5");
    wait_for_rows(job, "scratch/a.h5", 1);
    assert_contains(shell("$TEKNSPT run output=scratch/a.h5").err, "in use by another job");
    shell_ok("touch scratch/a.h5.stop");
    ck_assert_int_eq(wait_for_job(job), 0);
    shell_ok("test -L a.h5 && test -L links/a.h5 && test -f scratch/a.h5.checkpoint");
}

START_TEST(a_link_that_leads_nowhere_is_named)
{
    command_result run = shell("ln -s %s teknspt.h5; $TEKNSPT run " TINY " trajectories=1",
                               _i ? "teknspt.h5" : "nowhere/a.h5");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "link");
    ck_assert_str_eq(shell_ok("ls").out, "teknspt.h5\n");
}

START_TEST(a_hard_link_keeps_the_rows_that_it_had)
{
    shell_ok("$TEKNSPT run " TINY
             " trajectories=5 && ln teknspt.h5 twin.h5 && cp twin.h5 before && "
             "$TEKNSPT run trajectories=9 && cmp twin.h5 before");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, a_job_that_has_lost_its_results_stops_and_changes_nothing, 0,
                        sizeof fatal / sizeof *fatal);
    tcase_add_loop_test(tests, a_job_outlives_its_checkpoints_and_claim_and_overwrites_no_stranger,
                        0, sizeof harmless / sizeof *harmless);
    tcase_add_test(tests, a_suspended_job_leaves_its_successors_files_alone);
    tcase_add_test(tests, a_link_leads_to_the_same_claim_and_stop_file);
    tcase_add_loop_test(tests, a_link_that_leads_nowhere_is_named, 0, 2);
    tcase_add_test(tests, a_hard_link_keeps_the_rows_that_it_had);
}
