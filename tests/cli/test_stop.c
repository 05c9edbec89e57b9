/* Stopping a run, and living beside one. The jobs here would run for ever, so none is timed. */
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

/* More rows than an int counts. */
#define ENDLESS TINY " trajectories=5e9"

static void assert_stopped_with_a_checkpoint_of_all_rows(const char *reason)
{
    assert_contains(shell_ok("cat job.log").out, reason);
    command_result status = shell("$TEKNSPT status teknspt.h5");
    ck_assert_int_eq(status.status, 3);
    assert_contains(status.out, " 5000000000 of production");
    ck_assert_int_ne(access("teknspt.h5.claim", F_OK), 0);
    ck_assert_int_eq(checkpointed_rows("teknspt.h5", 0), completed_rows("teknspt.h5", 0));
}

static const int stop_signals[] = {SIGUSR1, SIGTERM, SIGINT, SIGHUP, SIGUSR2, SIGXCPU, SIGALRM};

START_TEST(a_signal_stops_a_run_cleanly)
{
    signal(SIGHUP, SIG_DFL);
    pid_t job = start_job("$TEKNSPT run " ENDLESS);
    wait_for_rows(job, "teknspt.h5", 10);
    kill(job, stop_signals[_i]);
    ck_assert_int_eq(wait_for_job(job), 0);
    assert_stopped_with_a_checkpoint_of_all_rows("by a signal");
}

START_TEST(a_run_under_nohup_outlives_its_terminal)
{
    pid_t job = start_job("nohup $TEKNSPT run " ENDLESS);
    wait_for_rows(job, "teknspt.h5", 10);
    kill(job, SIGHUP);
    wait_for_rows(job, "teknspt.h5", 4 * completed_rows("teknspt.h5", 0) + 200);
    shell_ok("touch teknspt.h5.stop");
    ck_assert_int_eq(wait_for_job(job), 0);
    assert_stopped_with_a_checkpoint_of_all_rows("stop file");
}

START_TEST(sigusr1_to_mpirun_or_to_one_rank_stops_all)
{
    pid_t job = start_two_ranks(_i ? ENDLESS " points=4 order_blocks=2" : ENDLESS);
    wait_for_rows(job, "teknspt.h5", 1);
    kill(_i ? rank_process(1) : job, SIGUSR1);
    ck_assert_int_eq(wait_for_job(job), 0);
    assert_stopped_with_a_checkpoint_of_all_rows("by a signal");
}

START_TEST(the_stop_file_stops_every_job_until_the_user_removes_it)
{
    pid_t job = start_job("$MPIRUN -np 2 $TEKNSPT run " ENDLESS);
    wait_for_rows(job, "teknspt.h5", 10);
    shell_ok("touch teknspt.h5.stop");
    ck_assert_int_eq(wait_for_job(job), 0);
    assert_stopped_with_a_checkpoint_of_all_rows("stop file");

    int64_t rows = completed_rows("teknspt.h5", 0);
    assert_contains(shell_ok("$TEKNSPT run && test -e teknspt.h5.stop").out, "stop file");
    ck_assert_int_eq(completed_rows("teknspt.h5", 0), rows);
}

START_TEST(an_endless_run_ends_for_its_walltime_and_takes_disk_as_it_goes)
{
    ck_assert_int_eq(wait_for_job(start_job("$TEKNSPT run " ENDLESS " walltime=1.5s controls=no")),
                     0);
    assert_stopped_with_a_checkpoint_of_all_rows("for the walltime");
    struct stat facts;
    ck_assert_int_eq(stat("teknspt.h5", &facts), 0);
    const int64_t row_bytes = 2 * 6 * 3 * 16 + 3 * 8 + 2 * 8;
    ck_assert_int_le(facts.st_size,
                     20000 + (2 * completed_rows("teknspt.h5", 0) + 128) * row_bytes);
}

/* It would take five minutes at 100 GFlop/s. */
START_TEST(a_first_trajectory_that_cannot_fit_is_not_begun)
{
    command_result run =
        shell_ok("$TEKNSPT run N=225 order=2 steps=600 length=100 trajectories=1 walltime=30");
    assert_contains(run.err, "no room for a single trajectory");
    ck_assert_int_eq(completed_rows("teknspt.h5", 0), 0);
}

START_TEST(a_running_job_can_be_read_but_not_joined)
{
    pid_t job = start_job("$MPIRUN -np 2 $TEKNSPT run N=9 order=2 trajectories=5e9 checkpoint=0.1");
    wait_for_rows(job, "teknspt.h5", 50);
    ck_assert_int_eq(shell("$TEKNSPT status teknspt.h5").status, 3);
    assert_contains(shell_ok("$TEKNSPT analyze teknspt.h5").out, "1x1");
    /* The first handle keeps h5py's lock on the file while the run goes on. */
    shell_ok("/usr/bin/python3 - <<'END'\n"
             "import h5py, numpy, time\n"
             "held = h5py.File('teknspt.h5')\n"
             "first = rows = held['completed'][1]\n"
             "while rows <= 2 * first + 128:\n"
             "    time.sleep(0.05)\n"
             "    with h5py.File('teknspt.h5') as f:\n"
             "        rows = f['completed'][1]\n"
             "        assert numpy.isfinite(f['wilson'][1, :rows]).all()\n"
             "END");
    command_result second = shell("$TEKNSPT run");
    ck_assert_int_eq(second.status, 2);
    assert_contains(second.err, "in use by another job");

    kill(job, SIGUSR1);
    ck_assert_int_eq(wait_for_job(job), 0);
    assert_stopped_with_a_checkpoint_of_all_rows("by a signal");
    shell_ok("/usr/bin/python3 - <<'END'\n"
             "import h5py, numpy\n"
             "f = h5py.File('teknspt.h5')\n"
             "for chain, rows in enumerate(f['completed']):\n"
             "    assert numpy.isnan(f['wilson'][chain, rows:].view(float)).all()\n"
             "    assert numpy.isnan(f['energy_violation'][chain, rows:]).all()\n"
             "END");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, a_signal_stops_a_run_cleanly, 0,
                        sizeof stop_signals / sizeof *stop_signals);
    tcase_add_test(tests, a_run_under_nohup_outlives_its_terminal);
    tcase_add_loop_test(tests, sigusr1_to_mpirun_or_to_one_rank_stops_all, 0, 2);
    tcase_add_test(tests, the_stop_file_stops_every_job_until_the_user_removes_it);
    tcase_add_test(tests, an_endless_run_ends_for_its_walltime_and_takes_disk_as_it_goes);
    tcase_add_test(tests, a_first_trajectory_that_cannot_fit_is_not_begun);
    tcase_add_test(tests, a_running_job_can_be_read_but_not_joined);
}
