/* The test for drift, over many seeds: how often it cries wolf, and how often it sees one. */
#include <stdlib.h>

#include "stats/drift.h"
#include "support/suite.h"
#include "support/synthetic.h"

enum { ROWS = 80, SEEDS = 4000 };

/* The share of chains whose probability is below `limit`, with the first value moved by `jump`. */
static double share_below(double limit, double a, double jump)
{
    gsl_rng *generator = seeded_generator(1);
    const int64_t rows = ROWS;
    int found = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        double *values = autoregressive(generator, a, &rows, 1), scratch[ROWS];
        values[0] += jump;
        tek_drift_limits limits = {1e6, 4};
        found +=
            tek_test_drift(values, &rows, 1, limits, scratch, (int64_t[1]){0}).probability < limit;
        free(values);
    }
    gsl_rng_free(generator);
    return (double)found / SEEDS;
}

START_TEST(settled_chains_are_accused_no_more_often_than_the_probability_says)
{
    /* The allowance is four standard errors. */
    ck_assert_double_lt(share_below(0.01, 0.5 * _i, 0), 0.01 + 4 * 0.0016);
}
END_TEST

START_TEST(a_first_value_16_spreads_away_is_seen_in_a_short_chain)
{
    ck_assert_double_gt(share_below(5e-4, 0, 16), 0.99);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, settled_chains_are_accused_no_more_often_than_the_probability_says,
                        0, 2);
    tcase_add_test(tests, a_first_value_16_spreads_away_is_seen_in_a_short_chain);
}
