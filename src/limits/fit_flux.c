/* The weighted mean over the fluxes, whose chi2 tests for a dependence on them. */
#include "limits/fit.h"

static int pose(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                int variation)
{
    (void)target;
    (void)variation;
    tek_curve_add_power(curve, 0);
    tek_add_groups_step_terms(curve, extrapolation);
    return 0;
}

const tek_fit tek_flux_fit = {&tek_in_flux,
                              .description = "Dependence on the flux; chi2 is against a constant.",
                              .only_compares = true, .pose = pose};
