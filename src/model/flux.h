/* How well a flux k suits a box of side L. */
#ifndef TEK_MODEL_FLUX_H
#define TEK_MODEL_FLUX_H

#include <stdbool.h>

/* The flux that best protects centre symmetry. */
int tek_best_flux(int box);

/* How near the flux comes to breaking centre symmetry: about 2.6 for the best, which are those of
 * Fibonacci numbers such as (L, k) = (8, 3), and L for k = 1. Its effects grow with this. */
double tek_flux_softness(int box, int flux);

/* The two-loop plaquette is W_2(N, k) = W_2 - (0.0152 + effect) / N^2, and a good flux has an
 * effect near 0. It is exact for the usual sizes, and otherwise the estimate. */
double tek_flux_effect(int box, int flux);
double tek_estimated_flux_effect(int box, int flux);

/* Whether the flux changes that term in 1/N^2 by less than a fifth. */
bool tek_flux_is_good(int box, int flux);

#endif
