#include "analysis/creutz.h"

#include <math.h>
#include <stdlib.h>

/* With W = 1 - sum W_l lambda^l, -ln W has the coefficients
 * c_l = W_l + (1/l) sum_{k<l} k c_k W_{l-k}. */
void tek_creutz_series(const double *w, int orders, const void *context, double *chi)
{
    (void)context;
    for (int ell = 0; 2 * ell < orders; ell++) {
        chi[ell] = 0;
    }
    for (int corner = 0; corner < TEK_CREUTZ_CORNERS; corner++, w += orders) {
        double sign = corner < 2 ? 1 : -1, c[TEK_MOST_RESULTS];
        if (orders == 1) {
            chi[0] -= sign * log(w[0]);
        }
        for (int ell = 1; 2 * ell < orders; ell++) {
            c[ell] = w[2 * ell];
            for (int k = 1; k < ell; k++) {
                c[ell] += k * c[k] * w[2 * (ell - k)] / ell;
            }
            chi[ell] += sign * c[ell];
        }
    }
}

/* Reversing the order of the directions conjugates the twist and turns R x T into T x R. Over all
 * planes the two have the same real part, and either serves. */
static int find_either_way(const tek_loop *loops, int loop_count, tek_loop wanted)
{
    int found = -1;
    for (int i = 0; i < loop_count; i++) {
        if (loops[i].r == wanted.r && loops[i].t == wanted.t) {
            return i;
        }
        found = loops[i].r == wanted.t && loops[i].t == wanted.r ? i : found;
    }
    return found;
}

bool tek_creutz_corners(const tek_loop *loops, int loop_count, tek_loop loop,
                        int corners[TEK_CREUTZ_CORNERS])
{
    const tek_loop wanted[] = {
        loop, {loop.r - 1, loop.t - 1}, {loop.r - 1, loop.t}, {loop.r, loop.t - 1}};
    for (int i = 0; i < TEK_CREUTZ_CORNERS; i++) {
        corners[i] = find_either_way(loops, loop_count, wanted[i]);
        if (corners[i] < 0 && wanted[i].r > 0 && wanted[i].t > 0) {
            return false;
        }
    }
    return true;
}

/* Each order of the logarithm depends on all those below it. */
static void inherit_marks(tek_creutz_ratio *creutz, const tek_component_estimate *corner, int count)
{
    for (int ell = 0; ell < count; ell++) {
        for (int lower = 0; lower <= ell; lower++) {
            creutz->inexact[ell] |= corner->coefficients[2 * lower].inexact;
            tek_alarms_inherit(&creutz->alarms[ell], &corner->coefficients[2 * lower].alarms);
        }
    }
}

bool tek_derive_creutz_ratios(tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    const int count = parameters->order / 2 + 1;
    analysis->creutz = calloc((size_t)parameters->loop_count, sizeof *analysis->creutz);
    if (!analysis->creutz) {
        return false;
    }
    for (int loop = 0; parameters->order != 1 && loop < parameters->loop_count; loop++) {
        int numbers[TEK_CREUTZ_CORNERS];
        if (!tek_creutz_corners(parameters->loops, parameters->loop_count, parameters->loops[loop],
                                numbers)) {
            continue;
        }
        tek_creutz_ratio *creutz = &analysis->creutz[analysis->creutz_count++];
        const tek_component_estimate *corners[TEK_CREUTZ_CORNERS] = {NULL};
        for (int i = 0; i < TEK_CREUTZ_CORNERS; i++) {
            if (numbers[i] >= 0) {
                corners[i] = tek_loop_at(analysis, numbers[i], TEK_ALL_PLANES);
                inherit_marks(creutz, corners[i], count);
            }
        }
        creutz->loop = parameters->loops[loop];
        tek_jackknife_components(corners, TEK_CREUTZ_CORNERS, tek_creutz_series, NULL, count,
                                 creutz->series);
    }
    return true;
}
