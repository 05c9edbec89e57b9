#include "input/key_table.h"

#include "chain/flow_interval.h"
#include "chain/scheme.h"
#include "chain/tuning.h"
#include "input/key_rules.h"
#include "model/flux.h"
#include "model/twist.h"
#include "observables/controls.h"
#include "observables/flow_times.h"
#include "observables/flowed.h"
#include "observables/path_list.h"
#include "observables/user_list.h"

#define FIELD(field, kind) .offset = offsetof(tek_parameters, field), .syntax = &tek_##kind##_syntax
/* For a key that an observable keeps to itself: see base/own_keys.h. */
#define OWN(kind) .offset = offsetof(tek_parameters, own_keys), .syntax = &tek_##kind##_syntax
#define RANGE(from, to) .least = (from), .most = (to)

static const char *algorithm_name(int choice)
{
    const tek_update *update = tek_update_of((tek_algorithm)choice);
    return update ? update->name : NULL;
}

static const char *integrator_name(int choice)
{
    return choice < tek_integrator_count() ? tek_scheme_of((tek_integrator)choice)->name : NULL;
}

static const char *start_name(int choice)
{
    return choice == TEK_COLD ? "cold" : choice == TEK_HOT ? "hot" : NULL;
}

static const char *refresh_name(int choice)
{
    return choice == TEK_REFRESH_STEP         ? "step"
           : choice == TEK_REFRESH_TRAJECTORY ? "trajectory"
                                              : NULL;
}

static const char *series_name(int choice)
{
    return choice == TEK_DIRECT ? "direct" : choice == TEK_SPECTRAL ? "spectral" : NULL;
}

static void automatic_flux(tek_parameters *parameters)
{
    parameters->flux = tek_best_flux(tek_box_size(parameters->n));
}

static void automatic_refresh(tek_parameters *parameters)
{
    parameters->refresh =
        tek_is_perturbative(parameters) ? TEK_REFRESH_STEP : TEK_REFRESH_TRAJECTORY;
}

static void automatic_steps(tek_parameters *parameters)
{
    parameters->steps = tek_default_steps(parameters);
}

static void automatic_gamma(tek_parameters *parameters)
{
    parameters->gamma = tek_default_gamma(parameters);
}

static void automatic_alpha(tek_parameters *parameters)
{
    parameters->alpha = tek_default_alpha(parameters);
}

static void automatic_fourier(tek_parameters *parameters)
{
    parameters->fourier = tek_default_fourier(parameters);
}

static void automatic_sweeps(tek_parameters *parameters)
{
    parameters->sweeps = tek_default_sweeps(parameters);
}

static void automatic_series(tek_parameters *parameters)
{
    parameters->series = tek_default_series(parameters);
}

static void automatic_points(tek_parameters *parameters)
{
    parameters->points = tek_default_points(parameters);
}

static void automatic_radius(tek_parameters *parameters)
{
    parameters->radius = tek_default_radius(parameters);
}

static void automatic_measurements(tek_parameters *parameters)
{
    parameters->measurements = tek_default_measurements(parameters);
}

static void automatic_thermalization(tek_parameters *parameters)
{
    parameters->thermalization = tek_default_thermalization(parameters);
}

static void automatic_flow_step(tek_parameters *parameters)
{
    parameters->flow_step = tek_default_flow_step(parameters);
}

static void automatic_flow_every(tek_parameters *parameters)
{
    parameters->flow_every = tek_default_flow_every(parameters);
}

static void automatic_block_size(tek_parameters *parameters)
{
    parameters->layout.block_size = tek_default_block_size(parameters);
}

static void automatic_controls(tek_parameters *parameters)
{
    parameters->controls = tek_is_perturbative(parameters) &&
                           parameters->layout.grid_rows * parameters->layout.grid_columns == 1;
}

static void automatic_fill_control(tek_parameters *parameters)
{
    parameters->fill_control = tek_can_fill_in_steps(parameters);
}

/* For one group of ranks; tek_input_resolve() knows how many there are. */
static void automatic_chains(tek_parameters *parameters)
{
    parameters->chains = 1;
}

/* Whether a key applies, its default and its checks may depend only on the rows above it. */
/* clang-format off */
const tek_key_row tek_key_table[] = {
    {"N", FIELD(n, int), RANGE(4, 4096), .check = tek_check_size,
        .meaning = "Matrix size, a square L^2 from 4 to 4096."},
    {"k", FIELD(flux, int), RANGE(1, 63), .automatic = automatic_flux, .check = tek_check_flux,
        .meaning = "Flux, coprime to L. auto protects centre symmetry best."},
    {"algorithm", FIELD(algorithm, choice), .fixed_default = "nspt", .choice = algorithm_name,
        .meaning = "nspt, or non-perturbative: overrelax, hmc, ghmc, hmd, ghmd."},
    {"order", FIELD(order, int), RANGE(1, TEK_MAX_ORDER), .fixed_default = "8",
        .scope = TEK_NSPT_ONLY, .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "Highest power of g, twice the number of loops. 1 to 128. NSPT only."},
    {"lambda", FIELD(lambda, positive), RANGE(1e-9, 1e9),
        .scope = TEK_NONPERTURBATIVE_ONLY,
        .meaning = "'t Hooft coupling g^2 N; or give b = 1/lambda. Non-perturbative runs only."},
    {"start", FIELD(start, start), .fixed_default = "cold", .choice = start_name,
        .check = tek_check_start, .free_in_pool = true,
        .meaning = "cold, a file of links, or hot for a non-perturbative run."},
    {"remeasured", FIELD(remeasured, switch), .fixed_default = "no", .in_older_files = "no",
        .free_in_pool = true,
        .meaning = "yes in the results of teknspt measure, which sets it."},
    {"integrator", FIELD(integrator, choice), .fixed_default = "omf4", .choice = integrator_name,
        .scope = TEK_MOMENTA_ONLY,
        .meaning = "omf4, omf2 or leapfrog."},
    {"length", FIELD(length, positive), RANGE(1e-6, 1000), .fixed_default = "1",
        .scope = TEK_MOMENTA_ONLY,
        .meaning = "Trajectory length, in the time t' = t/g."},
    {"refresh", FIELD(refresh, choice), .automatic = automatic_refresh, .choice = refresh_name,
        .check = tek_check_refresh,
        .scope = TEK_MOMENTA_ONLY,
        .meaning = "When momenta get noise: each step (Kramers; auto in NSPT) or trajectory."},
    {"substeps", FIELD(substeps, int), RANGE(1, TEK_MAX_SUBSTEPS), .fixed_default = "1",
        .in_older_files = "1", .scope = TEK_MOMENTA_ONLY,
        .meaning = "Integrator steps within each of steps. Runs that differ only in it are twins."},
    {"steps", FIELD(steps, int), RANGE(1, TEK_MAX_STEPS),
        .automatic = automatic_steps, .stability = tek_check_stable_steps,
        .scope = TEK_MOMENTA_ONLY,
        .meaning = "Integrator steps per trajectory, N_MD. auto is 6 in NSPT."},
    {"gamma", FIELD(gamma, positive), RANGE(1e-6, 1e6), .never = "inf",
        .automatic = automatic_gamma, .check = tek_check_gamma,
        .scope = TEK_MOMENTA_ONLY,
        .meaning = "Friction; inf refreshes fully, as hmd and hmc do. auto is 5 in NSPT."},
    {"alpha", FIELD(alpha, positive), RANGE(1e-12, 1e12), .stability = tek_check_stable_alpha,
        .automatic = automatic_alpha, .scope = TEK_NSPT_ONLY, .free_in_pool = true,
        .meaning = "Gauge damping. auto is 2, or less if the step size needs it. NSPT only."},
    {"fourier", FIELD(fourier, switch), .automatic = automatic_fourier, .in_older_files = "no",
        .older_with = "alpha", .scope = TEK_NSPT_ONLY, .free_in_pool = true,
        .meaning = "yes damps all gauge modes equally fast; auto for steps coarser than 1/6."},
    {"sweeps", FIELD(sweeps, int), RANGE(1, TEK_MAX_STEPS), .automatic = automatic_sweeps,
        .scope = TEK_OVERRELAX_ONLY,
        .meaning = "Over-relaxation sweeps in a row."},
    {"loops", FIELD(loops, loops), RANGE(1, TEK_MAX_LOOP_SIDE),
        .fixed_default = "1x1 2x2 3x3 4x4", .free_in_pool = true, .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "Up to 256 RxT Wilson loops, between spaces or commas."},
    {"paths", OWN(paths), .fixed_default = "none", .in_older_files = "none", .free_in_pool = true,
        .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "Closed paths of up to 64 steps, such as +1+2+3-1-2-3."},
    {"winding", FIELD(winding, switch), .fixed_default = "no", .in_older_files = "no",
        .free_in_pool = true, .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "yes measures the line that winds the box, for the static self-energy."},
    {"open_paths", OWN(open_paths), .fixed_default = "none", .in_older_files = "none",
        .free_in_pool = true, .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "Paths that need not close, such as +1+2, each measured as |Tr|^2 / N^2."},
    {"series", FIELD(series, choice), .automatic = automatic_series,
        .choice = series_name, .scope = TEK_NSPT_ONLY, .free_in_pool = true,
        .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "direct (a matrix per order) or spectral (per coupling). NSPT only."},
    {"points", FIELD(points, int), RANGE(2, TEK_MAX_POINTS), .check = tek_check_points,
        .automatic = automatic_points, .scope = TEK_SPECTRAL_ONLY, .free_in_pool = true,
        .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "Number of spectral points: even, and at least the order."},
    {"radius", FIELD(radius, positive), RANGE(1e-12, 100),
        .automatic = automatic_radius, .scope = TEK_SPECTRAL_ONLY, .free_in_pool = true,
        .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "Radius of the spectral points in sqrt(lambda)."},
    {"observables", FIELD(user_observables, observables), .fixed_default = "none",
        .in_older_files = "none", .free_in_pool = true, .on_measure = TEK_OF_THE_JOB,
        .meaning = "Your program's observables, as NAME:COUNT. tek_input_observe() sets it."},
    {"measurements", FIELD(measurements, int), RANGE(1, TEK_MAX_STEPS),
        .automatic = automatic_measurements, .check = tek_check_measurements, .free_in_pool = true,
        .meaning = "Per trajectory; a row is their mean. auto is 3 with the default steps of NSPT."},
    {"trajectories", FIELD(trajectories, rows), RANGE(1, 1e12),
        .on_resume = TEK_MAY_CHANGE, .free_in_pool = true,
        .meaning = "Production rows per chain. Raise it to extend a run."},
    {"thermalization", FIELD(thermalization, rows), RANGE(0, 1e12),
        .automatic = automatic_thermalization, .free_in_pool = true,
        .meaning = "Further rows before those: stored, and skipped by the analysis."},
    {"flow", OWN(flow), .fixed_default = "none", .in_older_files = "none", .free_in_pool = true,
        .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "Up to 128 flow times t, from 0 to 1000, at which the energy is measured."},
    {"flow_step", FIELD(flow_step, positive), RANGE(1e-4, 1e9), .automatic = automatic_flow_step,
        .check = tek_check_flow_step, .scope = TEK_FLOW_ONLY, .free_in_pool = true,
        .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "The flow's largest step. auto keeps its error under 1e-4 of the value."},
    {"flow_every", FIELD(flow_every, rows), RANGE(1, 1e12), .automatic = automatic_flow_every,
        .scope = TEK_FLOW_ONLY, .free_in_pool = true, .on_measure = TEK_OF_THE_JOB,
        .meaning = "Rows between flow measurements. auto follows the slow modes."},
    {"flowed", OWN(flowed), .fixed_default = "none", .in_older_files = "none",
        .check = tek_check_flowed, .free_in_pool = true, .on_measure = TEK_LIKE_THE_RUN,
        .meaning = "Also measured at each flow time: loops, paths, winding, open_paths, or yours."},
    {"seed", FIELD(seed, seed), .fixed_default = "1", .free_in_pool = true,
        .meaning = "Of the noise, 64 bits. Files to be pooled need different seeds."},
    {"output", FIELD(output, file), .fixed_default = "teknspt.h5",
        .on_resume = TEK_MAY_CHANGE, .free_in_pool = true, .on_measure = TEK_OF_THE_JOB,
        .meaning = "The results file. If it exists, the run resumes."},
    {"save_links", FIELD(save_links, rows), RANGE(0, 1e12), .never = "none",
        .fixed_default = "none", .in_older_files = "none", .on_resume = TEK_MAY_CHANGE,
        .free_in_pool = true,
        .meaning = "Rows between saved links."},
    {"checkpoint", FIELD(checkpoint, duration), RANGE(0, 1e9),
        .fixed_default = "10min", .on_resume = TEK_MAY_CHANGE, .free_in_pool = true,
        .on_measure = TEK_OF_THE_JOB,
        .meaning = "Time between checkpoints: 90, 90s, 10min, 2h, HH:MM:SS or D-HH:MM:SS."},
    {"walltime", FIELD(walltime, duration), RANGE(0.001, 1e9),
        .never = "none", .fixed_default = "none", .on_resume = TEK_MAY_CHANGE,
        .free_in_pool = true, .on_measure = TEK_OF_THE_JOB,
        .meaning = "The run stops itself cleanly before this much time has passed."},
    {"order_blocks", FIELD(layout.order_blocks, int),
        RANGE(1, TEK_MAX_POINTS), .fixed_default = "1", .on_resume = TEK_MAY_CHANGE,
        .check = tek_check_order_blocks, .free_in_pool = true, .on_measure = TEK_OF_THE_JOB,
        .meaning = "Blocks of the series per chain, each on ranks of its own."},
    {"grid", FIELD(layout.grid_rows, grid), RANGE(1, 1024), .fixed_default = "1x1",
        .on_resume = TEK_MAY_CHANGE, .free_in_pool = true, .on_measure = TEK_OF_THE_JOB,
        .meaning = "ScaLAPACK process grid per block. A chain takes order_blocks x grid ranks."},
    {"block_size", FIELD(layout.block_size, int), RANGE(1, 4096),
        .automatic = automatic_block_size, .on_resume = TEK_MAY_CHANGE, .free_in_pool = true,
        .on_measure = TEK_OF_THE_JOB,
        .meaning = "ScaLAPACK block size."},
    {"chains", FIELD(chains, int), RANGE(1, 1e6), .automatic = automatic_chains,
        .on_resume = TEK_MAY_RISE, .free_in_pool = true,
        .meaning = "Independent Markov chains. auto is one per group of ranks."},
    {"controls", FIELD(controls, switch), .automatic = automatic_controls, .in_older_files = "no",
        .check = tek_check_controls, .free_in_pool = true,
        .meaning = "yes stores what lets the analysis subtract noise; auto in NSPT without a grid."},
    {"fill_control", FIELD(fill_control, switch), .automatic = automatic_fill_control,
        .in_older_files = "no", .scope = TEK_NSPT_ONLY,
        .older_with = "measurements", .free_in_pool = true,
        .meaning = "yes adds a control from the plaquette between measurements, as auto does."},
};
/* clang-format on */

enum { KEYS = sizeof tek_key_table / sizeof *tek_key_table };
_Static_assert((int)KEYS <= (int)TEK_MOST_KEYS, "raise TEK_MOST_KEYS");

int tek_key_count(void)
{
    return KEYS;
}
