#include "run/pace.h"
#include "support/results_fixture.h"
#include "support/suite.h"

START_TEST(a_trajectory_is_begun_only_if_it_and_a_checkpoint_fit)
{
    tek_parameters parameters = fixture_parameters("N=4 trajectories=1 walltime=1h");
    tek_pace pace = tek_pace_start(&parameters, 0);
    double end = pace.started + 3600;
    tek_pace_note_trajectory(&pace, 200, 2);
    ck_assert(tek_pace_has_time(&pace, end - 300, 0, 2));
    ck_assert(!tek_pace_has_time(&pace, end - 200, 0, 2));
    ck_assert(!tek_pace_has_time(&pace, end - 300, 0, 3));
    ck_assert(!tek_pace_has_time(&pace, end - 300, 100, 2));
    tek_pace_note_checkpoint(&pace, 100);
    ck_assert(!tek_pace_has_time(&pace, end - 300, 0, 2));
}

START_TEST(the_next_job_learns_the_fastest_step_and_not_a_stall)
{
    tek_parameters parameters = fixture_parameters("N=4 trajectories=1 walltime=1h");
    tek_pace first = tek_pace_start(&parameters, 0);
    tek_pace_note_trajectory(&first, 600, 6);
    tek_pace_note_trajectory(&first, 60000, 6);

    tek_pace second = tek_pace_start(&parameters, 0);
    tek_pace_note_checkpoint_read(&second, 0, tek_pace_step_cost(&first));
    ck_assert(tek_pace_has_time(&second, second.started, 0, 6));
    ck_assert(!tek_pace_has_time(&second, second.started, 0, 37));
    parameters.layout.order_blocks = 2;
    ck_assert(tek_pace_has_time(&second, second.started, 0, 37));
    /* A checkpoint that was slow to read will be slower still to write. */
    tek_pace_note_checkpoint_read(&second, 700, tek_pace_step_cost(&first));
    ck_assert(!tek_pace_has_time(&second, second.started, 0, 1));
}

START_TEST(a_checkpoint_comes_before_its_interval_is_over)
{
    tek_parameters parameters = fixture_parameters("N=4 trajectories=1 checkpoint=600");
    tek_pace pace = tek_pace_start(&parameters, 0);
    tek_pace_note_trajectory(&pace, 100, 6);
    ck_assert(!tek_pace_checkpoint_is_due(&pace, pace.saved + 450));
    ck_assert(tek_pace_checkpoint_is_due(&pace, pace.saved + 550));
    ck_assert(tek_pace_has_time(&pace, pace.started + 1e9, 0, 6));
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_trajectory_is_begun_only_if_it_and_a_checkpoint_fit);
    tcase_add_test(tests, the_next_job_learns_the_fastest_step_and_not_a_stall);
    tcase_add_test(tests, a_checkpoint_comes_before_its_interval_is_over);
}
