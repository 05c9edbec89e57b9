/* Whether one error covers the truth 68% of the time, and whether an unlikely chi2 is as rare as
 * its probability says, when the errors come from few bins. Every loop and order of the synthetic
 * files has noise of its own, so one set of files holds hundreds of independent fits. All checks
 * allow four standard errors. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "limits/extrapolation.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"
#include "support/synthetic.h"

/* Four ensembles of 300 rows have about 30 bins by default, or are given three. */
static const int bins[] = {0, 100};

typedef struct {
    double count, covered, tested, below_5_percent, below_1_permille;
} tally;

static void count(tally *sum, tek_estimate estimate, double truth, double probability)
{
    ck_assert(estimate.error > 0);
    sum->count++;
    sum->covered += fabs(estimate.value - truth) < estimate.error;
    sum->tested += !isnan(probability);
    sum->below_5_percent += probability < 0.05;
    sum->below_1_permille += probability < 0.001;
}

/* `slack` is how far docs/extrapolation.md says that the coverage may be from 68%. */
static void assert_honest(const char *what, tally sum, double slack)
{
    if (getenv("SHOW_COVERAGE")) {
        printf("%s: %.3f of %.0f covered; %.4f below 5%%, %.4f below 0.1%%\n", what,
               sum.covered / sum.count, sum.count, sum.below_5_percent / sum.tested,
               sum.below_1_permille / sum.tested);
    }
    ck_assert_msg(fabs(sum.covered / sum.count - 0.683) <
                      slack + 4 * sqrt(0.683 * 0.317 / sum.count),
                  "%s: %.0f of %.0f covered", what, sum.covered, sum.count);
    ck_assert_double_le(sum.below_5_percent, 0.05 * sum.tested + 4 * sqrt(0.05 * sum.tested));
    ck_assert_double_le(sum.below_1_permille, 0.001 * sum.tested + 6);
}

/* The name of a file seeds its noise. */
static tek_extrapolation *study(tek_extrapolation_options options, const char *common,
                                const char *const *keys, int repeat)
{
    char names[6][32], all_keys[512];
    const char *paths[6];
    int files = 0;
    for (; keys[files]; files++) {
        snprintf(names[files], sizeof names[files], "%d-%d.h5", repeat, files);
        snprintf(all_keys, sizeof all_keys, "%s %s", common, keys[files]);
        write_ensemble_file(paths[files] = names[files], all_keys);
    }
    tek_error error;
    tek_extrapolation *extrapolation = NULL;
    assert_ok(tek_extrapolation_create(&extrapolation, paths, files, &options, &error));
    return extrapolation;
}

/* From order 7 on, the truth is 0. */
START_TEST(the_fits_in_steps_n_and_k_are_honest)
{
    static const struct {
        const char *name;
        const char *variable;
        const char *keys[6];
    } fits[] = {
        {"steps", "steps", {"N=16 steps=4", "N=16 steps=5", "N=16 steps=6", "N=16 steps=8"}},
        {"N", "N", {"N=16", "N=25", "N=36", "N=49"}},
        {"N and steps", "N", {"N=16 steps=4", "N=16 steps=8", "N=25 steps=6", "N=49 steps=6"}},
        {"k", "k", {"N=49 k=1", "N=49 k=2", "N=49 k=3"}}};
    tek_extrapolation_options options = {.variable = fits[_i / 2].variable,
                                         .all_sizes = *fits[_i / 2].variable == 'N',
                                         .analysis.bin = bins[_i % 2]};
    tek_extrapolation *e =
        study(options, "trajectories=300 order=128 series=direct loops=1x1,1x2,2x1,2x2",
              fits[_i / 2].keys, 0);
    tally limits = {0}, slopes = {0}, constants = {0}, powers = {0};
    for (const tek_result *loop = e->table.lists->first; loop; loop = loop->next) {
        for (int order = 7; tek_is_whole(loop) && order <= loop->orders.highest; order++) {
            for (int imaginary = 0; imaginary <= 1; imaginary++) {
                const tek_limit *limit = tek_limit_of((tek_target){loop, order, imaginary});
                const bool compares = *options.variable == 'k';
                count(&limits, limit->number->estimate, 0, limit->probability);
                if (!compares) {
                    count(&slopes, limit->slope, 0, NAN);
                }
            }
            if (_i / 2 == 1) {
                count(&constants, loop->fits->variances[order].c.estimate, 1e-6, NAN);
                count(&powers, loop->fits->variances[order].power.estimate, 2, NAN);
            }
        }
    }
    double slack = _i % 2 ? 0.06 : 0;
    assert_honest(fits[_i / 2].name, limits, slack);
    if (slopes.count > 0) {
        assert_honest("its slope", slopes, slack);
    }
    if (constants.count > 0) {
        assert_honest("variance c", constants, 0.03 + slack);
        assert_honest("variance power", powers, slack);
    }
    tek_extrapolation_destroy(e);
}

/* Taken as exact, such errors raise the alarm for nearly every second study. */
START_TEST(bins_of_a_third_of_a_long_run_raise_no_alarm)
{
    static const char *const keys[] = {"steps=6", "steps=8", "steps=10", "steps=12", NULL};
    tek_extrapolation_options options = {.variable = "steps", .analysis.bin = 1000};
    tek_extrapolation *e =
        study(options, "trajectories=3000 N=16 order=106 series=direct loops=1x1", keys, 0);
    tally limits = {0};
    for (int i = 0; i < 200; i++) {
        const tek_limit *limit =
            tek_limit_of((tek_target){e->table.lists->first, 7 + i / 2, i % 2});
        count(&limits, limit->number->estimate, 0, limit->probability);
    }
    assert_honest("long bins", limits, 0.06);
    for (int i = 0; i < e->table.health.count; i++) {
        const tek_health_line *line = &e->table.health.lines[i];
        ck_assert(strcmp(line->check, "chi2") != 0 || line->verdict == TEK_NOTE);
    }
    tek_extrapolation_destroy(e);
}

START_TEST(the_fit_in_lambda_its_ratios_and_its_remainders_are_honest)
{
    static const char *const keys[] = {"algorithm=hmc lambda=0.5", "algorithm=hmc lambda=0.75",
                                       "algorithm=hmc lambda=1",   "algorithm=hmc lambda=1.25",
                                       "order=6 steps=100",        NULL};
    char common[400] = "trajectories=300 N=49 k=1 loops=";
    for (int i = 0; i < 30; i++) {
        snprintf(common + strlen(common), 8, "%dx%d,", 1 + i / 6, 1 + i % 6);
    }
    common[strlen(common) - 1] = '\0';
    tally coefficients = {0}, ratios = {0}, remainders = {0};
    for (int repeat = 0; repeat < 12; repeat++) {
        tek_extrapolation_options options = {.variable = "lambda", .analysis.bin = bins[_i]};
        tek_extrapolation *e = study(options, common, keys, repeat);
        for (const tek_result *ratio = tek_list_named(&e->table, "ratios")->first; ratio;
             ratio = ratio->next) {
            const char *name = ratio->component->name;
            const tek_limit *limit =
                tek_limit_of((tek_target){result_in(&e->table, "coefficients", name), 6, false});
            count(&coefficients, limit->number->estimate, 0.0008, limit->probability);
            count(&ratios, ratio->at[6].estimate, 0.0008 / 0.005, NAN);
            /* At the third coupling, lambda = 1, the series has three quarters of the variance. Its
             * W_2 has two terms that the loop lacks. */
            count(&remainders, result_in(&e->table, "remainders", name)->next->next->at[6].estimate,
                  0.3 / 2401 + 2e-8, NAN);
        }
        tek_extrapolation_destroy(e);
    }
    assert_honest("lambda", coefficients, _i ? 0.06 : 0);
    assert_honest("ratio", ratios, _i ? 0.06 : 0);
    assert_honest("remainder", remainders, _i ? 0.06 : 0);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, the_fits_in_steps_n_and_k_are_honest, 0, 8);
    tcase_add_test(tests, bins_of_a_third_of_a_long_run_raise_no_alarm);
    tcase_add_loop_test(tests, the_fit_in_lambda_its_ratios_and_its_remainders_are_honest, 0, 2);
}
