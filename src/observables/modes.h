/* The momenta of a twisted model. The products of powers of the twist eaters are an orthogonal
 * basis of the N x N matrices, with Gamma_mu B(q) Gamma_mu^+ = exp(i q_mu) B(q), where q runs over
 * the momenta of an L^4 lattice. Each B(q) is a plane wave along one cyclic diagonal, so a Fourier
 * transform of the diagonals takes a matrix to that basis. On a grid, every rank has all the
 * amplitudes. */
#ifndef TEK_OBSERVABLES_MODES_H
#define TEK_OBSERVABLES_MODES_H

#include "model/model.h"

/* What is transformed. The first is a Hermitian matrix for each mu. Its amplitude at -q follows
 * from the one at q, so only one of each two opposite diagonals is kept. */
typedef enum { TEK_HERMITIAN_FIELD, TEK_ANY_MATRIX } tek_field_kind;

typedef struct {
    const tek_model *model;
    const tek_space *space;
    int matrices;       /* in a field */
    int diagonals;      /* that are kept, and then empty ones to fill the kernel's last vector */
    int count;          /* of modes: [wave][diagonal] */
    int *copies;        /* [diagonal]: 2 if it stands for its opposite too, else 1, or 0 if empty */
    int *entry;         /* [column][diagonal]: its place in this rank's part of a matrix, or -1 */
    int *mirror;        /* the same of the transposed entry, in a Hermitian field; else NULL */
    int *offset;        /* [diagonal]: its row in column 0 */
    tek_complex *roots; /* exp(2 pi i j / L) / sqrt(L) */
    tek_complex *spare; /* amplitudes */
} tek_modes;

/* It lasts as long as the arena. */
void tek_modes_create(tek_modes *modes, tek_field_kind kind, const tek_model *model,
                      const tek_space *space, tek_arena *arena);

/* Room for a field's amplitudes, [mode][matrix]. */
tek_complex *tek_modes_take(const tek_modes *modes, tek_arena *arena);

/* The mode has q = 2 pi m / L. */
void tek_mode_momentum(const tek_modes *modes, int mode, int m[TEK_DIM]);
double tek_mode_q_squared(const tek_modes *modes, int mode);

/* The momenta that it stands for. The sum of |amplitude|^2 times this is the trace of the square.
 */
static inline int tek_mode_copies(const tek_modes *modes, int mode)
{
    return modes->copies[mode % modes->diagonals];
}

/* Collective over the grid. */
void tek_to_modes(const tek_modes *modes, tek_complex *amplitudes, tek_complex *const *field);

/* Overwrites the amplitudes. */
void tek_from_modes(const tek_modes *modes, tek_complex *const *field, tek_complex *amplitudes);

#endif
