/* The fits of limits/running.h for one subject of an extrapolation in N: with all the data, and
 * the variations that give the systematic error. */
#ifndef TEK_LIMITS_PLAQUETTE_H
#define TEK_LIMITS_PLAQUETTE_H

#include "limits/extrapolation.h"
#include "limits/running.h"

typedef struct tek_plaquette_fit {
    tek_running_fit *full, *without_b2;
    tek_running_fit *without_smallest; /* NULL with only two sizes */
    tek_curve *curves;                 /* [l], and after them those without the smallest size */
    double *deviations;
    bool needs_logarithms[TEK_MAX_ELL + 1]; /* the power model's limit is in doubt without them */
} tek_plaquette_fit;

bool tek_is_plaquette(const tek_dataset *dataset, const tek_component *component);

/* NULL if memory runs out, or if the points have no errors to weigh them by. */
tek_plaquette_fit *tek_plaquette_fit_create(const tek_extrapolation *extrapolation,
                                            const tek_subject *subject);
void tek_plaquette_fit_destroy(tek_plaquette_fit *fit);

#endif
