/* The notes on what a fit has left out, or has had to assume. Private to health.c. */
#ifndef TEK_LIMITS_NOTES_H
#define TEK_LIMITS_NOTES_H

#include "limits/findings.h"

void tek_add_extrapolation_notes(tek_extrapolation_health *health,
                                 const tek_extrapolation *extrapolation);

#endif
