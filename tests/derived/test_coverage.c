/* Whether one error of a derived number covers the truth 68% of the time. The loops and orders of a
 * row share most of their noise, which has tau_int = 1.5. Each share counts independent trials,
 * and may be off by four standard errors. $STUDIES sets how many are made, and only prints the
 * shares.
 */
#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <stdlib.h>

#include "limits/extrapolation.h"
#include "model/exact.h"
#include "model/infinite_volume.h"
#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"

static const double lambda = 2, w2 = 0.005, w3 = 0.0008;

/* V = ln W(1x1)/W(2x1) = v1 lambda + v2 lambda^2 + v3 lambda^3, and the plaquette's one loop. */
typedef struct {
    double w1, v1, v2, v3;
} law;

static law law_at(int n)
{
    const double w1 = tek_one_loop(n, (tek_loop){1, 1});
    return (law){w1, tek_one_loop(n, (tek_loop){2, 1}) - w1, 0.01 + 2.0 / n / n,
                 0.002 - 1.0 / n / n};
}

typedef struct {
    gsl_rng *random;
    double means[2][7], noise[2][7], shared;
} source;

static double next_noise(gsl_rng *random, double last, bool is_first)
{
    return is_first ? gsl_ran_ugaussian(random) : last / 2 + gsl_ran_gaussian(random, sqrt(0.75));
}

static void fill(const fixture_row *row, void *context)
{
    source *from = context;
    from->shared = next_noise(from->random, from->shared, row->index == 0);
    for (int loop = 0; loop < 2; loop++) {
        for (int order = 2; order <= 6; order++) {
            double *own = &from->noise[loop][order];
            *own = next_noise(from->random, *own, row->index == 0);
            const double noise = (order == 2 ? 1.0 : 0.3) * *own + (order % 2 ? 0 : from->shared);
            shift_row(row, loop, order, from->means[loop][order] + 0.02 * noise / (order * order));
        }
    }
}

static void write_run(const char *path, int n, gsl_rng *random)
{
    const tek_parameters parameters = fixture_parameters(
        "N=%d order=6 steps=100 loops=1x1,2x1 thermalization=0 trajectories=1500 controls=no", n);
    const law at = law_at(n);
    const double e1 = -at.v1, e2 = -at.v2 + pow(at.v1, 2) / 2,
                 e3 = -at.v3 + at.v1 * at.v2 - pow(at.v1, 3) / 6;
    source from = {
        random,
        .means = {
            {[2] = -at.w1, [4] = -w2, [6] = -w3},
            {[2] = e1 - at.w1, [4] = e2 - e1 * at.w1 - w2, [6] = e3 - e2 * at.w1 - e1 * w2 - w3}}};
    remove(path);
    write_results(path, &parameters, NULL, fill, &from);
}

static bool covers(const tek_result_table *table, const char *list, double truth)
{
    const tek_number *number = &result_in(table, list, "V")->at[6];
    ck_assert(number->error > 0);
    return fabs(number->value - truth) < number->error;
}

/* Counts three loops and the sum. In the boosted coupling, lambda = X - w1 X^2 + (w1^2 - w2) X^3.
 */
static void count(int *covered, const tek_result_table *table, law at, bool is_boosted)
{
    const double x = lambda / (is_boosted ? 1 - lambda * (at.w1 + lambda * (w2 + lambda * w3)) : 1);
    if (is_boosted) {
        at.v3 += at.v1 * (at.w1 * at.w1 - w2) - 2 * at.v2 * at.w1;
        at.v2 -= at.v1 * at.w1;
    }
    covered[0] += covers(table, "derived", at.v3);
    covered[1] += covers(table, "sums", x * (at.v1 + x * (at.v2 + x * at.v3)));
}

START_TEST(one_error_covers_the_truth_68_percent_of_the_time)
{
    static const char *const paths[] = {"a.h5", "b.h5", "c.h5"};
    static const int sizes[] = {25, 49, 121};
    const char *chosen = getenv("STUDIES");
    const int studies = chosen ? (int)strtol(chosen, NULL, 10) : 100;
    const law limit = {0.125, tek_one_loop_at_infinite_n((tek_loop){2, 1}, 0) - 0.125, 0.01, 0.002};
    gsl_rng *random = seeded_generator(1);
    int covered[8] = {0};
    for (int study = 0; study < studies; study++) {
        for (int i = 0; i < 3; i++) {
            write_run(paths[i], sizes[i], random);
        }
        for (int is_boosted = 0; is_boosted <= 1; is_boosted++) {
            const tek_extrapolation_options options = {
                "N", .all_sizes = true,
                .analysis.derived = {.formula_count = 1,
                                     {"V = log(W(1x1)/W(2x1))"},
                                     is_boosted ? "boosted" : NULL,
                                     .sum_count = 1,
                                     {lambda}}};
            tek_extrapolation *fit;
            tek_error error;
            assert_ok(tek_extrapolation_create(&fit, paths, 3, &options, &error));
            count(covered + 4 + 2 * is_boosted, &fit->table, limit, is_boosted);
            for (int i = 0; i < 3; i++) {
                tek_result_table *own = &fit->ensembles[i].analysis->table;
                assert_ok(tek_add_sums(own, own, &options.analysis.derived, &error));
                count(covered + 2 * is_boosted, own, law_at(sizes[i]), is_boosted);
            }
            tek_extrapolation_destroy(fit);
        }
    }
    gsl_rng_free(random);
    for (int i = 0; i < 8; i++) {
        const double trials = i & 4 ? studies : 3 * studies, share = covered[i] / trials;
        char text[80];
        snprintf(text, sizeof text, "%s, %s, %s: %.3f", i & 4 ? "limit" : "ensemble",
                 i & 2 ? "boosted" : "lambda", i & 1 ? "sum" : "three loops", share);
        if (chosen) {
            puts(text);
        } else {
            ck_assert_msg(fabs(share - 0.683) < 4 * sqrt(0.683 * 0.317 / trials), "%s", text);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, one_error_covers_the_truth_68_percent_of_the_time);
}
