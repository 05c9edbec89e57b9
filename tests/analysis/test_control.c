/* Controlled estimates on made-up rows, whose true means and best gains are known. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>

#include "chain/bias.h"
#include "observables/controls.h"
#include "observables/wilson.h"
#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"

typedef struct {
    gsl_rng *generator;
    double rest[TEK_MAX_LOOPS][TEK_MAX_ORDER / 2 + 1];
} made_up;

static double true_mean(const tek_parameters *parameters, int loop, int ell)
{
    return ell == 1 ? tek_one_loop_with_bias(parameters, parameters->loops[loop]) : pow(3, -ell);
}

/* Order l is the loop's own control summed over the orders up to l, each a third of the one before,
 * plus an autoregressive rest. The other controls are noise. */
static void fill(const fixture_row *row, void *context)
{
    made_up *state = context;
    const tek_dataset *controls = tek_dataset_of(row->format, &tek_controls);
    const tek_dataset *loops = tek_dataset_of(row->format, &tek_wilson_loops);
    const int ells = row->parameters->order / 2;
    double *stored = row->values + controls->offset;
    for (int i = 0; i < controls->entries; i++) {
        stored[i] = gsl_ran_gaussian_ziggurat(state->generator, pow(3, -(i % ells + 1)));
    }
    for (int loop = 0; loop < row->parameters->loop_count; loop++) {
        const int own = tek_own_control(row->format, loops, loop * TEK_PLANE_SETS);
        double explained = 0;
        for (int ell = 1; ell <= ells; ell++) {
            double *rest = &state->rest[loop][ell];
            *rest = 0.5 * *rest + gsl_ran_gaussian_ziggurat(state->generator, 0.5 / 3);
            explained = explained / 3 + stored[own * ells + ell - 1];
            shift_row(row, loop, 2 * ell,
                      -true_mean(row->parameters, loop, ell) -
                          0.01 * (explained + *rest * sqrt(ell) * pow(3, -ell)));
        }
    }
    const tek_dataset *paths = tek_dataset_named(row->format, "path_loops");
    for (int path = 0; paths && path < paths->entries; path++) {
        row->values[paths->offset + 2 * (size_t)(path * paths->orders + 2)] =
            3 * stored[tek_own_control(row->format, paths, path) * ells] +
            gsl_ran_gaussian_ziggurat(state->generator, 1.0 / 3);
    }
}

/* The variances of the mean, of the explained part and of the rest, are as 9 to 1. */
static const double best_gain = 10;

static void write_made_up(const char *path, const tek_parameters *parameters)
{
    made_up state = {.generator = seeded_generator(parameters->seed)};
    write_results(path, parameters, NULL, fill, &state);
    gsl_rng_free(state.generator);
}

static const struct {
    int rows, order, seeds;
    double least_gain;
} studies[] = {{100, 4, 400, 3}, {100, 20, 200, 1}, {1000, 20, 100, 4}, {10500, 4, 25, 2.5}};

/* The bias may be 4 standard errors. Few bins and short runs cover 62 to 68%, which the count may
 * miss by 4 standard errors too. The gains asked for are under half of those found. */
START_TEST(the_estimate_is_unbiased_and_its_error_covers_the_truth)
{
    const int seeds = studies[_i].seeds, order = studies[_i].order;
    double bias = 0, squares = 0, plain_squares = 0, covered = 0;
    for (int seed = 1; seed <= seeds; seed++) {
        const tek_parameters parameters =
            fixture_parameters("N=16 order=%d series=direct loops=1x1 thermalization=5 "
                               "trajectories=%d seed=%d",
                               order, studies[_i].rows, seed);
        write_made_up("a.h5", &parameters);
        tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){0});
        const tek_coefficient *c = tek_coefficient_at(analysis, 0, TEK_ALL_PLANES, order);
        const double truth = true_mean(&parameters, 0, order / 2), miss = c->best->value - truth;
        bias += miss;
        squares += miss * miss;
        plain_squares += pow(c->real.value - truth, 2);
        covered += fabs(miss) < c->best->error;
        tek_analysis_destroy(analysis);
        remove("a.h5");
    }
    ck_assert_double_lt(fabs(bias), 4 * sqrt(squares));
    ck_assert_double_eq_tol(covered / seeds, 0.65, 0.03 + 4 * sqrt(0.65 * 0.35 / seeds));
    ck_assert_double_gt(plain_squares / squares, studies[_i].least_gain);
}

/* The gain is a ratio of two variances from some 100 bins each, so it scatters by 20%. */
static void assert_best_gain(const tek_coefficient *c)
{
    ck_assert_double_eq_tol(log(c->gain), log(best_gain), 4 * 0.2);
}

START_TEST(files_that_number_their_controls_differently_are_pooled)
{
    const char *keys =
        "N=16 order=4 series=direct loops=1x1,2x2 thermalization=5 trajectories=2000";
    const tek_parameters first = fixture_parameters("%s seed=1 paths=+1+2+3-1-2-3", keys);
    const tek_parameters second =
        fixture_parameters("%s seed=2 chains=2 paths=+1+2-1+3-2-3,+1+2+3-1-2-3", keys);
    write_made_up("a.h5", &first);
    write_made_up("b.h5", &second);
    const char *paths[] = {"a.h5", "b.h5"};
    tek_analysis *analysis = NULL;
    tek_error error;
    assert_ok(tek_analysis_create(&analysis, paths, 2, &(tek_analysis_options){0}, &error));
    for (int loop = 0; loop < 2; loop++) {
        assert_best_gain(tek_coefficient_at(analysis, loop, TEK_ALL_PLANES, 2));
        assert_best_gain(tek_coefficient_at(analysis, loop, TEK_S1, 4));
    }
    assert_best_gain(&tek_estimates_named(analysis, "path_loops")->components->coefficients[2]);
    tek_analysis_destroy(analysis);
}

START_TEST(the_bins_and_ratios_are_those_of_the_controlled_rows)
{
    const tek_parameters parameters = fixture_parameters(
        "N=16 order=6 series=direct loops=1x1 thermalization=5 trajectories=%d chains=2",
        _i ? 7001 : 1000);
    write_made_up("a.h5", &parameters);
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){.bin = 30});
    tek_analysis *plain = analysis_of("a.h5", (tek_analysis_options){.bin = 30, .plain = true});
    const tek_coefficient *c = tek_coefficient_at(analysis, 0, TEK_ALL_PLANES, 6);
    assert_best_gain(c);
    ck_assert_double_eq_tol(sqrt(tek_covariance(&analysis->table.sampling, c->best, c->best)) /
                                c->best->error,
                            1, 1e-12);
    ck_assert_double_eq(result_in(&analysis->table, "ratios", "1x1")->at[6].value,
                        c->best->value / c[-2].best->value);

    const tek_coefficient *unaided = tek_coefficient_at(plain, 0, TEK_ALL_PLANES, 6);
    ck_assert_double_eq(unaided->best->value, c->real.value);
    ck_assert_double_eq(unaided->best->error, c->real.error);
    tek_analysis_destroy(analysis);
    tek_analysis_destroy(plain);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, the_estimate_is_unbiased_and_its_error_covers_the_truth, 0,
                        sizeof studies / sizeof *studies);
    tcase_add_test(tests, files_that_number_their_controls_differently_are_pooled);
    tcase_add_loop_test(tests, the_bins_and_ratios_are_those_of_the_controlled_rows, 0, 2);
}
