#include "limits/plaquette.h"

#include <stdlib.h>

#include "limits/points.h"
#include "observables/wilson.h"

bool tek_is_plaquette(const tek_dataset *dataset, const tek_component *component)
{
    return dataset->observable == &tek_wilson_loops && component->extent.r == 1 &&
           component->extent.t == 1;
}

static bool fill(tek_plaquette_fit *fit, const tek_extrapolation *extrapolation,
                 const tek_subject *subject)
{
    int loops = extrapolation->common.order / 2, fewer_sizes = 0;
    size_t orders = (size_t)loops + 1, samples = (size_t)tek_sample_count(extrapolation, subject);
    fit->curves = calloc(2 * orders, sizeof *fit->curves);
    fit->deviations = calloc(orders * samples, sizeof *fit->deviations);
    if (!fit->curves || !fit->deviations) {
        return false;
    }
    tek_curve *fewer = fit->curves + orders;
    for (int ell = 1; ell <= loops; ell++) {
        tek_target target = {.subject = subject, .order = 2 * ell};
        tek_pose_sizes(&fit->curves[ell], extrapolation, target, false);
        fewer_sizes = tek_pose_sizes(&fewer[ell], extrapolation, target, true);
        for (int i = 0; i < extrapolation->ensemble_count; i++) {
            tek_point_deviations(fit->deviations + (size_t)ell * samples, target, i);
        }
    }
    tek_running_data data = {loops, fit->curves, fit->deviations, subject->first_sample};
    tek_beta_function beta = tek_lattice_beta_function();
    fit->full = tek_running_fit_create(&data, beta);
    fit->without_b2 = tek_running_fit_create(&data, (tek_beta_function){beta.b0, beta.b1, 0});
    data.curves = fewer;
    fit->without_smallest = fewer_sizes < 2 ? NULL : tek_running_fit_create(&data, beta);
    return fit->full && fit->without_b2;
}

tek_plaquette_fit *tek_plaquette_fit_create(const tek_extrapolation *extrapolation,
                                            const tek_subject *subject)
{
    tek_plaquette_fit *fit = calloc(1, sizeof *fit);
    if (fit && !fill(fit, extrapolation, subject)) {
        tek_plaquette_fit_destroy(fit);
        return NULL;
    }
    return fit;
}

void tek_plaquette_fit_destroy(tek_plaquette_fit *fit)
{
    if (fit) {
        tek_running_fit_destroy(fit->full);
        tek_running_fit_destroy(fit->without_b2);
        tek_running_fit_destroy(fit->without_smallest);
        free(fit->curves);
        free(fit->deviations);
    }
    free(fit);
}
