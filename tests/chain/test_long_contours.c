/* The default ring for loops and paths of many links. */
#include <float.h>
#include <math.h>

#include "chain/guard.h"
#include "chain/tuning.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"

#define TIMES_16(step)                                                                             \
    step step step step step step step step step step step step step step step step

START_TEST(the_default_ring_passes_the_guard)
{
    static const char *const keys[] = {
        "N=9 order=10 loops=1x1 paths=" TIMES_16("+1") TIMES_16("+2") TIMES_16("-1") TIMES_16("-2"),
        "N=9 order=16 loops=1x1,16x16", "N=4 loops=1x1,1x200", "N=4 order=12 loops=1x1,31x31",
        "N=4 order=4 loops=255x256,1x1"};
    samples *run = sample("%s steps=3 measurements=1 controls=no trajectories=20", keys[_i]);
    ck_assert_int_eq(run->parameters.series, TEK_SPECTRAL);
    tek_guard *guard = tek_guard_create(&run->parameters);
    for (int64_t row = 0; row < run->parameters.trajectories; row++) {
        tek_guard_add_row(guard, run->parameters.thermalization + row,
                          run->rows + (size_t)row * run->format.width);
    }
    tek_error error;
    assert_ok(tek_guard_check(guard, &error));
    tek_guard_destroy(guard);
    samples_destroy(run);
}

static tek_parameters defaults(const char *keys)
{
    return fixture_parameters("N=9 trajectories=1 %s", keys);
}

START_TEST(short_contours_leave_the_ring_alone_and_the_longest_get_the_direct_one)
{
    ck_assert_int_eq(defaults("order=16 loops=8x8").points, 16);
    ck_assert_double_eq(defaults("loops=8x8").radius, defaults("loops=1x1").radius);
    /* These points leave the top order no digit to spare. */
    ck_assert_double_eq(defaults("order=70 points=70 gamma=4 loops=11x11").radius,
                        defaults("order=70 points=70 gamma=4").radius);
    ck_assert_int_eq(defaults("order=20 loops=64x64").series, TEK_DIRECT);
    ck_assert_int_eq(defaults("order=70 loops=31x31").series, TEK_DIRECT);
    ck_assert_int_le(defaults("order=70 loops=256x256 series=spectral").points, TEK_MAX_POINTS);
}

/* The spread falls like 1/N, and round-off does not. The guard stops a run at 1% of the spread. */
START_TEST(a_long_contour_keeps_round_off_small_at_large_n)
{
    static const int sizes[] = {121, 289, 841};
    const tek_parameters ring =
        fixture_parameters("N=%d trajectories=1 order=70 loops=1x1,11x11", sizes[_i]);
    ck_assert_int_eq(ring.series, TEK_SPECTRAL);
    const double round_off = DBL_EPSILON * pow(ring.radius, -ring.order);
    ck_assert_double_lt(round_off, 0.01 * tek_likely_spread(&ring, ring.order));
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_default_ring_passes_the_guard, 0, 5);
    tcase_add_test(tests, short_contours_leave_the_ring_alone_and_the_longest_get_the_direct_one);
    tcase_add_loop_test(tests, a_long_contour_keeps_round_off_small_at_large_n, 0, 3);
}
