#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "observables/controls.h"
#include "stats/gamma.h"
#include "support/sampling.h"
#include "support/suite.h"

static const tek_dataset *controls_of(const samples *run)
{
    return tek_dataset_of(&run->format, &tek_controls);
}

static double control_at(const samples *run, int64_t row, int control, int ell)
{
    return creal(sampled(run, "controls", row, control * (run->parameters.order / 2) + ell - 1, 0));
}

START_TEST(the_controls_do_not_change_the_chain)
{
    const char *keys = "N=9 order=4 loops=1x1,2x1 measurements=2 trajectories=3 thermalization=0";
    const char *series = _i ? "direct" : "spectral";
    samples *with = sample("%s series=%s", keys, series);
    samples *without = sample("%s series=%s controls=no", keys, series);
    ck_assert_ptr_null(controls_of(without));
    ck_assert_uint_eq(controls_of(with)->offset, without->format.width);
    ck_assert_mem_eq(with->rows + 2 * with->format.width, without->rows + 2 * without->format.width,
                     without->format.width * sizeof(double));
    samples_destroy(with);
    samples_destroy(without);
}

START_TEST(both_rings_give_the_same_controls)
{
    const char *keys = "N=9 order=7 loops=2x1 paths=+1+2+3-1-2-3 trajectories=1 thermalization=1";
    samples *direct = sample("%s series=direct", keys);
    samples *spectral = sample("%s series=spectral", keys);
    ck_assert_int_eq(controls_of(direct)->axes[0].length, TEK_SHARED_CONTROLS + 3);
    for (int control = 0; control < TEK_SHARED_CONTROLS + 3; control++) {
        ck_assert_double_gt(fabs(control_at(direct, 0, control, 3)), 1e-6);
        for (int ell = 1; ell <= 3; ell++) {
            ck_assert_double_eq_tol(control_at(direct, 0, control, ell),
                                    control_at(spectral, 0, control, ell), 1e-6);
        }
    }
    samples_destroy(direct);
    samples_destroy(spectral);
}

START_TEST(the_fill_control_completes_the_plaquette_to_its_mean_over_every_step)
{
    const char *keys = "N=9 order=6 series=direct loops=1x1,2x1 trajectories=2 thermalization=1";
    samples *some = sample("%s steps=%d", keys, 6 + _i);
    samples *all = sample("%s steps=%d measurements=%d", keys, 6 + _i, 6 + _i);
    const int fill = tek_fill_control(controls_of(some));
    ck_assert_int_eq(some->parameters.measurements, 3 + _i);
    ck_assert_int_eq(tek_fill_control(controls_of(all)), -1);
    for (int ell = 1; ell <= 3; ell++) {
        double missed = 0;
        for (int plane = 0; plane < TEK_PLANES; plane++) {
            missed += creal(sampled(some, "wilson", 1, plane, 2 * ell) -
                            sampled(all, "wilson", 1, plane, 2 * ell)) /
                      TEK_PLANES;
        }
        ck_assert_double_gt(fabs(missed), 1e-9);
        ck_assert_double_eq_tol(control_at(some, 1, fill, ell), missed, 1e-14);
    }
    samples_destroy(some);
    samples_destroy(all);
}

/* With a step so coarse that the loops themselves are far off. */
START_TEST(every_control_has_mean_zero)
{
    static const char *const updates[] = {"N=4 integrator=leapfrog steps=1 length=0.25",
                                          "N=9 integrator=omf2 steps=1 length=0.4 gamma=inf",
                                          "N=4 refresh=trajectory steps=2 length=0.6"};
    enum { ROWS = 4000 };
    samples *run =
        sample("%s order=4 loops=2x1 paths=+1+2+3-1-2-3 trajectories=%d", updates[_i], ROWS);
    for (int i = 0; i < controls_of(run)->entries; i++) {
        double values[ROWS];
        for (int row = 0; row < ROWS; row++) {
            values[row] = creal(sampled(run, "controls", row, i, 0));
        }
        const tek_gamma_result found = tek_gamma_method(values, &(int64_t){ROWS}, 1);
        ck_assert_msg(fabs(found.mean) <= 4.5 * found.error, "entry %d is %g, with an error of %g",
                      i, found.mean, found.error);
    }
    samples_destroy(run);
}

/* In the free theory the sum of a loop over many rows is its own control's, times a constant. So a
 * wrong filter, or the control of another loop, would leave much of it. */
START_TEST(a_loops_own_control_explains_its_one_loop_term)
{
    enum { BINS = 20, BIN = 25 };
    samples *run = sample("N=9 order=2 loops=2x1,1x1,1x3 paths=+1+2+3-1-2-3,+1+1+2-1+4-1-2-4 "
                          "measurements=6 trajectories=%d",
                          BINS * BIN);
    int tested = 0;
    for (const tek_dataset *dataset = run->format.datasets; dataset < controls_of(run); dataset++) {
        for (int index = 0; index < dataset->components; index++) {
            const tek_component component = tek_component_of(dataset, index);
            const int control = tek_own_control(&run->format, dataset, index);
            ck_assert_int_eq(control >= 0, dataset->observable->contour != NULL);
            if (control < 0 || component.whole != index) {
                continue;
            }
            double loop[BINS] = {0}, noise[BINS] = {0};
            for (int row = 0; row < BINS * BIN; row++) {
                const double *values = run->rows + row * run->format.width + dataset->offset;
                loop[row / BIN] += creal(tek_component_value(dataset, &component, values, 2));
                noise[row / BIN] += control_at(run, row, control, 1);
            }
            ck_assert_double_gt(gsl_stats_correlation(loop, 1, noise, 1, BINS), 0.95);
            tested++;
        }
    }
    ck_assert_int_eq(tested, 5);
    samples_destroy(run);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_controls_do_not_change_the_chain, 0, 2);
    tcase_add_loop_test(tests, the_fill_control_completes_the_plaquette_to_its_mean_over_every_step,
                        0, 2);
    tcase_add_test(tests, both_rings_give_the_same_controls);
    tcase_add_loop_test(tests, every_control_has_mean_zero, 0, 3);
    tcase_add_test(tests, a_loops_own_control_explains_its_one_loop_term);
}
