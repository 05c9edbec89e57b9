/* A study as a job: on several ranks, stopped, killed, resumed and extended. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/runs.h"
#include "support/suite.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define KEYS "order=4 loops=1x1 checkpoint=0.1s"
#define SMALL "N=4,9 " KEYS
#define ENDLESS SMALL " error=1e-12"
#define PLAIN "$TEKNSPT run N=9 order=4 loops=1x1 steps=3 gamma=7"

static double rows_at(int size)
{
    const json_t *ensembles = json_object_get(extrapolate("study"), "ensembles");
    return number_in(json_array_get(ensembles, (size_t)size), "rows");
}

static double spent(void)
{
    return strtod(shell_ok("sed -n 's/.*core_seconds\"://p' study/study.json").out, NULL);
}

/* Its second file has the seed 2^32 + 1. */
START_TEST(ranks_work_side_by_side_and_another_number_of_them_goes_on)
{
    shell_ok("$MPIRUN -np 3 $TEKNSPT study " SMALL " trajectories=3000");
    ck_assert_double_eq_tol(rows_at(1), 3001, 2);
    shell_ok("$TEKNSPT study study trajectories=3500 && $TEKNSPT status study");
    shell_ok("$MPIRUN -np 2 $TEKNSPT study study trajectories=4000 && $TEKNSPT status study/*.h5");
    ck_assert_double_eq_tol(rows_at(1), 4001, 2);
    shell_ok(PLAIN " trajectories=4000 chains=3");
    assert_rows_within("study/N9.h5", "teknspt.h5", 1e-9);
}

START_TEST(a_layout_of_the_input_is_used)
{
    shell_ok("$MPIRUN -np 4 $TEKNSPT study " SMALL " order_blocks=2 trajectories=150");
    assert_contains(shell_ok("$TEKNSPT run output=study/N9.h5").err, "the stored order_blocks = 2");
}

START_TEST(the_walltime_stops_it_and_the_time_adds_up)
{
    assert_contains(shell_ok("$TEKNSPT study " ENDLESS " walltime=3s").out,
                    "Stopped for the walltime");
    ck_assert_int_eq(shell("$TEKNSPT status study").status, 3);
    const double first = spent();
    assert_contains(shell_ok("$MPIRUN -np 2 $TEKNSPT study study walltime=3s").out,
                    "Stopped for the walltime");
    ck_assert_double_gt(spent(), first + 2);
    ck_assert_ptr_null(strstr(shell_ok("ls study").out, "result.json"));
}

START_TEST(a_spent_budget_ends_it_and_a_larger_one_extends_it)
{
    assert_contains(shell_ok("$TEKNSPT study " ENDLESS " budget=6s").out, "the budget is spent");
    const double rows = rows_at(1), first = spent();
    shell_ok("$TEKNSPT study study && $TEKNSPT status study");
    ck_assert_double_eq(rows_at(1), rows);
    ck_assert_double_eq(spent(), first);
    shell_ok("$TEKNSPT study study budget=%.0fs", first + 8);
    ck_assert_double_gt(rows_at(1), rows);
}

START_TEST(the_stop_file_stops_it_and_keeps_it_stopped)
{
    const pid_t job = start_job("$MPIRUN -np 2 $TEKNSPT study " ENDLESS);
    wait_for_rows(job, "study/N9.h5", 300);
    shell_ok("touch study.stop");
    ck_assert_int_eq(wait_for_job(job), 0);
    assert_contains(shell_ok("cat job.log").out, "Remove study.stop");
    const int64_t rows = completed_rows("study/N9.h5", 0);
    assert_contains(shell_ok("$TEKNSPT study study").out, "by the stop file");
    ck_assert_int_eq(completed_rows("study/N9.h5", 0), rows);
}

/* The first rows would take hours, so only the signal can end the round. */
START_TEST(a_signal_to_one_rank_stops_all_lanes)
{
    const pid_t job =
        start_job("$MPIRUN -np 2 bash -c 'echo $$ >> ranks; exec $TEKNSPT study " ENDLESS
                  " trajectories=1e8'");
    wait_for_rows(job, "study/N9.h5", 50);
    kill(rank_process(_i), SIGUSR1);
    ck_assert_int_eq(wait_for_job(job), 0);
    assert_contains(shell_ok("cat job.log").out, "Stopped by a signal");
}

START_TEST(two_jobs_cannot_take_one_study)
{
    const pid_t job = start_job("$TEKNSPT study " ENDLESS);
    wait_for_rows(job, "study/N9.h5", 50);
    assert_refusal(shell("$TEKNSPT study " ENDLESS), "in use by another job");
    ck_assert_int_eq(shell("$TEKNSPT status study").status, 3);
    kill(job, SIGTERM);
    ck_assert_int_eq(wait_for_job(job), 0);
}

/* Each job lives a little longer than the last, so the kills fall all over the study. */
START_TEST(kills_at_any_moment_leave_the_rows_of_an_undisturbed_study)
{
    int kills = 0;
    for (double seconds = 0.2; shell("$TEKNSPT status study").status != 0; seconds *= 1.12) {
        const pid_t job = start_job("$TEKNSPT study " SMALL " trajectories=6000");
        nanosleep(
            &(struct timespec){(time_t)seconds, (long)(1e9 * (seconds - (double)(time_t)seconds))},
            NULL);
        kill(job, SIGKILL);
        const int status = wait_for_job(job);
        ck_assert_msg(status == 0 || status == 128 + SIGKILL, "%s", shell("cat job.log").out);
        kills += status != 0;
    }
    ck_assert_int_ge(kills, 3);
    shell_ok("$TEKNSPT study " SMALL " trajectories=6000 output=calm");
    assert_same_rows("study/N4.h5", "calm/N4.h5", 0);
    assert_same_rows("study/N9.h5", "calm/N9.h5", 0);
    shell_ok("sed s,calm/,study/, calm/result.json | cmp - study/result.json");
}

START_TEST(a_smaller_error_or_one_more_size_extends_it)
{
    shell_ok("$TEKNSPT study " SMALL " error=2e-5 && cp study/N9.h5 before.h5");
    shell_ok("$TEKNSPT study " SMALL " error=1e-5");
    ck_assert_double_le(number_in(entry_named(extrapolate("study"), "derived", "goal", 4), "error"),
                        1e-5);
    assert_rows_within("before.h5", "study/N9.h5", 0);
    shell_ok("$TEKNSPT study study N=4,9,16 && $TEKNSPT status study");
    ck_assert_double_ge(rows_at(2), 100);
    shell_ok("$TEKNSPT extrapolate study --json | cmp - study/result.json");
}

START_TEST(any_other_change_is_refused_by_name_and_changes_nothing)
{
    static const char *const changes[] = {"order=6",     "loops=1x1,1x2",
                                          "seed=2",      "steps=4",
                                          "k=2",         "N=4",
                                          "N=4,16",      "error=20%",
                                          "budget=1min", "trajectories=100",
                                          "twins=none",  "goal=1-W\\(1x1\\)",
                                          "derive=a=1",  "coupling=boosted",
                                          "sum=b=1",     "model=running",
                                          "chains=2",    "winding=yes"};
    shell_ok("$TEKNSPT study " SMALL
             " error=10%% budget=1h trajectories=120 && cksum study/*.* >before");
    for (int i = 0; i < COUNT(changes); i++) {
        const command_result result = shell("$TEKNSPT study study %s", changes[i]);
        ck_assert_msg(result.status == 2, "%s was taken", changes[i]);
        const char *named = strstr(result.err, "command line: ");
        ck_assert_msg(named && strncmp(named + 14, changes[i], strcspn(changes[i], "=")) == 0, "%s",
                      result.err);
    }
    shell_ok("$TEKNSPT study study 'N=9, 4' order=4.0 steps=3 'goal=W( 1x1 )' checkpoint=1h");
    shell_ok("cksum study/*.* | cmp - before");
}

START_TEST(files_without_checkpoints_get_new_ones_beside_them)
{
    shell_ok("$TEKNSPT study " SMALL " trajectories=150 && rm study/*.checkpoint*");
    shell_ok("$TEKNSPT study study trajectories=400 && test -s study/N9_2.h5");
    ck_assert_double_eq(rows_at(1), 400);
}

START_TEST(it_takes_up_runs_of_its_own_keys_and_no_others)
{
    shell_ok("mkdir study && " PLAIN " trajectories=200 seed=2 output=study/N9.h5");
    assert_refusal(shell("$TEKNSPT study " SMALL " trajectories=100"), "differ in seed");
    shell_ok("$TEKNSPT study " SMALL " trajectories=100 seed=2 && echo '{' >study/study.json");
    ck_assert_double_eq(number_in(analyze("study/N9.h5"), "rows"), 200);
    assert_refusal(shell("$TEKNSPT study " SMALL " trajectories=100 seed=2"), "if it is damaged");
}

START_TEST(the_study_of_format_3_goes_on)
{
    shell_ok("cp -r \"$SOURCE\"/tests/data/format-3/study . && cp study/N4.h5 before.h5 && "
             "$TEKNSPT status study");
    shell_ok("$TEKNSPT study study trajectories=40");
    ck_assert_double_eq(rows_at(0), 40);
    assert_rows_within("before.h5", "study/N4.h5", 0);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, ranks_work_side_by_side_and_another_number_of_them_goes_on);
    tcase_add_test(tests, a_layout_of_the_input_is_used);
    tcase_add_test(tests, the_walltime_stops_it_and_the_time_adds_up);
    tcase_add_test(tests, a_spent_budget_ends_it_and_a_larger_one_extends_it);
    tcase_add_test(tests, the_stop_file_stops_it_and_keeps_it_stopped);
    tcase_add_loop_test(tests, a_signal_to_one_rank_stops_all_lanes, 0, 2);
    tcase_add_test(tests, two_jobs_cannot_take_one_study);
    tcase_add_test(tests, kills_at_any_moment_leave_the_rows_of_an_undisturbed_study);
    tcase_add_test(tests, a_smaller_error_or_one_more_size_extends_it);
    tcase_add_test(tests, any_other_change_is_refused_by_name_and_changes_nothing);
    tcase_add_test(tests, files_without_checkpoints_get_new_ones_beside_them);
    tcase_add_test(tests, it_takes_up_runs_of_its_own_keys_and_no_others);
    tcase_add_test(tests, the_study_of_format_3_goes_on);
}
