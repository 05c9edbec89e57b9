/* The momenta of a twisted model. The products of powers of the twist eaters are an orthogonal
 * basis of the N x N matrices, with Gamma_mu B(q) Gamma_mu^+ = exp(i q_mu) B(q), where q runs over
 * the momenta of an L^4 lattice. Each B(q) is a plane wave along one cyclic diagonal, so a Fourier
 * transform of the diagonals takes a matrix to that basis.
 *
 * The field here is a Hermitian matrix for each mu, whole on this rank. Its amplitude at -q follows
 * from the one at q, so only one of each two opposite diagonals is kept. */
#ifndef TEK_OBSERVABLES_MODES_H
#define TEK_OBSERVABLES_MODES_H

#include "model/model.h"

typedef struct {
    const tek_model *model;
    const tek_space *space;
    int diagonals;      /* that are kept, and maybe an empty one to make their number even */
    int count;          /* of modes: [wave][diagonal] */
    int *copies;        /* [diagonal]: 2, or 1 if it is its own opposite, or 0 for the empty one */
    int *row;           /* [column][diagonal] */
    tek_complex *roots; /* exp(2 pi i j / L) / sqrt(L) */
    tek_complex *spare; /* amplitudes */
} tek_modes;

/* It lasts as long as the arena. */
void tek_modes_create(tek_modes *modes, const tek_model *model, const tek_space *space,
                      tek_arena *arena);

/* Room for a field's amplitudes, [mode][mu]. */
tek_complex *tek_modes_take(const tek_modes *modes, tek_arena *arena);

/* The mode has q = 2 pi m / L. */
void tek_mode_momentum(const tek_modes *modes, int mode, int m[TEK_DIM]);

/* The momenta that it stands for. The sum of |amplitude|^2 times this is the trace of the square.
 */
static inline int tek_mode_copies(const tek_modes *modes, int mode)
{
    return modes->copies[mode % modes->diagonals];
}

void tek_to_modes(const tek_modes *modes, tek_complex *amplitudes, tek_complex *const *field);

/* Overwrites the amplitudes. */
void tek_from_modes(const tek_modes *modes, tek_complex *const *field, tek_complex *amplitudes);

#endif
