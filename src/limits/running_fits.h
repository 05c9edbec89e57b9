/* What the fits of `--model running` share. Each poses its curves like any fit in N, with two first
 * terms that only stand for c_l and f_l, and running.h then fits all their orders at once. */
#ifndef TEK_LIMITS_RUNNING_FITS_H
#define TEK_LIMITS_RUNNING_FITS_H

#include "limits/fit.h"
#include "limits/running.h"

/* The plaquette's variations come first among the samples, and then those of the self-energy. */
enum {
    TEK_PLAQUETTE_VARIATIONS = 3,
    TEK_SELF_ENERGY_VARIATIONS = 5,
    TEK_RUNNING_VARIATIONS = TEK_PLAQUETTE_VARIATIONS + TEK_SELF_ENERGY_VARIATIONS
};

/* running_fits.c */

/* Fits the curves that `posed_by` gives in this variation. NULL if the points are too few. */
tek_running_fit *tek_fit_all_orders(tek_extrapolation *extrapolation, const tek_result *result,
                                    const tek_fit *posed_by, int variation,
                                    const tek_running_model *model);

/* For a fit's `solve`: takes one order of fits->running. The result's first `count` fields are the
 * shifts of the variations from number `first` on. False if memory runs out. */
bool tek_take_running_order(tek_fitting *fitting, int first, int count);

/* fit_running.c: the running model's fit of the plaquette, or NULL if there is none. */
tek_running_fit *tek_fit_running_plaquette(tek_extrapolation *extrapolation,
                                           const tek_result *result);

/* fit_self_energy.c: the factor on the beta function that fits the self-energy best in a variation,
 * or NaN. */
tek_number tek_fit_beta_size(tek_extrapolation *extrapolation, const tek_result *self_energy,
                             int variation);

/* renormalon.c: adds the lists `renormalon` and `beta_size` for a list of such limits, and
 * the health lines that say whether the logarithms are seen. */
void tek_add_renormalons(tek_extrapolation *extrapolation, const tek_result_list *self_energies);

#endif
