/* A study's rounds, played with rows that take no time and follow a known law. */
#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <string.h>

#include "parallel/topology.h"
#include "study/forecast.h"
#include "support/suite.h"

enum { MOST_SIZES = 8 };

/* A row is 1 + 30/N^2 with a spread of 1/N, and takes (N/25)^power milliseconds. */
static struct {
    tek_study_keys keys;
    tek_study study;
    tek_study_forecast played;
    tek_study_state state;
    double busy;  /* core-seconds */
    gsl_rng *rng; /* NULL if the fit is to know the true means and variances */
    double rows[MOST_SIZES], sums[MOST_SIZES], squares[MOST_SIZES];
} toy;

static double spent(void *context)
{
    (void)context;
    return toy.study.spent;
}

/* The mean and its squared error, after drawing the rows that are new. */
static tek_estimate point_of(const tek_study_ensemble *ensemble, int i)
{
    const double n = ensemble->parameters.n, truth = 1 + 30 / (n * n), rows = ensemble->rows;
    for (; toy.rng && toy.rows[i] < rows; toy.rows[i]++) {
        const double noise = gsl_ran_gaussian(toy.rng, 1 / n);
        toy.sums[i] += noise;
        toy.squares[i] += noise * noise;
    }
    const double mean = toy.sums[i] / rows;
    return (tek_estimate){truth + mean, toy.rng ? (toy.squares[i] / rows - mean * mean) / (rows - 1)
                                                : 1 / (n * n * rows)};
}

static tek_status fit(tek_study *study, void *context, tek_error *error)
{
    (void)context, (void)error;
    tek_estimate points[MOST_SIZES];
    double sums[3] = {0}, x[MOST_SIZES], value = 0, variance = 0;
    for (int i = 0; i < study->size_count; i++) {
        points[i] = point_of(&study->ensembles[2 * i], i);
        x[i] = pow(study->ensembles[2 * i].parameters.n, -2);
        for (int power = 0; power < 3; power++) {
            sums[power] += pow(x[i], power) / points[i].error;
        }
    }
    for (int i = 0; i < study->size_count; i++) {
        const double weight =
            (sums[2] - x[i] * sums[1]) / (sums[0] * sums[2] - sums[1] * sums[1]) / points[i].error;
        value += weight * points[i].value;
        variance += weight * weight * points[i].error;
        study->ensembles[2 * i].row_variance = points[i].error * study->ensembles[2 * i].rows;
    }
    study->limits->goal = (tek_estimate){value, sqrt(variance)};
    return TEK_OK;
}

static void check_round(const tek_round *round, tek_machine machine)
{
    ck_assert_int_le(round->lanes * round->width, machine.ranks);
    double busy[TEK_MOST_LANES] = {0};
    for (const tek_turn *turn = round->turns; turn < round->turns + round->count; turn++) {
        const tek_study_ensemble *ensemble = &toy.study.ensembles[turn->ensemble];
        for (const tek_turn *other = round->turns; other < turn; other++) {
            ck_assert(other->ensemble != turn->ensemble || other->file != turn->file);
        }
        ck_assert_int_lt(turn->lane, round->lanes);
        ck_assert_int_eq(round->width % tek_layout_ranks(&turn->layout), 0);
        ck_assert_double_le(turn->bytes, machine.rank_bytes);
        const int64_t rows = turn->trajectories + ensemble->parameters.thermalization;
        if (ensemble->partner) {
            ck_assert_int_le(rows, ensemble->partner->files[turn->file].fewest);
            ck_assert_int_eq(turn->chains, ensemble->partner->files[turn->file].chains);
        }
        busy[turn->lane] += turn->seconds;
        ck_assert_double_le(busy[turn->lane], round->seconds * (1 + 1e-9));
        toy.busy += (double)(rows - ensemble->files[turn->file].fewest) * turn->chains *
                    ensemble->timing.seconds;
    }
}

static void play(const char *keys, double power, tek_machine machine, gsl_rng *rng)
{
    tek_study_destroy(&toy.study);
    tek_study_keys_destroy(&toy.keys);
    memset(&toy, 0, sizeof toy);
    toy.rng = rng;
    char text[256], *words[16], *rest = text;
    int count = 0;
    snprintf(text, sizeof text, "loops=1x1 %s", keys);
    while (rest) {
        words[count++] = strsep(&rest, " ");
    }
    tek_error error;
    assert_ok(tek_study_keys_read(&toy.keys, count, words, &error));
    assert_ok(tek_study_resolve(&toy.study, &toy.keys, &error));
    TEK_EACH_ENSEMBLE (ensemble, &toy.study) {
        const tek_parameters *run = &ensemble->parameters;
        ensemble->timing = (tek_timing){.seconds = 1e-3 * pow(run->n / 25.0, power) * run->substeps,
                                        .products = 5000};
    }
    const tek_planner planner = {machine, fit, spent, NULL};
    tek_round round = {0};
    do {
        assert_ok(tek_next_round(&round, &toy.state, &toy.study, &planner, &error));
        check_round(&round, machine);
        tek_play_round(&toy.played, &toy.study, &round, machine.ranks);
        ck_assert_int_lt(toy.played.rounds, 20);
    } while (round.count > 0);
    tek_round_clear(&round);
}

/* By Elfving's theorem the best sharing for a line uses two points. */
static double best_fixed_seconds(double error)
{
    double least = INFINITY;
    for (int i = 0; i < toy.study.size_count; i++) {
        for (int j = 0; j < i; j++) {
            const tek_study_ensemble *a = &toy.study.ensembles[2 * i],
                                     *b = &toy.study.ensembles[2 * j];
            const double x = pow(a->parameters.n, -2), y = pow(b->parameters.n, -2);
            const double sum = y * sqrt(x * a->timing.seconds) + x * sqrt(y * b->timing.seconds);
            least = fmin(least, pow(sum / (y - x) / error, 2));
        }
    }
    return least;
}

static const tek_machine one_core = {1, 1e12};

static const struct {
    const char *sizes;
    double power;
} designs[] = {{"25,49", 3},       {"25,49,121", 2.7},         {"25,49,121", 3},
               {"9,16,25", 2},     {"25,49,64,81,121,169", 3}, {"16,25,49,64,121", 2.4},
               {"49,121,289", 3.5}};

START_TEST(the_error_costs_little_more_than_in_the_best_fixed_sharing)
{
    char keys[128];
    snprintf(keys, sizeof keys, "N=%s error=1e-5 twins=none", designs[_i].sizes);
    play(keys, designs[_i].power, one_core, NULL);
    ck_assert_int_eq(toy.state, TEK_ERROR_IS_MET);
    ck_assert_double_le(toy.study.limits->goal.error, 1e-5);
    ck_assert_double_ge(toy.study.spent, best_fixed_seconds(1e-5));
    ck_assert_double_le(toy.study.spent, 1.3 * best_fixed_seconds(1e-5));
}

START_TEST(a_budget_is_used_well_and_not_exceeded)
{
    char keys[128];
    snprintf(keys, sizeof keys, "N=%s budget=10h twins=none", designs[_i].sizes);
    play(keys, designs[_i].power, (tek_machine){4, 1e12}, NULL);
    ck_assert_int_eq(toy.state, TEK_BUDGET_IS_SPENT);
    ck_assert_double_le(toy.study.spent, 36000);
    ck_assert_double_ge(toy.study.spent, 0.96 * 36000);
    ck_assert_double_le(toy.study.spent, 1.3 * best_fixed_seconds(toy.study.limits->goal.error));
}

/* Threshold: 4 standard errors, of 2.1 points each. The error is met in some rounds, or at once. */
START_TEST(the_errors_cover_the_truth_although_the_study_chooses_when_to_stop)
{
    enum { SEEDS = 500 };
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    double covered = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        play(_i ? "N=9,16,25 order=2 error=0.15% twins=none"
                : "N=9,16,25 order=2 error=0.45% twins=none",
             2, one_core, rng);
        covered += fabs(toy.study.limits->goal.value - 1) < toy.study.limits->goal.error;
    }
    ck_assert_double_eq_tol(covered / SEEDS, 0.683, 4 * sqrt(0.683 * 0.317 / SEEDS));
    gsl_rng_free(rng);
}

static const int rank_counts[] = {2, 3, 7, 32, 67, 100, 256};

START_TEST(any_number_of_ranks_is_kept_busy)
{
    const tek_machine machine = {rank_counts[_i], 1e12};
    play("N=25,49,121 error=1e-5 twins=25,49", 2.7, machine, NULL);
    ck_assert_double_ge(toy.busy, 0.9 * toy.study.spent);
    ck_assert_double_ge(toy.study.ensembles[1].rows, 30);
    play("N=25,49,121 trajectories=1e6 twins=25", 2.7, machine, NULL);
    ck_assert_double_ge(toy.busy, 0.9 * toy.study.spent);
    TEK_EACH_ENSEMBLE (ensemble, &toy.study) {
        const double wanted = !ensemble->is_wanted ? 0 : ensemble->partner ? 1e4 : 1e6;
        ck_assert_double_ge(ensemble->rows, wanted);
        ck_assert_double_le(ensemble->rows, wanted + machine.ranks);
    }
}

/* A chain at N = 841 needs 8.7 GB on one rank. check_round() holds each turn to the limit. */
START_TEST(a_large_size_gets_a_layout_that_fits_and_keeps_its_controls)
{
    play("N=289,841 order=70 trajectories=2000 twins=none", 3, (tek_machine){128, 2e9}, NULL);
    ck_assert_double_ge(toy.study.ensembles[2].rows, 2000);
    ck_assert_double_gt(toy.played.rank_bytes, 1e9); /* which a grid would have lowered */
}

void add_tests(TCase *tests)
{
    const int design_count = sizeof designs / sizeof *designs;
    tcase_add_loop_test(tests, the_error_costs_little_more_than_in_the_best_fixed_sharing, 0,
                        design_count);
    tcase_add_loop_test(tests, a_budget_is_used_well_and_not_exceeded, 0, design_count);
    tcase_add_loop_test(tests, the_errors_cover_the_truth_although_the_study_chooses_when_to_stop,
                        0, 2);
    tcase_add_loop_test(tests, any_number_of_ranks_is_kept_busy, 0,
                        sizeof rank_counts / sizeof *rank_counts);
    tcase_add_test(tests, a_large_size_gets_a_layout_that_fits_and_keeps_its_controls);
}
