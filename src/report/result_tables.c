/* Tables with a row for each result and order. */
#include <string.h>

#include "report/results.h"

const tek_result *tek_next_shown(const tek_result_list *list, const tek_result *result)
{
    result = result ? result->next : list->first;
    while (result && (result->is_hidden || !tek_is_whole(result))) {
        result = result->next;
    }
    return result;
}

const tek_result *tek_next_part(const tek_result *result)
{
    return result->next && !tek_is_whole(result->next) ? result->next : NULL;
}

bool tek_is_chosen(const tek_result_table *table, int order)
{
    return !table->chosen_orders || table->chosen_orders[order];
}

bool tek_is_shown(const tek_result *result, int order)
{
    const bool is_empty = order == 0 && !result->list->is_measured && result->orders.highest > 0 &&
                          tek_is_exact(result->at) && result->at->value == 0;
    return tek_is_main_order(result, order) && !is_empty &&
           tek_is_chosen(result->list->table, order);
}

void tek_table_put(tek_table *table, const tek_number *number)
{
    if (number->marks & TEK_MARK_UNRESOLVED) {
        tek_table_cell(table, "-");
    } else {
        tek_table_estimate(table, number->estimate, tek_signs_of(number->marks));
    }
}

void tek_table_chi2(tek_table *table, double chi2, int dof)
{
    tek_table_cell(table, dof == 0 ? "-" : chi2 < 1e5 ? "%.1f/%d" : "%.0f/%d", chi2, dof);
}

static bool has_orders(const tek_result_list *list)
{
    return list->first && list->first->orders.highest + list->table->order > 0;
}

/* "loop" or "path" if that is all that the name says. */
static const char *heading_of(const tek_result *result)
{
    const tek_component *name = result ? result->whole->component : NULL;
    return name && strcmp(name->name, name->tags[0].text) == 0 ? name->tags[0].field : "name";
}

/* A long table is cut at each name, unless that would leave only a few rows to each piece. */
tek_table *tek_begin_table(tek_document *document, const tek_result_list *list, unsigned style,
                           const char *title)
{
    const bool is_cut = list->is_measured || list->kind || list->table->order > 10;
    tek_table *table =
        tek_document_table(document, style | (is_cut ? TEK_GROUPED : 0), "%s", title);
    const char *heading = heading_of(list->first);
    tek_table_cell(table, "%s", strcmp(heading, heading_of(list->last)) == 0 ? heading : "name");
    if (has_orders(list)) {
        tek_table_cell(table, "ℓ");
    }
    return table;
}

void tek_add_rows(tek_table *table, const tek_result_list *list, tek_row_filter *filter,
                  tek_row_writer *write, const void *context)
{
    tek_table_end_row(table);
    for (const tek_result *result = NULL; (result = tek_next_shown(list, result));) {
        for (int order = 0; order <= result->orders.highest; order++) {
            if (filter(result, order)) {
                tek_table_cell(table, "%s", result->component->name);
                if (has_orders(list)) {
                    tek_table_cell(table, "%g", order / 2.0);
                }
                write(table, result, order, context);
                tek_table_end_row(table);
            }
        }
    }
}

static bool has_systematic(const tek_result_list *list)
{
    const tek_sampling *sampling = &list->table->sampling;
    return sampling->variations > 0 && !list->lacks_samples;
}

static void derived_row(tek_table *table, const tek_result *result, int order, const void *context)
{
    (void)context;
    const tek_number *number = &result->at[order];
    for (const tek_field *field = result->fields; field && field->name; field++) {
        if (field->heading && field->has_error && !tek_is_exact(&field->at[order])) {
            tek_table_estimate(table, field->at[order].estimate, 0);
        } else if (field->heading) {
            tek_table_number(table, field->at && !field->has_error ? 4 : 6,
                             field->at ? field->at[order].value : field->number);
        }
    }
    tek_table_put(table, number);
    if (has_systematic(result->list) && !(number->marks & TEK_MARK_UNRESOLVED)) {
        tek_table_number(table, 2, tek_systematic(&result->list->table->sampling, number));
    }
}

void tek_show_derived(tek_document *document, const tek_result_table *results)
{
    tek_document_section(document, TEK_EVERYWHERE, "Derived quantities");
    for (const tek_result_list *list = results->lists; list; list = list->next) {
        if (list->is_measured || !list->first) {
            continue;
        }
        document->shown = list->among_details ? TEK_AMONG_DETAILS : TEK_EVERYWHERE;
        if (!list->is_fitted || !results->is_fit) {
            tek_table *table = tek_begin_table(
                document, list, TEK_IN_LATEX | (list->among_details ? TEK_FOLDED : 0), list->title);
            for (const tek_field *field = list->first->fields; field && field->name; field++) {
                if (field->heading) {
                    tek_table_cell(table, "%s", field->heading);
                }
            }
            tek_table_headings(table, "value", has_systematic(list) ? "systematic" : NULL, NULL);
            tek_add_rows(table, list, tek_is_shown, derived_row, NULL);
        }
        tek_plot_derived(document, list);
    }
}
