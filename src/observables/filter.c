#include "observables/filter.h"

#include <math.h>

#include "model/twist.h"

enum { KERNEL = TEK_DIM * TEK_DIM };

tek_filter *tek_filters_take(const tek_modes *modes, int count, tek_arena *arena)
{
    tek_filter *filters = tek_arena_take(arena, (size_t)count, sizeof *filters);
    for (int i = 0; i < count; i++) {
        tek_filter filter = {
            .kernel = tek_arena_take(arena, (size_t)modes->count * KERNEL, sizeof *filter.kernel)};
        for (int mu = 0; mu < TEK_DIM; mu++) {
            filter.output[mu] = tek_matrix_take(modes->space, 1, arena);
        }
        if (filters) {
            filters[i] = filter;
        }
    }
    return filters;
}

static void set_kernel(tek_filter *filter, const tek_modes *modes, const tek_contour *contours,
                       int count, int power)
{
    const int box = modes->model->box;
    filter->mean = 0;
    for (int mode = 0; mode < modes->count; mode++) {
        int m[TEK_DIM];
        tek_mode_momentum(modes, mode, m);
        const double q_squared = tek_mode_q_squared(modes, mode);
        tek_complex form[KERNEL] = {0};
        for (int c = 0; q_squared > 0 && c < count; c++) {
            const double weight = pow(q_squared, power);
            tek_complex current[TEK_DIM];
            tek_contour_current(&contours[c], box, m, current);
            for (int i = 0; i < KERNEL; i++) {
                form[i] += weight * tek_times(conj(current[i / TEK_DIM]), current[i % TEK_DIM]);
            }
        }
        float complex *kernel = filter->kernel + (size_t)mode * KERNEL;
        for (int i = 0; i < KERNEL; i++) {
            kernel[i] = (float complex)form[i];
        }
        for (int mu = 0; mu < TEK_DIM; mu++) {
            filter->mean +=
                tek_mode_copies(modes, mode) * (double)crealf(kernel[mu * (TEK_DIM + 1)]);
        }
    }
}

void tek_filter_set_transverse(tek_filter *filter, const tek_modes *modes, int power)
{
    tek_contour plaquettes[TEK_PLANES];
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        tek_contour_of_rectangle(&plaquettes[plane], (tek_loop){1, 1}, tek_plane[plane][0],
                                 tek_plane[plane][1]);
    }
    set_kernel(filter, modes, plaquettes, TEK_PLANES, power - 1);
}

/* Without a current K is zero, and must not be left as round-off. */
void tek_filter_set_loop(tek_filter *filter, const tek_modes *modes, const tek_contour *contours,
                         int count)
{
    const bool vanishes = tek_contour_has_no_current(contours, modes->model->box);
    set_kernel(filter, modes, contours, vanishes ? 0 : count, -1);
}

void tek_filter_apply(tek_filter *filter, const tek_modes *modes, const tek_complex *noise,
                      tek_complex *scratch)
{
    const float complex *kernel = filter->kernel;
    tek_complex *result = scratch;
    double square = 0;
    for (int wave = 0; wave < modes->model->n; wave++) {
        for (int diagonal = 0; diagonal < modes->diagonals; diagonal++, noise += TEK_DIM) {
            double overlap = 0;
            for (int mu = 0; mu < TEK_DIM; mu++, kernel += TEK_DIM) {
                const tek_complex sum =
                    (tek_times(kernel[0], noise[0]) + tek_times(kernel[1], noise[1])) +
                    (tek_times(kernel[2], noise[2]) + tek_times(kernel[3], noise[3]));
                overlap += creal(noise[mu]) * creal(sum) + cimag(noise[mu]) * cimag(sum);
                *result++ = sum;
            }
            square += modes->copies[diagonal] * overlap;
        }
    }
    filter->excess += square - filter->mean;
    tek_from_modes(modes, filter->output, scratch);
}
