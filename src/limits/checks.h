/* Whether ensembles can be extrapolated together. Private to prepare.c. */
#ifndef TEK_LIMITS_CHECKS_H
#define TEK_LIMITS_CHECKS_H

#include "limits/ensemble.h"
#include "limits/extrapolation.h"

/* Refuses options that do not go together. */
tek_status tek_check_extrapolation_options(const tek_extrapolation_options *options,
                                           tek_error *error);

/* Refuses, naming the files and the key, or fills in the extrapolation's degree, common parameters
 * and series order. The ensembles are sorted, with NSPT last. */
tek_status tek_check_extrapolation(tek_extrapolation *extrapolation, const tek_ensemble *ensembles,
                                   int count, tek_error *error);

#endif
