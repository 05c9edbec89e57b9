/* The symmetric twist, and the twist eaters that are its vacuum. */
#ifndef TEK_MODEL_TWIST_H
#define TEK_MODEL_TWIST_H

#include "base/parameters.h"

/* (mu, nu) of each plane, from 0, with mu < nu. S2 is planes 1 and 4, and S1 the other four. */
extern const int tek_plane[TEK_PLANES][2];

/* L with L^2 = n, or 0 when n is not a square. */
int tek_box_size(int n);

bool tek_flux_is_coprime(int flux, int box);

/* z^power, where z = exp(2 pi i flux / L) is the twist of every plane with mu < nu. */
tek_complex tek_twist(int box, int flux, int power);

/* The one entry in a row of the twist eater Gamma_mu. Its column goes to *column. */
tek_complex tek_twist_eater_entry(int box, int flux, int mu, int row, int *column);

#endif
