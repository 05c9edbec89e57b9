/* What a reader must know before trusting the fits of an extrapolation. */
#ifndef TEK_LIMITS_HEALTH_H
#define TEK_LIMITS_HEALTH_H

#include "limits/findings.h"

/* For extrapolation->least_probability: with it, a healthy extrapolation raises the alarm `chi2`
 * once in 10,000 times, however many fits it has. */
double tek_least_healthy_probability(const tek_extrapolation *extrapolation);

void tek_check_extrapolation_health(tek_extrapolation_health *health,
                                    const tek_extrapolation *extrapolation);

#endif
