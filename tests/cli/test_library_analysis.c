/* What teknspt/analysis.h promises to the program that hosts it. */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <teknspt/analysis.h>

#include "support/command.h"
#include "support/suite.h"

#define PATH "+1+2+3-1-2-3"

static int gsl_errors, errors_heard;

/* Takes the place of GSL's, which every analysis calls, and reports an error as GSL does. */
double gsl_stats_median(double sorted_data[], const size_t stride, const size_t n)
{
    gsl_errors++;
    gsl_error("underflow", __FILE__, __LINE__, GSL_EUNDRFLW);
    return sorted_data[stride * (n / 2)];
}

static void hear(const char *reason, const char *file, int line, int number)
{
    (void)reason, (void)file, (void)line, (void)number;
    errors_heard++;
}

static tek_analysis *analysis_of_a_run(void)
{
    shell_ok("$TEKNSPT run N=4 order=2 loops=1x1 paths=" PATH " trajectories=600");
    tek_error error;
    tek_analysis *analysis = NULL;
    assert_ok(tek_analyze(&analysis, (const char *[]){"teknspt.h5"}, 1, 0, 0, &error));
    return analysis;
}

/* A NULL handler is GSL's own, which aborts. */
START_TEST(an_error_of_gsl_does_not_reach_the_hosts_handler_which_stays)
{
    gsl_error_handler_t *handler = _i ? hear : NULL;
    gsl_set_error_handler(handler);
    tek_analysis *analysis = analysis_of_a_run();
    tek_analysis_destroy(analysis);
    ck_assert(gsl_errors > 0 && errors_heard == 0);
    tek_error error;
    ck_assert_int_ne(tek_analyze(&analysis, (const char *[]){"none.h5"}, 1, 0, 0, &error), TEK_OK);
    ck_assert(gsl_set_error_handler(NULL) == handler);
}

START_TEST(an_error_of_gsl_does_not_abort_the_program)
{
    shell_ok("$TEKNSPT run N=4 order=2 loops=1x1 trajectories=100");
    shell_ok("${CC:-cc} -shared -fPIC -o failing.so -x c - <<'END'\n"
             "int gsl_error(const char *, const char *, int, int), creat(const char *, unsigned);\n"
             "double gsl_stats_median(double *data)\n"
             "{ creat(\"called\", 0600); gsl_error(\"underflow\", \"\", 0, 15); return *data; }\n"
             "END");
    shell_ok("LD_PRELOAD=$PWD/failing.so $TEKNSPT analyze teknspt.h5 && test -e called");
}

START_TEST(a_path_has_its_plain_mean_and_its_best_estimate)
{
    const tek_quantity quantities[] = {TEK_VALUE, TEK_VALUE_ERROR, TEK_CONTROLLED,
                                       TEK_CONTROLLED_ERROR};
    tek_analysis *analysis = analysis_of_a_run();
    char *printed =
        (char *)shell_ok(
            "$TEKNSPT analyze teknspt.h5 --json | /usr/bin/python3 -c 'import json, sys\n"
            "c = json.load(sys.stdin)[\"paths\"][-1]\n"
            "assert c[\"value\"] != c[\"plain\"]\n"
            "print(c[\"plain\"], c[\"plain_error\"], c[\"value\"], c[\"error\"])'")
            .out;
    for (int i = 0; i < 4; i++) {
        double found = 0;
        tek_error error;
        assert_ok(tek_analysis_get_named(analysis, PATH, 2, quantities[i], &found, &error));
        const double expected = strtod(printed, &printed);
        ck_assert_double_eq(found, expected);
    }
    tek_analysis_destroy(analysis);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, an_error_of_gsl_does_not_reach_the_hosts_handler_which_stays, 0, 2);
    tcase_add_test(tests, an_error_of_gsl_does_not_abort_the_program);
    tcase_add_test(tests, a_path_has_its_plain_mean_and_its_best_estimate);
}
