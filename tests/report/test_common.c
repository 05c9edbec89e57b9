#include <jansson.h>

#include "report/common.h"
#include "report/samples.h"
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

START_TEST(the_covariance_is_the_weighted_sum_over_the_samples)
{
    tek_records records;
    tek_put_samples(
        tek_records_begin(&records),
        &(tek_samples){2, 2, (double[]){10, 20}, (double[]){1, -2, -3, 4}, (double[]){0.75, 0.25}});
    char text[256] = "";
    json_dumpb(records.top, text, sizeof text - 1, JSON_COMPACT);
    tek_records_clear(&records);
    ck_assert_str_eq(text, "{\"matrix\":[[3.0,-4.5],[-4.5,7.0]],"
                           "\"samples\":[[11.0,18.0],[7.0,24.0]],\"weights\":[0.75,0.25]}");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_selection_runs_from_the_first_to_the_last);
    tcase_add_test(tests, the_covariance_is_the_weighted_sum_over_the_samples);
}
