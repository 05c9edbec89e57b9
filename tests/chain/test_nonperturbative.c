#include <math.h>
#include <stdlib.h>

#include "stats/gamma.h"
#include "support/sampling.h"
#include "support/suite.h"

/* The plaquette at N = 9 and lambda = 0.5 from NSPT, whose terms have died away by order 12. */
static measured series;

static void sum_the_series(void)
{
    samples *run = sample("N=9 order=12 loops=1x1 trajectories=1500");
    for (int order = 0; order <= 12; order += 2) {
        measured w = mean_of(run, 0, "all", order, false);
        series.value += w.value * pow(0.5, order / 2.0);
        series.error += order ? w.error * pow(0.5, order / 2.0) : 0; /* as if fully correlated */
    }
    samples_destroy(run);
}

static samples *sample_at_half(const char *algorithm, int steps, int rows)
{
    return sample(
        "N=9 lambda=0.5 loops=1x1 integrator=leapfrog algorithm=%s steps=%d trajectories=%d",
        algorithm, steps, rows);
}

START_TEST(the_metropolis_test_gives_the_summed_series_at_any_step_size)
{
    const bool coarse = _i / 2;
    samples *run = sample_at_half(_i % 2 ? "ghmc" : "hmc", coarse ? 6 : 14, 5000);
    measured w = mean_of(run, 0, "all", 0, false);
    assert_within(4, w.value, series.value, hypot(w.error, series.error));
    ck_assert(coarse ? run->acceptance < 0.7 : run->acceptance > 0.8);

    const int64_t rows = run->parameters.trajectories;
    double mean = 0;
    for (int64_t row = 0; row < rows; row++) {
        run->energy[row] = exp(-run->energy[row]);
        mean += run->energy[row] / (double)rows;
    }
    assert_within(4, mean, 1, tek_gamma_method(run->energy, &rows, 1).error);
    samples_destroy(run);
}

START_TEST(without_the_test_the_bias_shows_and_falls_with_the_step_size)
{
    samples *coarse = sample_at_half(_i ? "ghmd" : "hmd", 6, 2000);
    samples *fine = sample_at_half(_i ? "ghmd" : "hmd", 48, 1000);
    measured biased = mean_of(coarse, 0, "all", 0, false);
    measured w = mean_of(fine, 0, "all", 0, false);
    ck_assert_double_gt(series.value - biased.value, 8 * hypot(biased.error, series.error));
    assert_within(4, w.value, series.value, hypot(w.error, series.error));
    samples_destroy(coarse);
    samples_destroy(fine);
}

START_TEST(a_hot_start_is_disordered_and_reaches_the_cold_one)
{
    samples *start = sample("N=25 algorithm=hmd lambda=1 start=hot loops=1x1 length=0.01 "
                            "thermalization=0 trajectories=1");
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        ck_assert_double_lt(cabs(start->wilson[plane]), 4.0 / 25);
    }
    samples *run =
        sample("N=9 algorithm=hmc lambda=0.5 start=hot loops=1x1 steps=3 trajectories=1500");
    measured w = mean_of(run, 0, "all", 0, false);
    assert_within(4, w.value, series.value, hypot(w.error, series.error));
    ck_assert(run->polyakov > 0 && run->polyakov < 0.1);
    samples_destroy(start);
    samples_destroy(run);
}

START_TEST(over_relaxation_gives_the_summed_series)
{
    samples *run =
        sample("N=9 lambda=0.5 loops=1x1 algorithm=overrelax sweeps=%d trajectories=6000", 1 + _i);
    measured w = mean_of(run, 0, "all", 0, false);
    ck_assert_double_lt(w.error, 3e-4);
    assert_within(4, w.value, series.value, hypot(w.error, series.error));
    samples_destroy(run);
}

/* At the strong coupling the staples are nearly singular. Threshold: 4.5 standard errors. */
START_TEST(over_relaxation_agrees_with_hmc_where_no_series_does)
{
    const char *keys = _i ? "N=4 b=0.1 loops=1x1,1x2" : "N=9 b=0.45 loops=1x1,2x2";
    samples *hmc = sample("%s algorithm=hmc steps=3 trajectories=6000", keys);
    samples *sweeps = sample("%s algorithm=overrelax trajectories=6000", keys);
    for (int i = 0; i < 8; i++) {
        const measured a = mean_of(hmc, i % 2, i / 2 % 2 ? "S1" : "S2", 0, i / 4);
        const measured b = mean_of(sweeps, i % 2, i / 2 % 2 ? "S1" : "S2", 0, i / 4);
        ck_assert_double_lt(hypot(a.error, b.error), 0.006);
        assert_within(4.5, a.value, b.value, hypot(a.error, b.error));
    }
    samples_destroy(hmc);
    samples_destroy(sweeps);
}

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, sum_the_series, NULL);
    tcase_add_loop_test(tests, the_metropolis_test_gives_the_summed_series_at_any_step_size, 0, 4);
    tcase_add_loop_test(tests, without_the_test_the_bias_shows_and_falls_with_the_step_size, 0, 2);
    tcase_add_loop_test(tests, over_relaxation_gives_the_summed_series, 0, 4);
    tcase_add_loop_test(tests, over_relaxation_agrees_with_hmc_where_no_series_does, 0, 2);
    tcase_add_test(tests, a_hot_start_is_disordered_and_reaches_the_cold_one);
}
