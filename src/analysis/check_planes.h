/* Whether a non-perturbative chain is caught in a false vacuum, as it can be after a hot start. */
#ifndef TEK_ANALYSIS_CHECK_PLANES_H
#define TEK_ANALYSIS_CHECK_PLANES_H

#include "analysis/examination.h"

tek_check tek_check_planes;

#endif
