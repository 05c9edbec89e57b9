/* What a twin's differences say of another size. */
#include "limits/twins.h"
#include "observables/winding.h"
#include "stats/power_series.h"

/* By what share the bias may change from the twin's size and flux to those of the result. That is a
 * fit to twins at N = 16, 25 and 49, or else l times the share by which one loop changes. NaN if
 * the result is too large for one of the boxes or winds it, or if one loop is not known. */
static double change_with_size(const tek_result *difference, const tek_result *result, int order)
{
    const int from = difference->dataset->parameters->n, to = result->dataset->parameters->n;
    const tek_component *loop = result->component;
    const double side = fmax(loop->links / 4.0, fmax(loop->extent.r, loop->extent.t));
    const double way = pow(from, -2) - (from == to ? 0 : pow(to, -2));
    const double of_one_loop = fabs(result->one_loop / difference->one_loop - 1);
    return 1.5 * side > sqrt(fmin(from, to)) || result->winds_box || isnan(of_one_loop)
               ? (double)NAN
               : copysign(order / 2.0 * fmax(5 * side * side * fabs(way), of_one_loop), way);
}

typedef struct {
    int count;
    double lengths, change; /* the line's over the twin's, and the share by which m_1 differs */
    double line[TEK_MOST_TERMS]; /* its series */
} other_line;

/* The bias belongs to the self-energy m, so the difference of P = exp(-L m) goes with L P. From the
 * twin's difference and its partner's -P, this gives the other line's; and then what l times the
 * change of m_1 does to it. */
static void stretch(const double *arguments, const void *context, double *results)
{
    const other_line *other = context;
    double of_m[TEK_MOST_TERMS];
    tek_divide_series(arguments, arguments + other->count, other->count, of_m);
    for (int part = 0; part < 2; part++) {
        for (int ell = 0; ell < other->count; ell++) {
            of_m[ell] *= part == 0 ? -other->lengths : ell * other->change;
        }
        tek_multiply_series(of_m, other->line, other->count, results + part * other->count);
    }
}

static void carry_line(tek_carried *to, const tek_twin *twin, const tek_result *difference,
                       const tek_result *result)
{
    const tek_result *partner = tek_same_result(&twin->differences.partners->table, result);
    other_line other = {.lengths = (double)result->component->links / difference->component->links};
    other.change = fabs(result->one_loop / other.lengths / difference->one_loop - 1);
    tek_number arguments[2 * TEK_MOST_TERMS] = {tek_exact(0)}, found[2 * TEK_MOST_TERMS];
    for (other.count = 1;
         other.count * other.change <= 1 && 2 * other.count <= result->orders.highest &&
         2 * other.count <= difference->orders.highest &&
         !isnan(difference->at[2 * other.count].error);
         other.count++) {
        arguments[other.count] = difference->at[2 * other.count];
    }
    for (int ell = 0; ell < other.count; ell++) {
        arguments[other.count + ell] = ell > 0 ? partner->at[2 * ell] : tek_exact(-1);
        other.line[ell] = ell > 0 ? -result->at[2 * ell].value : 1;
    }
    tek_apply(&twin->differences.analysis->table.sampling, stretch, &other, arguments,
              2 * other.count, found, 2 * other.count);
    for (int ell = 1; ell < other.count; ell++) {
        to->real[2 * ell] = found[ell];
        to->way[2 * ell] = found[other.count + ell].value;
    }
}

void tek_carry_differences(tek_carried *to, const tek_twin *twin, const tek_result *result)
{
    to->imag = NULL;
    for (int order = 0; order <= result->orders.highest; order++) {
        to->real[order] = tek_exact(NAN);
    }
    const tek_result *difference =
        twin ? tek_same_result(&twin->differences.analysis->table, result) : NULL;
    if (!difference) {
        return;
    }
    const tek_parameters *parameters = result->dataset->parameters;
    const bool is_own =
        parameters->n == twin->parameters.n && parameters->flux == twin->parameters.flux;
    if (!is_own && result->dataset->observable == &tek_winding) {
        carry_line(to, twin, difference, result);
        return;
    }
    to->imag = is_own ? difference->imag : NULL;
    for (int order = 0; order <= result->orders.highest && order <= difference->orders.highest;
         order++) {
        const double change = is_own ? 0 : change_with_size(difference, result, order);
        if (fabs(change) <= 1) {
            to->real[order] = difference->at[order];
            to->way[order] = difference->at[order].value * change;
        }
    }
}
