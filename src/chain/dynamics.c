#include "chain/dynamics.h"

void tek_state_create(tek_state *state, const tek_ring *ring, int piece, tek_arena *arena)
{
    state->piece = piece;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        state->link[mu] = tek_series_take(ring, TEK_GENERAL, arena);
        state->momentum[mu] = tek_series_take(ring, TEK_HERMITIAN, arena);
        state->force[mu] = tek_series_take(ring, TEK_HERMITIAN, arena);
    }
    state->plaquettes =
        tek_arena_take(arena, TEK_PLANES * (size_t)ring->samples, sizeof(tek_complex));
    state->gauge_momentum = tek_series_take(ring, TEK_HERMITIAN, arena);
    state->spare_link = tek_series_take(ring, TEK_GENERAL, arena);
}

void tek_update_force(const tek_model *model, tek_state *state)
{
    tek_force_and_plaquettes(model, state->force, state->plaquettes, state->piece, state->link);
}

static void kick(tek_state *state, double dt)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_sum(state->momentum[mu], {1, state->momentum[mu]}, {dt, state->force[mu]});
    }
}

void tek_drift(const tek_model *model, tek_state *state, double dt)
{
    const tek_series rotation = model->general[0];
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_exp(rotation, dt, state->momentum[mu]);
        tek_series_mul(state->spare_link, 1, rotation, state->link[mu]);
        tek_series_swap(&state->link[mu], &state->spare_link);
    }
}

void tek_gauge_transform(const tek_model *model, tek_state *state, double time, tek_series w)
{
    const tek_series g = model->general[0];
    tek_series_exp(g, time, w);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_mul(model->general[1], 1, g, state->link[mu]);
        tek_series_mul(state->link[mu], 1, model->general[1], tek_adjoint(g));
        tek_series_mul(model->one_sided[0], 1, g, state->momentum[mu]);
        tek_series_mul(state->momentum[mu], 1, model->one_sided[0], tek_adjoint(g));
    }
}

void tek_project(const tek_model *model, tek_state *state)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_to_group(state->link[mu], model->general[0], model->hermitian[0]);
        tek_series_to_algebra(state->momentum[mu]);
    }
    tek_series_to_algebra(state->gauge_momentum);
}

/* One step of the scheme, but for its last force and kick. */
static void move_links(const tek_model *model, tek_state *state, const tek_scheme *scheme,
                       double dt)
{
    kick(state, scheme->kick[0] * dt);
    for (int i = 1; i < scheme->drifts; i++) {
        tek_drift(model, state, scheme->drift[i - 1] * dt);
        tek_force(model, state->force, state->link);
        kick(state, scheme->kick[i] * dt);
    }
    tek_drift(model, state, scheme->drift[scheme->drifts - 1] * dt);
}

/* The gauge transformation and the projection commute with a kick. They come before the last one,
 * whose force then belongs to the final links and also serves the next step's first kick. */
void tek_step(const tek_model *model, tek_state *state, const tek_dynamics *dynamics, bool project)
{
    const tek_scheme *scheme = dynamics->scheme;
    const double dt = dynamics->dt;
    const double substep = dt / dynamics->substeps;
    const double last_kick = scheme->kick[scheme->drifts] * substep;
    move_links(model, state, scheme, substep);
    for (int done = 1; done < dynamics->substeps; done++) {
        tek_force(model, state->force, state->link);
        kick(state, last_kick);
        move_links(model, state, scheme, substep);
    }
    if (dynamics->alpha > 0) {
        tek_mix_gauge_force(model, state->gauge_momentum, dynamics->gauge_keep,
                            dynamics->alpha * dt, state->link);
        if (dynamics->accelerator) {
            tek_accelerate(dynamics->accelerator, state->gauge_momentum);
        }
        tek_gauge_transform(model, state, dt, state->gauge_momentum);
    }
    if (project) {
        tek_project(model, state);
    }
    tek_update_force(model, state);
    kick(state, last_kick);
}

void tek_add_kinetic_energy(tek_complex *energy, double factor, const tek_state *state)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_add_inner(energy, state->piece, factor / 2, state->momentum[mu],
                             state->momentum[mu]);
    }
}
