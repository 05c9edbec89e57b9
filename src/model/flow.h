/* The gradient flow, dV_mu/dt = (i/2) F_mu(V) V_mu, in any ring. A free mode decays like
 * exp(-t qhat^2). Everything here is collective over the ranks that share a series. */
#ifndef TEK_MODEL_FLOW_H
#define TEK_MODEL_FLOW_H

#include "model/model.h"

/* A larger step makes the highest mode, qhat^2 = 16, grow. */
#define TEK_LARGEST_FLOW_STEP 0.15

/* Between steps, `force` is the force on `link`. */
typedef struct {
    double time;
    tek_series link[TEK_DIM], force[TEK_DIM], velocity[TEK_DIM];
    tek_series spare_link;
} tek_flow;

/* It lasts as long as the arena. */
void tek_flow_create(tek_flow *flow, const tek_ring *ring, tek_arena *arena);

/* Copies links and the force on them, at t = 0. */
void tek_flow_start(tek_flow *flow, const tek_series *link, const tek_series *force);

/* Flows on to a later time, in steps of at most `largest_step`. */
void tek_flow_to(const tek_model *model, tek_flow *flow, double time, double largest_step);

/* Early on, the fast modes are still there and need short steps. So the step at a time is this
 * share of the largest. */
double tek_flow_step_share(double time);

/* The steps that tek_flow_to() takes between two times. */
int tek_flow_steps(double from, double to, double largest_step);

/* Adds this rank's share of factor times the sum over mu < nu of Tr G^2 to a scalar series. G is
 * the traceless part of (Q - Q^+) / 8i, and Q the sum of the four plaquettes round a site. */
void tek_add_clover_energy(const tek_model *model, tek_complex *energy, int piece, double factor,
                           const tek_series *link);

#endif
