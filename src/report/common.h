/* What the reports of an analysis and of an extrapolation have in common. */
#ifndef TEK_REPORT_COMMON_H
#define TEK_REPORT_COMMON_H

#include "analysis/analysis.h"
#include "format/document.h"
#include "format/record.h"

/* The marks of every document, and the set of them that one number gets. */
extern const tek_mark tek_report_marks[];
unsigned tek_signs_of(tek_marks marks);

/* The fields `inexact` and `alarms`; the second lists the names of the checks. */
void tek_put_marks(tek_record record, tek_marks marks);
void tek_put_alarms(tek_record record, const char *name, tek_marks marks);

/* The section "Health", and the list `health`. */
void tek_show_health(tek_document *document, unsigned shown, const tek_health *health);
void tek_put_health(tek_record record, const tek_health *health);

/* "N = 16, k = 1, algorithm = ghmd, ...": those of these keys that apply to the run. The names are
 * between spaces. */
const char *tek_describe_keys(tek_document *document, const tek_parameters *parameters,
                              const char *names);

/* For a figure or a caption: "N = 16, k = 1; ghmd, 6 steps of omf4; 2000 rows". */
const char *tek_describe_ensemble(tek_document *document, const tek_analysis *analysis);

/* A field for each of these keys that applies, or for every key if `names` is NULL. */
void tek_put_keys(tek_record record, const tek_parameters *parameters, const char *names);

/* The fields files, rows, algorithm, integrator and steps. */
void tek_put_source(tek_record record, const tek_analysis *analysis);

/* The other fields that name an ensemble, such as gamma and seed, and the program's version. */
void tek_put_provenance(tek_record record, const tek_analysis *analysis);

#endif
