/* The report of a fit across ensembles. */
#ifndef TEK_REPORT_EXTRAPOLATION_H
#define TEK_REPORT_EXTRAPOLATION_H

#include "limits/fit.h"
#include "report/results.h"

/* For people. The caller clears the document. Figures are only for a page, and take time. */
void tek_show_extrapolation(tek_document *document, const tek_extrapolation *extrapolation,
                            bool figures);

/* For scripts. CSV has the entries of the list `lines`, with these columns. */
void tek_put_extrapolation(tek_record top, const tek_extrapolation *extrapolation, bool for_csv);
const char *tek_extrapolation_columns(const tek_extrapolation *extrapolation);

/* Such as "N = 25, 49; k = 2; steps = 6, 10": each key's different values, or the first and last of
 * many. They are those of the ensembles with used[i], or with NULL of all. */
const char *tek_describe_points(tek_document *document, const tek_extrapolation *extrapolation,
                                const bool *used);

/* The parts of the document. The limits of a list come with their slopes and imaginary parts. */
void tek_tabulate_ensembles(tek_document *document, const tek_extrapolation *extrapolation);
void tek_tabulate_limits(tek_document *document, const tek_extrapolation *extrapolation,
                         const tek_result_list *list);
void tek_tabulate_variances(tek_document *document, const tek_result_list *list);

/* Each draws a few orders of one result: its fits, a group's own step limits, its variance. */
void tek_draw_fits(tek_document *document, const tek_extrapolation *extrapolation,
                   const tek_result *result);
void tek_draw_group_limits(tek_document *document, const tek_extrapolation *extrapolation,
                           int group, const tek_result *result);
void tek_draw_variance_law(tek_document *document, const tek_extrapolation *extrapolation,
                           const tek_result *result);

/* The flow at fixed 8t/N. Nothing is added unless two sizes have a flow. */
void tek_show_flow_sizes(tek_document *document, const tek_extrapolation *extrapolation);
void tek_put_flow_sizes(tek_record top, const tek_extrapolation *extrapolation);

#endif
