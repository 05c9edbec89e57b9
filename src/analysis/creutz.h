/* Creutz ratios, chi(R,T) = -ln [W(R,T) W(R-1,T-1) / (W(R-1,T) W(R,T-1))]. */
#ifndef TEK_ANALYSIS_CREUTZ_H
#define TEK_ANALYSIS_CREUTZ_H

#include "analysis/estimates.h"

enum { TEK_CREUTZ_CORNERS = 4 };

/* The numbers in `loops` of the four loops of chi(loop), in the order above, with -1 for one that
 * has a side of 0. False if another is missing. */
bool tek_creutz_corners(const tek_loop *loops, int loop_count, tek_loop loop,
                        int corners[TEK_CREUTZ_CORNERS]);

/* chi[l] for 2l < orders, from w[corner][orders] with the signs of the analysis. A loop with a side
 * of 0 is 1, 0, 0, ... With a single order, chi[0] is the ratio itself. Takes no context. */
tek_series_function tek_creutz_series;

/* Fills analysis->creutz. False when memory runs out. */
bool tek_derive_creutz_ratios(tek_analysis *analysis);

#endif
