#include "analysis/ratios.h"

#include <math.h>
#include <stdlib.h>

void tek_successive_ratios(const double *series, int orders, const void *context, double *ratios)
{
    (void)context;
    for (int ell = 2; 2 * ell < orders; ell++) {
        ratios[ell] = series[2 * ell] / series[2 * ell - 2];
    }
}

bool tek_derive_ratios(tek_component_estimate *estimate)
{
    const int count = (estimate->parent->dataset->orders + 1) / 2;
    estimate->ratios = calloc((size_t)count, sizeof *estimate->ratios);
    if (!estimate->ratios) {
        return false;
    }
    const tek_component_estimate *argument = estimate;
    tek_estimate values[TEK_MOST_RESULTS];
    tek_jackknife_components(&argument, 1, tek_successive_ratios, NULL, count, values);
    for (int ell = 2; ell < count; ell++) {
        const tek_coefficient *upper = &estimate->coefficients[2 * ell], *lower = upper - 2;
        tek_ratio *ratio = &estimate->ratios[ell];
        if (lower->trivial) {
            ratio->ratio = (tek_estimate){NAN, NAN};
            continue;
        }
        *ratio = (tek_ratio){.ratio = values[ell],
                             .resolved = fabs(lower->best.value) > 3 * lower->best.error,
                             .inexact = upper->inexact || lower->inexact,
                             .alarms = upper->alarms};
        tek_alarms_inherit(&ratio->alarms, &lower->alarms);
    }
    return true;
}
