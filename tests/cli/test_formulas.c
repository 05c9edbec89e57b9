/* --derive, --coupling and --sum, against check_formulas.py. No check is statistical. */
#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"

#define KEYS "loops=1x1,2x1,2x2 flow=0.25 flow_every=3 thermalization=12 steps=4 "

static void check(const char *name, const char *files)
{
    shell_ok("/usr/bin/python3 \"$SOURCE/tests/cli/check_formulas.py\" %s %s", name, files);
}

START_TEST(series_couplings_and_sums_are_those_of_the_rows)
{
    shell_ok("$TEKNSPT run output=a.h5 N=9 order=8 chains=2 trajectories=60 " KEYS);
    check("series", "a.h5");
    check("couplings", "a.h5");
    check("sums", "a.h5");
    check("msbar", "a.h5");
}
END_TEST

START_TEST(so_are_the_numbers_at_finite_coupling)
{
    shell_ok("$TEKNSPT run output=a.h5 N=9 algorithm=hmc lambda=1.5 trajectories=120 " KEYS);
    check("finite", "a.h5");
}
END_TEST

/* With 401 rows, the bins do not have equal shares of the flow's measurements. */
START_TEST(a_limit_is_a_fit_to_the_ensembles_and_each_number_has_one_error)
{
    shell_ok("for n in 9 16 25; do $TEKNSPT run output=$n.h5 N=$n order=6 trajectories=120 " KEYS
             "|| exit; done");
    check("limit", "9.h5 16.h5 25.h5");
    shell_ok("$TEKNSPT run output=b.h5 N=9 order=6 trajectories=401 " KEYS);
    check("one_error", "b.h5 16.h5 25.h5");
}
END_TEST

START_TEST(marks_reach_the_orders_that_depend_on_them)
{
    const tek_parameters spectral =
        fixture_parameters("N=16 order=12 loops=1x1 trajectories=400 series=spectral radius=0.01");
    const tek_parameters direct =
        fixture_parameters("N=25 order=12 loops=1x1 trajectories=400 series=direct seed=2");
    write_synthetic("a.h5", &spectral, (synthetic_run){0});
    write_synthetic("b.h5", &direct, (synthetic_run){0});
    check("marks", "a.h5 b.h5");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, series_couplings_and_sums_are_those_of_the_rows);
    tcase_add_test(tests, so_are_the_numbers_at_finite_coupling);
    tcase_add_test(tests, a_limit_is_a_fit_to_the_ensembles_and_each_number_has_one_error);
    tcase_add_test(tests, marks_reach_the_orders_that_depend_on_them);
}
