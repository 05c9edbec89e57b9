/* Functions of several limits, with errors that know the correlations between orders and loops. */
#ifndef TEK_LIMITS_DERIVED_H
#define TEK_LIMITS_DERIVED_H

#include "limits/limit.h"

typedef struct {
    tek_estimate estimate;
    double systematic; /* from the same variations as the limits' */
    bool resolved;     /* false for a ratio whose denominator is within 3 errors of zero */
    bool inexact;
    tek_alarms alarms;
} tek_derived_limit;

/* Entry l belongs to the order 2l. */
typedef struct {
    tek_orders orders;
    tek_derived_limit at[TEK_MOST_RESULTS];
} tek_derived_series;

/* The ratios of a whole subject's successive limits; a part has no orders. False when memory runs
 * out. */
bool tek_ratios_of_limits(tek_derived_series *ratios, const tek_extrapolation *extrapolation,
                          const tek_subject *subject);

/* The Creutz ratio of the limits. It has no orders unless the subject is a Wilson loop over all
 * planes whose three neighbours are fitted too. False when memory runs out. */
bool tek_creutz_ratio_of_limits(tek_derived_series *creutz, const tek_extrapolation *extrapolation,
                                const tek_subject *subject);

#endif
