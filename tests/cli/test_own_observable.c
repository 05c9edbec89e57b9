/* docs/examples/polyakov.c, built against an installed copy, as a user would. */
#include <stdlib.h>
#include <string.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

#define KEYS "N=9 order=4 steps=4 loops=1x1 chains=2 "

/* The one mode in Tr U_mu has qhat^2 = 9 at N = 9, so |Tr U_mu / N|^2 = lambda / (2 N^2 qhat^2) at
 * one loop. Threshold: 4 standard errors. */
static void check_one_loop(void)
{
    const char *printed =
        shell_ok("opt/bin/teknspt analyze parts.h5 --json | /usr/bin/python3 -c 'import json, sys\n"
                 "for c in json.load(sys.stdin)[\"observables\"]:\n"
                 "    if (c[\"observable\"], c[\"index\"], c[\"order\"]) == (\"polyakov\", 4, 2):\n"
                 "        print(c[\"value\"], c[\"error\"])'")
            .out;
    char *rest = NULL;
    const double value = strtod(printed, &rest);
    const double error = strtod(rest, NULL);
    ck_assert_double_lt(error, 0.05 * value);
    ck_assert_double_eq_tol(value, 1.0 / (2 * 81 * 9), 4 * error);
}

static void build(const char *program, const char *source)
{
    shell_ok("make -s -C \"$SOURCE\" -o all install PREFIX=\"$PWD/opt\"");
    shell_ok("${CC:-cc} -std=c11 -Wall -Wextra -Werror -o %s %s "
             "$(PKG_CONFIG_PATH=opt/lib/pkgconfig pkg-config --cflags --libs teknspt) -lm",
             program, source);
}

START_TEST(a_users_observable_is_stored_resumed_analysed_and_exported)
{
    build("polyakov", "opt/share/teknspt/docs/examples/polyakov.c");
    const char *log = shell_ok("./polyakov " KEYS "trajectories=300 output=whole.h5").err;
    assert_contains(log, "observables    = polyakov:5");
    assert_contains(log, " rows\n");
    shell_ok("./polyakov " KEYS "trajectories=100 output=parts.h5");

    shell_ok("cp parts.h5 before.h5");
    const command_result refused = shell("opt/bin/teknspt run output=parts.h5 trajectories=300");
    ck_assert_int_eq(refused.status, 2);
    assert_contains(refused.err, "measures the observable polyakov");
    shell_ok("cmp parts.h5 before.h5");

    shell_ok("$MPIRUN -np 2 ./polyakov trajectories=300 output=parts.h5");
    shell_ok("/usr/bin/python3 -c 'import h5py\n"
             "a, b = (h5py.File(f)[\"user_polyakov\"][:] for f in (\"whole.h5\", \"parts.h5\"))\n"
             "assert a.shape[2:] == (5, 5) and (a == b).all()'");
    check_one_loop();
    assert_contains(shell_ok("opt/bin/teknspt analyze parts.h5").out, "polyakov[4]");
    shell_ok("opt/bin/teknspt export parts.h5 --pyerrors rows.json && grep -q polyakov rows.json");
}

#define FLOWED "measurements=1 flow=0.1 flow_every=1 flowed=polyakov "

START_TEST(a_users_program_measures_afterwards_what_it_would_have_in_the_run)
{
    build("polyakov", "opt/share/teknspt/docs/examples/polyakov.c");
    shell_ok("./polyakov " KEYS FLOWED "trajectories=4 save_links=2");
    shell_ok("$MPIRUN -np 2 ./polyakov measure teknspt.h5.links");
    assert_contains(
        shell_ok("/usr/bin/python3 \"$SOURCE/tests/cli/same_rows.py\" teknspt.h5 measured.h5 1e-8")
            .out,
        "flowed_user_polyakov user_polyakov");
    shell_ok("opt/bin/teknspt measure teknspt.h5.links output=without.h5");
}

START_TEST(a_users_values_have_names_and_need_not_be_in_every_row)
{
    build("named", "\"$SOURCE/tests/cli/named_values.c\"");
    const char *keys = "N=9 algorithm=hmc b=1 thermalization=3 save_links=3 flow=0 flow_every=3";
    shell_ok("./named none %s flowed=P trajectories=31 && ./named none trajectories=60", keys);
    shell_ok("./named teknspt.h5.links");
    shell_ok(
        "/usr/bin/python3 -c 'import h5py\n"
        "run, later = h5py.File(\"teknspt.h5\"), h5py.File(\"measured.h5\")\n"
        "own = run[\"user_P\"][0, :, :, 0]\n"
        "assert own.shape == (21, 2) and abs(own - run[\"polyakov\"][0, 2::3, :2]).max() < 1e-14\n"
        "assert abs(own[1:] - later[\"user_P\"][0, :, :, 0]).max() < 1e-14'");
    const json_t *root =
        analyze("teknspt.h5 --derive 'a = P[y]' --derive 'b = P[1]' --derive 'c = P[y](t=0)'");
    const json_t *y = entry_named(root, "observables", "P[y]", 0);
    ck_assert_double_eq(number_in(y, "index"), 1);
    ck_assert_double_eq(number_in(y, "rows"), 20);
    ck_assert_str_eq(json_string_value(json_object_get(y, "value_name")), "y");
    for (const char *name = "a\0b\0c\0"; *name; name += 2) {
        ck_assert_double_eq_tol(number_in(entry_named(root, "derived", name, 0), "value"),
                                number_in(y, "value"), 1e-14);
    }
    assert_contains(shell("./named none N=9 trajectories=1 output=series.h5").err, "not analytic");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_users_observable_is_stored_resumed_analysed_and_exported);
    tcase_add_test(tests, a_users_program_measures_afterwards_what_it_would_have_in_the_run);
    tcase_add_test(tests, a_users_values_have_names_and_need_not_be_in_every_row);
}
