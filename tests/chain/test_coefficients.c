/* NSPT against what is known exactly. */
#include <math.h>
#include <string.h>

#include "chain/bias.h"
#include "chain/tuning.h"
#include "model/exact.h"
#include "support/published.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"

/* Steps so coarse that the bias is many errors. The values are from the 2x2 maps of the schemes. */
static const struct {
    const char *keys;
    double plaquette;
} coarse[] = {{"integrator=omf4 steps=2 trajectories=10000", 0.12507003},
              {"integrator=omf2 steps=4 trajectories=10000", 0.12389511},
              {"integrator=leapfrog steps=8 trajectories=2000", 0.13291924}};

static void assert_one_loop_values(const samples *run)
{
    for (int loop = 0; loop < run->parameters.loop_count; loop++) {
        measured w = mean_of(run, loop, "all", 2, false);
        assert_within(4, -w.value,
                      tek_one_loop_with_bias(&run->parameters, run->parameters.loops[loop]),
                      w.error);
    }
}

START_TEST(each_integrator_gives_the_one_loop_values_with_its_exact_bias)
{
    samples *run = sample("N=16 order=2 loops=1x1,2x1 %s", coarse[_i].keys);
    const tek_loop plaquette = {1, 1};
    ck_assert_double_eq_tol(tek_one_loop_with_bias(&run->parameters, plaquette),
                            coarse[_i].plaquette, 1e-8);
    assert_one_loop_values(run);
    double bias = coarse[_i].plaquette - tek_one_loop(16, plaquette);
    ck_assert_double_gt(fabs(bias), 8 * mean_of(run, 0, "all", 2, false).error);
    samples_destroy(run);
}

/* At N = 49 some modes have omega = 3.13, and a fixed length of 1 would leave them cold. */
START_TEST(one_refresh_per_trajectory_gives_the_one_loop_values_at_N_49)
{
    samples *run =
        sample("N=49 order=2 loops=1x1,2x2 refresh=trajectory gamma=%s steps=3 trajectories=300",
               _i ? "1" : "inf");
    assert_one_loop_values(run);
    samples_destroy(run);
}

/* 27 analytic values and 12 odd orders, each within four standard errors. */
START_TEST(the_defaults_give_every_analytic_value_at_N_16_and_no_odd_orders)
{
    samples *run = sample("N=16 order=5 trajectories=2500");
    const published_row *rows = NULL;
    int compared = 0;
    for (int i = published_rows(&rows) - 1; i >= 0; i--) {
        const published_row *row = &rows[i];
        if (row->n == 16 && strcmp(row->kind, "analytic") == 0 && row->value != 0) {
            bool imaginary = strcmp(row->part, "abs_im") == 0;
            measured w = mean_of(run, row->loop.r - 1, row->planes, 2 * row->ell, imaginary);
            assert_within(4, imaginary ? fabs(w.value) : -w.value, row->value, w.error);
            compared++;
        }
    }
    ck_assert_int_eq(compared, 27);
    for (int i = 0; i < 12; i++) {
        measured w = mean_of(run, i / 4, "all", 3 + 2 * (i % 2), i / 2 % 2);
        assert_within(4, w.value, 0, w.error);
    }
    ck_assert_double_lt(rms_spread(run, 3, 2) + rms_spread(run, 3, 3), 1e-7);
    samples_destroy(run);
}

START_TEST(the_stability_limits_are_those_of_the_fastest_mode)
{
    tek_parameters run =
        fixture_parameters("N=16 integrator=leapfrog length=10 steps=100 trajectories=1");
    ck_assert_int_eq(tek_fewest_stable_steps(&run), (int)ceil(10 * sqrt(32) / 2));
    run =
        fixture_parameters("N=16 order=2 loops=1x1 series=direct thermalization=0 trajectories=40");
    const tek_topology topology = tek_topology_serial();
    for (int beyond = 0; beyond < 2; beyond++) {
        run.alpha = tek_alpha_limit(&run) * (beyond ? 1.05 : 0.95);
        samples *found = sample_on(&run, &topology);
        ck_assert_int_eq(rms_spread(found, 0, 2) > 1, beyond);
        samples_destroy(found);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_integrator_gives_the_one_loop_values_with_its_exact_bias, 0, 3);
    tcase_add_loop_test(tests, one_refresh_per_trajectory_gives_the_one_loop_values_at_N_49, 0, 2);
    tcase_add_test(tests, the_defaults_give_every_analytic_value_at_N_16_and_no_odd_orders);
    tcase_add_test(tests, the_stability_limits_are_those_of_the_fastest_mode);
}
