#include "plan/speed.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "base/arena.h"
#include "base/error.h"
#include "chain/tuning.h"
#include "linalg/kernel.h"
#include "plan/pilot.h"
#include "run/trial.h"

enum { FEWEST_ROUNDS = 3, MOST_ROUNDS = 101 };

typedef struct {
    int n;
    tek_complex *a, *b, *c;
    double *workspace;
} operands;

static operands take_operands(int n, tek_arena *arena)
{
    size_t size = (size_t)tek_padded(n) * (size_t)n;
    operands made = {n, tek_arena_take(arena, size, sizeof(tek_complex)),
                     tek_arena_take(arena, size, sizeof(tek_complex)),
                     tek_arena_take(arena, size, sizeof(tek_complex)),
                     tek_arena_take(arena, tek_kernel_in_use()->workspace(n), sizeof(double))};
    for (int i = 0; !arena->failed && i < n * n; i++) {
        made.a[i % n + i / n * tek_padded(n)] = cexp(I * (double)i);
        made.b[i / n + i % n * tek_padded(n)] = cexp(-I * (double)i);
    }
    return made;
}

/* Seconds per product, in a burst of a few milliseconds or of `at_least` seconds. */
static double time_product(const tek_kernel *kernel, const operands *of, double at_least)
{
    const int repeats = 1 + (int)(2e7 / pow(of->n, 3) / (of->n < 16 ? 16 : 1));
    kernel->multiply(of->n, of->c, false, 1, of->a, of->b, of->workspace);
    const double began = tek_processor_seconds();
    double spent = 0;
    double count = 0;
    while (count == 0 || spent < at_least) {
        for (int i = 0; i < repeats; i++) {
            kernel->multiply(of->n, of->c, false, 1, of->a, of->b, of->workspace);
        }
        count += repeats;
        spent = tek_processor_seconds() - began;
    }
    return spent / count;
}

/* Ranks that share a chain wait for each other, which only the clock on the wall is sure to see. */
static double chain_clock(const tek_parameters *parameters)
{
    return tek_layout_ranks(&parameters->layout) > 1 ? tek_seconds() : tek_processor_seconds();
}

/* A machine's speed drifts with its clock rate and its other users. So trajectories and products
 * take turns, and each trajectory is compared with the zgemm just before and after it. */
static tek_status time_rounds(const tek_parameters *parameters, MPI_Comm ranks, tek_chain *chain,
                              const operands *of, tek_speed *speed, tek_error *error)
{
    double zgemm[MOST_ROUNDS];
    double product[MOST_ROUNDS];
    double trajectory[MOST_ROUNDS];
    double ratio[MOST_ROUNDS];
    double burst = 0;
    size_t rounds = 0;
    const double began = tek_seconds();
    for (tek_complex late = 0; rounds < MOST_ROUNDS && (rounds < FEWEST_ROUNDS || late == 0);
         rounds++) {
        const int64_t index = (int64_t)rounds + 1;
        const double zgemm_before = time_product(&tek_kernel_blas, of, burst);
        const double before = chain_clock(parameters);
        tek_row row;
        tek_status status = tek_chain_advance(chain, index, &row, error);
        if (status != TEK_OK) {
            return status;
        }
        trajectory[rounds] = (chain_clock(parameters) - before) * tek_mean_steps(parameters) /
                             tek_trajectory_steps(parameters, 0, index);
        burst = fmin(trajectory[rounds] / 20, 0.2);
        zgemm[rounds] = (zgemm_before + time_product(&tek_kernel_blas, of, burst)) / 2;
        product[rounds] = time_product(tek_kernel_in_use(), of, burst);
        ratio[rounds] = trajectory[rounds] / zgemm[rounds];
        speed->peak = fmax(speed->peak, rounds < FEWEST_ROUNDS ? tek_kernel_in_use()->peak() : 0);
        late = tek_seconds() - began > 1;
        tek_sum_over(ranks, &late, 1);
    }
    speed->zgemm = gsl_stats_median(zgemm, 1, rounds);
    speed->product = gsl_stats_median(product, 1, rounds);
    speed->trajectory = gsl_stats_median(trajectory, 1, rounds);
    speed->zgemm_times = gsl_stats_median(ratio, 1, rounds);
    return TEK_OK;
}

/* Apart from the timing, since at small N reading the clock takes a share of its own. */
static tek_status profile_rounds(const tek_parameters *parameters, tek_engine *engine,
                                 tek_chain *chain, int rounds, tek_speed *speed, tek_error *error)
{
    tek_profile profile = {0};
    tek_status status = TEK_OK;
    double steps = 0;
    double began = tek_seconds();
    tek_engine_profile(engine, &profile);
    for (int round = 0; status == TEK_OK && round < rounds; round++) {
        tek_row row;
        status = tek_chain_advance(chain, MOST_ROUNDS + 1 + round, &row, error);
        steps += tek_trajectory_steps(parameters, 0, MOST_ROUNDS + 1 + round);
    }
    tek_engine_profile(engine, NULL);
    double spent = tek_seconds() - began;
    for (int task = 0; task < TEK_TASKS; task++) {
        speed->share[task] = profile.seconds[task] / spent;
    }
    speed->products = profile.calls[TEK_PRODUCTS] * tek_mean_steps(parameters) / steps;
    return status;
}

tek_status tek_measure_speed(const tek_parameters *parameters, const tek_topology *topology,
                             tek_speed *speed, tek_error *error)
{
    tek_arena arena = {0};
    tek_engine *engine = NULL;
    tek_chain *chain = NULL;
    const operands of = take_operands(parameters->n, &arena);
    *speed = (tek_speed){0};
    tek_status status = arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory") : TEK_OK;
    status = tek_agree(topology->group_ranks, status, error);
    if (status == TEK_OK) {
        status = tek_engine_create(&engine, parameters, topology, error);
    }
    if (status == TEK_OK) {
        status = tek_chain_create(&chain, engine, 0, error);
    }
    if (status == TEK_OK && !arena.failed) {
        status = time_rounds(parameters, topology->group_ranks, chain, &of, speed, error);
    }
    if (status == TEK_OK) {
        int rounds = 1 + (int)fmin(20, 3e7 / pow(parameters->n, 3) / (parameters->order + 1));
        status = profile_rounds(parameters, engine, chain, rounds, speed, error);
    }
    tek_chain_destroy(chain);
    tek_engine_destroy(engine);
    tek_arena_destroy(&arena);
    return status;
}

static tek_status cost_of(const tek_parameters *sampled, tek_ring_kind timed_on, double *cost,
                          tek_noise_level *level, tek_error *error)
{
    tek_parameters timed = *sampled;
    tek_timing timing;
    timed.series = timed_on;
    tek_status status = tek_noise_of_pilot(sampled, NULL, level, error);
    if (status == TEK_OK) {
        status = tek_time_trajectory(&timed, &timing, error);
    }
    *cost = status == TEK_OK ? level->variance * timing.seconds : 0;
    return status;
}

/* Both rings give the same samples, so the faster one finds the paper's variance. */
tek_status tek_measure_cost_of_error(const tek_parameters *parameters, tek_cost_of_error *cost,
                                     tek_error *error)
{
    tek_parameters paper = *parameters;
    paper.integrator = TEK_OMF4;
    paper.refresh = TEK_REFRESH_STEP;
    paper.length = 1;
    paper.steps = 32;
    paper.substeps = 1;
    paper.gamma = 0.5;
    paper.alpha = 2;
    paper.fourier = false;
    paper.measurements = 1;
    paper.controls = false;
    paper.series = TEK_SPECTRAL;
    paper.points = tek_default_points(&paper);
    paper.radius = tek_default_radius(&paper);

    tek_noise_level ours;
    tek_noise_level theirs;
    tek_status status = cost_of(parameters, parameters->series, &cost->ours, &ours, error);
    if (status == TEK_OK) {
        status = cost_of(&paper, TEK_DIRECT, &cost->paper, &theirs, error);
    }
    tek_parameters plain = *parameters;
    plain.controls = false;
    tek_timing timing;
    if (status == TEK_OK) {
        status = tek_time_trajectory(&plain, &timing, error);
    }
    if (status == TEK_OK) {
        cost->plain = ours.variance * ours.gain * timing.seconds;
        cost->uncertainty = hypot(ours.uncertainty, theirs.uncertainty);
        cost->pilot_n = ours.pilot_n;
    }
    return status;
}
