#include <string.h>

#include "support/command.h"
#include "support/suite.h"

#define KEYS "N=4 order=2 loops=1x1 paths=+1+2+3-1-2-3,-1-2+1+2 trajectories=30 "

/* The different texts in a column, as Python reads the CSV. Every line must have every column. */
static const char *cells(const char *command, const char *column)
{
    return shell_ok("set -o pipefail; $TEKNSPT %s | /usr/bin/python3 -c 'import csv, sys\n"
                    "rows = list(csv.DictReader(sys.stdin, strict=True))\n"
                    "assert all(None not in row and None not in row.values() for row in rows)\n"
                    "print(*sorted({row[\"%s\"] for row in rows}), sep=\"|\", end=\"\")'",
                    command, column)
        .out;
}

START_TEST(only_the_spreadsheet_form_guards_a_path)
{
    shell_ok("$TEKNSPT run " KEYS "steps=2 output=a.h5");
    shell_ok("$TEKNSPT run " KEYS "steps=3 output=b.h5");
    const char *command = _i ? "extrapolate --in steps a.h5 b.h5" : "analyze a.h5";
    shell_ok("$TEKNSPT %s --csv >csv && $TEKNSPT %s --spreadsheet >sheet", command, command);
    shell_ok(
        "grep -q ',+1+2+3-1-2-3,' csv && grep -q ',-1-2+1+2,' csv && grep -q ',-[0-9.e-]*,' csv");
    shell_ok("sed -E \"s/,(([+-][1-4]){4,}),/,'\\1,/g\" csv | cmp - sheet");
    const command_result both = shell("$TEKNSPT %s --spreadsheet --json", command);
    ck_assert_int_eq(both.status, 2);
    assert_contains(both.err, "choose one of --json and --spreadsheet");
}

START_TEST(no_name_of_a_file_makes_a_formula)
{
    shell_ok("$TEKNSPT run " KEYS "steps=2 output=a.h5 && mv a.h5 '=1+1.h5'");
    shell_ok("$TEKNSPT run " KEYS "steps=3 output=b.h5 && mv b.h5 '@b,=\"2\".h5'");
    ck_assert_str_eq(cells(_i ? "extrapolate --in steps --csv =* @*"
                              : "extrapolate --in steps --spreadsheet =* @*",
                           "files"),
                     "./=1+1.h5 ./@b,=\"2\".h5");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, only_the_spreadsheet_form_guards_a_path, 0, 2);
    tcase_add_loop_test(tests, no_name_of_a_file_makes_a_formula, 0, 2);
}
