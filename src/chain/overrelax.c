/* Each plane has an auxiliary field Q, which is normal about A + B = z U_mu U_nu + U_nu U_mu, with
 * a variance of lambda / N in each entry. Given the Q, the action is linear in each link (Fabricius
 * and Haan), so a link can be reflected about its best value (arXiv:1505.05784). */
#include "chain/overrelax.h"

#include <math.h>

#include "linalg/polar.h"
#include "model/twist.h"

typedef struct {
    const tek_space *space;
    tek_complex twist;
    tek_complex *link[TEK_DIM], *dagger[TEK_DIM], *auxiliary[TEK_PLANES];
    tek_complex *best, *scratch[TEK_POLAR_SCRATCH];
    double phase[TEK_DIM]; /* by which the sweeps have turned each link as a whole */
} fields;

static fields fields_of(const tek_model *model, const tek_series *link)
{
    fields all = {.space = &link->ring->space,
                  .twist = model->twist,
                  .best = model->general[0].data,
                  .scratch = {model->one_sided[0].data, model->one_sided[1].data}};
    for (int mu = 0; mu < TEK_DIM; mu++) {
        all.link[mu] = link[mu].data;
        all.dagger[mu] = model->hermitian[TEK_PLANES + mu].data;
        tek_matrix_dagger(all.space, all.dagger[mu], all.link[mu]);
    }
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        all.auxiliary[plane] = model->hermitian[plane].data;
    }
    return all;
}

/* Draws each Q afresh, or reflects it about A + B. Taking turns halves the noise that is to be
 * drawn, and lets the links keep their direction for longer. */
static void move_auxiliary(const fields *all, bool afresh, double width, const tek_stream *stream,
                           int sweep)
{
    const double mean = afresh ? 1 : 2;
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        tek_complex *q = all->auxiliary[plane];
        const tek_complex *first = all->link[tek_plane[plane][0]];
        const tek_complex *second = all->link[tek_plane[plane][1]];
        if (afresh) {
            tek_complex_noise(all->space, q, stream, sweep, plane);
        }
        tek_matrix_combine(all->space, q, 1, &(tek_matrix_term){afresh ? width : -1, q});
        tek_matrix_multiply_alike(all->space, q, true, mean * all->twist, first, second);
        tek_matrix_multiply_alike(all->space, q, true, mean, second, first);
    }
}

/* The weight of U_mu is exp(2 (N / lambda) Re Tr U_mu^+ K). This leaves K in `best`. */
static void sum_staples(const fields *all, int mu)
{
    bool add = false;
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        const bool is_first = tek_plane[plane][0] == mu;
        if (is_first || tek_plane[plane][1] == mu) {
            const tek_complex *q = all->auxiliary[plane];
            const tek_complex *other = all->dagger[tek_plane[plane][is_first]];
            const tek_complex back = conj(all->twist);
            tek_matrix_multiply(all->space, all->best, add, is_first ? back : 1, q, other);
            tek_matrix_multiply(all->space, all->best, true, is_first ? 1 : back, other, q);
            add = true;
        }
    }
}

/* U <- V U^+ V, where V is the polar factor of K. A singular K has none, and the link then stays.
 * That keeps the weight too, since K does not depend on this link. */
static void reflect(fields *all, int mu)
{
    const tek_space *space = all->space;
    sum_staples(all, mu);
    if (tek_matrix_polar(space, all->best, all->scratch)) {
        tek_matrix_multiply_alike(space, all->scratch[0], false, 1, all->best, all->dagger[mu]);
        tek_matrix_multiply_alike(space, all->scratch[1], false, 1, all->scratch[0], all->best);
        tek_complex overlap = tek_matrix_inner(space, all->scratch[1], all->link[mu]);
        tek_sum_over(space->grid, &overlap, 1);
        all->phase[mu] += carg(overlap);
        tek_matrix_copy(space, all->link[mu], all->scratch[1]);
        tek_matrix_dagger(space, all->dagger[mu], all->link[mu]);
    }
}

void tek_overrelax(const tek_model *model, const tek_series *link, const tek_parameters *parameters,
                   const tek_stream *stream)
{
    fields all = fields_of(model, link);
    const double width = sqrt(parameters->lambda / parameters->n);
    for (int sweep = 0; sweep < parameters->sweeps; sweep++) {
        move_auxiliary(&all, sweep % 2 == 0, width, stream, sweep);
        for (int mu = 0; mu < TEK_DIM; mu++) {
            reflect(&all, mu);
        }
    }
    /* No closed loop sees a link's phase, but a line that winds the box does. Of the N ways back to
     * SU(N), this takes the one that undoes the turn, as a continuous update would. */
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_series_sum(link[mu], {cexp(-I * all.phase[mu]), link[mu]});
        tek_series_to_group(link[mu], model->general[0], model->hermitian[0]);
    }
}
