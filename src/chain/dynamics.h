/* Molecular dynamics of one piece of a chain. All of it is collective over the piece's ranks. */
#ifndef TEK_CHAIN_DYNAMICS_H
#define TEK_CHAIN_DYNAMICS_H

#include "chain/accelerator.h"
#include "chain/scheme.h"
#include "model/model.h"

/* Between steps, `force` and `plaquettes` are those of `link`. */
typedef struct {
    int piece;
    tek_series link[TEK_DIM], momentum[TEK_DIM], force[TEK_DIM];
    tek_complex *plaquettes;   /* as tek_force_and_plaquettes leaves them */
    tek_series gauge_momentum; /* w of the gauge damping */
    tek_series spare_link;
} tek_state;

typedef struct {
    const tek_scheme *scheme;
    double dt;
    int substeps;                       /* of the scheme, which share dt */
    double alpha;                       /* 0 for no gauge damping */
    double gauge_keep;                  /* the share of w that outlasts a step */
    const tek_accelerator *accelerator; /* of the gauge damping, or NULL */
} tek_dynamics;

/* Zero, and it lasts as long as the arena. */
void tek_state_create(tek_state *state, const tek_ring *ring, int piece, tek_arena *arena);

/* Finds the force and the plaquettes from the links. */
void tek_update_force(const tek_model *model, tek_state *state);

/* U <- exp(i dt P) U on every link. */
void tek_drift(const tek_model *model, tek_state *state, double dt);

/* U <- G U G^+ and P <- G P G^+, with G = exp(i time w). The force is left as it was. */
void tek_gauge_transform(const tek_model *model, tek_state *state, double time, tek_series w);

/* Back to SU(N) and its algebra. The force is left as it was. */
void tek_project(const tek_model *model, tek_state *state);

/* Integrates over dt, with gauge damping and, if asked, the projection. */
void tek_step(const tek_model *model, tek_state *state, const tek_dynamics *dynamics, bool project);

/* Adds this rank's share of factor (1/2) sum_mu Tr P_mu^2 to a scalar series. */
void tek_add_kinetic_energy(tek_complex *energy, double factor, const tek_state *state);

#endif
