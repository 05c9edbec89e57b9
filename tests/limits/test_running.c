/* Synthetic ensembles whose plaquette has a renormalon of known strength. The truth is built by
 * integrating the coupling's equation numerically, not with the code under test. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "limits/running.h"
#include "support/renormalon.h"
#include "support/suite.h"
#include "support/synthetic.h"

enum { LOOPS = 35, SIZES = 4, BINS = 40, SAMPLES = SIZES * BINS };

static const int sizes[SIZES] = {25, 49, 64, 121};

typedef struct {
    int loops;
    double truth[SIZES][TEK_MAX_ELL + 1];
    tek_running_shape shapes[SIZES];
    tek_curve curves[LOOPS + 1];
    double changes[SIZES][LOOPS + 1][BINS], weights[SAMPLES], limit_changes[SAMPLES];
    tek_number numbers[SIZES][2 * LOOPS + 1];
    int first_sample[SIZES + 1];
    tek_arena arena;
    tek_sampling sampling;
} study;

/* That of limits/fit_running.c, from the test's own series. */
static tek_running_shape shape_at(int n, int loops)
{
    tek_running_shape shape = {0.5 * log(n), .of_limit = {loops, {1}}, .of_term = {.loops = loops},
                               .rest = {loops, {0, -renormalon_f(1) / n / n}}};
    double lambda_c[TEK_MAX_ELL + 2];
    finite_size_series(lambda_c, (double[TEK_MAX_ELL + 1]){0, 1}, loops + 1, 1);
    for (int ell = 0; ell <= loops; ell++) {
        shape.of_term.at[ell] = -lambda_c[ell + 1] / n / n;
    }
    return shape;
}

static study *new_study(int loops)
{
    static study made;
    made.loops = loops;
    for (int i = 0; i < SIZES; i++) {
        renormalon_plaquette(made.truth[i], loops, sizes[i]);
        made.shapes[i] = shape_at(sizes[i], loops);
        made.first_sample[i + 1] = (i + 1) * BINS;
    }
    for (int s = 0; s < SAMPLES; s++) {
        made.weights[s] = 1;
    }
    made.sampling = (tek_sampling){&made.arena, SAMPLES, 0, .weights = made.weights,
                                   .first = made.first_sample};
    return &made;
}

/* A bin's noise grows with the order as in real runs, and neighbouring orders correlate by 0.95. */
static void draw_ensemble(study *s, int i, gsl_rng *generator, double relative_error)
{
    double bins[LOOPS + 1][BINS];
    for (int bin = 0; bin < BINS; bin++) {
        double noise = gsl_ran_gaussian(generator, 1);
        for (int ell = 1; ell <= s->loops; ell++) {
            noise = 0.95 * noise + gsl_ran_gaussian(generator, sqrt(1 - 0.95 * 0.95));
            bins[ell][bin] = s->truth[i][ell] * (1 + relative_error * ell * sqrt(BINS) * noise);
        }
    }
    for (int ell = 1; ell <= s->loops; ell++) {
        double mean = 0, variance = 0;
        for (int bin = 0; bin < BINS; bin++) {
            mean += bins[ell][bin] / BINS;
        }
        for (int bin = 0; bin < BINS; bin++) {
            double deviation = (mean - bins[ell][bin]) / sqrt(BINS * (BINS - 1));
            s->changes[i][ell][bin] = deviation;
            variance += deviation * deviation;
        }
        s->numbers[i][2 * ell] = (tek_number){
            .estimate = {mean, sqrt(variance)}, .dof = BINS - 1, .changes = s->changes[i][ell]};
        tek_curve_add_point(
            &s->curves[ell],
            (tek_point){.x = 1.0 / sizes[i], .y = {mean, sqrt(variance)}, .dof = BINS - 1});
    }
}

static tek_running_fit *draw_and_fit(study *s, gsl_rng *generator, double relative_error)
{
    for (int ell = 1; ell <= s->loops; ell++) {
        s->curves[ell].point_count = s->curves[ell].term_count = 0;
        tek_curve_add_power(&s->curves[ell], 0);
        tek_curve_add_power(&s->curves[ell], 2);
    }
    for (int i = 0; i < SIZES; i++) {
        draw_ensemble(s, i, generator, relative_error);
    }
    const tek_number *series[SIZES] = {s->numbers[0], s->numbers[1], s->numbers[2], s->numbers[3]};
    const tek_coupling bare = tek_bare_coupling(s->loops);
    const tek_running_model model = {tek_rate_of(&bare), .lowest = 1, .shapes = s->shapes};
    tek_running_fit *fit = tek_running_fit_create(&s->sampling, &model, s->curves, series);
    ck_assert_ptr_nonnull(fit);
    return fit;
}

START_TEST(precise_data_give_back_all_35_coefficients_and_slopes)
{
    gsl_rng *generator = seeded_generator(1);
    study *s = new_study(LOOPS);
    tek_running_fit *fit = draw_and_fit(s, generator, 1e-9);
    for (int ell = 1; ell <= LOOPS; ell++) {
        tek_running_order order = tek_running_fit_order(fit, ell, s->limit_changes);
        ck_assert_double_eq_tol(order.limit.value / renormalon_limit(ell), 1, 1e-4);
        ck_assert(ell == 1 || fabs(order.slope.value / -renormalon_f(ell) - 1) < 1e-2);
        ck_assert_double_eq_tol(
            tek_running_fit_at(fit, ell, &s->shapes[1]).value / s->truth[1][ell], 1, 1e-6);
    }
    tek_arena_destroy(&s->arena);
    gsl_rng_free(generator);
}

/* Over 400 studies a share of 68% scatters by 2.3%, and one of 5% by 1.1%. */
START_TEST(one_error_covers_the_truth_two_times_in_three_where_the_plain_fit_fails)
{
    enum { STUDIES = 400, TOP = 12 };
    gsl_rng *generator = seeded_generator(2);
    study *s = new_study(TOP);
    double covered[3] = {0}, plain = 0, unlikely = 0;
    for (int i = 0; i < STUDIES; i++) {
        tek_running_fit *fit = draw_and_fit(s, generator, 2e-6);
        tek_running_order low = tek_running_fit_order(fit, 3, s->limit_changes),
                          top = tek_running_fit_order(fit, TOP, s->limit_changes);
        covered[0] += fabs(low.limit.value - renormalon_limit(3)) < low.limit.error;
        covered[1] += fabs(top.limit.value - renormalon_limit(TOP)) < top.limit.error;
        covered[2] += fabs(top.slope.value + renormalon_f(TOP)) < top.slope.error;
        unlikely += top.probability < 0.05;
        tek_arena_destroy(&s->arena);
        tek_curve_fit(&s->curves[TOP]);
        tek_estimate limit = s->curves[TOP].terms[0].coefficient;
        plain += fabs(limit.value - renormalon_limit(TOP)) < 3 * limit.error;
    }
    for (int i = 0; i < 3; i++) {
        ck_assert_double_eq_tol(covered[i] / STUDIES, 0.683, 4 * 0.023);
    }
    ck_assert_double_lt(unlikely / STUDIES, 0.05 + 4 * 0.011);
    ck_assert_double_lt(plain / STUDIES, 0.05);
    gsl_rng_free(generator);
}

START_TEST(a_point_off_the_ansatz_makes_its_order_unlikely)
{
    gsl_rng *generator = seeded_generator(3);
    study *s = new_study(8);
    s->truth[2][5] *= 1.001;
    tek_running_fit *fit = draw_and_fit(s, generator, 1e-5);
    ck_assert_double_lt(tek_running_fit_order(fit, 5, s->limit_changes).probability, 1e-8);
    ck_assert_int_eq(tek_running_fit_order(fit, 5, s->limit_changes).dof, 2);
    ck_assert_int_eq(tek_running_fit_order(fit, 1, s->limit_changes).dof, 3);
    tek_arena_destroy(&s->arena);
    gsl_rng_free(generator);
}

/* This checks the ansatz: a renormalon in both W_l and f_l must drop out at a finite size, which
 * has no modes soft enough for it. It does so up to terms in 1/l, and a
 * wrong factor in the running or in the growth would leave a power of L. */
START_TEST(the_renormalon_cancels_at_a_finite_size)
{
    double f[TEK_MAX_ELL + 1], term[TEK_MAX_ELL + 1];
    for (int ell = 1; ell <= 60; ell++) {
        f[ell] = tek_renormalon_growth(ell);
    }
    finite_size_series(term, f, 60, 49);
    double left_at_30 = term[30] / f[30] - 1, left_at_60 = term[60] / f[60] - 1;
    ck_assert_double_lt(fabs(left_at_60), 0.15);
    ck_assert_double_lt(fabs(left_at_60), 0.5 * fabs(left_at_30));
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, precise_data_give_back_all_35_coefficients_and_slopes);
    tcase_add_test(tests, one_error_covers_the_truth_two_times_in_three_where_the_plain_fit_fails);
    tcase_add_test(tests, a_point_off_the_ansatz_makes_its_order_unlikely);
    tcase_add_test(tests, the_renormalon_cancels_at_a_finite_size);
}
