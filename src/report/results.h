/* Showing a table of results, whether of one ensemble or of a fit. */
#ifndef TEK_REPORT_RESULTS_H
#define TEK_REPORT_RESULTS_H

#include "report/common.h"

/* result_records.c */

/* Fills an entry with one number: its names and order, value, error, marks and fields. */
tek_record tek_put_result(tek_record entry, const tek_result *result, int order);

/* The lists that are derived and were not fitted. For CSV, all their lines go into `lines`. */
void tek_put_derived(tek_record top, const tek_result_table *table, const char *lines);

/* The record `covariance`, and NAME_covariance of a dataset that is not measured in every row. */
void tek_put_covariances(tek_record top, const tek_result_table *table);

/* result_tables.c */

/* Steps through a list's whole results that are not hidden, from NULL to NULL. */
const tek_result *tek_next_shown(const tek_result_list *list, const tek_result *result);

/* The part that follows this whole or part, or NULL. */
const tek_result *tek_next_part(const tek_result *result);

/* Whether --orders lets tables and figures have this order, and whether a result's do. */
bool tek_is_chosen(const tek_result_table *table, int order);
bool tek_is_shown(const tek_result *result, int order);

void tek_table_put(tek_table *table, const tek_number *number);
void tek_table_chi2(tek_table *table, double chi2, int dof);

/* Begins a table with the headings of the name and the order; the caller adds the others. */
tek_table *tek_begin_table(tek_document *document, const tek_result_list *list, unsigned style,
                           const char *title);

/* Adds a row for each shown result and each order that passes the filter. The writer adds the
 * cells after the name and the order. */
typedef bool tek_row_filter(const tek_result *result, int order);
typedef void tek_row_writer(tek_table *table, const tek_result *result, int order,
                            const void *context);
void tek_add_rows(tek_table *table, const tek_result_list *list, tek_row_filter *filter,
                  tek_row_writer *write, const void *context);

/* A table and figures for each list that is derived and was not fitted. */
void tek_show_derived(tek_document *document, const tek_result_table *results);

/* result_figures.c */

/* A page plots at most this many loops and orders one by one. */
enum { TEK_MOST_PLOTTED = 4 };

/* For showing at most `most` of `count` things: the index of the one shown in place `place`,
 * evenly spread from the first to the last, or -1 past the end. */
int tek_spread(int place, int most, int count);

/* The result and the order to plot in this place, out of at most `most`; NULL or -1 past the last.
 */
const tek_result *tek_result_to_plot(const tek_result_list *list, int place, int most);
int tek_order_to_plot(const tek_result *result, int place, int most);

/* The Wilson loops come first, and get more figures and plainer names than the rest. */
bool tek_is_loop(const tek_result *result);

/* "1×1", the paper's symbol such as Ŵ_2(1×1), and a part of a file's name. */
const char *tek_label_of(tek_document *document, const tek_result *result);
const char *tek_symbol_of(tek_document *document, const tek_result *result, int order);
const char *tek_file_name_of(tek_document *document, const tek_result *result);

/* If the list's series are not in lambda, adds their coupling to the figure's subject. */
void tek_name_coupling(tek_document *document, tek_figure *figure, const tek_result_list *list);

/* Adds a point, and its marks to the figure. An inexact one is left out. */
void tek_plot_number(tek_figure *figure, double x, const tek_number *number);

/* The sizes of the coefficients against the order, in a figure of this name. */
void tek_plot_sizes(tek_document *document, const tek_result_list *list, const char *name);

/* Those of a derived list, by the table in result_figures.c. */
void tek_plot_derived(tek_document *document, const tek_result_list *list);

/* flow_figures.c */
void tek_plot_flow(tek_document *document, const tek_result_list *couplings);

/* renormalon_figures.c */
void tek_plot_renormalon(tek_document *document, const tek_result_list *list);

#endif
