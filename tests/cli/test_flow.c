/* The flow's coupling and scales, from made-up rows whose answers are known, and from real runs. */
#include <gsl/gsl_randist.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "observables/flow.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/runs.h"
#include "support/suite.h"
#include "support/synthetic.h"

static const double b0 = 11 / (48 * M_PI * M_PI), b1 = 34 / (768 * M_PI * M_PI * M_PI * M_PI);
static const double continuum = 3 / (128 * M_PI * M_PI);

/* Of a term in 1/t, which stands for the lattice spacing. */
static double spacing_effect = 0;

static double r1_at(double time, int n)
{
    return 0.2 + b0 * log(8 * time) - 0.1 * time / n + spacing_effect / time;
}

/* In NSPT the coupling runs exactly, with an effect of the size that depends on t/N alone.
 * Otherwise the corrected t^2 E / N is 0.02 t + 0.01 t^2, and twice that by the clover. The noise
 * is 1%. */
static void fill(const fixture_row *row, void *generator)
{
    const tek_dataset *flow = tek_dataset_of(row->format, &tek_flow_energy);
    const int n = row->parameters->n;
    const double noise = 1 + gsl_ran_gaussian(generator, 0.01);
    for (int order = 0; order < flow->orders; order++) {
        shift_row(row, 0, order, gsl_ran_gaussian(generator, 1e-3));
    }
    for (int entry = 0; entry < flow->entries; entry++) {
        const double time = fmax(1e-9, tek_flow_time_of(flow, entry)), r1 = r1_at(time, n);
        const double one_loop = tek_flow_one_loop(n, time, entry % 2, NULL, NULL);
        double *values = row->values + flow->offset + entry * flow->orders;
        if (flow->orders == 1) {
            values[0] =
                (1 + entry % 2) * (0.02 + 0.01 * time) * time * noise * one_loop / continuum;
        } else {
            values[2] = one_loop * (1 + gsl_ran_gaussian(generator, 0.01));
            values[4] = one_loop * r1 * noise;
            values[6] = one_loop * (r1 * r1 + b1 * log(8 * time)) * noise;
        }
    }
}

static void write_flow(const char *path, const char *keys)
{
    const tek_parameters parameters =
        fixture_parameters("%s loops=1x1 %s thermalization=0 trajectories=400", keys,
                           strstr(keys, "flow_every") ? "" : "flow_every=1");
    gsl_rng *generator = seeded_generator(parameters.n);
    write_results(path, &parameters, NULL, fill, generator);
    gsl_rng_free(generator);
}

static json_t *json_of(const char *arguments)
{
    json_t *root = json_loads(shell_ok("$TEKNSPT %s --json", arguments).out, 0, NULL);
    ck_assert_ptr_nonnull(root);
    return root;
}

static bool has_text(const json_t *entry, const char *field, const char *text)
{
    return strcmp(json_string_value(json_object_get(entry, field)), text) == 0;
}

START_TEST(the_coupling_is_the_energy_over_its_one_loop_value)
{
    write_flow("a.h5", "N=25 order=6 series=direct flow=1,0,0.5");
    json_t *root = json_of("analyze a.h5"), *entry = NULL;
    size_t index = 0;
    json_array_foreach(json_object_get(root, "flow_coupling"), index, entry)
    {
        const double time = number_in(entry, "time"), r1 = r1_at(time, 25);
        const double expected = number_in(entry, "order") == 4 ? r1 : r1 * r1 + b1 * log(8 * time);
        assert_field(entry, "value", "error", expected);
        ck_assert_double_eq_tol(number_in(entry, "error") / expected, 0.01 / 20, 0.006 / 20);
    }
    ck_assert_uint_eq(index, 2 * 2 * 2);
    assert_contains(shell_ok("$TEKNSPT analyze a.h5 --report out").out, "r1 λ²");
    shell_ok("grep 'ln t' out/flow-coupling-order4.gp && grep exact out/flow-energy.gp");
    ck_assert_int_eq(shell("$TEKNSPT analyze a.h5 --flow-reference 0.1").status, 2);
    json_decref(root);
}

/* The error of t0 follows from the noise of f and its slope. */
START_TEST(the_scales_are_where_the_energy_and_its_slope_reach_the_reference)
{
    write_flow("a.h5", "N=169 algorithm=hmc lambda=2 flow=4,0.5,1,1.5,2,3,0");
    json_t *root = json_of("analyze a.h5 --flow-reference 0.07,0.2,5"), *entry = NULL;
    size_t index = 0;
    json_array_foreach(json_object_get(root, "flow_scales"), index, entry)
    {
        const bool is_w0 = has_text(entry, "scale", "w0");
        const double level =
            number_in(entry, "reference") / (1 + has_text(entry, "definition", "clover"));
        const double square = is_w0 ? 0.02 : 0.01;
        const double time = (sqrt(0.0004 + 4 * square * level) - 0.02) / (2 * square);
        if (level > 1) {
            ck_assert(json_is_null(json_object_get(entry, "value")));
        } else if (json_is_true(json_object_get(entry, "corrected"))) {
            assert_field(entry, "value", "error", is_w0 ? sqrt(time) : time);
            const double error = 0.01 / 20 * level / (0.02 + 2 * square * time);
            ck_assert_double_eq_tol(
                number_in(entry, "error") * (is_w0 ? 2 * sqrt(time) : 1) / error, 1, 0.6);
            ck_assert_int_eq(is_marked(entry, "flow_box"), 8 * time > 0.35 * 0.35 * 169);
        } else {
            const json_t *corrected =
                json_array_get(json_object_get(root, "flow_scales"), index + 1);
            ck_assert(
                !json_equal(json_object_get(entry, "value"), json_object_get(corrected, "value")));
        }
    }
    ck_assert_uint_eq(index, 3 * 8);
    ck_assert_str_eq(verdict_of(root, "flow_box"), "alarm");
    ck_assert_str_eq(verdict_of(root, "flow_scales"), "note");
    json_decref(root);
    root = json_of("analyze a.h5 --flow-reference 0.07");
    ck_assert_str_eq(verdict_of(root, "flow_box"), "ok");
    json_decref(root);
    assert_contains(shell_ok("$TEKNSPT analyze a.h5 --flow-reference 1,5").err,
                    "a comma separates");
    const char *refused[] = {"0", "-1", "x", "''", "1,2,3,4,5,6,7,8,9"};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        assert_contains(shell("$TEKNSPT analyze a.h5 --flow-reference=%s", refused[i]).err,
                        "--flow-reference");
    }
}

/* Only the smallest size has measured at the shares themselves, and no other reaches its last. */
START_TEST(sizes_at_the_same_share_of_the_box_give_the_beta_function)
{
    write_flow("a.h5", "N=25 order=6 series=direct flow=0.5,1,4");
    write_flow("b.h5", "N=49 order=6 series=direct flow=0.5,0.8,1,1.5,2.2,3");
    write_flow("c.h5", "N=121 order=6 series=direct flow=1,2,3,4,5,6");
    const json_t *root = extrapolate("--in N a.h5 b.h5 c.h5 --all-sizes");
    json_t *entry = NULL;
    size_t index = 0;
    json_array_foreach(json_object_get(root, "flow_sizes"), index, entry)
    {
        const double expected = has_text(entry, "quantity", "r1") ? b0 : b1;
        ck_assert_double_eq_tol(number_in(entry, "expected"), expected, 1e-12);
        assert_field(entry, "slope", "slope_error", expected);
        assert_field(entry, "slope_with_spacing", "slope_with_spacing_error", expected);
        ck_assert_double_lt(number_in(entry, "slope_error"), expected / 5);
    }
    ck_assert_uint_eq(index, 2 * 2 * 2);
    ck_assert_double_eq(number_in(json_array_get(json_object_get(root, "flow"), 0), "time"), 1);
    assert_contains(shell_ok("$TEKNSPT extrapolate --in N a.h5 b.h5 --report out").out,
                    "at fixed 8t/N");
    shell_ok("test -s out/flow-sizes-clover-1.gp");
}

static const json_t *first_of(const json_t *root, const char *list)
{
    return json_array_get(json_object_get(root, list), 0);
}

/* At fixed 8t/N a term in 1/t is one in 1/N. */
START_TEST(the_lattice_spacing_marks_the_plain_slope_and_leaves_the_other_right)
{
    spacing_effect = 0.05;
    write_flow("a.h5", "N=25 order=6 series=direct flow=0.5");
    write_flow("b.h5", "N=49 order=6 series=direct flow=0.98");
    write_flow("c.h5", "N=121 order=6 series=direct flow=2.42");
    const json_t *root = extrapolate("--in N ?.h5"), *entry = first_of(root, "flow_sizes");
    assert_field(entry, "slope_with_spacing", "slope_with_spacing_error", b0);
    ck_assert(is_marked(entry, "flow_slope"));
    ck_assert_str_eq(verdict_of(root, "flow_slope"), "alarm");
}

START_TEST(a_rough_interpolation_between_flow_times_is_in_the_error)
{
    spacing_effect = 0.05;
    write_flow("a.h5", "N=25 order=6 series=direct flow=0.5");
    write_flow("b.h5", "N=49 order=6 series=direct flow=0.4,0.6,3");
    write_flow("c.h5", "N=64 order=6 series=direct flow=4");
    const json_t *root = extrapolate("--in N ?.h5 --report out");
    const json_t *point =
        json_array_get(json_object_get(first_of(root, "flow_sizes"), "points"), 1);
    const double miss = fabs(number_in(point, "value") - r1_at(0.98, 49));
    ck_assert_double_gt(miss, 1e-3);
    ck_assert_double_lt(miss, number_in(point, "error"));
    shell_ok("grep 'N = 25, 49;' out/flow-sizes-clover-1.gp");
}

/* The corrected t^2 E / N is 0.1125 at t = 2.5. */
START_TEST(the_default_reference_is_that_of_su3_and_distant_times_mark_a_scale)
{
    write_flow("a.h5", _i ? "N=169 algorithm=hmc lambda=2 flow=1,4"
                          : "N=169 algorithm=hmc lambda=2 flow=1,2,3,4");
    json_t *root = json_of("analyze a.h5");
    const json_t *t0 = json_array_get(json_object_get(root, "flow_scales"), 1);
    ck_assert_int_eq(is_marked(t0, "flow_times"), _i);
    if (_i == 0) {
        assert_field(t0, "value", "error", 2.5);
    }
    json_decref(root);
}

START_TEST(a_flow_that_skips_rows_has_jackknife_samples_of_its_own)
{
    write_flow("a.h5", "N=25 order=6 series=direct flow=0.5 flow_every=4");
    write_flow("b.h5", "N=49 order=6 series=direct flow=0.5 flow_every=4");
    const json_t *root = extrapolate("--in N --covariance ?.h5");
    for (int is_flow = 0; is_flow <= 1; is_flow++) {
        const json_t *record =
            json_object_get(root, is_flow ? "flow_energy_covariance" : "covariance");
        json_t *entry = NULL;
        size_t index = 0;
        json_array_foreach(json_object_get(record, "entries"), index, entry)
        {
            ck_assert(has_text(entry, "dataset", is_flow ? "flow_energy" : "wilson"));
        }
        ck_assert_uint_eq(index, is_flow ? 6 : 3);
    }
}

START_TEST(a_flow_that_misses_its_one_loop_value_raises_the_alarm)
{
    shell_ok("$TEKNSPT run N=4 order=2 loops=1x1 flow=0.1,9 flow_step=0.15 trajectories=400");
    json_t *root = json_of("analyze teknspt.h5");
    ck_assert_str_eq(verdict_of(root, "one_loop"), "ok");
    json_decref(root);
    shell_ok("/usr/bin/python3 -c \"import h5py; h5py.File('teknspt.h5', "
             "'r+').attrs.update(flow='0.2 9', format_version=2)\"");
    assert_contains(shell_ok("$TEKNSPT analyze teknspt.h5").out,
                    "One loop misses its exact value: t=0.2");
}

START_TEST(the_flow_is_the_same_on_every_layout_and_across_a_restart)
{
    const char *keys =
        "N=9 order=4 loops=1x1 controls=no thermalization=0 flow=0.05,0.1 flow_every=2";
    const char *layouts[] = {"order_blocks=2", "grid=2x1 block_size=2",
                             "order_blocks=2 series=direct"};
    shell_ok("$TEKNSPT run %s trajectories=4 output=whole.h5", keys);
    shell_ok("$MPIRUN -np 2 $TEKNSPT run %s %s trajectories=3 && $TEKNSPT run trajectories=4", keys,
             layouts[_i]);
    assert_same_rows("teknspt.h5", "whole.h5", 1e-5);
}

START_TEST(a_plan_counts_the_memory_of_the_flow)
{
    json_t *without = json_of("plan N=49 order=2 trajectories=9");
    json_t *with = json_of("plan N=49 order=2 trajectories=9 flow=0.1");
    ck_assert_double_gt(number_in(with, "memory_per_rank") - number_in(without, "memory_per_rank"),
                        12 * 16 * 49 * 49);
    json_decref(without);
    json_decref(with);
}

/* In so small a box the energy has nearly decayed to round-off. */
START_TEST(the_guard_marks_a_late_flow_that_the_spectral_ring_cannot_resolve)
{
    const char *keys =
        "N=4 order=8 loops=1x1 flow=0.1,4 flow_step=0.15 trajectories=12 flow_every=2";
    shell("$TEKNSPT run %s", keys);
    shell_ok("$TEKNSPT run %s series=direct output=direct.h5", keys);
    json_t *root = json_of("analyze teknspt.h5"), *direct = json_of("analyze direct.h5"),
           *entry = NULL;
    size_t index = 0;
    int exact = 0;
    json_array_foreach(json_object_get(root, "flow"), index, entry)
    {
        const json_t *reference = json_array_get(json_object_get(direct, "flow"), index);
        if (!json_is_true(json_object_get(entry, "inexact")) &&
            !json_is_true(json_object_get(entry, "trivial"))) {
            ck_assert_double_eq_tol(number_in(entry, "value"), number_in(reference, "value"),
                                    0.1 * number_in(reference, "error"));
            exact++;
        }
    }
    ck_assert_int_ge(exact, 7 + 5);
    json_decref(root);
    json_decref(direct);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_coupling_is_the_energy_over_its_one_loop_value);
    tcase_add_test(tests, the_scales_are_where_the_energy_and_its_slope_reach_the_reference);
    tcase_add_test(tests, sizes_at_the_same_share_of_the_box_give_the_beta_function);
    tcase_add_test(tests, the_lattice_spacing_marks_the_plain_slope_and_leaves_the_other_right);
    tcase_add_test(tests, a_rough_interpolation_between_flow_times_is_in_the_error);
    tcase_add_loop_test(tests, the_default_reference_is_that_of_su3_and_distant_times_mark_a_scale,
                        0, 2);
    tcase_add_test(tests, a_flow_that_skips_rows_has_jackknife_samples_of_its_own);
    tcase_add_test(tests, a_flow_that_misses_its_one_loop_value_raises_the_alarm);
    tcase_add_loop_test(tests, the_flow_is_the_same_on_every_layout_and_across_a_restart, 0, 3);
    tcase_add_test(tests, a_plan_counts_the_memory_of_the_flow);
    tcase_add_test(tests, the_guard_marks_a_late_flow_that_the_spectral_ring_cannot_resolve);
}
