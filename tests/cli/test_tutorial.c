/* docs/tutorial.md, as a new user would follow it with an installed copy. */
#include <stdlib.h>
#include <string.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/published.h"
#include "support/suite.h"

/* Threshold: 4 standard errors. */
START_TEST(the_tutorial_runs_and_finds_the_analytic_values)
{
    shell_ok("make -s -C \"$SOURCE\" -o all install PREFIX=\"$PWD/opt\"");
    const char *printed = shell_ok("\"$SOURCE\"/tests/cli/tutorial.sh opt").out;
    for (const char *alarm = printed; (alarm = strstr(alarm, "ALARM")); alarm++) {
        /* As the tutorial says, N = 25 is barely large enough for the 2x2 loop. */
        ck_assert_msg(strncmp(alarm, "ALARM  Judged by the exact one-loop values", 42) == 0,
                      "%.300s", alarm);
    }
    assert_contains(printed, "the error is met");
    assert_contains(printed, "Forecast of the study, on 32 ranks");
    const char *sum = strstr(printed, "\nW = ");
    ck_assert_ptr_nonnull(sum);
    char *rest = NULL;
    const double value = strtod(sum + strlen("\nW = "), &rest);
    const double error = strtod(rest + strlen(" +- "), NULL);
    const double two = published(0, (tek_loop){1, 1}, 2, "analytic").value;
    const double three = published(0, (tek_loop){1, 1}, 3, "analytic").value;
    ck_assert_double_lt(error, 3e-6);
    ck_assert_double_eq_tol(value, 1 - 0.125 / 2 - two / 4 - three / 8, 4 * error);
    const char *line = strstr(printed, "chi  2 ");
    ck_assert_ptr_nonnull(line);
    const double boosted = strtod(line + strlen("chi  2 "), NULL);
    const json_t *root = extrapolate("--in N plaquette");
    assert_field(entry_of(root, "coefficients", "1x1", 6), "value", "error", three);

    /* In the boosted coupling, chi_2 is that of the Creutz ratio of the limits, less chi_1/8. */
    const json_t *two_loops = entry_of(root, "creutz", "2x2", 4);
    const double one_loop = number_in(entry_of(root, "creutz", "2x2", 2), "value");
    ck_assert_double_eq_tol(boosted, number_in(two_loops, "value") - one_loop / 8,
                            4 * number_in(two_loops, "error"));

    ck_assert_str_eq(shell_ok("cat submitted.txt").out, "INPUT=study.ini\n");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_tutorial_runs_and_finds_the_analytic_values);
}
