/* The flow at fixed 8t/N. */
#include <string.h>

#include "derived/flow.h"
#include "report/extrapolation.h"

static const struct {
    const char *field, *title, *label, *slope;
} quantities[] = {{"coupling", "The flow coupling", "flow coupling", ""},
                  {"r1", "The flow coupling's r1", "r_{1}", "b0"},
                  {"r2-r1^2", "The flow coupling's r2 - r1²", "r_{2} − r_{1}²", "b1"}};

static tek_table *begin_table(tek_document *document, const tek_extrapolation *extrapolation,
                              const tek_flow_comparison *first)
{
    const char *slope =
        first->loops == 0
            ? ""
            : tek_arena_text(&document->arena,
                             ", and its slope in ln N, which should tend to %s = %.4g",
                             quantities[first->loops].slope, first->expected);
    tek_table *table =
        tek_document_table(document, TEK_GROUPED | TEK_IN_LATEX, "%s at fixed 8t/N%s",
                           quantities[first->loops].title, slope);
    tek_table_cell(table, "definition");
    tek_table_cell(table, "8t/N");
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_table_cell(table, "N = %d", tek_group_parameters(extrapolation, g)->n);
    }
    tek_table_headings(table, "slope", "χ²/dof", "with a term in 1/N", NULL);
    return table;
}

static void add_row(tek_table *table, const tek_extrapolation *extrapolation,
                    const tek_flow_comparison *row)
{
    tek_table_cell(table, "%s", tek_energy_definition_names[row->definition]);
    tek_table_cell(table, "%.3g", row->share);
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_table_put(table, &row->sizes[g]);
    }
    tek_table_put(table, &row->slope);
    tek_table_chi2(table, row->chi2, row->dof);
    tek_table_put(table, &row->slope_with_spacing);
    tek_table_end_row(table);
}

static tek_figure *begin_figure(tek_document *document, const tek_flow_comparison *first)
{
    const char *definition = tek_energy_definition_names[first->definition];
    const tek_axes axes = {
        .x_label = "N", .y_label = quantities[first->loops].label, .log_x = true};
    tek_figure *figure =
        tek_document_figure(document, axes, "flow-sizes-%s-%d", definition, first->loops);
    tek_figure_title(figure, "%s at fixed 8t/N, by the %s", axes.y_label, definition);
    return figure;
}

/* The dashes have the expected slope, and pass through the largest size. used[ensemble] gathers
 * those that the figure shows. */
static void add_series(tek_figure *figure, const tek_extrapolation *extrapolation,
                       const tek_flow_comparison *row, int colour, bool *used)
{
    int last = 0;
    tek_figure_series(figure, TEK_POINTS, colour, "8t/N = %.3g", row->share);
    for (int g = 0; g < extrapolation->group_count; g++) {
        const tek_number *size = &row->sizes[g];
        figure->marks |= tek_signs_of(size->marks);
        tek_figure_point(figure, tek_group_parameters(extrapolation, g)->n, size->value,
                         size->error);
        bool *is_used = &used[tek_finest_of(extrapolation->groups[g])];
        if (!isnan(size->value) && !*is_used) {
            *is_used = true;
            tek_figure_tick(figure, tek_group_parameters(extrapolation, g)->n, "%d",
                            tek_group_parameters(extrapolation, g)->n);
        }
        last = isnan(size->value) ? last : g;
    }
    tek_figure_series(figure, TEK_DASHES, colour, colour == 0 ? "slope %s" : "%.0s",
                      quantities[row->loops].slope);
    for (int g = 0; g <= last; g++) {
        const double n = tek_group_parameters(extrapolation, g)->n;
        const double rise = row->expected * log(n / tek_group_parameters(extrapolation, last)->n);
        tek_figure_point(figure, n, row->sizes[last].value + rise, 0);
    }
}

void tek_show_flow_sizes(tek_document *document, const tek_extrapolation *extrapolation)
{
    tek_document_section(document, TEK_EVERYWHERE, "The flow at fixed 8t/N");
    tek_table *table = NULL;
    tek_figure *figure = NULL;
    int loops = -1, definition = -1, colour = 0;
    bool used[TEK_MAX_ENSEMBLES] = {0};
    for (int i = 0; i < extrapolation->flow_comparison_count; i++) {
        const tek_flow_comparison row = extrapolation->flow_comparisons[i];
        if (row.loops > 0 && !tek_is_chosen(&extrapolation->table, 2 * row.loops + 2)) {
            continue;
        }
        if (!table || row.loops != loops) {
            table = begin_table(document, extrapolation, &row);
        }
        if (!figure || row.loops != loops || (int)row.definition != definition) {
            figure = begin_figure(document, &row);
            colour = 0;
            memset(used, 0, sizeof used);
        }
        loops = row.loops;
        definition = (int)row.definition;
        add_row(table, extrapolation, &row);
        if (colour < TEK_MOST_PLOTTED) {
            add_series(figure, extrapolation, &row, colour++, used);
            tek_figure_subject(figure, "%s", tek_describe_points(document, extrapolation, used));
        }
    }
}

void tek_put_flow_sizes(tek_record top, const tek_extrapolation *extrapolation)
{
    for (int i = 0; i < extrapolation->flow_comparison_count; i++) {
        const tek_flow_comparison row = extrapolation->flow_comparisons[i];
        tek_record entry = tek_put_entry(top, "flow_sizes");
        tek_put_text(entry, "quantity", quantities[row.loops].field);
        tek_put_text(entry, "definition", tek_energy_definition_names[row.definition]);
        tek_put_number(entry, "share", row.share);
        for (int g = 0; g < extrapolation->group_count; g++) {
            tek_record point = tek_put_entry(entry, "points");
            tek_put_keys(point, tek_group_parameters(extrapolation, g), "N k");
            tek_put_estimate(point, "value", "error", row.sizes[g].estimate);
        }
        tek_put_estimate(entry, "slope", "slope_error", row.slope.estimate);
        tek_put_number(entry, "chi2", row.chi2);
        tek_put_integer(entry, "dof", row.dof);
        tek_put_estimate(entry, "slope_with_spacing", "slope_with_spacing_error",
                         row.slope_with_spacing.estimate);
        tek_put_number(entry, "expected", row.expected);
        tek_put_marks(entry, row.slope.marks);
    }
}
