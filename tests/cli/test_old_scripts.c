/* tests/data/fields.txt has what scripts were promised. Add to it, and never take away. */
#include "support/command.h"
#include "support/suite.h"

START_TEST(every_json_field_and_csv_column_is_still_there)
{
    static const char *const runs[] = {"order=6 output=a.h5 N=9 steps=3",
                                       "order=6 output=fine.h5 N=9 steps=4",
                                       "order=6 output=large.h5 N=16 steps=3",
                                       "order=6 output=flux.h5 N=9 k=2 steps=3",
                                       "algorithm=hmc output=weak.h5 N=9 lambda=0.5",
                                       "algorithm=hmc output=strong.h5 N=9 lambda=1"};
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
        shell_ok("$TEKNSPT run %s loops=1x1,2x1,2x2 paths=+1+2+3-1-2-3 flow=0.1,0.15,0.2,0.3 "
                 "flow_every=4 winding=yes measurements=1 thermalization=10 trajectories=40",
                 runs[i]);
    }
    shell_ok("/usr/bin/python3 \"$SOURCE/tests/cli/check_fields.py\" $TEKNSPT "
             "\"$SOURCE/tests/data/fields.txt\"");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, every_json_field_and_csv_column_is_still_there);
}
