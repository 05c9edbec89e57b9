#include <math.h>

#include "base/error.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "input/keys.h"
#include "input/resolve.h"
#include "linalg/backend.h"
#include "plan/pilot.h"
#include "plan/speed.h"
#include "run/launch.h"
#include "run/sizes.h"

enum { MOST_SIZES = 3, HIGHEST_COMPARED_ORDER = 12 };

enum { UPDATES = 2 };
static const tek_algorithm updates[UPDATES] = {TEK_HMC, TEK_OVERRELAX};

typedef struct {
    bool quick;
    int count;
    tek_parameters sizes[MOST_SIZES];
    bool compares; /* the two updates at finite coupling, with these keys */
    tek_parameters updates[MOST_SIZES][UPDATES];
} bench_request;

/* Each size needs an input of its own, since a key can be set only once. */
static tek_status resolve_size(int argc, char **argv, const char *size, int ranks,
                               bench_request *request, bool *last, tek_error *error)
{
    tek_parameters *run = &request->sizes[request->count++];
    tek_input *input = NULL;
    tek_status status = tek_options_input(&input, argc, argv, error);
    *last = status != TEK_OK || tek_input_has(input, "N");
    if (!*last) {
        status = tek_input_set(input, size, error);
    }
    if (status == TEK_OK && !tek_input_has(input, "trajectories")) {
        status = tek_input_set(input, "trajectories=1", error);
    }
    if (status == TEK_OK) {
        status = tek_input_resolve(input, NULL, ranks, run, error);
    }
    if (status == TEK_OK) {
        status = tek_check_memory(tek_rank_bytes(run, 1), tek_rank_bytes(run, 1), 1, error);
    }
    tek_input_destroy(input);
    return status;
}

/* The run itself if it has this algorithm, and else its defaults for the same theory and loops. */
static tek_status resolve_update(tek_parameters *update, tek_algorithm algorithm,
                                 const tek_parameters *run, int ranks, tek_error *error)
{
    *update = *run;
    if (run->algorithm == algorithm) {
        return TEK_OK;
    }
    update->algorithm = algorithm;
    update->lambda = tek_is_perturbative(run) ? 1 / 0.36 : run->lambda;
    const int keys[] = {TEK_KEY(n),
                        TEK_KEY(flux),
                        TEK_KEY(algorithm),
                        TEK_KEY(lambda),
                        TEK_KEY(loops),
                        TEK_KEY(trajectories),
                        TEK_KEY(layout.grid_rows),
                        TEK_KEY(layout.block_size)};
    tek_input *input = tek_input_create();
    tek_status status = input ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
    for (size_t i = 0; status == TEK_OK && i < sizeof keys / sizeof *keys; i++) {
        tek_value value;
        char setting[sizeof value.text + 32];
        tek_key_format(keys[i], update, &value);
        snprintf(setting, sizeof setting, "%s=%s", tek_key_name(keys[i]), value.text);
        status = tek_input_set(input, setting, error);
    }
    status = status == TEK_OK ? tek_input_resolve(input, NULL, ranks, update, error) : status;
    tek_input_destroy(input);
    return status;
}

static tek_status read_request(const tek_usage *usage, int argc, char **argv, int ranks,
                               bench_request *request, tek_error *error)
{
    static const char *const sizes[MOST_SIZES] = {"N=16", "N=49", "N=121"};
    tek_status status = tek_options_parse(usage, &argc, argv, error);
    bool last = false;
    for (int i = 0; status == TEK_OK && !last && i < MOST_SIZES; i++) {
        status = resolve_size(argc, argv, sizes[i], ranks, request, &last, error);
    }
    const bool has_other_keys = argc > (request->count == 1);
    request->compares =
        status == TEK_OK && (!has_other_keys || !tek_is_perturbative(request->sizes));
    for (int i = 0; request->compares && status == TEK_OK && i < request->count * UPDATES; i++) {
        status = resolve_update(&request->updates[i / UPDATES][i % UPDATES], updates[i % UPDATES],
                                &request->sizes[i / UPDATES], ranks, error);
    }
    return status;
}

static void print_speeds(const bench_request *request, const tek_speed *speeds)
{
    printf("\nOne trajectory at order %d, and one N x N product counted as 8 N^3 operations\n",
           request->sizes[0].order);
    printf("%6s %12s %12s %10s %14s %15s %8s\n", "N", "seconds", "zgemm times", "products",
           "zgemm GFlop/s", "kernel GFlop/s", "of peak");
    for (int i = 0; i < request->count; i++) {
        const tek_parameters *run = &request->sizes[i];
        const tek_speed *speed = &speeds[i];
        double cube = pow(run->n, 3);
        printf("%6d %12.4g %12.0f %10.0f %14.1f %15.1f", run->n, speed->trajectory,
               speed->zgemm_times, speed->products, 8e-9 * cube / speed->zgemm,
               8e-9 * cube / speed->product);
        if (speed->peak > 0 && !tek_backend_uses_blas(&run->layout)) {
            printf(" %7.0f%%\n", 600 * cube * speed->products / speed->trajectory / speed->peak);
        } else {
            printf(" %8s\n", "-");
        }
    }
    if (speeds[0].peak > 0) {
        printf("The core's multipliers have a peak of %.0f GFlop/s. The share of it is over the "
               "whole\n"
               "trajectory, and counts the 6 N^3 operations that the kernel really does.\n",
               1e-9 * speeds[0].peak);
    }
}

static void print_shares(const bench_request *request, const tek_speed *speeds)
{
    static const char *const names[TEK_TASKS] = {
        [TEK_PRODUCTS] = "products",    [TEK_SUMS] = "sums",        [TEK_TRACES] = "traces",
        [TEK_TWIST_PRODUCTS] = "twist", [TEK_DETERMINANTS] = "det", [TEK_NOISE] = "noise",
        [TEK_CONTROLS] = "controls"};
    printf("\nWhere the time goes\n%6s", "N");
    for (int task = 0; task < TEK_TASKS; task++) {
        printf(" %9s", names[task]);
    }
    printf(" %9s\n", "other");
    for (int i = 0; i < request->count; i++) {
        double other = 1;
        printf("%6d", request->sizes[i].n);
        for (int task = 0; task < TEK_TASKS; task++) {
            printf(" %8.1f%%", 100 * speeds[i].share[task]);
            other -= speeds[i].share[task];
        }
        printf(" %8.1f%%\n", 100 * other);
    }
}

static tek_status print_cost_of_error(const tek_parameters *run, tek_error *error)
{
    const double wanted = 1e-6;
    tek_cost_of_error cost;
    tek_status status = tek_measure_cost_of_error(run, &cost, error);
    if (status == TEK_OK) {
        printf("\nCore-hours to an error of %g in W_%d of the plaquette at N = %d, forecast from\n"
               "pilot chains at N = %d\n",
               wanted, tek_highest_coefficient(run) / 2, run->n, cost.pilot_n);
        const double hours = 1 / (3600 * wanted * wanted);
        printf("  these keys                                        %10.3g\n"
               "  these keys without controls                       %10.3g\n"
               "  the paper's (gamma 0.5, 32 steps, direct ring)    %10.3g\n"
               "  the paper's over these keys                       %10.2g +- %.0f%%\n",
               cost.ours * hours, cost.plain * hours, cost.paper * hours, cost.paper / cost.ours,
               100 * cost.uncertainty);
    }
    return status;
}

/* Collective over all ranks. */
static tek_status measure(const tek_parameters *run, tek_speed *speed, tek_error *error)
{
    tek_topology topology;
    tek_topology_create(&topology, &run->layout, MPI_COMM_WORLD);
    const tek_status status = tek_measure_speed(run, &topology, speed, error);
    tek_topology_destroy(&topology);
    return tek_agree(MPI_COMM_WORLD, status, error);
}

/* The variances are those of the plaquette, from one pilot of each at the first size. */
static tek_status print_updates(const bench_request *request, tek_speed speeds[][UPDATES],
                                tek_error *error)
{
    tek_noise_level noise[UPDATES] = {0};
    for (int u = 0; !request->quick && u < UPDATES; u++) {
        const tek_status status =
            tek_noise_of_pilot(&request->updates[0][u], NULL, &noise[u], error);
        if (status != TEK_OK) {
            return status;
        }
    }
    printf("\nOne row at b = %g\n%6s %10s %12s %12s %10s %14s\n", 1 / request->updates[0][0].lambda,
           "N", "algorithm", "seconds", "zgemm times", "products", "hmc over this");
    for (int i = 0; i < request->count * UPDATES; i++) {
        const tek_speed *speed = &speeds[i / UPDATES][i % UPDATES];
        printf("%6d %10s %12.4g %12.0f %10.0f %14.2f\n", request->sizes[i / UPDATES].n,
               tek_update_of(updates[i % UPDATES])->name, speed->trajectory, speed->zgemm_times,
               speed->products, speeds[i / UPDATES][0].zgemm_times / speed->zgemm_times);
    }
    if (!request->quick) {
        printf(
            "For the same error in the plaquette, hmc also takes %.1f +- %.0f%% times the rows,\n"
            "forecast from pilot chains at N = %d.\n",
            noise[0].variance / noise[1].variance,
            100 * hypot(noise[0].uncertainty, noise[1].uncertainty), noise[0].pilot_n);
    }
    return TEK_OK;
}

static tek_status compare_updates(const bench_request *request, bool speaks, tek_error *error)
{
    tek_speed speeds[MOST_SIZES][UPDATES];
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < request->count * UPDATES; i++) {
        status = measure(&request->updates[i / UPDATES][i % UPDATES],
                         &speeds[i / UPDATES][i % UPDATES], error);
    }
    status = status == TEK_OK && speaks ? print_updates(request, speeds, error) : status;
    return tek_agree(MPI_COMM_WORLD, status, error);
}

static tek_status bench(const bench_request *request, bool speaks, tek_error *error)
{
    const tek_parameters *first = &request->sizes[0];
    if (speaks) {
        printf("Kernel: %s. BLAS: %s.\n", tek_backend_kernel_name(&first->layout),
               tek_backend_blas_name().text);
        fflush(stdout);
        if (tek_backend_better_blas_kernel()) {
            fprintf(stderr, "teknspt: warning: %s\n", tek_backend_blas_warning().text);
        }
    }
    tek_speed speeds[MOST_SIZES] = {0};
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < request->count; i++) {
        status = measure(&request->sizes[i], &speeds[i], error);
    }
    if (status == TEK_OK && speaks) {
        print_speeds(request, speeds);
        print_shares(request, speeds);
        fflush(stdout);
        if (!request->quick && first->order >= 2 && first->order <= HIGHEST_COMPARED_ORDER) {
            status = print_cost_of_error(first, error);
        }
    }
    status = tek_agree(MPI_COMM_WORLD, status, error);
    return status == TEK_OK && request->compares ? compare_updates(request, speaks, error) : status;
}

int tek_command_bench(int argc, char **argv)
{
    const char *quick = NULL;
    const tek_option options[] = {
        {"--quick", NULL, "Leave out the time to a given error.", .value = &quick}, {0}};
    const tek_usage usage = {
        .command = "bench",
        .operands = "[key=value ...]",
        .description =
            "Times a trajectory beside the BLAS, at N = 16, 49 and 121 unless N is given.\n"
            "With no other key, or with a coupling, it also sets hmc beside overrelax.\n"
            "Under mpirun every group of ranks works, and the first rank reports.\n"
            "TEKNSPT_KERNEL=avx512, avx2 or blas chooses the kernel.",
        .options = options,
        .takes_keys = true};
    if (tek_options_help(&usage, argc, argv)) {
        return TEK_OK;
    }
    const bool speaks = tek_launch_mpi() == 0;
    int ranks = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    static bench_request request;
    tek_error error;
    tek_status status = tek_backend_start(&error);
    if (status == TEK_OK && speaks) {
        status = read_request(&usage, argc, argv, ranks, &request, &error);
        request.quick = quick != NULL;
    }
    status = tek_agree(MPI_COMM_WORLD, status, &error);
    MPI_Bcast(&request, sizeof request, MPI_BYTE, 0, MPI_COMM_WORLD);
    if (status == TEK_OK) {
        status = bench(&request, speaks, &error);
    }
    if (speaks) {
        tek_exit_code(status, &error);
    }
    tek_end_mpi();
    return (int)status;
}
