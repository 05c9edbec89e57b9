/* Markov chains. An engine holds the ring and the scratch space, which all chains of a group of
 * ranks share. A chain holds one state. "Collective" here means over the group. */
#ifndef TEK_CHAIN_CHAIN_H
#define TEK_CHAIN_CHAIN_H

#include <teknspt/status.h>

#include "linalg/profile.h"
#include "linalg/shape.h"
#include "observables/observable.h"

typedef struct tek_engine tek_engine;
typedef struct tek_chain tek_chain;

/* What a trajectory yields, the same on every rank of the group. The array belongs to the engine
 * and lasts until its next trajectory. */
typedef struct {
    const double *values; /* as tek_row_format_of() lays them out */
} tek_row;

/* Copies its arguments; the topology's communicators must outlive it. Collective. */
tek_status tek_engine_create(tek_engine **engine, const tek_parameters *parameters,
                             const tek_topology *topology, tek_error *error);
void tek_engine_destroy(tek_engine *engine);

/* What an engine and `chains` chains allocate on the rank that needs most. Calls no MPI. */
double tek_engine_bytes(const tek_parameters *parameters, int chains);

/* From now on adds the time of each task to the profile. NULL turns that off. */
void tek_engine_profile(tek_engine *engine, tek_profile *profile);

/* Chain number `index`, in its cold or hot start. For a start from links it has fresh momenta, and
 * the caller fills in the links. Collective. */
tek_status tek_chain_create(tek_chain **chain, tek_engine *engine, int index, tek_error *error);
void tek_chain_destroy(tek_chain *chain);

/* Runs the trajectory that gives row number `row_index`, counted from 0 with the thermalization.
 * The result depends only on the state, the parameters and the two indices. Fails, on the whole
 * group, when the chain turns non-finite; its state is then worthless. Collective. */
tek_status tek_chain_advance(tek_chain *chain, int64_t row_index, tek_row *row, tek_error *error);

/* Gives row number `row_index` from the links as they are, on which row `links_row` of a run has
 * ended. Returns the first dataset that is not finite, or NULL. Collective. */
const tek_dataset *tek_chain_measure(tek_chain *chain, int64_t row_index, int64_t links_row,
                                     tek_row *row);

/* The steps or sweeps that this row will take. */
int tek_trajectory_steps(const tek_parameters *parameters, int chain, int64_t row_index);

/* The state is a list of matrices, whose numbering does not depend on the layout:
 *   direct    links [mu][order + 1], momenta [mu][order + 1], gauge momentum [order + 1];
 *   spectral  links [mu][pair][2], momenta [mu][pair], gauge momentum [pair];
 *   real      links [mu], and momenta [mu] if the algorithm has any.
 * Pair p holds U(s) and U(conj s)^dagger at s = tek_spectral_point(radius, points, p). */
int tek_state_matrix_count(const tek_parameters *parameters);

/* This rank's part of one of them, to read or to fill, or NULL when another order block has it.
 * The pointer lasts until the chain's next trajectory. */
tek_complex *tek_chain_matrix(tek_chain *chain, int index);
const tek_shape *tek_engine_shape(const tek_engine *engine);

/* Sets the links to the twist eaters. */
void tek_chain_reset_links(tek_chain *chain);

/* Call after filling the matrices. The chain then goes on bit for bit like the one they are from.
 */
void tek_chain_state_changed(tek_chain *chain);

#endif
