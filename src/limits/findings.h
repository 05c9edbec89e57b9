/* The health lines of an extrapolation, and the names that they and the reports use. */
#ifndef TEK_LIMITS_FINDINGS_H
#define TEK_LIMITS_FINDINGS_H

#include "limits/extrapolation.h"

/* There is room for the ensembles' own lines too, so it is too large for the stack. */
typedef struct {
    int count;
    tek_health_line lines[TEK_MAX_HEALTH_LINES * (TEK_MAX_ENSEMBLES + 1)];
} tek_extrapolation_health;

void tek_add_finding(tek_extrapolation_health *health, const char *check, tek_verdict verdict,
                     const char *format, ...) __attribute__((format(printf, 4, 5)));

typedef struct {
    char text[192];
} tek_phrase;

/* "N = 16, k = 1", with lambda for a non-perturbative run. */
tek_phrase tek_describe_theory(const tek_parameters *parameters);

/* "2x2 S1 at ℓ = 3", or "2x2 S1" for order 0. */
tek_phrase tek_describe_target(tek_target target);

#endif
