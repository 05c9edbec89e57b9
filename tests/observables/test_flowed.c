/* Observables on flowed links. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "chain/bias.h"
#include "stats/gamma.h"
#include "support/algebra.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"
#include "support/user_loops.h"

#define MEASURED "loops=1x1,2x1 paths=+1+2+3-1-2-3 winding=yes open_paths=+1,+1+2 measurements=1 "
#define FLOW "flow=0.3,0,0.1 flow_every=2 "

enum { TIMES = 3, AT_ZERO = 1 };

/* The user's function is named "loops", so that name flows it too. */
static samples *sample_with(const char *ring, const char *flowed)
{
    tek_parameters parameters = fixture_parameters(
        "%s " MEASURED FLOW "flowed=%s trajectories=2 thermalization=2", ring, flowed);
    add_user_loops(&parameters);
    const tek_topology serial = tek_topology_serial();
    return sample_on(&parameters, &serial);
}

START_TEST(at_time_zero_each_is_the_unflowed_one)
{
    samples *run = sample_with(ring_keys[_i], "loops,paths,winding,open_paths");
    static const char *const names[] = {"wilson", "path_loops", "winding", "open_paths",
                                        "user_loops"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        char flowed[64];
        snprintf(flowed, sizeof flowed, "flowed_%s", names[i]);
        const int entries = tek_dataset_named(&run->format, names[i])->entries;
        ck_assert_int_eq(tek_dataset_named(&run->format, flowed)->entries, TIMES * entries);
        double change = 0;
        for (int entry = 0; entry < entries; entry++) {
            for (int order = 0; order <= run->parameters.order; order++) {
                const tek_complex plain = sampled(run, names[i], 1, entry, order);
                const tek_complex at_zero =
                    sampled(run, flowed, 1, AT_ZERO * entries + entry, order);
                ck_assert_double_lt(cabs(at_zero - plain), 1e-8);
                change = fmax(change, cabs(sampled(run, flowed, 1, entry, order) - plain));
            }
        }
        ck_assert_double_gt(change, 1e-5);
        ck_assert(isnan(creal(sampled(run, flowed, 0, 0, 0))));
    }
    samples_destroy(run);
}

/* E / N = 12 (1 - Re W), and the user's first value is the plaquette in the plane (1,3). */
START_TEST(the_flowed_plaquette_is_that_of_the_energy_and_of_a_users_function)
{
    samples *run = sample_with(ring_keys[_i], "loops");
    for (int time = 0; time < TIMES; time++) {
        for (int order = 0; order <= run->parameters.order; order++) {
            double energy = order == 0 ? 12 : 0;
            for (int plane = 0; plane < TEK_PLANES; plane++) {
                energy -= 2 * creal(sampled(run, "flowed_wilson", 1, 12 * time + plane, order));
            }
            ck_assert_double_eq_tol(energy, creal(sampled(run, "flow_energy", 1, 2 * time, order)),
                                    1e-7);
            const tek_complex users =
                sampled(run, "flowed_user_loops", 1, USER_LOOPS * time, order);
            ck_assert_double_lt(
                cabs(users - sampled(run, "flowed_wilson", 1, 12 * time + 1, order)), 1e-8);
        }
    }
    samples_destroy(run);
}

START_TEST(flowing_changes_nothing_else)
{
    samples *with = sample_with(ring_keys[_i], "loops,paths,winding,open_paths");
    samples *without = sample_with(ring_keys[_i], "none");
    ck_assert_mem_eq(with->rows + with->format.width, without->rows + without->format.width,
                     without->format.width * sizeof(double));
    samples_destroy(with);
    samples_destroy(without);
}

/* Threshold: 4.5 standard errors, for 10 numbers. */
START_TEST(a_chain_gives_the_exact_flowed_one_loop_values)
{
    enum { ROWS = 2000 };
    samples *run = sample("N=9 order=2 steps=3 loops=2x1 paths=+1+2+3-1-2-3 winding=yes "
                          "flow=0.15,0.05 flow_every=1 flowed=loops,paths,winding trajectories=%d",
                          ROWS);
    int checked = 0;
    for (const tek_dataset *dataset = run->format.datasets;
         dataset < run->format.datasets + run->format.count; dataset++) {
        for (int i = 0; dataset->flow_times > 0 && i < dataset->components; i++) {
            const tek_component component = tek_component_of(dataset, i);
            double history[ROWS];
            for (size_t row = 0; row < ROWS; row++) {
                const double *values = run->rows + row * run->format.width + dataset->offset;
                history[row] = creal(tek_component_value(dataset, &component, values, 2));
            }
            const tek_gamma_result found = tek_gamma_method(history, &(int64_t){ROWS}, 1);
            ck_assert_double_lt(found.error, 0.01 * found.mean);
            assert_within(4.5, found.mean, tek_component_one_loop_with_bias(dataset, i),
                          found.error);
            checked++;
        }
    }
    ck_assert_int_eq(checked, 10);
    samples_destroy(run);
}

/* n is 0 for infinity. */
static double exact(int n, const char *name)
{
    const tek_parameters parameters =
        fixture_parameters("N=%d trajectories=1 loops=3x2 paths=+1+2+3-1-2-3 flow=0.4 "
                           "flowed=loops,paths",
                           n ? n : 4);
    tek_row_format format;
    tek_row_format_of(&format, &parameters);
    const tek_dataset *dataset = tek_dataset_named(&format, name);
    return n ? tek_component_one_loop(dataset, 0, NULL, NULL)
             : tek_component_one_loop_at_infinite_n(dataset, 0);
}

START_TEST(the_flowed_one_loop_value_tends_to_that_at_infinite_n)
{
    const char *name = _i ? "flowed_path_loops" : "flowed_wilson";
    const double limit = (16 * exact(1600, name) - exact(400, name)) / 15;
    ck_assert_double_eq_tol(limit, exact(0, name), 1e-7);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, at_time_zero_each_is_the_unflowed_one, 0, RINGS);
    tcase_add_loop_test(tests, the_flowed_plaquette_is_that_of_the_energy_and_of_a_users_function,
                        0, RINGS);
    tcase_add_loop_test(tests, flowing_changes_nothing_else, 0, RINGS);
    tcase_add_test(tests, a_chain_gives_the_exact_flowed_one_loop_values);
    tcase_add_loop_test(tests, the_flowed_one_loop_value_tends_to_that_at_infinite_n, 0, 2);
}
