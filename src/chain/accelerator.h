/* Fourier acceleration of the gauge damping. The plain force on a gauge mode goes with its qhat^2,
 * so a coarse step that is stable for the fastest mode hardly damps the slow ones. */
#ifndef TEK_CHAIN_ACCELERATOR_H
#define TEK_CHAIN_ACCELERATOR_H

#include "observables/modes.h"

typedef struct {
    tek_modes modes;
    tek_complex *amplitudes;
    double *factors; /* [mode] */
} tek_accelerator;

/* It lasts as long as the arena. */
void tek_accelerator_create(tek_accelerator *accelerator, const tek_model *model,
                            const tek_space *space, tek_arena *arena);

/* Multiplies each mode of a Hermitian series by 8 / qhat^2, so that all are damped like the average
 * one. Collective over the grid. */
void tek_accelerate(const tek_accelerator *accelerator, tek_series force);

#endif
