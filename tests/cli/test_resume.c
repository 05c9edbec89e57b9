#include <string.h>

#include "store/results.h"
#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

static const char *const kinds[] = {
    "N=9 order=3 series=spectral flow=0.1 flow_every=4",
    "N=9 order=3 series=direct refresh=trajectory",
    "N=9 algorithm=hmc lambda=1 steps=3 start=hot",
    "N=9 algorithm=ghmc lambda=1 steps=3",
    "N=9 algorithm=overrelax lambda=2 sweeps=3 start=hot winding=yes flow=0.1 flow_every=4",
    "N=9 order=4 steps=3 substeps=2",
};

START_TEST(more_trajectories_and_chains_continue_bit_for_bit)
{
    shell_ok("$TEKNSPT run %s thermalization=4 trajectories=30 chains=3 output=whole.h5",
             kinds[_i]);
    shell_ok("$TEKNSPT run %s thermalization=4 trajectories=11 chains=2", kinds[_i]);
    assert_contains(shell_ok("$TEKNSPT run trajectories=30 chains=3").err, "resumed");
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

START_TEST(a_distributed_chain_continues_bit_for_bit)
{
    const char *run =
        "$MPIRUN -np 2 $TEKNSPT run N=9 order=2 integrator=leapfrog steps=4 loops=1x1 "
        "thermalization=0 grid=2x1 block_size=2";
    shell_ok("%s trajectories=2 output=whole.h5", run);
    shell_ok("%s trajectories=1 && %s trajectories=2", run, run);
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

/* N = 9 in blocks of 2 splits unevenly, and in blocks of 5 leaves one of three ranks nothing. The
 * controls are zero on a grid, so they are not compared. */
START_TEST(a_checkpoint_resumes_on_any_layout)
{
    const char *keys = "N=9 order=3 integrator=leapfrog steps=4 loops=1x1 thermalization=0";
    const char *series = _i ? "direct" : "spectral";
    shell_ok("$TEKNSPT run %s series=%s trajectories=5 controls=no output=whole.h5", keys, series);
    shell_ok("$TEKNSPT run %s series=%s trajectories=1", keys, series);
    shell_ok("$MPIRUN -np 4 $TEKNSPT run trajectories=2 %s block_size=2",
             _i ? "order_blocks=2 grid=1x2" : "grid=2x2");
    shell_ok("$MPIRUN -np 3 $TEKNSPT run trajectories=3 order_blocks=1 grid=3x1 block_size=5");
    shell_ok("$MPIRUN -np 4 $TEKNSPT run trajectories=4 order_blocks=2 grid=1x1");
    command_result run = shell_ok("$TEKNSPT run trajectories=5 order_blocks=1");
    ck_assert_ptr_null(strstr(run.err, "falling back"));
    /* The spectral ring magnifies round-off by radius^-order, some 3e4. */
    assert_same_rows("teknspt.h5", "whole.h5", _i ? 1e-12 : 1e-8);
}

START_TEST(changed_keys_are_stored_or_refused_by_name)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=5 && cp teknspt.h5 before.h5");
    command_result run = shell("$TEKNSPT run trajectories=9 gamma=3");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "gamma");
    shell_ok("$TEKNSPT run && cmp teknspt.h5 before.h5");

    shell_ok("$TEKNSPT run trajectories=9 checkpoint=2h");
    tek_error error;
    tek_results *results = NULL;
    assert_ok(tek_results_open(&results, "teknspt.h5", &error));
    ck_assert_int_eq(tek_results_parameters(results)->trajectories, 9);
    ck_assert_double_eq(tek_results_parameters(results)->checkpoint, 7200);
    tek_results_close(results);
}

START_TEST(a_run_that_was_moved_and_linked_to_grows_where_it_is)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=5 && mkdir far && mv teknspt.h5* far && "
             "chmod 600 far/teknspt.h5 && ln -s far/teknspt.h5 link.h5 && "
             "$TEKNSPT run output=link.h5 trajectories=200 && test -L link.h5");
    ck_assert_int_eq(completed_rows("far/teknspt.h5", 0), 204);
    ck_assert_str_eq(shell_ok("stat -c %%a far/teknspt.h5").out, "600\n");
}

START_TEST(a_file_that_was_compressed_still_resumes)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=9 output=whole.h5 && "
             "$TEKNSPT run " TINY " trajectories=5 && /usr/bin/python3 - <<'END' &&\n"
             "import h5py\n"
             "with h5py.File('teknspt.h5', 'r+') as f:\n"
             "    rows = f.pop('wilson')[:]\n"
             "    f.create_dataset('wilson', data=rows, compression='gzip')\n"
             "END\n"
             "$TEKNSPT run trajectories=9");
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

START_TEST(the_checkpoints_of_a_moved_run_are_kept_for_it_and_do_not_reach_its_successor)
{
    command_result run =
        shell_ok("$TEKNSPT run " TINY " trajectories=5 && mv teknspt.h5 moved.h5 && "
                 "$TEKNSPT run " TINY " trajectories=5 seed=2 output=whole.h5 && "
                 "$TEKNSPT run " TINY " trajectories=5 seed=2");
    assert_contains(run.err, "another run; it is now teknspt.h5.checkpoint.aside");
    assert_same_rows("teknspt.h5", "whole.h5", 0);

    run = shell("$TEKNSPT run output=moved.h5 trajectories=6");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "bring its checkpoints along");
    shell_ok("mv teknspt.h5.checkpoint.aside moved.h5.checkpoint && "
             "$TEKNSPT run output=moved.h5 trajectories=6");
}

/* The checkpoint that is left is that of the start, as after a kill. */
START_TEST(rows_past_the_checkpoint_stay_while_the_chains_catch_up)
{
    const int target = _i ? 90 : 70;
    shell_ok("$TEKNSPT run " TINY " chains=2 trajectories=%d output=whole.h5 && "
             "$TEKNSPT run " TINY " chains=2 trajectories=70 && "
             "truncate -s 1000 teknspt.h5.checkpoint && touch teknspt.h5.stop",
             target);
    assert_contains(shell_ok("$TEKNSPT run trajectories=%d", target).out,
                    _i ? "has 148 of 188 rows" : "has all its 148 rows");
    ck_assert_int_eq(completed_rows("teknspt.h5", 1), 74);
    assert_rows_within("teknspt.h5", "whole.h5", 0);

    shell_ok("rm teknspt.h5.stop && $TEKNSPT run");
    assert_same_rows("teknspt.h5", "whole.h5", 0);
    ck_assert_int_eq(checkpointed_rows("teknspt.h5", 1), target + 4);
}

START_TEST(the_target_falls_as_far_as_the_longest_chain)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=12 output=whole.h5 && "
             "$TEKNSPT run " TINY " trajectories=10 && touch teknspt.h5.stop && "
             "$TEKNSPT run trajectories=1e7 && rm teknspt.h5.stop && cp teknspt.h5 before.h5");
    ck_assert_int_eq(shell("$TEKNSPT status teknspt.h5").status, 3);
    command_result run = shell("$TEKNSPT run trajectories=9");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "a chain of 10 production rows");
    shell_ok("cmp teknspt.h5 before.h5");

    shell_ok("$TEKNSPT run trajectories=%d && $TEKNSPT status teknspt.h5", _i ? 12 : 10);
    ck_assert_int_eq(completed_rows("teknspt.h5", 0), _i ? 16 : 14);
    assert_rows_within("teknspt.h5", "whole.h5", 0);
}

static void run_twice_and_once(void)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=20 chains=2 output=whole.h5 && "
             "$TEKNSPT run " TINY " trajectories=5 chains=2 && cp teknspt.h5 backup.h5 && "
             "$TEKNSPT run trajectories=10");
}

START_TEST(a_damaged_checkpoint_falls_back_to_the_one_before)
{
    static const char *const causes[] = {"checksum", "truncated", "another run", "ahead"};
    run_twice_and_once();
    if (_i == 0) {
        damage_byte("teknspt.h5.checkpoint", -8);
    } else {
        shell_ok("%s", (const char *[]){"truncate -s 3000 teknspt.h5.checkpoint",
                                        "cp whole.h5.checkpoint teknspt.h5.checkpoint",
                                        "cp backup.h5 teknspt.h5"}[_i - 1]);
    }
    shell_ok("cp teknspt.h5.checkpoint.previous good");
    command_result run = shell_ok("$MPIRUN -np 2 $TEKNSPT run trajectories=20");
    ck_assert_int_eq(count_occurrences(run.err, "falling back"), 1);
    assert_contains(run.err, causes[_i]);
    assert_same_rows("teknspt.h5", "whole.h5", 0);
    shell_ok("cmp good teknspt.h5.checkpoint.previous");
}

START_TEST(with_no_checkpoint_left_the_results_stay_as_they_are)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=5 chains=2 && cp teknspt.h5 before.h5");
    damage_byte("teknspt.h5.checkpoint", -8);
    damage_byte("teknspt.h5.checkpoint.previous", 100);
    command_result run = shell("$MPIRUN -np 2 $TEKNSPT run trajectories=20");
    ck_assert_int_eq(run.status, 1);
    ck_assert_int_eq(count_occurrences(run.err, "no usable checkpoint"), 1);
    ck_assert_ptr_null(strstr(run.err, "HDF5"));
    assert_contains(shell_ok("rm *.checkpoint*; $TEKNSPT run").err, "cannot be extended");
    shell_ok("cmp teknspt.h5 before.h5");
}

/* Round-off differs between processors, and the spectral ring magnifies it by radius^-order. */
START_TEST(files_of_every_format_still_open_and_resume)
{
    const char *ring = (const char *[]){"direct", "spectral", "real"}[_i % 3];
    shell_ok("for suffix in h5 h5.checkpoint whole.h5; do "
             "cat \"$SOURCE\"/tests/data/format-%d/%s.$suffix > old.$suffix; done",
             1 + _i / 3, ring);
    shell_ok("$TEKNSPT status old.h5 && $TEKNSPT export old.h5 --links links.h5 && "
             "$TEKNSPT run output=old.h5 trajectories=4");
    assert_same_rows("old.h5", "old.whole.h5", 1e-9);
    ck_assert_ptr_null(strstr(shell_ok("$TEKNSPT analyze old.h5 && "
                                       "$TEKNSPT analyze old.whole.h5")
                                  .out,
                              "ignored"));
    if (_i >= 3) {
        shell_ok("$TEKNSPT run N=4 k=1 %s start=\"$SOURCE\"/tests/data/format-%d/%s.links.h5 "
                 "trajectories=1",
                 _i % 3 == 2 ? "algorithm=hmc lambda=1" : "order=4", 1 + _i / 3, ring);
    }
}

START_TEST(files_of_the_newer_updates_still_resume)
{
    shell_ok("for suffix in h5 h5.checkpoint whole.h5; do "
             "cat \"$SOURCE\"/tests/data/format-3/%s.$suffix > old.$suffix; done",
             _i ? "twin" : "overrelax");
    shell_ok("$TEKNSPT run output=old.h5 trajectories=4 && $TEKNSPT analyze old.h5");
    assert_same_rows("old.h5", "old.whole.h5", 1e-9);
}

/* A command that gives alpha and measurements gets neither fourier nor fill_control. */
START_TEST(the_keys_of_an_old_file_give_its_rows_in_a_new_run)
{
    shell_ok(
        "$TEKNSPT run N=4 k=1 steps=4 loops=1x1,1x2 paths=+1+2+3-1-2-3 thermalization=2 seed=7 "
        "flow=0,0.1 flow_step=0.1 flow_every=2 order=4 alpha=0.5 measurements=2 series=direct "
        "trajectories=4 && cat \"$SOURCE\"/tests/data/format-3/direct.whole.h5 > old.h5");
    assert_same_rows("teknspt.h5", "old.h5", 1e-9);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, more_trajectories_and_chains_continue_bit_for_bit, 0, 6);
    tcase_add_test(tests, a_distributed_chain_continues_bit_for_bit);
    tcase_add_loop_test(tests, a_checkpoint_resumes_on_any_layout, 0, 2);
    tcase_add_test(tests, changed_keys_are_stored_or_refused_by_name);
    tcase_add_test(tests, a_run_that_was_moved_and_linked_to_grows_where_it_is);
    tcase_add_test(tests, a_file_that_was_compressed_still_resumes);
    tcase_add_test(tests,
                   the_checkpoints_of_a_moved_run_are_kept_for_it_and_do_not_reach_its_successor);
    tcase_add_loop_test(tests, rows_past_the_checkpoint_stay_while_the_chains_catch_up, 0, 2);
    tcase_add_loop_test(tests, the_target_falls_as_far_as_the_longest_chain, 0, 2);
    tcase_add_loop_test(tests, a_damaged_checkpoint_falls_back_to_the_one_before, 0, 4);
    tcase_add_test(tests, with_no_checkpoint_left_the_results_stay_as_they_are);
    tcase_add_loop_test(tests, files_of_every_format_still_open_and_resume, 0, 9);
    tcase_add_loop_test(tests, files_of_the_newer_updates_still_resume, 0, 2);
    tcase_add_test(tests, the_keys_of_an_old_file_give_its_rows_in_a_new_run);
}
