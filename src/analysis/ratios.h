/* The ratios of successive coefficients, which show the radius of convergence. */
#ifndef TEK_ANALYSIS_RATIOS_H
#define TEK_ANALYSIS_RATIOS_H

#include "analysis/estimates.h"

/* ratios[l] = series[2l] / series[2l - 2], for 4 <= 2l < orders. Takes no context. */
tek_series_function tek_successive_ratios;

/* Fills the ratios of a whole result. False when memory runs out. */
bool tek_derive_ratios(tek_component_estimate *estimate);

#endif
