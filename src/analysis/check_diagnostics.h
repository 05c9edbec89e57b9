/* What the observables of observables/diagnostics.h say about a run. */
#ifndef TEK_ANALYSIS_CHECK_DIAGNOSTICS_H
#define TEK_ANALYSIS_CHECK_DIAGNOSTICS_H

#include "analysis/examination.h"

tek_check tek_check_energy_by_order;
tek_check tek_check_acceptance;
tek_check tek_check_boltzmann_factor;
tek_check tek_check_centre_symmetry;

#endif
