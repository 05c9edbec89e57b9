/* The tables of an extrapolation. */
#ifndef TEK_REPORT_EXTRAPOLATION_TABLES_H
#define TEK_REPORT_EXTRAPOLATION_TABLES_H

#include "format/document.h"
#include "limits/extrapolation.h"

void tek_tabulate_ensembles(tek_document *document, const tek_extrapolation *extrapolation);

/* For each dataset: the real parts, their slopes and ratios, and the imaginary parts. */
void tek_tabulate_limits(tek_document *document, const tek_extrapolation *extrapolation);

void tek_tabulate_variances(tek_document *document, const tek_extrapolation *extrapolation);
void tek_tabulate_remainders(tek_document *document, const tek_extrapolation *extrapolation);

#endif
