#include "model/flow.h"

#include <math.h>

#include "model/twist.h"

/* The share grows in proportion to t + OFFSET, and is 1 from FULL_STEPS on. */
static const double OFFSET = 0.08;
static const double FULL_STEPS = 2;

void tek_flow_create(tek_flow *flow, const tek_ring *ring, tek_arena *arena)
{
    for (int mu = 0; mu < TEK_DIM; mu++) {
        flow->link[mu] = tek_series_take(ring, TEK_GENERAL, arena);
        flow->force[mu] = tek_series_take(ring, TEK_HERMITIAN, arena);
        flow->velocity[mu] = tek_series_take(ring, TEK_HERMITIAN, arena);
    }
    flow->spare_link = tek_series_take(ring, TEK_GENERAL, arena);
}

void tek_flow_start(tek_flow *flow, const tek_series *link, const tek_series *force)
{
    flow->time = 0;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_sum(flow->link[mu], {1, link[mu]});
        tek_series_sum(flow->force[mu], {1, force[mu]});
    }
}

/* The third-order Runge-Kutta step of M. Luescher, arXiv:1006.4518, with one stored velocity. */
static void step(const tek_model *model, tek_flow *flow, double dt)
{
    static const double keep[] = {0, -17.0 / 32, -32.0 / 27};
    static const double share[] = {1.0 / 4, 8.0 / 9, 3.0 / 4};
    const tek_series rotation = model->general[0];
    /* The force starts at a few times a thermal momentum, and dies away as the links get smooth. */
    const double size = fmax(1, 6 / (1 + 4 * flow->time));
    for (int stage = 0; stage < 3; stage++) {
        for (int mu = 0; mu < TEK_DIM; mu++) {
            if (stage == 0) {
                tek_series_sum(flow->velocity[mu], {1, flow->force[mu]});
            } else {
                tek_series_sum(flow->velocity[mu], {keep[stage], flow->velocity[mu]},
                               {1, flow->force[mu]});
            }
            tek_series_exp_sized(rotation, share[stage] * dt / 2, flow->velocity[mu], size);
            tek_series_mul(flow->spare_link, 1, rotation, flow->link[mu]);
            tek_series_swap(&flow->link[mu], &flow->spare_link);
        }
        tek_force(model, flow->force, flow->link);
    }
    flow->time += dt;
}

double tek_flow_step_share(double time)
{
    return fmin(1, (time + OFFSET) / (FULL_STEPS + OFFSET));
}

/* The steps are even in this variable, the integral of 1 / share, which is 0 at FULL_STEPS. */
static double stretched(double time)
{
    return time < FULL_STEPS ? (FULL_STEPS + OFFSET) * log(tek_flow_step_share(time))
                             : time - FULL_STEPS;
}

static double unstretched(double u)
{
    return u < 0 ? (FULL_STEPS + OFFSET) * exp(u / (FULL_STEPS + OFFSET)) - OFFSET : u + FULL_STEPS;
}

/* The margin keeps round-off from deciding the number, which must be the same on every machine. */
int tek_flow_steps(double from, double to, double largest_step)
{
    const double steps = (stretched(to) - stretched(from)) / largest_step;
    return to > from ? (int)fmax(1, ceil(steps * (1 - 1e-9))) : 0;
}

void tek_flow_to(const tek_model *model, tek_flow *flow, double time, double largest_step)
{
    const int steps = tek_flow_steps(flow->time, time, largest_step);
    const double from = stretched(flow->time);
    for (int i = 1; i <= steps; i++) {
        step(model, flow, unstretched(from + (stretched(time) - from) * i / steps) - flow->time);
    }
    flow->time = time;
}

/* With X and Y the plaquette less its adjoint from the near and the far corner, as in the force,
 *   Q - Q^+ = X + Y + U_mu^+ X U_mu + U_nu^+ X U_nu. */
void tek_add_clover_energy(const tek_model *model, tek_complex *energy, int piece, double factor,
                           const tek_series *link)
{
    const tek_series difference = model->general[0];
    const tek_series way_back = model->one_sided[0];
    const tek_series carried = model->one_sided[1];
    const tek_series near = model->hermitian[0];
    const tek_series field = model->hermitian[1];
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        tek_two_paths(model, link[tek_plane[plane][0]], link[tek_plane[plane][1]], 1);
        tek_series_sum(way_back, {1, tek_adjoint(difference)}, {2, tek_adjoint(model->general[1])});
        tek_series_mul(near, -I / 8, difference, way_back);
        tek_series_mul(field, -I / 8, way_back, difference);
        tek_series_sum(field, {1, field}, {1, near});
        for (int side = 0; side < 2; side++) {
            const tek_series u = link[tek_plane[plane][side]];
            tek_series_mul(carried, 1, tek_adjoint(u), near);
            tek_series_add_mul(field, 1, carried, u);
        }
        tek_series_to_algebra(field);
        tek_series_add_inner(energy, piece, factor, field, field);
    }
}
