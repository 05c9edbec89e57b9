#include "report/results.h"
#include "support/suite.h"

START_TEST(a_selection_runs_from_the_first_to_the_last)
{
    static const int of_twenty[] = {0, 6, 13, 19, -1};
    static const int of_two[] = {0, 1, -1, -1, -1};
    for (int place = 0; place < 5; place++) {
        ck_assert_int_eq(tek_spread(place, 4, 20), of_twenty[place]);
        ck_assert_int_eq(tek_spread(place, 4, 2), of_two[place]);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_selection_runs_from_the_first_to_the_last);
}
