#include "model/model.h"

#include <string.h>

#include "model/twist.h"

static void create_eater(tek_model *model, int mu, tek_arena *arena)
{
    tek_monomial *eater = &model->eater[mu];
    tek_monomial *dagger = &model->eater_dagger[mu];
    size_t n = (size_t)model->n;
    *eater = (tek_monomial){tek_arena_take(arena, n, sizeof(int)),
                            tek_arena_take(arena, n, sizeof(tek_complex)), dagger};
    *dagger = (tek_monomial){tek_arena_take(arena, n, sizeof(int)),
                             tek_arena_take(arena, n, sizeof(tek_complex)), eater};
    for (int row = 0; !arena->count_only && !arena->failed && row < model->n; row++) {
        int column = 0;
        eater->entry[row] = tek_twist_eater_entry(model->box, model->flux, mu, row, &column);
        eater->column[row] = column;
        dagger->entry[column] = conj(eater->entry[row]);
        dagger->column[column] = row;
    }
}

void tek_model_create(tek_model *model, const tek_ring *ring, int flux, tek_arena *arena)
{
    model->n = ring->space.shape.n;
    model->box = tek_box_size(model->n);
    model->flux = flux;
    model->twist = tek_twist(model->box, flux, 1);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        create_eater(model, mu, arena);
    }
    for (int i = 0; i < 2; i++) {
        model->general[i] = tek_series_take(ring, TEK_GENERAL, arena);
        model->one_sided[i] = tek_series_take(ring, TEK_ONE_SIDED, arena);
    }
    for (int i = 0; i < 2 * TEK_PLANES; i++) {
        model->hermitian[i] = tek_series_take(ring, TEK_HERMITIAN, arena);
    }
}

/* The sum of a field that is antisymmetric in (mu, nu), over nu. */
static void sum_over_planes(tek_series sum, int mu, const tek_series *field)
{
    tek_term terms[TEK_DIM - 1];
    int count = 0;
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        if (tek_plane[plane][0] == mu || tek_plane[plane][1] == mu) {
            terms[count++] = (tek_term){tek_plane[plane][0] == mu ? 1 : -1, field[plane]};
        }
    }
    tek_series_combine(sum, count, terms);
}

/* With A = z U_mu U_nu and B = U_nu U_mu, both unitary, the plaquette minus its adjoint is
 *   A B^+ - B A^+ = (A - B)(A + B)^+   from the corner where the links start, and
 *   B^+ A - A^+ B = (A + B)^+(A - B)   from the opposite corner.
 * The force on U_mu is i times the sum of the first, less the second carried back along U_mu. */
void tek_force_and_plaquettes(const tek_model *model, const tek_series *force,
                              tek_complex *plaquettes, int piece, const tek_series *link)
{
    const tek_series *near = model->hermitian;
    const tek_series *far = model->hermitian + TEK_PLANES;
    const int samples = link->ring->samples;
    tek_two_ways ways = {model->one_sided[0], model->one_sided[1], NULL, piece};

    for (int plane = 0; plane < TEK_PLANES; plane++) {
        if (plaquettes) {
            ways.loop =
                memset(plaquettes + plane * samples, 0, (size_t)samples * sizeof *plaquettes);
        }
        tek_series_two_ways(&ways, model->twist, link[tek_plane[plane][0]],
                            link[tek_plane[plane][1]]);
        tek_series_mul(near[plane], I, ways.difference, ways.way_back);
        tek_series_mul(far[plane], I, ways.way_back, ways.difference);
    }
    for (int mu = 0; mu < TEK_DIM; mu++) {
        const tek_series far_sum = model->one_sided[0];
        const tek_series carried = model->one_sided[1];
        sum_over_planes(far_sum, mu, far);
        tek_series_mul(carried, 1, link[mu], far_sum);
        sum_over_planes(force[mu], mu, near);
        tek_series_add_mul(force[mu], -1, carried, tek_adjoint(link[mu]));
        tek_series_to_algebra(force[mu]);
    }
}

void tek_force(const tek_model *model, const tek_series *force, const tek_series *link)
{
    tek_force_and_plaquettes(model, force, NULL, 0, link);
}

void tek_add_action_of_plaquettes(const tek_ring *ring, tek_complex *action, double factor,
                                  const tek_complex *plaquettes)
{
    for (int i = 0; i < TEK_PLANES * ring->samples; i++) {
        action[i % ring->samples] -= 2 * factor * plaquettes[i];
    }
}

void tek_two_paths(const tek_model *model, tek_series along, tek_series across, int area)
{
    const tek_series a = model->general[0];
    const tek_series b = model->general[1];
    tek_series_mul(a, 1, along, across);
    tek_series_mul(b, 1, across, along);
    tek_series_sum(a, {tek_twist(model->box, model->flux, area), a}, {-1, b});
}

/* Tr(2 - A B^+ - B A^+) = Tr (A - B)(A - B)^+, in which nothing large cancels. */
void tek_add_action(const tek_model *model, tek_complex *action, int piece, const tek_series *link)
{
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        tek_two_paths(model, link[tek_plane[plane][0]], link[tek_plane[plane][1]], 1);
        tek_series_add_inner(action, piece, 1, model->general[0], model->general[0]);
    }
}

/* Theta = i (Y - Y^+), with Y = sum_mu [U_mu, Gamma_mu^+], which has no trace. */
void tek_mix_gauge_force(const tek_model *model, tek_series w, double keep, double factor,
                         const tek_series *link)
{
    const tek_series y = model->general[0];
    tek_series_zero(y);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_add_commutator(y, link[mu], &model->eater_dagger[mu]);
    }
    tek_series_sum(w, {keep, w}, {I * factor, y}, {-I * factor, tek_adjoint(y)});
}
