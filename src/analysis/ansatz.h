/* The paper's ansatz for the variance of Wilson loops. */
#ifndef TEK_ANALYSIS_ANSATZ_H
#define TEK_ANALYSIS_ANSATZ_H

#include "analysis/estimates.h"

/* Fills analysis->ansatz. False when memory runs out. */
bool tek_derive_variance_ansatz(tek_analysis *analysis);

/* The fitted ansatz at one loop and order. */
double tek_ansatz_variance(const tek_analysis *analysis, tek_loop loop, int order);

#endif
