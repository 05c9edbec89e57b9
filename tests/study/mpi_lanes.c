/* One round on six ranks: two lanes of two ranks, and two ranks that are left over. */
#include <string.h>

#include "base/clock.h"
#include "study/files.h"
#include "study/lanes.h"
#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

static tek_error error;

static void ignore_tick(void *context)
{
    (void)context;
}

static void fail_on_warning(const char *message, void *context)
{
    (void)context;
    ck_abort_msg("%s", message);
}

/* N = 4 runs as two chains, and N = 9 as one on two order blocks. */
static tek_status run_round(int64_t trajectories, double longest, tek_run_ending *ending)
{
    char *words[] = {"N=4,9", "order=4", "loops=1x1", "error=1%", "output=."};
    tek_study_keys keys;
    tek_study study;
    assert_ok(tek_study_keys_read(&keys, 5, words, &error));
    assert_ok(tek_study_resolve(&study, &keys, &error));
    const tek_layout whole = study.ensembles->parameters.layout;
    tek_turn turns[] = {{0, 0, 0, 2, trajectories, whole, 0, 1},
                        {1, 2, 0, 1, trajectories, whole, 0, 1}};
    turns[1].layout.order_blocks = 2;
    const tek_round round = {.lanes = 2, .width = 2, 2, turns, .longest = longest};
    const tek_lane_options options = {tek_seconds(), {"stop"}, fail_on_warning, ignore_tick, NULL};
    const tek_status status = tek_run_round(&study, &round, &options, ending, &error);
    tek_study_destroy(&study);
    tek_study_keys_destroy(&keys);
    return status;
}

START_TEST(each_lane_runs_its_own_file_in_its_own_layout)
{
    tek_run_ending ending;
    assert_ok(run_round(20, INFINITY, &ending));
    ck_assert_int_eq(ending, TEK_RUN_FINISHED);
    ck_assert_int_gt(completed_rows("N4.h5", 1), 20);
    ck_assert_int_gt(completed_rows("N9.h5", 0), 20);
}

START_TEST(a_round_that_outlasts_the_budget_is_cut_short_and_the_job_goes_on)
{
    tek_run_ending ending;
    assert_ok(run_round(1000000000, 0.5, &ending));
    ck_assert_int_eq(ending, TEK_RUN_FINISHED);
    ck_assert_int_lt(completed_rows("N9.h5", 0), 1000000000);
}

START_TEST(a_lane_that_fails_stops_the_other)
{
    if (tek_is_first_rank()) {
        shell_ok("echo text >N9.h5");
    }
    tek_run_ending ending;
    ck_assert_int_eq(run_round(1000000000, INFINITY, &ending), TEK_BAD_INPUT);
    assert_contains(error.message, "N9.h5");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, share_scratch_folder, leave_shared_folder);
    tcase_add_test(tests, each_lane_runs_its_own_file_in_its_own_layout);
    tcase_add_test(tests, a_round_that_outlasts_the_budget_is_cut_short_and_the_job_goes_on);
    tcase_add_test(tests, a_lane_that_fails_stops_the_other);
}
