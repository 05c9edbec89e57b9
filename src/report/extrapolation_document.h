/* What `extrapolate` shows to people. */
#ifndef TEK_REPORT_EXTRAPOLATION_DOCUMENT_H
#define TEK_REPORT_EXTRAPOLATION_DOCUMENT_H

#include "format/document.h"
#include "limits/findings.h"

/* The caller clears the document. Figures are only for a page, and take time. */
void tek_show_extrapolation(tek_document *document, const tek_extrapolation *extrapolation,
                            const tek_extrapolation_health *health, bool figures);

#endif
