/* Making engines and chains, and handing out their state. */
#include "chain/engine.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "chain/noise.h"

static void build_engine(tek_engine *engine, const tek_parameters *parameters,
                         const tek_topology *topology)
{
    tek_arena *arena = &engine->arena;
    const tek_ring *ring = &engine->ring;
    const double dt = tek_step_time(parameters);
    engine->parameters = *parameters;
    engine->ranks = tek_layout_ranks(&topology->layout) > 1 ? topology->group_ranks : MPI_COMM_NULL;
    engine->dynamics =
        (tek_dynamics){.scheme = tek_scheme_of(parameters->integrator),
                       .dt = dt,
                       .substeps = parameters->substeps,
                       .alpha = tek_is_perturbative(parameters) ? parameters->alpha : 0,
                       .gauge_keep = parameters->fourier ? 0 : exp(-parameters->gamma * dt)};
    tek_ring_create(&engine->ring, parameters, topology, arena);
    tek_model_create(&engine->model, ring, parameters->flux, arena);
    if (parameters->fourier) {
        tek_accelerator_create(&engine->accelerator, &engine->model, &ring->space, arena);
        engine->dynamics.accelerator = &engine->accelerator;
    }
    tek_recorder_create(&engine->recorder, &engine->parameters, &engine->model, engine->ranks,
                        arena);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        engine->noise[mu] = tek_matrix_take(&ring->space, 1, arena);
    }
    if (tek_has_metropolis_test(parameters)) {
        tek_state_create(&engine->before, ring, 0, arena);
    }
    engine->energy = tek_arena_take(arena, (size_t)ring->samples, sizeof(tek_complex));
}

static tek_status check_memory(const tek_arena *arena, MPI_Comm ranks, tek_error *error)
{
    tek_status status = TEK_OK;
    if (!arena || arena->failed) {
        status = tek_fail(error, TEK_FAILURE,
                          "out of memory; spread each chain over more ranks with order_blocks or "
                          "grid, or run fewer chains on a node");
    }
    return tek_agree(ranks, status, error);
}

tek_status tek_engine_create(tek_engine **engine, const tek_parameters *parameters,
                             const tek_topology *topology, tek_error *error)
{
    tek_engine *made = calloc(1, sizeof *made);
    *engine = NULL;
    if (check_memory(made ? &made->arena : NULL, topology->group_ranks, error) != TEK_OK || !made) {
        free(made);
        return TEK_FAILURE;
    }
    build_engine(made, parameters, topology);
    if (check_memory(&made->arena, made->ranks, error) != TEK_OK) {
        tek_engine_destroy(made);
        return TEK_FAILURE;
    }
    *engine = made;
    return TEK_OK;
}

void tek_engine_destroy(tek_engine *engine)
{
    if (engine) {
        tek_recorder_destroy(&engine->recorder);
        tek_ring_destroy(&engine->ring);
        tek_arena_destroy(&engine->arena);
        free(engine);
    }
}

/* The first rank of a grid holds the most entries, but any block may hold the most orders. */
double tek_engine_bytes(const tek_parameters *parameters, int chains)
{
    double most = 0;
    tek_topology topology = tek_topology_serial();
    topology.layout = parameters->layout;
    for (topology.block = 0; topology.block < topology.layout.order_blocks; topology.block++) {
        tek_engine engine = {.arena.count_only = true};
        tek_arena piece = {.count_only = true};
        tek_state state;
        build_engine(&engine, parameters, &topology);
        tek_state_create(&state, &engine.ring, 0, &piece);
        most = fmax(most, engine.arena.bytes + piece.bytes * engine.ring.local_pieces * chains);
        tek_recorder_destroy(&engine.recorder);
    }
    return most;
}

void tek_engine_profile(tek_engine *engine, tek_profile *profile)
{
    engine->ring.space.profile = profile;
}

/* P = scale s eta, which is a thermal momentum for a scale of 1 / sqrt(N). */
static void draw_momenta(tek_chain *chain, int round, double scale)
{
    tek_engine *engine = chain->engine;
    const tek_stream stream = tek_stream_of(&engine->parameters, chain->index, 0);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_noise(&engine->ring.space, engine->noise[mu], &stream, round, TEK_DRAW_HOT_START, mu);
        for (int i = 0; i < engine->ring.local_pieces; i++) {
            const tek_state *state = &chain->states[i];
            tek_series_mix_linear(state->momentum[mu], state->piece, 0, scale, engine->noise[mu]);
        }
    }
}

/* Each round turns the links by angles of order pi, and a few leave no trace of the start. */
static void heat(tek_chain *chain)
{
    enum { ROUNDS = 4 };
    tek_engine *engine = chain->engine;
    tek_state *state = &chain->states[0];
    for (int round = 0; round < ROUNDS; round++) {
        draw_momenta(chain, round, 1 / sqrt(engine->parameters.lambda * engine->parameters.n));
        tek_drift(&engine->model, state, 2);
    }
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_zero(state->momentum[mu]);
    }
    tek_project(&engine->model, state);
}

void tek_chain_reset_links(tek_chain *chain)
{
    const tek_engine *engine = chain->engine;
    for (int i = 0; i < engine->ring.local_pieces; i++) {
        for (int mu = 0; mu < TEK_DIM; mu++) {
            tek_series_set_constant(chain->states[i].link[mu], &engine->model.eater[mu]);
        }
    }
}

tek_status tek_chain_create(tek_chain **chain, tek_engine *engine, int index, tek_error *error)
{
    const tek_ring *ring = &engine->ring;
    tek_chain *made = calloc(1, sizeof *made + (size_t)ring->local_pieces * sizeof(tek_state));
    *chain = NULL;
    if (made) {
        made->engine = engine;
        made->index = index;
        for (int i = 0; i < ring->local_pieces; i++) {
            tek_state_create(&made->states[i], ring, ring->first_piece + i, &made->arena);
        }
    }
    if (check_memory(made ? &made->arena : NULL, engine->ranks, error) != TEK_OK || !made) {
        tek_chain_destroy(made);
        return TEK_FAILURE;
    }
    tek_chain_reset_links(made);
    if (engine->parameters.start == TEK_HOT) {
        heat(made);
    } else if (engine->parameters.start == TEK_FROM_LINKS && tek_has_momenta(&engine->parameters)) {
        draw_momenta(made, 0, 1 / sqrt(engine->parameters.n));
    }
    *chain = made;
    return TEK_OK;
}

void tek_chain_destroy(tek_chain *chain)
{
    if (chain) {
        tek_arena_destroy(&chain->arena);
        free(chain);
    }
}

/* The matrices in one link and in one momentum, over all ranks. */
static int link_matrices(const tek_parameters *parameters)
{
    return parameters->series == TEK_SPECTRAL ? parameters->points : parameters->order + 1;
}

static int momentum_matrices(const tek_parameters *parameters)
{
    return link_matrices(parameters) / (parameters->series == TEK_SPECTRAL ? 2 : 1);
}

int tek_state_matrix_count(const tek_parameters *parameters)
{
    int momenta = tek_is_perturbative(parameters) ? TEK_DIM + 1
                  : tek_has_momenta(parameters)   ? TEK_DIM
                                                  : 0;
    return TEK_DIM * link_matrices(parameters) + momenta * momentum_matrices(parameters);
}

tek_complex *tek_chain_matrix(tek_chain *chain, int index)
{
    const tek_parameters *parameters = &chain->engine->parameters;
    const tek_ring *ring = &chain->engine->ring;
    const bool is_link = index < TEK_DIM * link_matrices(parameters);
    const int per_field = is_link ? link_matrices(parameters) : momentum_matrices(parameters);
    index -= is_link ? 0 : TEK_DIM * link_matrices(parameters);
    const int mu = index / per_field;
    const int per_piece = per_field / ring->pieces;
    const int local = index % per_field / per_piece - ring->first_piece;
    if (local < 0 || local >= ring->local_pieces) {
        return NULL;
    }
    const tek_state *state = &chain->states[local];
    const tek_series field = is_link        ? state->link[mu]
                             : mu < TEK_DIM ? state->momentum[mu]
                                            : state->gauge_momentum;
    int part = index % per_piece;
    if (parameters->series == TEK_DIRECT) {
        part = ring->place_of[part] - ring->block_start[ring->block];
    }
    return part >= 0 && part < tek_series_parts(field) ? tek_series_part(field, part) : NULL;
}

const tek_shape *tek_engine_shape(const tek_engine *engine)
{
    return &engine->ring.space.shape;
}

void tek_chain_state_changed(tek_chain *chain)
{
    chain->has_force = false;
}
