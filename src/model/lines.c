#include "model/lines.h"

#include <math.h>
#include <stdlib.h>

tek_complex tek_vacuum_trace(const tek_model *model, const tek_contour *contour)
{
    tek_complex entry = 1;
    for (int i = 0, row = 0; i < contour->length; i++) {
        const int mu = abs(contour->steps[i]) - 1;
        const tek_monomial *eater =
            contour->steps[i] > 0 ? &model->eater[mu] : &model->eater_dagger[mu];
        entry *= eater->entry[row];
        row = eater->column[row];
    }
    return tek_contour_closes(contour, model->box) ? entry : 0;
}

static tek_series link_of(const tek_series *link, int step)
{
    return step > 0 ? link[step - 1] : tek_adjoint(link[-step - 1]);
}

/* The product of `count` links, from `steps` on in the direction +1, or back from there in the
 * direction -1. The products alternate between two series, so that the last lands in `line`. */
static void walk(tek_series line, tek_series spare, const tek_series *link,
                 const signed char *steps, int count, int direction)
{
    if (count == 0) {
        tek_series_zero(line);
        tek_series_add_identity(line, 1);
        return;
    }
    tek_series so_far = link_of(link, direction * steps[0]);
    if (count == 1) {
        tek_series_sum(line, {1, so_far});
    }
    for (int i = 1; i < count; i++) {
        const tek_series longer = (count - i) % 2 == 1 ? line : spare;
        tek_series_mul(longer, 1, so_far, link_of(link, direction * steps[direction * i]));
        so_far = longer;
    }
}

/* A and B are the two ways to the path's middle. As for a rectangle, W - 1 = Tr (A - B) B^+ / N. */
void tek_add_line(const tek_model *model, tek_complex *sum, int piece, double weight,
                  const tek_series *link, const tek_contour *contour, tek_series spare)
{
    if (contour->length == 0) {
        return;
    }
    const tek_series a = model->general[0];
    const tek_series b = model->general[1];
    const tek_complex vacuum = tek_vacuum_trace(model, contour);
    walk(a, spare, link, contour->steps, (contour->length + 1) / 2, 1);
    walk(b, spare, link, contour->steps + contour->length - 1, contour->length / 2, -1);
    if (vacuum != 0) {
        tek_series_sum(a, {1 / vacuum, a}, {-1, b});
    }
    tek_series_add_inner(sum, piece, weight / model->n, a, b);
}

/* By squaring, from the exponent's highest bit down. */
tek_series tek_link_power(const tek_model *model, tek_series link, int exponent)
{
    tek_series power = link;
    for (int bit = ilogb(exponent) - 1, next = 0; bit >= 0; bit--) {
        for (int product = 0; product <= (exponent >> bit & 1); product++, next = 1 - next) {
            tek_series_mul(model->general[next], 1, power, product == 0 ? power : link);
            power = model->general[next];
        }
    }
    return power;
}
