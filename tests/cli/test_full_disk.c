/* A limit on the size of files stands in for a full disk, which takes privileges to make. */
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

static void assert_only_results_and_checkpoints_are_left(void)
{
    ck_assert_str_eq(shell_ok("ls teknspt*").out,
                     "teknspt.h5\nteknspt.h5.checkpoint\nteknspt.h5.checkpoint.previous\n");
}

START_TEST(a_file_that_cannot_grow_loses_no_row_and_no_work)
{
    command_result run = shell("ulimit -f 250; $TEKNSPT run " TINY " controls=no trajectories=600");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "no room on the disk");
    assert_only_results_and_checkpoints_are_left();
    ck_assert_int_eq(completed_rows("teknspt.h5", 0), 302);
    ck_assert_int_eq(checkpointed_rows("teknspt.h5", 0), 302);

    shell_ok("$TEKNSPT run && $TEKNSPT run " TINY " controls=no trajectories=600 output=whole.h5");
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

START_TEST(a_checkpoint_that_does_not_fit_leaves_the_older_ones)
{
    shell_ok(
        "$TEKNSPT run N=16 order=4 thermalization=0 trajectories=2 series=direct controls=no "
        "output=whole.h5 && "
        "$TEKNSPT run N=16 order=4 thermalization=0 trajectories=1 series=direct controls=no && "
        "cksum teknspt.h5.checkpoint* > sums");
    command_result run = shell("ulimit -f 150; $TEKNSPT run trajectories=2");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "teknspt.h5.checkpoint");
    assert_only_results_and_checkpoints_are_left();
    shell_ok("cksum teknspt.h5.checkpoint* | cmp - sums && $TEKNSPT run");
    ck_assert_int_eq(checkpointed_rows("teknspt.h5", 0), 2);
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

/* As where space cannot be reserved. The limit strikes either rank or both, with either of Open
 * MPI's MPI-IO. A limit of 0 also stops what would be written on closing the file. */
START_TEST(a_write_that_fails_on_any_rank_stops_all)
{
    if (_i / 3) {
        prefer_romio();
    }
    pid_t job = start_two_ranks(TINY " trajectories=1e9 checkpoint=0.01");
    wait_for_rows(job, "teknspt.h5", 10);
    for (int rank = 0; rank < 2; rank++) {
        const struct rlimit limit = {0, 0};
        ck_assert(rank == _i % 3 || prlimit(rank_process(rank), RLIMIT_FSIZE, &limit, NULL) == 0);
    }
    ck_assert_int_eq(wait_for_job(job), 1);
    ck_assert_int_eq(count_occurrences(shell_ok("cat job.log").out, "teknspt: "), 1);
    /* A row that held a NaN would differ from itself. */
    assert_rows_within("teknspt.h5", "teknspt.h5", 0);
    ck_assert_int_le(checkpointed_rows("teknspt.h5", 1), completed_rows("teknspt.h5", 1));
}

/* The kernel is told to refuse fallocate(), as NFS 3 does, and to fail any write of one byte. */
START_TEST(a_disk_that_cannot_reserve_space_is_not_written_block_by_block)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_fallocate, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EOPNOTSUPP),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_pwrite64, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 1, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EIO),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    shell_ok("$TEKNSPT run " TINY " trajectories=150 output=whole.h5");
    ck_assert_int_eq(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
    const struct sock_fprog filter = {sizeof rules / sizeof *rules, rules};
    ck_assert_int_eq(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter), 0);
    shell_ok("$TEKNSPT run " TINY " trajectories=150");
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_file_that_cannot_grow_loses_no_row_and_no_work);
    tcase_add_test(tests, a_checkpoint_that_does_not_fit_leaves_the_older_ones);
    tcase_add_loop_test(tests, a_write_that_fails_on_any_rank_stops_all, 0, 6);
    tcase_add_test(tests, a_disk_that_cannot_reserve_space_is_not_written_block_by_block);
}
