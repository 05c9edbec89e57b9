/* What the reports of an analysis and of an extrapolation have in common. */
#ifndef TEK_REPORT_COMMON_H
#define TEK_REPORT_COMMON_H

#include "analysis/analysis.h"
#include "format/document.h"
#include "format/record.h"

/* A page plots at most this many loops and orders one by one. */
enum { TEK_MOST_PLOTTED = 4 };

/* For showing at most `most` of `count` things: the index of the one shown in place `place`,
 * evenly spread from the first to the last, or -1 past the end. */
int tek_spread(int place, int most, int count);

/* The orders of a component that tables show are first, first + stride, ...: `count` of them. Odd
 * orders that should vanish are not among them. */
typedef struct {
    int first, stride, count;
} tek_order_range;

tek_order_range tek_shown_orders_of(const tek_dataset *dataset, const tek_component *component);

/* The order to plot in this place, out of at most `most`, or -1 past the last. */
int tek_order_to_plot(tek_order_range orders, int place, int most);

/* "Wilson loops"; with the dataset's name if the observable can have several. */
const char *tek_dataset_title(tek_document *document, const tek_dataset *dataset);

/* For a figure: the paper's symbol for a coefficient, such as Ŵ_2(1×1), or just "1×1". */
const char *tek_component_symbol(tek_document *document, const tek_dataset *dataset,
                                 const tek_component *component, int order);
const char *tek_component_label(tek_document *document, const tek_component *component);

/* The fields that say which coefficient is meant, such as loop, planes and order. */
void tek_put_names(tek_record record, const tek_component *component, int order);

/* The marks of every document, and the set of them that one number gets. */
extern const tek_mark tek_report_marks[];
unsigned tek_marks_of(bool inexact, const tek_alarms *alarms);

/* For scripts: the field `alarms`, which lists the names of the checks. */
void tek_put_alarms(tek_record record, const tek_alarms *alarms);

/* A new entry of the list, with the coefficient's names, value, error, inexact and alarms. */
tek_record tek_put_result(tek_record record, const char *list, const tek_component *component,
                          int order, tek_estimate estimate, bool inexact, const tek_alarms *alarms);

/* The fields dataset and component, which name any observable's in the same way. */
void tek_put_origin(tek_record entry, const tek_component_estimate *estimate);

static inline tek_estimate tek_best_of(const tek_coefficient *coefficient)
{
    return (tek_estimate){coefficient->best.value, coefficient->best.error};
}

/* The section "Health", and the list `health`. */
void tek_show_health(tek_document *document, unsigned shown, const tek_health_line *lines,
                     int count);
void tek_put_health(tek_record record, const tek_health_line *lines, int count);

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
