#include <math.h>
#include <stdio.h>

#include "chain/noise.h"
#include "model/twist.h"
#include "observables/filter.h"
#include "support/algebra.h"
#include "support/suite.h"

/* Even and odd L, a flux other than 1, and an L beyond what the kernel adds up at once. */
static const char *const sizes[] = {"N=4", "N=9", "N=16 k=3", "N=25 k=2", "N=81"};

typedef struct {
    algebra *in;
    const tek_space *space;
    tek_modes modes;
    tek_complex *noise[TEK_DIM], *amplitudes, *scratch;
} noise_in_modes;

static noise_in_modes draw_noise(const char *size)
{
    char keys[64];
    snprintf(keys, sizeof keys, "%s order=2", size);
    noise_in_modes x = {.in = algebra_create(keys)};
    x.space = &x.in->ring.space;
    tek_modes_create(&x.modes, TEK_HERMITIAN_FIELD, &x.in->model, x.space, &x.in->arena);
    x.amplitudes = tek_modes_take(&x.modes, &x.in->arena);
    x.scratch = tek_modes_take(&x.modes, &x.in->arena);
    const tek_stream stream = tek_stream_of(&x.in->parameters, 0, 0);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        x.noise[mu] = tek_matrix_take(x.space, 1, &x.in->arena);
        tek_noise(x.space, x.noise[mu], &stream, 1, TEK_DRAW_MOMENTUM, mu);
    }
    tek_to_modes(&x.modes, x.amplitudes, x.noise);
    return x;
}

/* left a left^+, by full products. */
static tek_complex *between(noise_in_modes *x, const tek_monomial *left, const tek_complex *a)
{
    tek_complex *result = tek_matrix_take(x->space, 3, &x->in->arena);
    tek_complex *full = result + x->space->shape.size, *half = full + x->space->shape.size;
    tek_matrix_set_monomial(x->space, full, left);
    tek_matrix_multiply(x->space, half, false, 1, full, a);
    tek_matrix_set_monomial(x->space, full, left->dagger);
    tek_matrix_multiply(x->space, result, false, 1, half, full);
    return result;
}

START_TEST(a_twist_eater_turns_each_mode_by_its_momentum)
{
    noise_in_modes x = draw_noise(sizes[_i]);
    const tek_model *model = &x.in->model;
    tek_complex *moved[TEK_DIM];
    for (int mu = 0; mu < TEK_DIM; mu++) {
        moved[mu] = between(&x, &model->eater[mu], x.noise[mu]);
    }
    tek_to_modes(&x.modes, x.scratch, moved);
    int momenta = 0;
    double largest = 0;
    for (int mode = 0; mode < x.modes.count; mode++) {
        int m[TEK_DIM];
        tek_mode_momentum(&x.modes, mode, m);
        momenta += tek_mode_copies(&x.modes, mode);
        for (int mu = 0, i = mode * TEK_DIM; mu < TEK_DIM; mu++, i++) {
            const tek_complex expected = tek_twist(model->box, 1, m[mu]) * x.amplitudes[i];
            largest = fmax(largest, cabs(x.scratch[i] - expected));
        }
    }
    ck_assert_double_lt(largest, 1e-12);
    ck_assert_int_eq(momenta, model->n * model->n);
    algebra_destroy(x.in);
}

/* A projector has Tr (K eta)^2 = Tr eta K eta, and this one has three of each mode's four parts. */
START_TEST(the_transverse_filter_projects_out_the_divergence)
{
    noise_in_modes x = draw_noise(sizes[_i]);
    const tek_model *model = &x.in->model;
    tek_filter *filter = tek_filters_take(&x.modes, 1, &x.in->arena);
    tek_filter_set_transverse(filter, &x.modes, 0);
    tek_filter_apply(filter, &x.modes, x.amplitudes, x.scratch);
    tek_complex *divergence = tek_matrix_take(x.space, 1, &x.in->arena);
    tek_complex square = 0, overlap = 0;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        const tek_complex *part = filter->output[mu];
        const tek_matrix_term terms[] = {
            {1, divergence}, {1, part}, {-1, between(&x, &model->eater_dagger[mu], part)}};
        tek_matrix_combine(x.space, divergence, 3, terms);
        square += tek_matrix_trace_product(x.space, part, part);
        overlap += tek_matrix_trace_product(x.space, part, x.noise[mu]);
    }
    const double modes = model->n * model->n - 1, single_precision = 1e-6 * modes;
    ck_assert_double_lt(cabs(tek_matrix_inner(x.space, divergence, divergence)), 1e-12 * modes);
    ck_assert_double_lt(cabs(square - overlap), single_precision);
    ck_assert_double_eq_tol(filter->mean, 3 * modes, single_precision);
    ck_assert_double_eq_tol(filter->excess + filter->mean, creal(overlap), single_precision);
    algebra_destroy(x.in);
}

void add_tests(TCase *tests)
{
    const int count = sizeof sizes / sizeof *sizes;
    tcase_add_loop_test(tests, a_twist_eater_turns_each_mode_by_its_momentum, 0, count);
    tcase_add_loop_test(tests, the_transverse_filter_projects_out_the_divergence, 0, count);
}
