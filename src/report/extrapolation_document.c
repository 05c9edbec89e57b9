/* What `extrapolate` shows to people, section by section. */
#include "derived/formula.h"
#include "report/extrapolation.h"

enum { PLOTTED_GROUPS = 6 };

static void show_fits(tek_document *document, const tek_extrapolation *extrapolation)
{
    const tek_result *first = tek_next_shown(extrapolation->table.lists, NULL), *result;
    tek_document_section(document, TEK_ON_PAGE,
                         extrapolation->fit->only_compares ? "Plots" : "Fits");
    for (const tek_result_list *list = extrapolation->table.lists; list; list = list->next) {
        for (int place = 0;
             list->is_fitted && (result = tek_result_to_plot(list, place, TEK_MOST_PLOTTED));
             place++) {
            if (result != first) {
                tek_document_add(document, TEK_FOLD, "%s",
                                 list->is_measured || !list->symbol ? result->component->name
                                                                    : tek_spelling_of(result).text);
            }
            tek_draw_fits(document, extrapolation, result);
            if (result != first) {
                tek_document_end_fold(document);
            }
        }
    }
    tek_document_section(document, TEK_ON_PAGE, "Step limits");
    for (int g = 0, shown = 0;
         first && first->fits->groups && g < extrapolation->group_count && shown < PLOTTED_GROUPS;
         g++) {
        if (tek_group_fits_steps(extrapolation, g)) {
            tek_document_add(document, TEK_FOLD, "%s",
                             tek_describe_theory(tek_group_parameters(extrapolation, g)).text);
            tek_draw_group_limits(document, extrapolation, g, first);
            tek_document_end_fold(document);
            shown++;
        }
    }
}

static void show_variances(tek_document *document, const tek_extrapolation *extrapolation,
                           bool figures)
{
    tek_document_section(document, TEK_AMONG_DETAILS, "Variances");
    const tek_result *result;
    for (const tek_result_list *list = extrapolation->table.lists; list && list->is_measured;
         list = list->next) {
        tek_tabulate_variances(document, list);
        for (int place = 0; figures && (result = tek_result_to_plot(list, place, TEK_MOST_PLOTTED));
             place++) {
            tek_draw_variance_law(document, extrapolation, result);
        }
    }
}

void tek_show_extrapolation(tek_document *document, const tek_extrapolation *extrapolation,
                            bool figures)
{
    const tek_result_table *table = &extrapolation->table;
    *document = (tek_document){.marks = tek_report_marks, .shown = TEK_EVERYWHERE};
    document->title = tek_arena_text(&document->arena, "TEK Wilson loops %s",
                                     extrapolation->fit->variable->title);
    document->subject = tek_describe_points(document, extrapolation, NULL);
    tek_document_add(document, TEK_PARAGRAPH, "%s", extrapolation->description);
    tek_tabulate_ensembles(document, extrapolation);
    tek_show_health(document, TEK_ON_PAGE, &table->health);
    tek_document_section(document, TEK_EVERYWHERE, "Results");
    for (const tek_result_list *list = table->lists; list; list = list->next) {
        if (list->is_fitted && list->first) {
            tek_tabulate_limits(document, extrapolation, list);
        }
    }
    tek_show_derived(document, table);
    if (figures) {
        show_fits(document, extrapolation);
    }
    if (table->is_at_infinite_n) {
        tek_show_flow_sizes(document, extrapolation);
        show_variances(document, extrapolation, figures);
    }
    tek_show_health(document, TEK_IN_TERMINAL, &table->health);
}
