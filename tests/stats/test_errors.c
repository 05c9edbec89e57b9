/* The estimators, on series whose answers are known. */
#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "stats/gamma.h"
#include "stats/jackknife.h"
#include "support/suite.h"
#include "support/synthetic.h"

#define assert_within(estimate, expected, errors)                                                  \
    ck_assert_double_eq_tol((estimate).value, expected, (errors) * (estimate).error)

/* Streams the values in pieces that end anywhere within the bins. Returns the number of bins. */
static int64_t jackknife(const double *values, const int64_t *lengths, int chains, int64_t bin,
                         tek_estimate *cumulants)
{
    enum { PIECE = 37 };
    tek_moments moments = {0};
    const double *chain = values;
    for (int c = 0; c < chains; chain += lengths[c++]) {
        tek_moments_add(&moments, chain, lengths[c]);
    }
    tek_jackknife state;
    tek_jackknife_start(&state, &moments, bin);
    for (int c = 0; c < chains; values += lengths[c++]) {
        for (int64_t done = 0; done < lengths[c]; done += PIECE) {
            int64_t left = lengths[c] - done;
            tek_jackknife_add(&state, values + done, left < PIECE ? left : PIECE, lengths[c]);
        }
    }
    tek_jackknife_result(&state, cumulants);
    return state.bins;
}

static const double correlations[] = {-0.5, 0, 0.5, 0.9, 0.995};

START_TEST(tau_int_and_both_errors_of_an_autoregressive_series_are_right)
{
    const int64_t rows = 1000000;
    double a = correlations[_i], tau = autoregressive_tau(a), error = sqrt(2 * tau / (double)rows);
    double *values = autoregressive(seeded_generator(1), a, &rows, 1);
    tek_gamma_result gamma = tek_gamma_method(values, &rows, 1);
    ck_assert(gamma.resolved);
    assert_within(gamma.tau_int, tau, 4);
    ck_assert_double_lt(gamma.tau_int.error, 0.1 * tau);
    ck_assert_double_eq_tol(gamma.error / error, 1, 4 / sqrt(2 * gamma.dof));

    tek_estimate cumulants[TEK_CUMULANTS];
    int64_t bins = jackknife(values, &rows, 1, tek_default_bin(gamma.decay, rows), cumulants);
    ck_assert_double_eq_tol(cumulants[0].error / error, 1, 4 / sqrt(2.0 * bins));
    assert_within(cumulants[1], 1, 4);
    free(values);
}
END_TEST

/* Adds a series of variance 1 with rho(t) = Re step^t, which oscillates as at low friction. */
static void add_oscillation(gsl_rng *generator, tek_complex step, double *values, int64_t rows)
{
    tek_complex z = 0;
    for (int64_t i = 0; i < rows; i++) {
        double width = i == 0 ? 1 : sqrt(1 - creal(step * conj(step)));
        z = step * z + gsl_ran_gaussian_ziggurat(generator, width);
        z += I * gsl_ran_gaussian_ziggurat(generator, width);
        values[i] += creal(z);
    }
}

static double oscillation_tau(tek_complex step)
{
    return 0.5 + creal(step / (1 - step));
}

static const struct {
    double a, omega;
} oscillations[] = {{0.85, 1}, {0.5, M_PI}, {0.7, 2.5}};

/* A window that closed at the first trough would be far off. */
START_TEST(tau_int_scatters_by_its_error_when_the_autocorrelation_oscillates)
{
    enum { SEEDS = 150, ROWS = 10000 };
    const tek_complex step = oscillations[_i].a * cexp(I * oscillations[_i].omega);
    gsl_rng *generator = seeded_generator(2);
    double misses = 0, errors = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        double values[ROWS] = {0};
        add_oscillation(generator, step, values, ROWS);
        tek_estimate tau = tek_gamma_method(values, (int64_t[]){ROWS}, 1).tau_int;
        misses += pow(tau.value - oscillation_tau(step), 2);
        errors += pow(tau.error, 2);
    }
    /* Four standard errors of a root mean square. */
    ck_assert_double_eq_tol(sqrt(misses / errors), 1, 4 / sqrt(2 * SEEDS));
    gsl_rng_free(generator);
}
END_TEST

/* Summing only every third lag would take a period of three rows for a constant. */
START_TEST(a_long_lived_oscillation_is_summed_lag_by_lag)
{
    const int64_t rows = 300000;
    const tek_complex step = 0.988 * cexp(2 * M_PI * I / 3);
    gsl_rng *generator = seeded_generator(2);
    double *values = autoregressive(generator, 0.8, &rows, 1);
    add_oscillation(generator, step, values, rows);
    tek_gamma_result gamma = tek_gamma_method(values, &rows, 1);
    assert_within(gamma.tau_int, (autoregressive_tau(0.8) + oscillation_tau(step)) / 2, 4);
    ck_assert_double_lt(gamma.tau_int.error, 0.3);
    free(values);
    gsl_rng_free(generator);
}
END_TEST

static const struct {
    double a;
    bool skewed;
    int chains;
    int64_t lengths[4];
    double allowance; /* for the finite length: few bins, and bins of few tau_int */
} coverage_cases[] = {
    {0, false, 1, {1000}, 0.01},
    {0.8, false, 1, {5000}, 0.02},
    {0.8, false, 4, {3000, 1400, 590, 10}, 0.02},
    {0.5, true, 2, {1500, 500}, 0.02},
    {0.5, false, 2, {100, 100}, 0.04},
    {0.967, false, 2, {1500, 1500}, 0.05},
};

START_TEST(one_error_covers_68_per_cent_over_many_seeds)
{
    enum { SEEDS = 2000 };
    const int64_t *lengths = coverage_cases[_i].lengths;
    int chains = coverage_cases[_i].chains, by_jackknife = 0, by_gamma = 0;
    int64_t rows = lengths[0] + lengths[1] + lengths[2] + lengths[3];
    for (int seed = 1; seed <= SEEDS; seed++) {
        gsl_rng *generator = seeded_generator(seed);
        double *values = autoregressive(generator, coverage_cases[_i].a, lengths, chains);
        for (int64_t i = 0; coverage_cases[_i].skewed && i < rows; i++) {
            values[i] = values[i] * values[i] - 1;
        }
        tek_gamma_result gamma = tek_gamma_method(values, lengths, chains);
        tek_estimate cumulants[TEK_CUMULANTS];
        jackknife(values, lengths, chains, tek_default_bin(gamma.decay, rows), cumulants);
        by_jackknife += fabs(cumulants[0].value) < cumulants[0].error;
        by_gamma += fabs(gamma.mean) < gamma.error;
        free(values);
        gsl_rng_free(generator);
    }
    double shares[] = {(double)by_jackknife / SEEDS, (double)by_gamma / SEEDS};
    printf("coverage, case %d: jackknife %.3f, Gamma-method %.3f\n", _i, shares[0], shares[1]);
    double three_errors = 3 * sqrt(0.683 * 0.317 / SEEDS);
    for (int method = 0; method < 2; method++) {
        ck_assert_double_lt(shares[method], 0.683 + three_errors);
        ck_assert_double_gt(shares[method], 0.683 - three_errors - coverage_cases[_i].allowance);
    }
}
END_TEST

START_TEST(many_chains_shorter_than_tau_int_give_the_right_error)
{
    enum { CHAINS = 2000, LENGTH = 6 };
    const double a = 0.9;
    int64_t lengths[CHAINS];
    for (int c = 0; c < CHAINS; c++) {
        lengths[c] = LENGTH;
    }
    double variance = 0;
    for (int t = 1 - LENGTH; t < LENGTH; t++) {
        variance += (LENGTH - abs(t)) * pow(a, abs(t)) / (LENGTH * LENGTH * CHAINS);
    }
    double *values = autoregressive(seeded_generator(3), a, lengths, CHAINS);
    tek_gamma_result gamma = tek_gamma_method(values, lengths, CHAINS);
    tek_estimate cumulants[TEK_CUMULANTS];
    int64_t bin = tek_default_bin(gamma.decay, CHAINS * LENGTH);
    ck_assert_int_eq(jackknife(values, lengths, CHAINS, bin, cumulants), CHAINS);
    ck_assert_double_eq_tol(gamma.error / sqrt(variance), 1, 4 / sqrt(2 * CHAINS));
    ck_assert_double_eq_tol(cumulants[0].error / sqrt(variance), 1, 4 / sqrt(2 * CHAINS));
    free(values);
}
END_TEST

/* The gamma distribution of shape s has the cumulants s (p-1)!. Here it is scaled to the size of
 * a high order, and sits a million spreads from zero. */
START_TEST(cumulants_of_skewed_samples_are_right_at_any_scale_and_offset)
{
    const int64_t rows = 1000000;
    const double shape = 3, scale = 1e-26, offset = 1e-20;
    gsl_rng *generator = seeded_generator(4);
    double *values = calloc(rows, sizeof *values);
    for (int64_t i = 0; i < rows; i++) {
        values[i] = offset + gsl_ran_gamma(generator, shape, scale);
    }
    tek_estimate cumulants[TEK_CUMULANTS];
    jackknife(values, &rows, 1, 1000, cumulants);
    cumulants[0].value -= offset;
    for (int p = 1; p <= TEK_CUMULANTS; p++) {
        double exact = shape * tgamma(p) * pow(scale, p);
        assert_within(cumulants[p - 1], exact, 4);
        ck_assert_double_lt(cumulants[p - 1].error, 0.1 * exact);
    }
    /* The variance of a sample's variance is (k4 + 2 k2^2) / n. */
    double exact_error = scale * scale * sqrt((6 * shape + 2 * shape * shape) / (double)rows);
    ck_assert_double_eq_tol(cumulants[1].error / exact_error, 1, 4 / sqrt(2 * 1000));
    free(values);
}
END_TEST

START_TEST(equal_bins_give_the_standard_error_of_their_means)
{
    const int64_t lengths[] = {300, 500};
    double *values = autoregressive(seeded_generator(5), 0.7, lengths, 2), means[8];
    for (int bin = 0; bin < 8; bin++) {
        means[bin] = gsl_stats_mean(values + 100 * bin, 1, 100);
    }
    tek_estimate cumulants[TEK_CUMULANTS];
    ck_assert_int_eq(jackknife(values, lengths, 2, 100, cumulants), 8);
    ck_assert_double_eq_tol(cumulants[0].error, gsl_stats_sd(means, 1, 8) / sqrt(8), 1e-14);
    ck_assert_double_eq_tol(cumulants[1].value, gsl_stats_variance(values, 1, 800), 1e-13);
    free(values);
}
END_TEST

START_TEST(bins_never_span_chains_and_drop_no_row)
{
    const int64_t lengths[] = {25, 4, 10}, expected[] = {12, 13, 4, 10};
    tek_binning binning = {.bin = 10};
    int bin = 0;
    for (int c = 0; c < 3; c++) {
        for (int64_t done = 0; done < lengths[c]; done += expected[bin++]) {
            ck_assert_int_lt(bin, 4);
            ck_assert_int_eq(tek_binning_take(&binning, lengths[c], 1000), expected[bin]);
        }
    }
    ck_assert_int_eq(bin, 4);
}
END_TEST

START_TEST(a_default_bin_spans_many_decay_times_and_leaves_ten_bins)
{
    ck_assert_int_eq(tek_default_bin(0.1, 2000), tek_default_bin(0.5, 2000));
    ck_assert_int_eq(tek_default_bin(4, 15000), 157); /* 2 * 4 * 7500^(1/3) */
    ck_assert_int_eq(tek_default_bin(40, 1000), 100);
    ck_assert_int_eq(tek_default_bin(40, 9), 1);
}
END_TEST

static double q_value(unsigned long seed, double offset)
{
    const int64_t lengths[] = {3000, 1000, 500};
    gsl_rng *generator = seeded_generator(seed);
    double *values = autoregressive(generator, 0.5, lengths, 3);
    for (int64_t i = 0; i < lengths[0]; i++) {
        values[i] += offset;
    }
    tek_gamma_result gamma = tek_gamma_method(values, lengths, 3);
    double q = tek_chain_agreement(values, lengths, 3, &gamma);
    free(values);
    gsl_rng_free(generator);
    return q;
}

START_TEST(q_is_uniform_for_chains_that_agree_and_tiny_for_those_that_do_not)
{
    enum { SEEDS = 1000 };
    int below_tenth = 0, below_half = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
        double q = q_value(seed, 0);
        below_tenth += q < 0.1;
        below_half += q < 0.5;
    }
    ck_assert_double_eq_tol(below_tenth, 0.1 * SEEDS, 4 * sqrt(0.09 * SEEDS));
    ck_assert_double_eq_tol(below_half, 0.5 * SEEDS, 4 * sqrt(0.25 * SEEDS));
    ck_assert_double_lt(q_value(1, 0.5), 1e-8);
    ck_assert_double_lt(q_value(1, 100), 1e-8);
}
END_TEST

START_TEST(a_constant_has_no_error_and_a_single_value_an_unknown_one)
{
    const double values[] = {0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1};
    tek_gamma_result gamma = tek_gamma_method(values, (int64_t[]){7}, 1);
    ck_assert(gamma.mean == 0.1 && gamma.error == 0 && gamma.tau_int.value == 0.5);
    ck_assert_double_nan(tek_gamma_method(values, (int64_t[]){1}, 1).error);
    tek_estimate cumulants[TEK_CUMULANTS];
    jackknife(values, (int64_t[]){1}, 1, 1, cumulants);
    ck_assert_double_eq(cumulants[0].value, 0.1);
    ck_assert_double_nan(cumulants[0].error);
}
END_TEST

/* The first values choose the point about which the powers are summed. */
START_TEST(cumulants_do_not_depend_on_which_values_came_first)
{
    const double values[] = {9, 1, 2, 0.5, -1, 4, 0};
    double cumulants[2][TEK_CUMULANTS];
    for (int i = 0; i < 2; i++) {
        const int first = i ? 1 : 7;
        tek_moments moments = {0};
        tek_moments_add(&moments, values, first);
        tek_moments_add(&moments, values + first, 7 - first);
        tek_moments_cumulants(&moments, cumulants[i]);
    }
    for (int p = 0; p < TEK_CUMULANTS; p++) {
        ck_assert_double_eq_tol(cumulants[0][p], cumulants[1][p], 1e-8);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, tau_int_and_both_errors_of_an_autoregressive_series_are_right, 0,
                        sizeof correlations / sizeof *correlations);
    tcase_add_loop_test(tests, tau_int_scatters_by_its_error_when_the_autocorrelation_oscillates, 0,
                        sizeof oscillations / sizeof *oscillations);
    tcase_add_loop_test(tests, one_error_covers_68_per_cent_over_many_seeds, 0,
                        sizeof coverage_cases / sizeof *coverage_cases);
    tcase_add_test(tests, a_long_lived_oscillation_is_summed_lag_by_lag);
    tcase_add_test(tests, many_chains_shorter_than_tau_int_give_the_right_error);
    tcase_add_test(tests, cumulants_of_skewed_samples_are_right_at_any_scale_and_offset);
    tcase_add_test(tests, equal_bins_give_the_standard_error_of_their_means);
    tcase_add_test(tests, bins_never_span_chains_and_drop_no_row);
    tcase_add_test(tests, a_default_bin_spans_many_decay_times_and_leaves_ten_bins);
    tcase_add_test(tests, q_is_uniform_for_chains_that_agree_and_tiny_for_those_that_do_not);
    tcase_add_test(tests, a_constant_has_no_error_and_a_single_value_an_unknown_one);
    tcase_add_test(tests, cumulants_do_not_depend_on_which_values_came_first);
}
