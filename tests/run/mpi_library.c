/* tek_run() as a user's program calls it. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <teknspt/run.h>
#include <unistd.h>

#include "store/claim.h"
#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

static tek_run_ending run(MPI_Comm ranks, const char *output, const tek_run_options *options)
{
    const char *keys[] = {"N=4",      "order=2", "thermalization=0", "trajectories=70",
                          "chains=4", output};
    tek_error error;
    tek_input *input = tek_is_first_rank() ? tek_input_create() : NULL;
    for (int i = 0; input && i < 6; i++) {
        assert_ok(tek_input_set(input, keys[i], &error));
    }
    tek_run_ending ending;
    assert_ok(tek_run(input, ranks, options, &ending, &error));
    tek_input_destroy(input);
    return ending;
}

static bool one_rank_tires(void *calls)
{
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank == 2 && ++*(int *)calls > 5;
}

START_TEST(a_run_on_a_cartesian_communicator_stops_when_one_rank_asks_and_resumes)
{
    int size = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm torus;
    MPI_Cart_create(MPI_COMM_WORLD, 2, (int[]){2, size / 2}, (int[]){1, 1}, 0, &torus);
    int calls = 0;
    tek_run_options options = {.stop_requested = one_rank_tires, .context = &calls};
    ck_assert_int_eq(run(torus, "output=a.h5", &options), TEK_RUN_STOP_REQUESTED);
    if (tek_is_first_rank()) {
        ck_assert_int_le(completed_rows("a.h5", 2), 5);
    }
    ck_assert_int_eq(run(torus, "output=a.h5", NULL), TEK_RUN_FINISHED);
    MPI_Comm_free(&torus);
    if (tek_is_first_rank()) {
        ck_assert_int_eq(run(MPI_COMM_SELF, "output=whole.h5", NULL), TEK_RUN_FINISHED);
        assert_same_rows("a.h5", "whole.h5", 0);
    }
}

static int count_threads(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    while (readdir(tasks)) {
        count++;
    }
    closedir(tasks);
    return count;
}

/* These tests start MPI with MPI_Init(). */
START_TEST(an_mpi_for_a_single_thread_gets_no_second_one_and_the_claim_still_beats)
{
    int level = 0;
    MPI_Query_thread(&level);
    if (!tek_is_first_rank() || level != MPI_THREAD_SINGLE) {
        return;
    }
    const int threads = count_threads();
    tek_error error;
    tek_claim *claim = NULL;
    assert_ok(tek_claim_take(&claim, "a.h5", 1e-9, &error));
    ck_assert_int_eq(count_threads(), threads);
    shell_ok("cp a.h5.claim before");
    tek_claim_beat(claim);
    ck_assert_int_eq(shell("cmp a.h5.claim before").status, 1);
    tek_claim_release(claim);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, share_scratch_folder, leave_shared_folder);
    tcase_add_test(tests, a_run_on_a_cartesian_communicator_stops_when_one_rank_asks_and_resumes);
    tcase_add_test(tests, an_mpi_for_a_single_thread_gets_no_second_one_and_the_claim_still_beats);
}
