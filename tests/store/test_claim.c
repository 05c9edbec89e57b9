/* A job on another node, whose lock does not reach this one, shows only in the claim's text. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "store/claim.h"
#include "support/command.h"
#include "support/suite.h"

#define BRIEF 0.2
#define FOR_EVER 1e5
#define FOREIGN_CLAIM "printf 'teknspt on another-node, process 7\\n0000000003\\n' > a.h5.claim"

static void assert_can_claim(double patience)
{
    tek_error error;
    tek_claim *claim = NULL;
    assert_ok(tek_claim_take(&claim, "a.h5", patience, &error));
    assert_ok(tek_claim_check(claim, &error));
    tek_claim_release(claim);
    ck_assert_int_ne(access("a.h5.claim", F_OK), 0);
}

START_TEST(a_claim_excludes_others_until_it_is_released)
{
    tek_error error;
    tek_claim *first = NULL;
    tek_claim *second = NULL;
    assert_ok(tek_claim_take(&first, "a.h5", BRIEF, &error));
    ck_assert_int_eq(tek_claim_take(&second, "a.h5", BRIEF, &error), TEK_BAD_INPUT);
    assert_contains(error.message, "in use by another job");
    ck_assert_int_eq(access("a.h5.claim", F_OK), 0);
    tek_claim_release(first);
    assert_can_claim(FOR_EVER);
}

START_TEST(a_dead_job_on_this_node_is_not_waited_for)
{
    shell_ok("printf 'teknspt on %%s, process 7\\n' \"$HOSTNAME\" > a.h5.claim");
    assert_can_claim(FOR_EVER);
}

START_TEST(a_silent_claim_is_taken_over)
{
    shell_ok("%s", (const char *[]){FOREIGN_CLAIM, ": > a.h5.claim",
                                    FOREIGN_CLAIM "; touch -d '1 hour ago' a.h5.claim"}[_i]);
    assert_can_claim(BRIEF);
}

START_TEST(a_claim_that_keeps_changing_is_a_living_job)
{
    shell_ok(FOREIGN_CLAIM "; (for beat in {1..600}; do sleep 0.05; test -e a.h5.claim || break; "
                           "printf 'teknspt on another-node, process 7\\n%%010d\\n' $beat "
                           "1<> a.h5.claim; done) > /dev/null 2>&1 &");
    tek_error error;
    tek_claim *claim = NULL;
    ck_assert_int_eq(tek_claim_take(&claim, "a.h5", TEK_CLAIM_PATIENCE, &error), TEK_BAD_INPUT);
    assert_contains(error.message, "another-node, process 7");
}

START_TEST(a_job_keeps_its_claim_changing_until_another_takes_over)
{
    tek_error error;
    tek_claim *claim = NULL;
    assert_ok(tek_claim_take(&claim, "a.h5", BRIEF, &error));
    shell_ok("cp a.h5.claim first; while cmp -s a.h5.claim first; do sleep 0.02; done");
    /* In one step, since the job would fill in an empty claim. */
    shell_ok(FOREIGN_CLAIM ".new; mv a.h5.claim.new a.h5.claim");
    ck_assert_int_eq(tek_claim_check(claim, &error), TEK_FAILURE);
    tek_claim_release(claim);
    assert_contains(shell_ok("cat a.h5.claim").out, "another-node");
}

START_TEST(a_claim_that_is_removed_under_its_job_comes_back)
{
    tek_error error;
    tek_claim *first = NULL;
    tek_claim *second = NULL;
    assert_ok(tek_claim_take(&first, "a.h5", BRIEF, &error));
    shell_ok("rm a.h5.claim; timeout 60 sh -c 'until test -s a.h5.claim; do sleep 0.02; done'");
    ck_assert_int_eq(tek_claim_take(&second, "a.h5", BRIEF, &error), TEK_BAD_INPUT);
    tek_claim_release(first);
    ck_assert_int_ne(access("a.h5.claim", F_OK), 0);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_claim_excludes_others_until_it_is_released);
    tcase_add_test(tests, a_dead_job_on_this_node_is_not_waited_for);
    tcase_add_loop_test(tests, a_silent_claim_is_taken_over, 0, 3);
    tcase_add_test(tests, a_claim_that_keeps_changing_is_a_living_job);
    tcase_add_test(tests, a_job_keeps_its_claim_changing_until_another_takes_over);
    tcase_add_test(tests, a_claim_that_is_removed_under_its_job_comes_back);
}
