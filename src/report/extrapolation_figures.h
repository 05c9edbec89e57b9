/* The figures of an extrapolation. Each function draws a few orders of one whole subject. */
#ifndef TEK_REPORT_EXTRAPOLATION_FIGURES_H
#define TEK_REPORT_EXTRAPOLATION_FIGURES_H

#include "format/document.h"
#include "limits/extrapolation.h"

/* Such as "N = 25, 49; k = 2; steps = 6, 10": each key's different values, or the first and last of
 * many. They are those of the ensembles with used[i], or with NULL of all. */
const char *tek_describe_points(tek_document *document, const tek_extrapolation *extrapolation,
                                const bool *used);

/* The points, and the fit with its error band. */
void tek_draw_fits(tek_document *document, const tek_extrapolation *extrapolation,
                   const tek_subject *subject);

/* The step limit of one point of a fit in N, k or lambda, on its own. */
void tek_draw_group_limits(tek_document *document, const tek_extrapolation *extrapolation,
                           tek_group group, const tek_subject *subject);

void tek_draw_variance_law(tek_document *document, const tek_extrapolation *extrapolation,
                           const tek_subject *subject);

/* Against the order, and against lambda. */
void tek_draw_remainders(tek_document *document, const tek_extrapolation *extrapolation,
                         const tek_subject *subject);

#endif
