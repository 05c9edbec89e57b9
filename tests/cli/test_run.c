#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "store/results.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/runs.h"
#include "support/suite.h"

START_TEST(h5py_finds_the_documented_layout)
{
    command_result run = shell_ok("$TEKNSPT run " TINY " trajectories=6 chains=2 seed=1.8e19");
    const char *logged[] = {"N              = 4", "gamma ", "kernel ", "BLAS "};
    for (int i = 0; i < 4; i++) {
        assert_contains(run.err, logged[i]);
    }
    assert_contains(run.out, "Finished");
    ck_assert_str_eq(shell_ok("ls").out, "teknspt.h5\nteknspt.h5.checkpoint\n"
                                         "teknspt.h5.checkpoint.previous\n");
    shell_ok("$TEKNSPT run N=4 algorithm=hmc lambda=1 thermalization=4 trajectories=6 output=r.h5");
    shell_ok("/usr/bin/python3 - <<'END'\n"
             "import h5py\n"
             "f = h5py.File('teknspt.h5')\n"
             "a = f.attrs\n"
             "assert (a['format_version'], a['N'], a['algorithm']) == (3, 4, 'nspt')\n"
             "assert int(a['seed']) == 18 * 10**18 and a['version'] and a['commit']\n"
             "assert f['wilson'].shape == (2, 10, 2, 6, 3) and f['wilson'].dtype == complex\n"
             "assert (f['wilson'][..., 0] == 1).all() and (f['wilson'][..., 2].real < 0).all()\n"
             "assert f['energy_violation'].shape == (2, 10, 3) and 'accepted' not in f\n"
             "assert f['completed'][:].tolist() == [10, 10] and f['completed'].dtype == 'int64'\n"
             "assert f['loops'][:].tolist() == [[1, 1], [1, 2]]\n"
             "assert f['planes'][:].tolist() == [[1,2], [1,3], [1,4], [2,3], [2,4], [3,4]]\n"
             "f = h5py.File('r.h5')\n"
             "assert f['wilson'].shape == (1, 10, 4, 6, 1) and f.attrs['lambda'] == 1\n"
             "assert f['accepted'].shape == (1, 10) and f['accepted'][:].max() == 1\n"
             "p = f['polyakov'][:]\n"
             "assert p.shape == (1, 10, 4) and (p > 0).all() and (p < 1).all()\n"
             "END");
}

/* With four ranks, one has no chain. 150 rows take the file through a growth. */
START_TEST(rows_do_not_depend_on_the_number_of_ranks)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=150 chains=3 output=1.h5");
    shell_ok("$MPIRUN -np 2 $TEKNSPT run " TINY " trajectories=150 chains=3 output=2.h5");
    assert_same_rows("2.h5", "1.h5", 0);
    command_result run =
        shell_ok("$MPIRUN -np 4 $TEKNSPT run " TINY " trajectories=150 chains=3 output=4.h5");
    ck_assert_int_eq(count_occurrences(run.err, "kernel  "), 1);
    ck_assert_int_eq(count_occurrences(run.err, "idle"), 1);
    assert_same_rows("4.h5", "1.h5", 0);
}

START_TEST(the_other_mpi_io_writes_the_same_rows_under_an_awkward_name)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=150 chains=2");
    prefer_romio();
    shell_ok("$MPIRUN -np 2 $TEKNSPT run " TINY " trajectories=150 'output=12:30 λ.h5'");
    assert_same_rows("12:30 λ.h5", "teknspt.h5", 0);
}

START_TEST(only_the_first_rank_reads_the_input)
{
    shell_ok("printf 'N = 4\\norder = 2\\ntrajectories = 3\\n' | "
             "$MPIRUN -np 2 $TEKNSPT run /dev/stdin");
    ck_assert_int_gt(completed_rows("teknspt.h5", 1), 3);
}

static const struct {
    const char *lines, *place, *cause;
} refusals[] = {
    {"N = 50", "in.ini:2", "square"},
    {"N = 4\\noutput = nowhere/a.h5", "in.ini:3", "No such file"},
    {"N = 4096\\norder = 128\\nchains = 10000", "in.ini:2", "GB of memory"},
};

START_TEST(a_refused_run_says_why_once_and_leaves_nothing)
{
    command_result run = shell("printf 'trajectories = 5\\n%s\\n' > in.ini; "
                               "$MPIRUN -np 2 $TEKNSPT run in.ini",
                               refusals[_i].lines);
    ck_assert_int_eq(run.status, 2);
    ck_assert_int_eq(count_occurrences(run.err, "teknspt: "), 1);
    assert_contains(run.err, refusals[_i].place);
    assert_contains(run.err, refusals[_i].cause);
    ck_assert_str_eq(shell_ok("ls -A").out, "in.ini\n");
}

START_TEST(a_file_that_is_not_ours_is_never_overwritten)
{
    const char *names[] = {"teknspt.h5", "teknspt.h5.checkpoint", "teknspt.h5.claim"};
    command_result run = shell("echo thesis > %s; $TEKNSPT run " TINY " trajectories=3", names[_i]);
    ck_assert_int_eq(run.status, 2);
    ck_assert_int_eq(count_occurrences(run.err, "\n"), 1);
    assert_contains(run.err, names[_i]);
    ck_assert_str_eq(shell_ok("cat *; ls | wc -l").out, "thesis\n1\n");
}

START_TEST(an_inexact_run_stops_for_good_and_keeps_its_rows)
{
    const char *command = "$TEKNSPT run N=4 order=8 radius=1e-3 thermalization=10 trajectories=20";
    for (int attempt = 0; attempt < 2; attempt++) {
        command_result run = shell("%s", command);
        ck_assert_int_eq(run.status, 1);
        assert_contains(run.err, "round-off");
        ck_assert_int_ge(completed_rows("teknspt.h5", 0), 26);
    }
    command_result status = shell("$TEKNSPT status --json teknspt.h5");
    ck_assert_int_eq(status.status, 1);
    assert_contains(status.out, "\"failed\"");
    assert_contains(status.err, "round-off");
}

START_TEST(a_chain_that_turns_non_finite_stops_all_ranks)
{
    command_result run = shell("$MPIRUN -np 2 $TEKNSPT run N=4 order=2 series=spectral radius=2 "
                               "gamma=0.5 thermalization=1000 trajectories=10");
    ck_assert_int_eq(run.status, 1);
    ck_assert_int_eq(count_occurrences(run.err, "non-finite"), 1);
    /* A row that held a NaN would differ from itself. */
    assert_rows_within("teknspt.h5", "teknspt.h5", 0);
    ck_assert_int_eq(shell("$TEKNSPT status teknspt.h5").status, 3);
}

START_TEST(a_terminal_gets_a_bar_and_a_log_does_not)
{
    const char *launchers[] = {"", "$MPIRUN -np 1"};
    command_result run = shell_ok("/usr/bin/python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' "
                                  "env TERM=xterm %s $TEKNSPT run " TINY " trajectories=6",
                                  launchers[_i]);
    assert_contains(run.out, "\r[####################] 100%  10 of 10 rows");
    run = shell_ok("%s $TEKNSPT run trajectories=12", launchers[_i]);
    ck_assert_ptr_null(strpbrk(run.err, "\r\033"));
}

START_TEST(status_tells_finished_from_unfinished)
{
    tek_parameters parameters = fixture_parameters(TINY " trajectories=6 chains=2");
    write_results("done.h5", &parameters, NULL, NULL, NULL);
    write_results("part.h5", &parameters, (int64_t[]){10, 7}, NULL, NULL);
    write_results("none.h5", &parameters, (int64_t[]){0, 0}, NULL, NULL);
    assert_contains(shell_ok("$TEKNSPT status done.h5").out, ": finished");
    ck_assert_int_eq(shell("$TEKNSPT status none.h5").status, 3);
    command_result status = shell("set -o pipefail; $TEKNSPT status part.h5 | tr -s ' '");
    ck_assert_int_eq(status.status, 3);
    assert_contains(status.out, "\n 0 10 0\n 1 7 3\n");
    assert_contains(shell("$TEKNSPT status part.h5 --json").out, "\"completed\": [10, 7]");

    status = shell("truncate -s -1 done.h5; $TEKNSPT status done.h5");
    ck_assert_int_eq(status.status, 2);
    ck_assert_str_eq(status.err, "teknspt: done.h5 is truncated or damaged\n");
    ck_assert_int_eq(shell("$TEKNSPT status").status, 2);
}

START_TEST(the_launcher_of_another_mpi_is_named)
{
    const char *size = _i ? "SLURM_STEP_NUM_TASKS" : "PMI_SIZE";
    command_result run = shell_ok("%s=3 $TEKNSPT run " TINY " trajectories=1", size);
    assert_contains(run.err, "a launcher has started 3 processes");
    run = shell_ok("%s=2 $MPIRUN -np 2 $TEKNSPT run", size);
    ck_assert_ptr_null(strstr(run.err, "launcher"));
}

START_TEST(names_are_shown_without_their_control_characters)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=1 && mv teknspt.h5 $'a\\e[2J\\r.h5' && "
             "ln -s a* link.h5");
    command_result shown = shell_ok("$TEKNSPT status a* && $TEKNSPT run output=link.h5 2>&1");
    ck_assert_int_ge(count_occurrences(shown.out, "a?[2J?.h5"), 2);
    ck_assert_ptr_null(strpbrk(shown.out, "\r\033"));
}

START_TEST(jobs_side_by_side_keep_out_of_each_others_way)
{
    unsetenv("OMPI_MCA_orte_tmpdir_base");
    shell_ok("mkdir tmp");
    pid_t job = start_job("env TMPDIR=\"$PWD/tmp\" $TEKNSPT run " TINY " trajectories=1e9");
    wait_for_rows(job, "teknspt.h5", 1);
    shell_ok("TMPDIR=\"$PWD/tmp\" $TEKNSPT run " TINY " trajectories=1 output=short.h5");
    shell_ok("touch teknspt.h5.stop");
    ck_assert_int_eq(wait_for_job(job), 0);
    ck_assert_str_eq(shell("grep -i error job.log; ls -A tmp").out, "");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, h5py_finds_the_documented_layout);
    tcase_add_test(tests, rows_do_not_depend_on_the_number_of_ranks);
    tcase_add_test(tests, the_other_mpi_io_writes_the_same_rows_under_an_awkward_name);
    tcase_add_test(tests, only_the_first_rank_reads_the_input);
    tcase_add_loop_test(tests, a_refused_run_says_why_once_and_leaves_nothing, 0, 3);
    tcase_add_loop_test(tests, a_file_that_is_not_ours_is_never_overwritten, 0, 3);
    tcase_add_test(tests, an_inexact_run_stops_for_good_and_keeps_its_rows);
    tcase_add_test(tests, a_chain_that_turns_non_finite_stops_all_ranks);
    tcase_add_loop_test(tests, a_terminal_gets_a_bar_and_a_log_does_not, 0, 2);
    tcase_add_loop_test(tests, the_launcher_of_another_mpi_is_named, 0, 2);
    tcase_add_test(tests, names_are_shown_without_their_control_characters);
    tcase_add_test(tests, jobs_side_by_side_keep_out_of_each_others_way);
    tcase_add_test(tests, status_tells_finished_from_unfinished);
}
