#include <math.h>
#include <stdio.h>

#include "input/resolve.h"
#include "input/user.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"
#include "support/user_loops.h"

static samples *sample_user_loops(const char *keys)
{
    tek_parameters parameters = fixture_parameters("%s loops=1x1 trajectories=3", keys);
    const tek_topology topology = tek_topology_serial();
    add_user_loops(&parameters);
    return sample_on(&parameters, &topology);
}

/* The spectral ring's two plaquettes leak alike, so even there they differ only by round-off. */
START_TEST(a_users_plaquette_is_the_built_in_one_in_every_ring)
{
    static const char *const keys[] = {
        "N=9 order=6 series=direct thermalization=2", "N=9 order=6 radius=0.5 thermalization=2",
        "N=9 algorithm=hmc lambda=1 thermalization=2",
        "N=4 order=24 series=direct steps=3 thermalization=20",
        "N=4 order=12 series=direct gamma=0.5 steps=3 thermalization=60"};
    samples *run = sample_user_loops(keys[_i]);
    for (int order = 0; order <= run->parameters.order; order++) {
        const tek_complex expected = sampled(run, "wilson", 2, 1, order);
        const tek_complex found = sampled(run, "user_loops", 2, USER_PLAQUETTE, order);
        ck_assert_double_le(cabs(found - expected), 1e-8 * cabs(expected) + 1e-13);
    }
    samples_destroy(run);
}

/* Neither value vanishes at order 1, and the links of the direct ring give both without any sum. */
START_TEST(a_value_that_is_no_closed_loop_has_the_coefficients_of_the_links)
{
    enum { ORDER = 5, ROWS = 3 };
    const char *keys = "N=9 order=5 measurements=1 thermalization=0";
    const tek_parameters parameters = fixture_parameters("%s series=direct trajectories=3", keys);
    const tek_topology topology = tek_topology_serial();
    tek_error error;
    tek_engine *engine = NULL;
    tek_chain *chain = NULL;
    assert_ok(tek_engine_create(&engine, &parameters, &topology, &error));
    assert_ok(tek_chain_create(&chain, engine, 0, &error));
    for (int at = 0; at < ROWS; at++) {
        assert_ok(tek_chain_advance(chain, at, &(tek_row){0}, &error));
    }
    char all_keys[128];
    snprintf(all_keys, sizeof all_keys, "%s %s", keys,
             _i ? "points=24 radius=0.4" : "series=direct");
    samples *run = sample_user_loops(all_keys);
    const int stride = tek_engine_shape(engine)->stride;
    for (int order = 0; order <= ORDER; order++) {
        tek_complex line = 0;
        for (int i = 0; i < 9; i++) {
            line += tek_chain_matrix(chain, 3 * (ORDER + 1) + order)[i + i * stride] / 9;
        }
        const tek_complex entry = tek_chain_matrix(chain, ORDER + 1 + order)[2 + stride];
        ck_assert(order == 0 || (cabs(line) > 1e-6 && cabs(entry) > 1e-6));
        ck_assert_double_lt(cabs(sampled(run, "user_loops", 2, USER_LINE, order) - line), 1e-8);
        ck_assert_double_lt(cabs(sampled(run, "user_loops", 2, USER_ENTRY, order) - entry), 1e-8);
    }
    samples_destroy(run);
    tek_chain_destroy(chain);
    tek_engine_destroy(engine);
}

/* The plaquette and the line, spoilt in the way that the context names. */
static void spoilt(const tek_links *links, tek_complex *values, void *context)
{
    user_loops(links, values, NULL);
    const tek_complex line = values[USER_LINE];
    const tek_complex ways[] = {creal(values[USER_PLAQUETTE]),
                                cabs(line),
                                line * conj(line),
                                line + 0.01 * conj(line),
                                1 / links->link[0][0],
                                cexp(line) / values[USER_PLAQUETTE]};
    values[USER_LINE] = ways[*(int *)context];
}

static tek_status bind(const char *key, tek_link_function *function, void *context,
                       tek_error *error)
{
    tek_input *input = tek_input_create();
    tek_parameters parameters;
    ck_assert_int_eq(tek_input_set(input, "N=16", error), TEK_OK);
    ck_assert_int_eq(tek_input_set(input, "trajectories=1", error), TEK_OK);
    ck_assert_int_eq(tek_input_set(input, key, error), TEK_OK);
    ck_assert(!function || !tek_input_observe(input, "mine", USER_LOOPS, function, context, error));
    ck_assert_int_eq(tek_input_resolve(input, NULL, 1, &parameters, error), TEK_OK);
    const tek_status status = tek_input_bind(input, &parameters, error);
    tek_input_destroy(input);
    return status;
}

START_TEST(only_a_function_that_has_a_series_is_taken)
{
    tek_error error;
    int way = _i;
    ck_assert_int_eq(bind("order=4", spoilt, &way, &error), way == 5 ? TEK_OK : TEK_BAD_INPUT);
    if (way < 5) {
        assert_contains(error.message, "value 1 of the observable mine");
        assert_contains(error.message, way < 4 ? "not analytic" : "not finite");
    }
}

START_TEST(a_run_is_refused_without_the_function)
{
    tek_error error;
    ck_assert_int_eq(bind("observables=theirs:2", NULL, NULL, &error), TEK_BAD_INPUT);
    assert_contains(error.message, "the observable theirs, so it needs the program");
}

START_TEST(bad_names_and_counts_are_refused)
{
    static const struct {
        const char *name;
        int count;
        const char *cause;
    } cases[] = {{"", 1, "cannot name"},       {"a b", 1, "cannot name"},
                 {"../x", 1, "cannot name"},   {"abcdefghijklmnopqrstuvwxyz0123456", 1, "1 to 32"},
                 {"b", 0, "1 to 1024 values"}, {"b", 1025, "1 to 1024 values"},
                 {"a", 1, "two observables"},  {NULL, 1, "needs a name"}};
    tek_error error;
    tek_input *input = tek_input_create();
    assert_ok(tek_input_observe(input, "a", 3, user_loops, NULL, &error));
    ck_assert_int_eq(
        tek_input_observe(input, cases[_i].name, cases[_i].count, user_loops, NULL, &error),
        TEK_BAD_INPUT);
    assert_contains(error.message, cases[_i].cause);
    tek_input_destroy(input);
}

static void modulus_of_trace(const tek_links *links, tek_complex *values, void *context)
{
    const int mu = *(int *)context / TEK_DIM, nu = *(int *)context % TEK_DIM;
    tek_links_multiply(links, links->scratch[0], links->link[mu], links->link[nu]);
    tek_links_trace(links, values, mu == nu ? links->link[mu] : links->scratch[0]);
    *values = cabs(*values);
}

/* A diagonal twist eater must not keep its trace at zero on the trial matrices. */
START_TEST(the_modulus_of_the_trace_of_any_link_or_pair_is_refused)
{
    for (int pair = 0; pair < TEK_DIM * TEK_DIM; pair++) {
        tek_error error;
        ck_assert_int_eq(bind("order=2", modulus_of_trace, &pair, &error), TEK_BAD_INPUT);
    }
}

START_TEST(bad_names_of_values_and_bad_intervals_are_refused)
{
    static const struct {
        const char *names[3], *reason;
    } cases[] = {{{"x", "y", "x"}, "value 0 of the observable loops is given twice"},
                 {{"x", "2y", "z"}, "value 1 of the observable loops must be"},
                 {{"x", "y z", "z"}, "value 1"},
                 {{"x", "y", NULL}, "value 2"},
                 {{"x", "y/w", "z"}, "a name for each of its 3 values"}};
    tek_error error;
    tek_input *input = tek_input_create();
    ck_assert_int_eq(tek_input_observe_every(input, "loops", 2, &error), TEK_BAD_INPUT);
    assert_ok(tek_input_observe(input, "loops", USER_LOOPS, user_loops, NULL, &error));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        ck_assert_int_eq(tek_input_name_values(input, "loops", cases[i].names, &error),
                         TEK_BAD_INPUT);
        assert_contains(error.message, cases[i].reason);
    }
    ck_assert_int_eq(tek_input_observe_every(input, "loops", 0, &error), TEK_BAD_INPUT);
    tek_input_destroy(input);
}

START_TEST(names_and_intervals_stay_with_their_observable_in_the_key)
{
    const tek_parameters parameters =
        fixture_parameters("N=4 trajectories=1 observables=b:2@7:u/uu,c:1,a:3:x/y/z");
    tek_value value;
    tek_key_format(TEK_KEY(user_observables), &parameters, &value);
    ck_assert_str_eq(value.text, "a:3:x/y/z b:2@7:u/uu c:1");
    tek_row_format format;
    tek_row_format_of(&format, &parameters);
    ck_assert_int_eq(tek_dataset_named(&format, "user_b")->every, 7);
    ck_assert_int_eq(tek_component_find(tek_dataset_named(&format, "user_b"), "b[uu]"), 1);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_modulus_of_the_trace_of_any_link_or_pair_is_refused);
    tcase_add_test(tests, bad_names_of_values_and_bad_intervals_are_refused);
    tcase_add_test(tests, names_and_intervals_stay_with_their_observable_in_the_key);
    tcase_add_loop_test(tests, a_users_plaquette_is_the_built_in_one_in_every_ring, 0, 5);
    tcase_add_loop_test(tests, a_value_that_is_no_closed_loop_has_the_coefficients_of_the_links, 0,
                        2);
    tcase_add_loop_test(tests, only_a_function_that_has_a_series_is_taken, 0, 6);
    tcase_add_test(tests, a_run_is_refused_without_the_function);
    tcase_add_loop_test(tests, bad_names_and_counts_are_refused, 0, 8);
}
