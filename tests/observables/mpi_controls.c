/* The controls on several ranks. */
#include <math.h>

#include "observables/controls.h"
#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"

static samples *sample_on_layout(const char *keys, int order_blocks, int grid_columns)
{
    tek_parameters parameters =
        fixture_parameters("N=9 order=8 loops=2x1 paths=+1+2+3-1-2-3 length=0.3 steps=2 "
                           "integrator=omf2 thermalization=0 trajectories=2 %s",
                           keys);
    parameters.layout = (tek_layout){order_blocks, 1, grid_columns, 4};
    tek_topology topology;
    tek_topology_create(&topology, &parameters.layout, MPI_COMM_WORLD);
    samples *run = sample_on(&parameters, &topology);
    tek_topology_destroy(&topology);
    return run;
}

static int entries_of(const samples *run)
{
    return tek_dataset_of(&run->format, &tek_controls)->entries;
}

START_TEST(order_blocks_give_the_controls_of_one_rank)
{
    const char *keys = _i ? "series=direct" : "radius=0.5";
    samples *alone = sample_on_layout(keys, 1, 1);
    samples *shared = sample_on_layout(keys, 2, 1);
    ck_assert_double_gt(cabs(sampled(alone, "controls", 1, entries_of(alone) - 1, 0)), 1e-9);
    for (int i = 0; i < entries_of(alone); i++) {
        ck_assert_double_eq_tol(creal(sampled(shared, "controls", 1, i, 0)),
                                creal(sampled(alone, "controls", 1, i, 0)), 1e-10);
    }
    samples_destroy(alone);
    samples_destroy(shared);
}

/* Zeros have mean zero too, so such rows can be analysed with any others. */
START_TEST(a_grid_stores_zeros)
{
    samples *run = sample_on_layout("controls=yes", 1, 2);
    for (int i = 0; i < entries_of(run); i++) {
        ck_assert_double_eq(creal(sampled(run, "controls", 1, i, 0)), 0);
    }
    samples_destroy(run);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, order_blocks_give_the_controls_of_one_rank, 0, 2);
    tcase_add_test(tests, a_grid_stores_zeros);
}
