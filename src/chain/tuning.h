/* What the `auto` keys resolve to, and which values are stable. Each function names the fields of
 * the parameters that it reads beyond n, order, algorithm, integrator, length and refresh. */
#ifndef TEK_CHAIN_TUNING_H
#define TEK_CHAIN_TUNING_H

#include "base/parameters.h"

/* Reads lambda. */
int tek_default_steps(const tek_parameters *parameters);

int tek_default_sweeps(const tek_parameters *parameters);
double tek_default_gamma(const tek_parameters *parameters);

/* Reads steps. */
int tek_default_measurements(const tek_parameters *parameters);
double tek_default_alpha(const tek_parameters *parameters);
bool tek_default_fourier(const tek_parameters *parameters);

/* Read steps, gamma, loops and paths. The radius also reads points. */
tek_ring_kind tek_default_series(const tek_parameters *parameters);
int tek_default_points(const tek_parameters *parameters);
double tek_default_radius(const tek_parameters *parameters);

/* Whether the ring is the one that `auto` picks, or that one with more points. */
bool tek_is_default_ring(const tek_parameters *parameters);

/* Somewhat less than the spread of the plaquette's coefficient in a settled chain. */
double tek_likely_spread(const tek_parameters *parameters, int order);

/* The |s| up to which a sample's series can be trusted to converge. Reads steps and gamma. */
double tek_convergence_radius(const tek_parameters *parameters);

/* How fast a free mode forgets its past, per row. Reads steps and gamma, or sweeps. */
double tek_relaxation_per_row(const tek_parameters *parameters, double omega_squared);

/* The rows after which a chain has forgotten a cold start, or a hot one if it had that, and the
 * rows that `auto` leaves out. Both read steps, gamma and start. */
int64_t tek_settling_rows(const tek_parameters *parameters);
int64_t tek_default_thermalization(const tek_parameters *parameters);

/* Reads the grid. */
int tek_default_block_size(const tek_parameters *parameters);

/* The fewest steps at which the integrator is stable for every mode. */
int tek_fewest_stable_steps(const tek_parameters *parameters);

/* Gauge damping is stable for 0 < alpha < this. Reads steps and gamma. */
double tek_alpha_limit(const tek_parameters *parameters);

/* The most order blocks that leave each block some work. Reads series and points. */
int tek_most_order_blocks(const tek_parameters *parameters);

#endif
