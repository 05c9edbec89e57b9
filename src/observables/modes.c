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

static int place_of(const tek_shape *shape, int row, int column)
{
    const int i = tek_local_index(&shape->rows, row), j = tek_local_index(&shape->columns, column);
    return i < 0 || j < 0 ? -1 : i + j * shape->stride;
}

static void list_entries(const tek_modes *modes)
{
    const tek_shape *shape = &modes->space->shape;
    for (int at = 0; at < modes->count; at++) {
        const int column = at / modes->diagonals, diagonal = at % modes->diagonals;
        const int row = sum_on_torus(column, modes->offset[diagonal], modes->model->box);
        const int copies = modes->copies[diagonal];
        modes->entry[at] = copies > 0 ? place_of(shape, row, column) : -1;
        if (modes->mirror) {
            modes->mirror[at] = copies > 0 ? place_of(shape, column, row) : -1;
        }
    }
}

void tek_modes_create(tek_modes *modes, tek_field_kind kind, const tek_model *model,
                      const tek_space *space, tek_arena *arena)
{
    const int n = model->n;
    const int box = model->box;
    const bool is_hermitian = kind == TEK_HERMITIAN_FIELD;
    const int kept = is_hermitian ? (n + (box % 2 == 0 ? 4 : 1)) / 2 : n;
    const int matrices = is_hermitian ? TEK_DIM : 1;
    *modes =
        (tek_modes){model, space, matrices, .diagonals = tek_padded(kept * matrices) / matrices};
    modes->count = n * modes->diagonals;
    modes->copies = tek_arena_take(arena, (size_t)modes->diagonals, sizeof(int));
    modes->offset = tek_arena_take(arena, (size_t)modes->diagonals, sizeof(int));
    modes->entry = tek_arena_take(arena, (size_t)modes->count, sizeof(int));
    modes->mirror = is_hermitian ? tek_arena_take(arena, (size_t)modes->count, sizeof(int)) : NULL;
    modes->roots = tek_arena_take(arena, (size_t)box, sizeof(tek_complex));
    modes->spare = tek_modes_take(modes, arena);
    if (arena->count_only || arena->failed) {
        return;
    }
    for (int j = 0; j < box; j++) {
        modes->roots[j] = tek_twist(box, 1, j) / sqrt(box);
    }
    for (int offset = 0, diagonal = 0; offset < n; offset++) {
        const int opposite = is_hermitian ? opposite_on_torus(offset, box) : offset;
        if (opposite >= offset) {
            modes->offset[diagonal] = offset;
            modes->copies[diagonal++] = opposite == offset ? 1 : 2;
        }
    }
    list_entries(modes);
}

tek_complex *tek_modes_take(const tek_modes *modes, tek_arena *arena)
{
    return tek_arena_take(arena, (size_t)modes->count * (size_t)modes->matrices,
                          sizeof(tek_complex));
}

/* Compares Gamma B Gamma^+ with B in column 0, where the wave is 1. */
void tek_mode_momentum(const tek_modes *modes, int mode, int m[TEK_DIM])
{
    const int box = modes->model->box;
    const int wave = mode / modes->diagonals;
    const int row = modes->offset[mode % modes->diagonals];
    for (int mu = 0; mu < TEK_DIM; mu++) {
        const tek_monomial *eater = &modes->model->eater[mu];
        const int column = eater->column[0];
        const double angle = carg(eater->entry[row] * conj(eater->entry[0]));
        const int turns = wave / box * (column / box) + wave % box * (column % box);
        m[mu] = ((int)lround(angle * box / (2 * M_PI)) + turns + box) % box;
    }
}

double tek_mode_q_squared(const tek_modes *modes, int mode)
{
    int m[TEK_DIM];
    tek_mode_momentum(modes, mode, m);
    double q_squared = 0;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        q_squared += 4 * pow(sin(M_PI * m[mu] / modes->model->box), 2);
    }
    return q_squared;
}

/* A Fourier transform along one axis of the torus, whose points are `step` indices apart. Each
 * index holds one long vector over the diagonals and matrices, which suits the kernel. */
static void transform_axis(const tek_modes *modes, tek_complex *to, const tek_complex *from,
                           int step, int sign)
{
    const int box = modes->model->box;
    const size_t length = (size_t)modes->diagonals * (size_t)modes->matrices;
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
    const int matrices = modes->matrices;
    for (int i = 0; i < matrices; i++) {
        for (int at = 0; at < modes->count; at++) {
            amplitudes[at * matrices + i] = modes->entry[at] < 0 ? 0 : field[i][modes->entry[at]];
        }
    }
    tek_sum_over(modes->space->grid, amplitudes, modes->count * matrices);
    transform(modes, amplitudes, -1);
}

void tek_from_modes(const tek_modes *modes, tek_complex *const *field, tek_complex *amplitudes)
{
    const int matrices = modes->matrices;
    transform(modes, amplitudes, 1);
    for (int i = 0; i < matrices; i++) {
        tek_complex *matrix = field[i];
        for (int at = 0; at < modes->count; at++) {
            const tek_complex value = amplitudes[at * matrices + i];
            if (modes->mirror && modes->mirror[at] >= 0) {
                matrix[modes->mirror[at]] = conj(value);
            }
            if (modes->entry[at] >= 0) {
                matrix[modes->entry[at]] = value;
            }
        }
    }
}
