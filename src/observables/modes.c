#include "observables/modes.h"

#include <math.h>

#include "model/twist.h"

/* An index a L + b is the point (a, b) of an L x L torus. */
static int sum_on_torus(int i, int j, int box)
{
    return (i / box + j / box) % box * box + (i + j) % box;
}

static int opposite_on_torus(int i, int box)
{
    return (box - i / box) % box * box + (box - i % box) % box;
}

void tek_modes_create(tek_modes *modes, const tek_model *model, const tek_space *space,
                      tek_arena *arena)
{
    const int n = model->n;
    const int box = model->box;
    const int kept = (n + (box % 2 == 0 ? 4 : 1)) / 2;
    *modes = (tek_modes){.model = model, .space = space, .diagonals = kept + kept % 2};
    modes->count = n * modes->diagonals;
    modes->copies = tek_arena_take(arena, (size_t)modes->diagonals, sizeof(int));
    modes->row = tek_arena_take(arena, (size_t)modes->count, sizeof(int));
    modes->roots = tek_arena_take(arena, (size_t)box, sizeof(tek_complex));
    modes->spare = tek_modes_take(modes, arena);
    if (arena->count_only || arena->failed) {
        return;
    }
    for (int j = 0; j < box; j++) {
        modes->roots[j] = tek_twist(box, 1, j) / sqrt(box);
    }
    for (int offset = 0, diagonal = 0; offset < n; offset++) {
        const int opposite = opposite_on_torus(offset, box);
        if (opposite >= offset) {
            for (int column = 0; column < n; column++) {
                modes->row[column * modes->diagonals + diagonal] =
                    sum_on_torus(column, offset, box);
            }
            modes->copies[diagonal++] = opposite == offset ? 1 : 2;
        }
    }
}

tek_complex *tek_modes_take(const tek_modes *modes, tek_arena *arena)
{
    return tek_arena_take(arena, (size_t)modes->count * TEK_DIM, sizeof(tek_complex));
}

/* Compares Gamma B Gamma^+ with B in column 0, where the wave is 1. */
void tek_mode_momentum(const tek_modes *modes, int mode, int m[TEK_DIM])
{
    const int box = modes->model->box;
    const int wave = mode / modes->diagonals;
    const int row = modes->row[mode % modes->diagonals];
    for (int mu = 0; mu < TEK_DIM; mu++) {
        const tek_monomial *eater = &modes->model->eater[mu];
        const int column = eater->column[0];
        const double angle = carg(eater->entry[row] * conj(eater->entry[0]));
        const int turns = wave / box * (column / box) + wave % box * (column % box);
        m[mu] = ((int)lround(angle * box / (2 * M_PI)) + turns + box) % box;
    }
}

/* A Fourier transform along one axis of the torus, whose points are `step` indices apart. Each
 * index holds one long vector over the diagonals and directions, which suits the kernel. */
static void transform_axis(const tek_modes *modes, tek_complex *to, const tek_complex *from,
                           int step, int sign)
{
    const int box = modes->model->box;
    const size_t length = (size_t)modes->diagonals * TEK_DIM;
    for (int index = 0; index < modes->model->n; index++, to += length) {
        const int wave = index / step % box;
        const int turn = sign > 0 ? wave : (box - wave) % box;
        const tek_complex *point = from + (size_t)(index - wave * step) * length;
        tek_matrix_term terms[TEK_MAX_TERMS];
        int count = 0;
        for (int x = 0, root = 0; x < box; x++, point += (size_t)step * length) {
            terms[count++] = (tek_matrix_term){modes->roots[root], point};
            root += root + turn < box ? turn : turn - box;
            if (count == TEK_MAX_TERMS || x == box - 1) {
                modes->space->kernel->combine(length, to, count, terms);
                terms[0] = (tek_matrix_term){1, to};
                count = 1;
            }
        }
    }
}

static void transform(const tek_modes *modes, tek_complex *amplitudes, int sign)
{
    transform_axis(modes, modes->spare, amplitudes, 1, sign);
    transform_axis(modes, amplitudes, modes->spare, modes->model->box, sign);
}

void tek_to_modes(const tek_modes *modes, tek_complex *amplitudes, tek_complex *const *field)
{
    const int stride = modes->space->shape.stride;
    for (int column = 0, mode = 0; column < modes->model->n; column++) {
        for (int diagonal = 0; diagonal < modes->diagonals; diagonal++, mode++) {
            const int entry = modes->row[mode] + column * stride;
            for (int mu = 0; mu < TEK_DIM; mu++) {
                amplitudes[mode * TEK_DIM + mu] = modes->copies[diagonal] ? field[mu][entry] : 0;
            }
        }
    }
    transform(modes, amplitudes, -1);
}

void tek_from_modes(const tek_modes *modes, tek_complex *const *field, tek_complex *amplitudes)
{
    const int stride = modes->space->shape.stride;
    transform(modes, amplitudes, 1);
    for (int column = 0, mode = 0; column < modes->model->n; column++) {
        for (int diagonal = 0; diagonal < modes->diagonals; diagonal++, mode++) {
            const int row = modes->row[mode];
            for (int mu = 0; modes->copies[diagonal] && mu < TEK_DIM; mu++) {
                const tek_complex entry = amplitudes[mode * TEK_DIM + mu];
                field[mu][column + row * stride] = conj(entry);
                field[mu][row + column * stride] = entry;
            }
        }
    }
}
