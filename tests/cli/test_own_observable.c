/* docs/examples/polyakov.c, built against an installed copy, as a user would. */
#include <stdlib.h>

#include "support/command.h"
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

START_TEST(a_users_observable_is_stored_resumed_analysed_and_exported)
{
    shell_ok("make -s -C \"$SOURCE\" -o all install PREFIX=\"$PWD/opt\"");
    shell_ok("${CC:-cc} -std=c11 -Wall -Wextra -Werror -o polyakov "
             "opt/share/teknspt/docs/examples/polyakov.c "
             "$(PKG_CONFIG_PATH=opt/lib/pkgconfig pkg-config --cflags --libs teknspt)");
    shell_ok("./polyakov " KEYS "trajectories=300 output=whole.h5");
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

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_users_observable_is_stored_resumed_analysed_and_exported);
}
