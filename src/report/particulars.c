#include "report/particulars.h"

#include "observables/diagnostics.h"

void tek_put_monte_carlo(tek_record top, const tek_analysis *analysis)
{
    const tek_dataset_estimate *acceptance = tek_estimates_of(analysis, &tek_acceptance);
    const tek_dataset_estimate *energy = tek_estimates_of(analysis, &tek_energy_violation);
    const tek_dataset_estimate *polyakov = tek_estimates_of(analysis, &tek_polyakov_loops);
    if (!acceptance) {
        return;
    }
    tek_put_estimate(top, "acceptance", "acceptance_error",
                     acceptance->components[0].coefficients[0].real);
    tek_put_estimate(top, "exp_minus_dh", "exp_minus_dh_error",
                     energy->components[TEK_EXP_MINUS_DELTA_H].coefficients[0].real);
    for (int mu = 0; mu < polyakov->component_count; mu++) {
        tek_estimate loop = polyakov->components[mu].coefficients[0].real;
        tek_put_number(tek_put_list(top, "polyakov"), NULL, loop.value);
        tek_put_number(tek_put_list(top, "polyakov_errors"), NULL, loop.error);
    }
}

static void put_energy_violation(tek_record top, const tek_analysis *analysis,
                                 const tek_dataset_estimate *dataset)
{
    for (int order = 0; order <= analysis->parameters.order; order++) {
        const tek_coefficient *c = &dataset->components[TEK_DELTA_H].coefficients[order];
        tek_record entry = tek_put_entry(top, "energy_violation");
        tek_put_integer(entry, "order", order);
        tek_put_number(entry, "rms", c->rms);
        tek_put_estimate(entry, "value", "error", c->real);
    }
}

const tek_particulars *tek_particulars_of(const tek_dataset *dataset)
{
    static const tek_particulars diagnostics[] = {
        {.observable = &tek_energy_violation,
         .meaning = "ΔH of a trajectory, times g² in a series",
         .replaces_list = true,
         .put = put_energy_violation},
        {.observable = &tek_acceptance, .replaces_list = true},
        {.observable = &tek_polyakov_loops, .replaces_list = true}};
    static const tek_particulars none;
    static const tek_particulars *const table[] = {&tek_wilson_particulars, &tek_flow_particulars,
                                                   &diagnostics[0],         &diagnostics[1],
                                                   &diagnostics[2],         &none};
    const tek_particulars *const *row = table;
    while (*row != &none && (*row)->observable != dataset->observable) {
        row++;
    }
    return *row;
}
