/* One chain on several ranks gives the rows of one rank. */
#include <math.h>
#include <string.h>
#include <time.h>

#include "support/results_fixture.h"
#include "support/sampling.h"
#include "support/suite.h"
#include "support/user_loops.h"

/* N = 9. With blocks of 5 on three ranks, or of 9 or more on two, some ranks hold nothing. */
static const tek_layout layouts[] = {{2, 1, 1, 9}, {3, 1, 1, 9}, {4, 1, 1, 9},  {1, 1, 2, 2},
                                     {1, 2, 2, 4}, {1, 3, 1, 5}, {1, 2, 2, 16}, {2, 1, 2, 4},
                                     {3, 2, 1, 5}, {2, 1, 3, 5}};
enum { LAYOUTS = sizeof layouts / sizeof *layouts };

/* MPI_Barrier spins, and would take the cores from the ranks that work. */
static void wait_for_all(void)
{
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;) {
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
}

/* Over all datasets. Delta H is a sum over N^2 modes, and is taken per mode. */
static double largest_difference(const samples *a, const samples *b)
{
    const tek_dataset *energy = tek_dataset_named(&a->format, "energy_violation");
    double largest = 0;
    for (size_t i = 0; i < a->parameters.trajectories * a->format.width; i++) {
        const bool is_energy = energy && i % a->format.width - energy->offset < energy->width;
        largest = fmax(largest, fabs(a->rows[i] - b->rows[i]) / (is_energy ? 81 : 1));
    }
    return largest;
}

/* The largest difference from one rank; 0 on ranks that are not needed. */
static double difference_on(const tek_layout *layout, const char *keys)
{
    int rank = 0;
    MPI_Comm ranks = MPI_COMM_NULL;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank < tek_layout_ranks(layout) ? 0 : MPI_UNDEFINED, 0, &ranks);
    double largest = 0;
    if (ranks != MPI_COMM_NULL) {
        tek_parameters parameters = fixture_parameters(
            "N=9 loops=1x1,2x1 %s thermalization=0 controls=no "
            "paths=+1+2+3-1-2-3 flow=0.02 flow_step=0.15 flow_every=1 "
            "winding=yes open_paths=+1,+2-3 flowed=loops,paths,winding,open_paths %s",
            strstr(keys, "overrelax") ? "" : "length=0.3 steps=1", keys);
        add_user_loops(&parameters);
        const tek_topology serial = tek_topology_serial();
        samples *expected = sample_on(&parameters, &serial);
        parameters.layout = *layout;
        tek_topology topology;
        tek_topology_create(&topology, layout, ranks);
        samples *found = sample_on(&parameters, &topology);
        largest = largest_difference(found, expected);
        samples_destroy(expected);
        samples_destroy(found);
        tek_topology_destroy(&topology);
        MPI_Comm_free(&ranks);
    }
    wait_for_all();
    return largest;
}

START_TEST(the_direct_ring_does_not_depend_on_the_layout)
{
    double difference =
        difference_on(&layouts[_i], "order=4 series=direct integrator=omf2 trajectories=2");
    ck_assert_double_lt(difference, 1e-14);
}

/* Round-off grows like radius^-order. */
START_TEST(the_spectral_ring_does_not_depend_on_the_layout)
{
    double difference =
        difference_on(&layouts[_i], "order=7 points=8 radius=0.5 integrator=omf2 trajectories=2");
    ck_assert_double_lt(difference, 1e-14 * pow(0.5, -7));
}

START_TEST(the_real_ring_does_not_depend_on_the_grid)
{
    double difference = difference_on(
        &layouts[_i], "algorithm=ghmc lambda=2 start=hot integrator=omf2 trajectories=4");
    ck_assert_double_lt(difference, 1e-12);
}

START_TEST(over_relaxation_does_not_depend_on_the_grid)
{
    double difference =
        difference_on(&layouts[_i], "algorithm=overrelax lambda=2 sweeps=3 trajectories=2");
    ck_assert_double_lt(difference, 1e-12);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_direct_ring_does_not_depend_on_the_layout, 0, LAYOUTS);
    tcase_add_loop_test(tests, the_spectral_ring_does_not_depend_on_the_layout, 0, LAYOUTS);
    tcase_add_loop_test(tests, the_real_ring_does_not_depend_on_the_grid, 3, 7);
    tcase_add_loop_test(tests, over_relaxation_does_not_depend_on_the_grid, 3, 7);
}
