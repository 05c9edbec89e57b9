/* How the variance of a row falls with N, from the finest step of each group. */
#ifndef TEK_LIMITS_VARIANCE_LAW_H
#define TEK_LIMITS_VARIANCE_LAW_H

#include "limits/extrapolation.h"

typedef struct {
    tek_curve curve;    /* variance = c x^2 with x = 1/N; its one term is c */
    tek_estimate power; /* p of a second fit, variance ~ 1/N^p */
    bool inexact;
    tek_alarms alarms;
} tek_variance_law;

tek_variance_law tek_fit_variance_law(const tek_extrapolation *extrapolation, tek_target target);

#endif
