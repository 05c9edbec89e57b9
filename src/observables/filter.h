/* A filter multiplies each mode of the noise by a Hermitian 4 x 4 matrix K(q), with K(0) = 0. */
#ifndef TEK_OBSERVABLES_FILTER_H
#define TEK_OBSERVABLES_FILTER_H

#include "model/contour.h"
#include "observables/modes.h"

typedef struct {
    /* [mode][mu][nu]. Single precision will do, since any K gives a control with mean zero. */
    float complex *kernel;
    double mean; /* of Tr eta K eta */

    tek_complex *output[TEK_DIM]; /* K eta, for the last noise */
    double excess; /* Tr eta K eta less its mean, summed until the caller clears it */
} tek_filter;

/* `count` filters, which last as long as the arena. */
tek_filter *tek_filters_take(const tek_modes *modes, int count, tek_arena *arena);

/* K = (qhat^2)^power times the projector on the transverse part. */
void tek_filter_set_transverse(tek_filter *filter, const tek_modes *modes, int power);

/* K = the sum of conj(J_mu) J_nu / qhat^2 over up to TEK_PLANES contours: their one-loop form,
 * times how long the mode lasts. For the six plaquettes that is the transverse projector. */
void tek_filter_set_loop(tek_filter *filter, const tek_modes *modes, const tek_contour *contours,
                         int count);

/* Takes the amplitudes of the noise, and overwrites `scratch`, which has room for as many. */
void tek_filter_apply(tek_filter *filter, const tek_modes *modes, const tek_complex *noise,
                      tek_complex *scratch);

#endif
