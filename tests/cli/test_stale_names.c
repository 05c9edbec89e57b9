/* Ranks that find different files under one name. */
#include <string.h>

#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

#define KEYS TINY " chains=2"

static command_result run_with_stale_rank(const char *settings, const char *keys)
{
    shell_ok("mkdir remembered && cc -D_GNU_SOURCE -shared -fPIC -o stale.so "
             "\"$SOURCE\"/tests/cli/stale_names.c -ldl");
    return shell("$MPIRUN -np 1 $TEKNSPT run %s : -np 1 env LD_PRELOAD=\"$PWD\"/stale.so %s "
                 "$TEKNSPT run %s",
                 keys, settings, keys);
}

/* The results are copied once on the way, and there are two checkpoints. */
START_TEST(a_node_that_remembers_names_writes_to_the_right_drafts)
{
    ck_assert_int_eq(run_with_stale_rank("STALE_NAMES='*draft'", KEYS " trajectories=150").status,
                     0);
    ck_assert_int_eq(count_occurrences(shell_ok("ls remembered").out, "draft"), 4);
    ck_assert_ptr_null(strstr(shell_ok("$TEKNSPT run trajectories=155").err, "warning"));
    shell_ok("$TEKNSPT run " KEYS " trajectories=155 output=whole.h5");
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

static const struct {
    const char *settings, *keys;
} mixups[] = {
    {"STALE_NAMES='*.r*draft' STALE_FILE=other.h5", "trajectories=9"},
    {"STALE_NAMES='*.c*draft' STALE_FILE=other.h5.checkpoint", "trajectories=9"},
    {"STALE_NAMES=teknspt.h5 STALE_FILE=other.h5", "trajectories=9"},
    {"STALE_NAMES='*.checkpoint' STALE_FILE=teknspt.h5.checkpoint.previous", "trajectories=9"},
    {"STALE_NAMES=a.h5 STALE_FILE=b.h5", KEYS " trajectories=1 seed=3 start=a.h5 output=new.h5"},
};

START_TEST(a_rank_with_another_file_stops_the_job_and_spoils_neither)
{
    shell_ok("$TEKNSPT run " KEYS " trajectories=5 && $TEKNSPT export teknspt.h5 --links a.h5 && "
             "$TEKNSPT run " KEYS " trajectories=5 seed=2 output=other.h5 && "
             "$TEKNSPT export other.h5 --links b.h5 && cp teknspt.h5 before.h5 && "
             "cksum other.h5* *.checkpoint* > sums");
    command_result run = run_with_stale_rank(mixups[_i].settings, mixups[_i].keys);
    ck_assert_int_eq(run.status, 1);
    ck_assert_int_eq(count_occurrences(run.err, "teknspt: "), 1);
    assert_contains(run.err, "the ranks find different files");
    shell_ok("cksum other.h5* *.checkpoint* | cmp - sums && ! ls *draft");
    assert_rows_within("before.h5", "teknspt.h5", 0);
}

START_TEST(a_job_removes_only_the_drafts_of_its_own_run)
{
    shell_ok("touch teknspt.h5{,.checkpoint,.r0123456ab,.cffffffff0}.teknspt-draft "
             "teknspt.h5{.x.r0123456ab,.copy}.teknspt-draft teknspt.h5.r0123456ab && "
             "$TEKNSPT run " TINY " trajectories=1");
    ck_assert_str_eq(shell_ok("LC_ALL=C ls -d *draft *ab").out,
                     "teknspt.h5.copy.teknspt-draft\nteknspt.h5.r0123456ab\n"
                     "teknspt.h5.x.r0123456ab.teknspt-draft\n");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_node_that_remembers_names_writes_to_the_right_drafts);
    tcase_add_loop_test(tests, a_rank_with_another_file_stops_the_job_and_spoils_neither, 0,
                        sizeof mixups / sizeof *mixups);
    tcase_add_test(tests, a_job_removes_only_the_drafts_of_its_own_run);
}
