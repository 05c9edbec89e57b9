/* The TEK model over any ring. Times and momenta are scaled by g, so that
 *   g^2 H = (1/2) sum_mu Tr P_mu^2 + sum_{mu != nu} Tr(1 - z_munu U_mu U_nu U_mu^+ U_nu^+).
 * Everything here is collective over the ranks that share a series, and takes links in SU(N). */
#ifndef TEK_MODEL_MODEL_H
#define TEK_MODEL_MODEL_H

#include "series/series.h"

/* The constants, and scratch space that any call may overwrite. */
typedef struct {
    int n, box, flux;
    tek_complex twist; /* z of the planes with mu < nu */
    tek_monomial eater[TEK_DIM], eater_dagger[TEK_DIM];
    tek_series general[2], one_sided[2], hermitian[2 * TEK_PLANES];
} tek_model;

/* It lasts as long as the arena, and must not be moved. */
void tek_model_create(tek_model *model, const tek_ring *ring, int flux, tek_arena *arena);

/* force[mu] = dP_mu/dt, when dU_mu/dt = i P_mu U_mu. */
void tek_force(const tek_model *model, const tek_series *force, const tek_series *link);

/* The same, and what comes with it at no cost: the scalar series plaquettes[plane] are set to this
 * rank's share of Tr(z U_mu U_nu U_mu^+ U_nu^+ - 1). */
void tek_force_and_plaquettes(const tek_model *model, const tek_series *force,
                              tek_complex *plaquettes, int piece, const tek_series *link);

/* From those, adds to a scalar series one whose coefficients have factor g^2 S as their real part.
 */
void tek_add_action_of_plaquettes(const tek_ring *ring, tek_complex *action, double factor,
                                  const tek_complex *plaquettes);

/* Adds this rank's share of g^2 S to a scalar series. */
void tek_add_action(const tek_model *model, tek_complex *action, int piece, const tek_series *link);

/* w = keep w + factor Theta, where Theta points towards Landau gauge. */
void tek_mix_gauge_force(const tek_model *model, tek_series w, double keep, double factor,
                         const tek_series *link);

/* The two ways round a rectangle with sides `along` and `across`: leaves
 * A - B in general[0] and B in general[1], where A = z^area along across and B = across along. */
void tek_two_paths(const tek_model *model, tek_series along, tek_series across, int area);

#endif
