#include "chain/tuning.h"

#include <math.h>
#include <stddef.h>

#include "chain/scheme.h"
#include "model/exact.h"
#include "observables/observable.h"

static const double leak_digits = 7, fewest_digits = 2.5;

int tek_default_steps(const tek_parameters *parameters)
{
    if (tek_is_perturbative(parameters)) {
        return 6;
    }
    /* <Delta H^2> grows like N^2 dt^(2 order), and the acceptance stays put when that does. */
    const tek_scheme *scheme = tek_scheme_of(parameters->integrator);
    double steps =
        parameters->length * scheme->steps_per_time * pow(parameters->n, 1.0 / scheme->order);
    return (int)fmin(fmax(6, ceil(fmax(steps, 6 * parameters->length))), TEK_MAX_STEPS);
}

/* The loops forget their past in about as many, and measuring then costs a tenth of a row. */
int tek_default_sweeps(const tek_parameters *parameters)
{
    (void)parameters;
    return 6;
}

double tek_default_gamma(const tek_parameters *parameters)
{
    return tek_update_of(parameters->algorithm)->gamma;
}

/* Loops hardly change within a third of a unit of time. So this is every n-th step, with the
 * largest n that measures that often. */
int tek_default_measurements(const tek_parameters *parameters)
{
    if (!tek_is_perturbative(parameters) || parameters->refresh != TEK_REFRESH_STEP) {
        return 1;
    }
    return (int)ceil(parameters->steps /
                     fmax(1, floor(parameters->steps / (3 * parameters->length))));
}

double tek_default_alpha(const tek_parameters *parameters)
{
    double dt = tek_step_time(parameters);
    return fmin(2, 1 / (18 * dt * dt));
}

/* Where the step is too coarse for the full alpha. */
bool tek_default_fourier(const tek_parameters *parameters)
{
    return parameters->steps < 6 * parameters->length;
}

double tek_alpha_limit(const tek_parameters *parameters)
{
    double dt = tek_step_time(parameters);
    return (1 + exp(-parameters->gamma * dt)) / (16 * dt * dt);
}

/* The friction of the continuous process that diffuses like this one: finite for gamma = inf. */
static double effective_friction(const tek_parameters *parameters)
{
    double interval = tek_refresh_interval(parameters);
    return 2 / interval * tanh(parameters->gamma * interval / 2);
}

/* Over a long run the spreads fall like this radius to the -order. It and the next two are fits to
 * measured spreads. */
static double long_run_radius(const tek_parameters *parameters)
{
    return fmin(1.7, 1.1 * pow(effective_friction(parameters), 0.29));
}

/* Over a few hundred rows they fall faster, since those seldom hold a rare sample. */
static double typical_radius(const tek_parameters *parameters)
{
    return fmax(long_run_radius(parameters),
                fmin(1.7, 1.1 * pow(effective_friction(parameters), 0.45)));
}

/* Rare samples converge less far: the more so at small N and with little friction. */
double tek_convergence_radius(const tek_parameters *parameters)
{
    return long_run_radius(parameters) * (1 - 0.7 / parameters->n) *
           fmin(1, pow(effective_friction(parameters) / 4, 0.1));
}

/* The radius keeps the leak of rare samples at 10^-leak_digits, which costs the top order of a
 * typical one leak_digits order / points digits of round-off. This is how many it can spare.
 * Only a long contour needs more than leak_digits. That surplus shrinks once N * order passes 1000,
 * since the spread falls like 1 / (N * order), as in tek_likely_spread, and round-off does not. */
static double digits_to_spare(const tek_parameters *parameters)
{
    const double digits = 9.5 - parameters->order * log10(typical_radius(parameters) /
                                                          tek_convergence_radius(parameters));
    const double lost_to_size = log10(parameters->n * parameters->order / 1000.0);
    return fmin(digits, fmax(leak_digits, digits - lost_to_size));
}

/* At complex s a link is not unitary, so the trace along a long contour grows like exp(growth |s|).
 * This is a fit to measured leaks. Up to 32 links, leak_digits has room for that. */
static double growth_of_longest_contour(const tek_parameters *parameters)
{
    tek_row_format format;
    tek_row_format_of(&format, parameters);
    int links = 0;
    for (const tek_dataset *dataset = format.datasets; dataset < format.datasets + format.count;
         dataset++) {
        for (int entry = 0; tek_has_contours(dataset) && entry < dataset->entries; entry++) {
            tek_contour contour;
            dataset->observable->contour(dataset, entry, &contour);
            links = contour.length > links ? contour.length : links;
        }
    }
    return 0.4 * fmax(0, links - 32);
}

/* How much smaller the radius must be for it. By Cauchy's bound, order M is at most
 * exp(growth s) / s^M for any s at which the series converges, and that is least at M / growth. */
static double shrinkage(const tek_parameters *parameters, double growth, int points)
{
    const double widest = tek_convergence_radius(parameters);
    const double s = growth * widest > points ? points / growth : widest;
    return s / widest * exp(-growth * s / points);
}

/* The fewest that cost the top order no more than these digits, or more than TEK_MAX_POINTS. */
static int points_within(const tek_parameters *parameters, double digits)
{
    const double growth = growth_of_longest_contour(parameters);
    int points = parameters->order + parameters->order % 2;
    while (points <= TEK_MAX_POINTS &&
           leak_digits / points - log10(shrinkage(parameters, growth, points)) >
               digits / parameters->order) {
        points += 2;
    }
    return points;
}

/* With few points of the user's choice, it shrinks no further than the top order can bear. */
static double radius_for(const tek_parameters *parameters, int points)
{
    const double usual = pow(10, -leak_digits / points);
    const double least =
        pow(10, -fmax(digits_to_spare(parameters), fewest_digits) / parameters->order);
    const double shrunk =
        usual * shrinkage(parameters, growth_of_longest_contour(parameters), points);
    return tek_convergence_radius(parameters) * fmax(shrunk, fmin(usual, least));
}

/* Beyond about order^2 points the direct ring is no slower. And where a long contour passes e^20 on
 * the circle, its low orders drown in round-off. */
static bool suits_spectral_ring(const tek_parameters *parameters)
{
    const bool heavy_tails = parameters->order > 16 && effective_friction(parameters) < 1.5;
    const int points = points_within(parameters, digits_to_spare(parameters));
    return !heavy_tails && digits_to_spare(parameters) >= fewest_digits &&
           points <= fmin(TEK_MAX_POINTS, pow(parameters->order + 1, 2)) &&
           growth_of_longest_contour(parameters) * radius_for(parameters, points) <= 20;
}

tek_ring_kind tek_default_series(const tek_parameters *parameters)
{
    if (!tek_is_perturbative(parameters)) {
        return TEK_REAL;
    }
    return suits_spectral_ring(parameters) ? TEK_SPECTRAL : TEK_DIRECT;
}

int tek_default_points(const tek_parameters *parameters)
{
    const int points = points_within(parameters, fmax(digits_to_spare(parameters), fewest_digits));
    return points < TEK_MAX_POINTS ? points : TEK_MAX_POINTS;
}

double tek_default_radius(const tek_parameters *parameters)
{
    return radius_for(parameters, parameters->points);
}

bool tek_is_default_ring(const tek_parameters *parameters)
{
    return parameters->series == tek_default_series(parameters) &&
           parameters->points >= tek_default_points(parameters) &&
           fabs(parameters->radius / tek_default_radius(parameters) - 1) < 1e-6;
}

double tek_likely_spread(const tek_parameters *parameters, int order)
{
    return 0.2 / (parameters->n * order) * pow(typical_radius(parameters), -order);
}

/* A slow mode relaxes in a sweep as it does in this much time between two full refreshes. */
static const double time_of_sweep = 0.55;

double tek_relaxation_per_row(const tek_parameters *parameters, double omega_squared)
{
    const bool sweeps = !tek_has_momenta(parameters);
    const double half = sweeps ? 1 / time_of_sweep : effective_friction(parameters) / 2;
    return (sweeps ? time_of_sweep * parameters->sweeps : parameters->length) *
           (half - sqrt(fmax(0, half * half - omega_squared)));
}

/* Each order settles only after those below it, and with little friction they also drive it at
 * resonance. In relaxation times of the slowest mode, this is at least 1.4 times what a cold start
 * takes to come within 1% of the spread: see docs/results/settling.csv. */
static double times_to_settle(const tek_parameters *parameters)
{
    if (!tek_is_perturbative(parameters)) {
        return parameters->start == TEK_HOT ? 400 : 60;
    }
    double per_order = fmax(0.4, fmin(2, 2 / effective_friction(parameters)));
    return 16 + per_order * fmax(0, parameters->order - 8);
}

int64_t tek_settling_rows(const tek_parameters *parameters)
{
    if (parameters->remeasured) {
        return 0;
    }
    double slowest = tek_relaxation_per_row(parameters, tek_lowest_mode(parameters->n));
    return (int64_t)fmin(ceil(times_to_settle(parameters) / slowest), 1e12);
}

/* Two chains that left the same links t rows ago are as correlated as two rows of one chain that
 * are 2t apart, so half of the settling time parts them. A non-perturbative run takes all of it,
 * since its links may be from another coupling. */
int64_t tek_default_thermalization(const tek_parameters *parameters)
{
    const int64_t rows = tek_settling_rows(parameters);
    const bool is_settled = parameters->start == TEK_FROM_LINKS && tek_is_perturbative(parameters);
    return is_settled ? (rows + 1) / 2 : rows;
}

int tek_default_block_size(const tek_parameters *parameters)
{
    const tek_layout *layout = &parameters->layout;
    int ranks = layout->grid_rows > layout->grid_columns ? layout->grid_rows : layout->grid_columns;
    int share = (parameters->n + ranks - 1) / ranks;
    int rounds = (share + 127) / 128;
    return (share + rounds - 1) / rounds;
}

/* The first instability as omega dt grows; beyond it lie only narrow islands. */
int tek_fewest_stable_steps(const tek_parameters *parameters)
{
    const tek_scheme *scheme = tek_scheme_of(parameters->integrator);
    const double increment = 1.0 / 4096;
    double phase = increment;
    while (fabs(tek_scheme_on_oscillator(scheme, phase + increment, 1).a) < 1) {
        phase += increment;
    }
    double steps = ceil(parameters->length * sqrt(tek_highest_mode(parameters->n)) /
                        (phase * parameters->substeps));
    return (int)fmin(steps, TEK_MAX_STEPS + 1);
}

int tek_most_order_blocks(const tek_parameters *parameters)
{
    return parameters->series == TEK_SPECTRAL ? parameters->points / 2 : parameters->order + 1;
}
