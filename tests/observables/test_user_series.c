/* Functions of a loop W with poles, cuts or steep growth, against arithmetic on the series of W. */
#include <math.h>
#include <string.h>

#include "chain/guard.h"
#include "run/trial.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"

enum { LOOP, INVERSE, TINY_INVERSE, ROOT, STEEP, LOGARITHM, LATE, NOTHING, VALUES };
enum { ROWS = 20 };
static const double powers[] = {[INVERSE] = -1, [TINY_INVERSE] = -1, [ROOT] = 0.5, [STEEP] = 40};

/* The 3x3 loop in the plane (1,2), begun at this one of its links. */
static tek_complex loop(const tek_links *links, int start)
{
    const tek_complex *sides[] = {links->link[0], links->link[1], links->inverse[0],
                                  links->inverse[1]};
    const tek_complex *line = sides[start / 3];
    for (int i = 1; i < 12; i++) {
        tek_links_multiply(links, links->scratch[i % 2], line, sides[(start + i) % 12 / 3]);
        line = links->scratch[i % 2];
    }
    tek_complex trace;
    tek_links_trace(links, &trace, line);
    return trace * cpow(links->twist, 9);
}

static void functions(const tek_links *links, tek_complex *values, void *context)
{
    (void)context;
    const tek_complex w = values[LOOP] = loop(links, 0);
    values[INVERSE] = 1 / w;
    values[TINY_INVERSE] = 1e-30 / w;
    values[ROOT] = csqrt(w);
    values[STEEP] = cpow(w, powers[STEEP]);
    values[LOGARITHM] = clog(w);
    values[LATE] = (1 - w) * (1 - w) * (1 - w) / w;
    values[NOTHING] = 1e6 * (w - loop(links, 5));
}

typedef struct {
    tek_complex at[TEK_MAX_ORDER + 1];
} series;

/* w^p from w f' = p w' f, or for p = 0 log w from w f' = w'. */
static series power_of(const series *w, double p, int order)
{
    series f = {{p != 0}};
    for (int j = 1; j <= order; j++) {
        f.at[j] = p == 0 ? w->at[j] : 0;
        for (int k = 1; k <= j; k++) {
            f.at[j] += (p * k - (j - k)) * w->at[k] * f.at[j - k] / j;
        }
    }
    return f;
}

static series expected_of(const series *w, int value, int order)
{
    if (value == LOOP) {
        return *w;
    }
    series f = power_of(w, value == LOGARITHM ? 0 : value == LATE ? -1 : powers[value], order);
    const series square = power_of(w, 2, order);
    for (int j = 1; j <= order; j++) {
        f.at[j] *= value == TINY_INVERSE ? 1e-30 : 1;
        f.at[j] += value == LATE ? 3 * w->at[j] - square.at[j] : 0;
    }
    return f;
}

static void check_row(const samples *run, int row)
{
    const int order = run->parameters.order;
    series w;
    for (int j = 0; j <= order; j++) {
        w.at[j] = sampled(run, "wilson", row, 0, j);
    }
    for (int value = LOOP; value < NOTHING; value++) {
        const series f = expected_of(&w, value, order);
        for (int j = 1; j <= order; j++) {
            /* Low orders that vanish are held to the first that does not. LATE is a difference. */
            const int first = value == LATE ? 6 : 4;
            double size = value == LATE ? 1e-5 : 0;
            for (int k = j > 1 ? j - 1 : 1; k <= order && k <= (j < first ? first : j); k++) {
                size += cabs(f.at[k]);
            }
            const tek_complex found = sampled(run, "user_f", row, value, j);
            ck_assert_msg(cabs(found - f.at[j]) <= 1e-6 * size,
                          "value %d, order %d, row %d: %.9g for %.9g", value, j, row, creal(found),
                          creal(f.at[j]));
        }
    }
    ck_assert_double_lt(cabs(sampled(run, "user_f", row, NOTHING, 2)), 1e-6);
}

static samples *sample_functions(const char *keys, const char *ring)
{
    tek_parameters parameters = fixture_parameters("%s series=%s loops=3x3 steps=3 measurements=1 "
                                                   "controls=no thermalization=0 trajectories=%d",
                                                   keys, ring, ROWS);
    parameters.user_observables =
        (tek_user_observables){1, .of = {{"f", VALUES, .function = functions}}};
    const tek_topology topology = tek_topology_serial();
    return sample_on(&parameters, &topology);
}

START_TEST(the_direct_ring_finds_the_series_whatever_lies_in_its_circle)
{
    static const char *const keys[] = {"N=4 order=2", "N=4 order=5", "N=4 order=12",
                                       "N=9 order=10 gamma=0.5", "N=4 order=24"};
    samples *run = sample_functions(keys[_i], "direct");
    for (int row = 0; row < ROWS; row++) {
        check_row(run, row);
    }
    samples_destroy(run);
}

/* The guard may be wrong by a factor of two. */
START_TEST(the_spectral_ring_is_right_or_the_guard_knows)
{
    const char *keys = (const char *[]){"N=4 order=8", "N=4 order=12", "N=4 order=20"}[_i];
    samples *run = sample_functions(keys, "spectral");
    samples *direct = sample_functions(keys, "direct");
    tek_guard *guard = tek_guard_create(&run->parameters);
    for (int row = 0; row < ROWS; row++) {
        tek_guard_add_row(guard, row, run->rows + (size_t)row * run->format.width);
    }
    for (int value = LOOP; value < NOTHING; value++) {
        tek_inexactness found[TEK_MAX_ORDER + 1];
        tek_guard_errors(guard, tek_dataset_named(&run->format, "user_f"), value, found);
        for (int j = 2; j <= run->parameters.order; j++) {
            double error = 0;
            for (int row = 0; row < ROWS; row++) {
                error = hypot(error, cabs(sampled(run, "user_f", row, value, j) -
                                          sampled(direct, "user_f", row, value, j)) /
                                         sqrt(ROWS));
            }
            const double limit = TEK_GUARD_LIMIT * found[j].spread;
            const bool is_marked = found[j].leak + found[j].round_off > limit;
            ck_assert_msg(is_marked || error < 2 * limit, "value %d, order %d", value, j);
            ck_assert(value != LOOP || !is_marked);
        }
    }
    tek_guard_destroy(guard);
    samples_destroy(run);
    samples_destroy(direct);
}

/* Both are analytic at most links, but not at the twist eaters. */
static void without_series(const tek_links *links, tek_complex *values, void *context)
{
    const tek_complex w = loop(links, 0);
    *values = *(int *)context ? csqrt(1 - w) : clog(-w);
}

START_TEST(a_function_with_a_cut_through_zero_coupling_fails_by_name)
{
    tek_parameters parameters = fixture_parameters("N=4 order=4 series=direct trajectories=1");
    parameters.user_observables =
        (tek_user_observables){1, .of = {{"cut", 1, without_series, .context = &_i}}};
    tek_error error;
    tek_trial run;
    assert_ok(tek_trial_begin(&run, &parameters, &error));
    ck_assert_int_eq(tek_chain_advance(run.chain, 0, &(tek_row){0}, &error), TEK_FAILURE);
    assert_contains(error.message, "the observable user_cut ");
    assert_contains(error.message, "a pole or a cut");
    tek_trial_end(&run);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_direct_ring_finds_the_series_whatever_lies_in_its_circle, 0, 5);
    tcase_add_loop_test(tests, the_spectral_ring_is_right_or_the_guard_knows, 0, 3);
    tcase_add_loop_test(tests, a_function_with_a_cut_through_zero_coupling_fails_by_name, 0, 2);
}
