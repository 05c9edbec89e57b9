#include "run/trial.h"

#include <math.h>
#include <time.h>

#include "model/flux.h"
#include "model/twist.h"

enum { MOST_TIMED = 100, FEWEST_STEPS = 12, MOST_TIMED_SWEEPS = 20 };

/* Unlike the clock on the wall, this ignores the other users of a login node. */
static double processor_seconds(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

/* A user's function may be written for one N, so it is not called at another. */
void tek_trial_resize(tek_parameters *parameters, int box)
{
    parameters->n = box * box;
    parameters->flux = tek_best_flux(box);
    for (int i = 0; i < parameters->user_observables.count; i++) {
        parameters->user_observables.of[i].function = NULL;
    }
}

tek_status tek_trial_begin(tek_trial *run, const tek_parameters *parameters, tek_error *error)
{
    const tek_topology topology = tek_topology_serial();
    tek_parameters serial = *parameters;
    serial.layout = topology.layout;
    serial.start = TEK_COLD;
    *run = (tek_trial){0};
    tek_row_format_of(&run->format, parameters);
    tek_status status = tek_engine_create(&run->engine, &serial, &topology, error);
    return status == TEK_OK ? tek_chain_create(&run->chain, run->engine, 0, error) : status;
}

void tek_trial_end(tek_trial *run)
{
    tek_chain_destroy(run->chain);
    tek_engine_destroy(run->engine);
}

/* The matrix products in one product of series. The direct ring has an exp for every ten. */
static double ring_cost(const tek_parameters *parameters)
{
    double order = parameters->order;
    return parameters->series == TEK_SPECTRAL
               ? parameters->points
               : (order + 1) * (order + 2) / 2 + order * (order * order - 1) / 60;
}

/* In proportion to the time, among runs that differ only in N, the order and the steps. */
static double work(const tek_parameters *parameters)
{
    return pow(parameters->n, 3) * ring_cost(parameters) * tek_mean_steps(parameters) *
           fmax(parameters->substeps, 1);
}

/* N gives way last, since the time follows it least simply. L keeps its
 * parity, so that no faster mode appears and a stable step stays stable. The radius stays too,
 * since it sets the degree of exp. */
static tek_parameters shrunk_to(const tek_parameters *parameters, double most_work)
{
    tek_parameters small = *parameters;
    while (work(&small) > most_work && small.series == TEK_SPECTRAL && small.points > 2) {
        small.points -= 2;
        small.order = small.order < small.points ? small.order : small.points;
    }
    while (work(&small) > most_work && small.series == TEK_DIRECT && small.order > 3) {
        small.order--;
    }
    if (work(&small) > most_work && small.steps > FEWEST_STEPS) {
        double share = (double)FEWEST_STEPS / small.steps;
        small.steps = FEWEST_STEPS;
        small.length *= share;
        small.measurements = (int)fmax(1, round(small.measurements * share));
    }
    if (work(&small) > most_work && small.sweeps > MOST_TIMED_SWEEPS) {
        small.sweeps = MOST_TIMED_SWEEPS;
    }
    while (work(&small) > most_work && tek_box_size(small.n) > 3) {
        tek_trial_resize(&small, tek_box_size(small.n) - 2);
    }
    return small;
}

/* Whether a dataset that only some rows have, such as the flow, is measured in this one. */
static bool has_extra_work(const tek_row_format *format, int64_t index)
{
    for (int i = 0; i < format->count; i++) {
        if (format->datasets[i].every > 1 && tek_dataset_is_due(&format->datasets[i], index)) {
            return true;
        }
    }
    return false;
}

typedef struct {
    double seconds, products; /* of a row without extra work */
    double extra, mean_extra; /* seconds: in the dearest row, and on average */
} row_cost;

static tek_status time_extra_work(tek_trial *run, row_cost *cost, tek_error *error)
{
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < run->format.count; i++) {
        const int64_t every = run->format.datasets[i].every;
        bool is_new = every > 1;
        for (int earlier = 0; earlier < i; earlier++) {
            is_new = is_new && run->format.datasets[earlier].every != every;
        }
        if (is_new) {
            tek_row row;
            const double began = processor_seconds();
            status = tek_chain_advance(run->chain, every - 1, &row, error);
            const double extra = fmax(0, processor_seconds() - began - cost->seconds);
            cost->extra = fmax(cost->extra, extra);
            cost->mean_extra += extra / (double)every;
        }
    }
    return status;
}

/* The first trajectory counts the products and warms the caches; the others are timed. */
static tek_status measure(const tek_parameters *parameters, double seconds, row_cost *cost,
                          tek_error *error)
{
    tek_trial run;
    tek_row row;
    tek_profile profile = {0};
    tek_status status = tek_trial_begin(&run, parameters, error);
    if (status == TEK_OK) {
        tek_engine_profile(run.engine, &profile);
        status = tek_chain_advance(run.chain, 0, &row, error);
        tek_engine_profile(run.engine, NULL);
    }
    double began = processor_seconds();
    double spent = 0;
    double steps = 0;
    for (int64_t index = 1; status == TEK_OK && spent < seconds && index <= MOST_TIMED; index++) {
        if (!has_extra_work(&run.format, index)) {
            status = tek_chain_advance(run.chain, index, &row, error);
            steps += tek_trajectory_steps(parameters, 0, index);
            spent = processor_seconds() - began;
        }
    }
    if (status == TEK_OK) {
        *cost = (row_cost){.seconds = spent * tek_mean_steps(parameters) / steps,
                           .products = profile.calls[TEK_PRODUCTS] * tek_mean_steps(parameters) /
                                       tek_trajectory_steps(parameters, 0, 0)};
        status = time_extra_work(&run, cost, error);
    }
    tek_trial_end(&run);
    return status;
}

/* Each round learns how large a trajectory this machine runs in `longest`, and times that one. */
tek_status tek_time_trajectory_within(const tek_parameters *parameters, double longest,
                                      tek_timing *timing, tek_error *error)
{
    const double least_timed = 0.1;
    double most_work = 5e5 * longest;
    tek_parameters timed;
    row_cost cost;
    do {
        timed = shrunk_to(parameters, most_work);
        tek_status status = measure(&timed, least_timed, &cost, error);
        if (status != TEK_OK) {
            return status;
        }
        most_work = work(&timed) * longest / (cost.seconds + cost.extra);
        tek_parameters next = shrunk_to(parameters, most_work);
        most_work = work(&next);
        timing->scaled = work(&timed) < work(parameters);
    } while (timing->scaled && most_work > fmin(2 * work(&timed), work(parameters) - 1));

    const double more_steps = (double)tek_mean_steps(parameters) / tek_mean_steps(&timed);
    timing->n = timed.n;
    timing->order = timed.order;
    timing->seconds =
        (cost.seconds + cost.mean_extra / more_steps) * work(parameters) / work(&timed);
    timing->products = cost.products * more_steps * ring_cost(parameters) / ring_cost(&timed);
    return TEK_OK;
}

tek_status tek_time_trajectory(const tek_parameters *parameters, tek_timing *timing,
                               tek_error *error)
{
    return tek_time_trajectory_within(parameters, 0.4, timing, error);
}
