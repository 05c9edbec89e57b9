/* A loop at one lambda, beside the NSPT series summed up to lambda^ell. */
#ifndef TEK_LIMITS_REMAINDER_H
#define TEK_LIMITS_REMAINDER_H

#include "limits/extrapolation.h"

typedef struct {
    tek_estimate measured, series, difference;
    bool inexact;
    tek_alarms alarms;
} tek_remainder;

/* For an extrapolation with a series, and 0 <= ell <= series_order/2. */
tek_remainder tek_remainder_of(const tek_extrapolation *extrapolation, tek_group group,
                               const tek_subject *subject, int ell);

#endif
