/* The report of limits/flow_sizes.h. Nothing is added unless two sizes have a flow. */
#ifndef TEK_REPORT_FLOW_SIZES_H
#define TEK_REPORT_FLOW_SIZES_H

#include "format/document.h"
#include "format/record.h"
#include "limits/extrapolation.h"

void tek_show_flow_sizes(tek_document *document, const tek_extrapolation *extrapolation);
void tek_put_flow_sizes(tek_record top, const tek_extrapolation *extrapolation);

#endif
