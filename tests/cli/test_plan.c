#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

static json_t *plan(const char *arguments)
{
    json_t *root = json_loads(shell_ok("$TEKNSPT plan --json %s", arguments).out, 0, NULL);
    ck_assert_ptr_nonnull(root);
    return root;
}

static double number(const json_t *object, const char *name)
{
    ck_assert_msg(json_is_number(json_object_get(object, name)), "no number %s", name);
    return json_number_value(json_object_get(object, name));
}

START_TEST(a_plan_gives_the_exact_bias_without_mpi_and_writes_nothing)
{
    const char *text = shell_ok("OMPI_MCA_pml=none $TEKNSPT plan N=16 steps=2 trajectories=9").out;
    assert_contains(text, "0.12451172       0.12507003");
    ck_assert_str_eq(shell_ok("ls -A").out, "");
}
END_TEST

START_TEST(a_plan_warns_of_an_output_that_run_would_refuse)
{
    const char *command = "$TEKNSPT plan N=4 order=2 trajectories=1 output=data/a.h5";
    assert_contains(shell_ok("%s", command).err, "folder of output is missing");
    ck_assert_ptr_null(strstr(shell_ok("mkdir data && %s", command).err, "folder of output"));
}
END_TEST

START_TEST(the_printed_keys_read_back_as_the_same_run)
{
    shell_ok("keys() { $TEKNSPT plan \"$@\" | grep -E '^  \\w+ += '; }\n"
             "keys N=9 order=3 steps=3 trajectories=5 'output=a #1.h5' grid=1x2 >first.ini &&\n"
             "keys first.ini | cmp - first.ini");
}
END_TEST

START_TEST(a_run_too_large_for_this_machine_is_scaled_from_a_smaller_one)
{
    json_t *root = plan("N=4096 order=128 trajectories=1 seed=18446744073709551615");
    json_t *timing = json_object_get(root, "timing");
    ck_assert(json_is_true(json_object_get(timing, "scaled")));
    ck_assert_double_lt(number(timing, "N"), 4096);
    ck_assert_double_gt(number(root, "memory_per_rank"), 4 * 128 * 16.0 * 4096 * 4096);
    json_decref(root);
}
END_TEST

static const struct {
    int ranks;
    const char *keys;
} memory_cases[] = {{1, "N=16 order=4"},
                    {1, "N=144 order=4"},
                    {2, "N=144 order=4 order_blocks=2"},
                    {2, "N=196 order=4 grid=1x2"}};

START_TEST(the_memory_of_a_rank_is_forecast_within_15_per_cent)
{
    char *keys = NULL;
    ck_assert_int_gt(asprintf(&keys,
                              "%s trajectories=1 thermalization=0 integrator=leapfrog steps=1 "
                              "length=0.1",
                              memory_cases[_i].keys),
                     0);
    json_t *root = plan(keys);
    const char *peak = shell_ok("$MPIRUN -np %d \"$SOURCE/tests/support/peak_memory.sh\" $TEKNSPT "
                                "run %s | sort -n | tail -1",
                                memory_cases[_i].ranks, keys)
                           .out;
    ck_assert_double_eq_tol(number(root, "memory_per_rank") / strtod(peak, NULL), 1, 0.15);
    json_decref(root);
    free(keys);
}
END_TEST

/* The pilot is at N = 16. Threshold: 4 standard errors of the two variances. */
START_TEST(a_pilot_and_the_results_agree_on_the_rows_for_an_error)
{
    const char *keys = "N=25 order=2 loops=1x1 chains=2 controls=no --error 1e-5";
    json_t *before = plan(keys);
    shell_ok("$TEKNSPT run N=25 order=2 loops=1x1 chains=2 controls=no trajectories=800");
    json_t *after = plan(keys);
    json_t *pilot = json_object_get(before, "for_error");
    json_t *results = json_object_get(after, "for_error");
    ck_assert_str_eq(json_string_value(json_object_get(pilot, "source")), "pilot");
    ck_assert_str_eq(json_string_value(json_object_get(results, "source")), "results");
    double uncertainty = hypot(number(pilot, "uncertainty"), number(results, "uncertainty"));
    ck_assert_double_lt(uncertainty, 0.2);
    ck_assert_double_eq_tol(log(number(pilot, "trajectories") / number(results, "trajectories")), 0,
                            4 * uncertainty);

    json_t *analysis = json_loads(shell_ok("$TEKNSPT analyze --json teknspt.h5").out, 0, NULL);
    size_t index = 0;
    json_t *entry = NULL;
    double sigma = 0;
    json_array_foreach(json_object_get(analysis, "coefficients"), index, entry)
    {
        if (number(entry, "order") == 2 &&
            strcmp(json_string_value(json_object_get(entry, "planes")), "all") == 0) {
            sigma = number(entry, "gamma_error");
        }
    }
    ck_assert_double_eq_tol(number(results, "trajectories"), 800 * pow(sigma / 1e-5, 2), 1);
    ck_assert_double_eq(number(after, "seconds"), 0);
    json_decref(before);
    json_decref(after);
    json_decref(analysis);
}
END_TEST

/* The gain is about 12, and the pilot finds it to 30%. */
START_TEST(a_plan_counts_on_the_controls_and_picks_the_steps_for_a_small_error)
{
    json_t *root = plan("N=16 order=4 --error 2e-6");
    const json_t *controlled = json_object_get(root, "for_error");
    ck_assert_double_gt(number(controlled, "gain"), 4);
    ck_assert_double_eq_tol(number(controlled, "trajectories"),
                            number(controlled, "variance") / 4e-12, 1);
    ck_assert_double_eq(number(controlled, "steps"), 6);
    json_decref(root);
    root = plan("N=4 order=4 --error 1e-8");
    const json_t *fine = json_object_get(root, "for_error");
    ck_assert_double_gt(number(fine, "steps"), 6);
    ck_assert_double_le(number(fine, "bias"), 0.5e-8);
    json_decref(root);
}

/* The pilot knows the variance to 30%, and a run of 3000 rows to 20%. */
START_TEST(the_run_and_twin_that_a_plan_recommends_reach_the_error)
{
    json_t *root = plan("N=9 order=4 loops=1x1 --error 8e-6");
    const json_t *run = json_object_get(root, "zero_step"), *twin = json_object_get(run, "twin");
    const char *format = "$TEKNSPT run N=9 order=4 loops=1x1 steps=%.0f gamma=%g substeps=%.0f "
                         "trajectories=%.0f output=%s";
    shell_ok(format, number(run, "steps"), number(run, "gamma"), 1.0, number(run, "trajectories"),
             "a.h5");
    shell_ok(format, number(run, "steps"), number(run, "gamma"), number(twin, "substeps"),
             number(twin, "trajectories"), "b.h5");
    const json_t *limit = entry_of(extrapolate("--in steps a.h5 b.h5"), "coefficients", "1x1", 4);
    ck_assert_double_eq_tol(log(number(limit, "error") / 8e-6), 0, log(2));
    ck_assert_double_lt(number(limit, "twin_error"), 0.7 * number(limit, "error"));
    ck_assert_double_gt(number(run, "core_hours"), 0);
    json_decref(root);
    assert_contains(shell_ok("$TEKNSPT plan output=a.h5").out, "substeps=4");
}

START_TEST(a_plan_of_over_relaxation_has_no_step_size)
{
    const char *text = shell_ok("$TEKNSPT plan N=9 algorithm=overrelax b=0.4 --error 1e-4").out;
    assert_contains(text, "sweeps=6");
    ck_assert_ptr_null(strstr(text, "step"));
    assert_refusal(shell("$TEKNSPT plan N=9 algorithm=overrelax b=0.4 trajectories=9 steps=3"),
                   "use sweeps");
    assert_refusal(shell("$TEKNSPT plan N=9 trajectories=9 sweeps=3"), "only with overrelax");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_plan_gives_the_exact_bias_without_mpi_and_writes_nothing);
    tcase_add_test(tests, a_plan_warns_of_an_output_that_run_would_refuse);
    tcase_add_test(tests, the_printed_keys_read_back_as_the_same_run);
    tcase_add_test(tests, a_run_too_large_for_this_machine_is_scaled_from_a_smaller_one);
    tcase_add_loop_test(tests, the_memory_of_a_rank_is_forecast_within_15_per_cent, 0,
                        sizeof memory_cases / sizeof *memory_cases);
    tcase_add_test(tests, a_pilot_and_the_results_agree_on_the_rows_for_an_error);
    tcase_add_test(tests, the_run_and_twin_that_a_plan_recommends_reach_the_error);
    tcase_add_test(tests, a_plan_of_over_relaxation_has_no_step_size);
    tcase_add_test(tests, a_plan_counts_on_the_controls_and_picks_the_steps_for_a_small_error);
}
