/* The flowed energy and the flow coupling against the flow time. */
#include "derived/flow.h"
#include "limits/running_coupling.h"
#include "report/results.h"

/* r_1 at 1 << 8t << N: the constant joins the flow's (arXiv:1006.4518) and the lattice's. */
static double continuum_r1(double time)
{
    return tek_lattice_beta_function().b0 * log(8 * time) + 0.1991;
}

/* One order of a list against t, or ln t. Order 2 is drawn on its exact curve. */
static void add_curves(tek_figure *figure, const tek_result_table *table, const char *list,
                       int order, bool against_log)
{
    for (tek_energy_definition by = 0; by < TEK_ENERGY_DEFINITIONS; by++) {
        const tek_flow_curve curve = tek_flow_curve_of(table, list, by);
        tek_figure_series(figure, TEK_POINTS, (int)by, "%s", tek_energy_definition_names[by]);
        for (int i = 0; i < curve.count; i++) {
            tek_plot_number(figure, against_log ? log(curve.times[i]) : curve.times[i],
                            &curve.at[i]->at[order]);
        }
        tek_figure_series(figure, TEK_LINE, (int)by, "%s", by == 0 ? "exact" : "");
        for (int i = 0; order == 2 && i < curve.count; i++) {
            tek_figure_point(figure, log(curve.times[i]), curve.at[i]->one_loop, 0);
        }
        tek_figure_series(figure, TEK_DASHES, TEK_BLACK, "continuum");
        for (int i = 0; order == 4 && by == TEK_BY_CLOVER && i < curve.count; i++) {
            tek_figure_point(figure, log(curve.times[i]), continuum_r1(curve.times[i]), 0);
        }
    }
}

void tek_plot_flow(tek_document *document, const tek_result_list *couplings)
{
    const tek_result_table *table = couplings->table;
    const bool is_series = table->order > 0;
    tek_figure *figure = tek_document_figure(
        document, (tek_axes){.x_label = is_series ? "ln t" : "t", .y_label = "t²⟨E⟩/N"},
        "flow-energy");
    tek_figure_title(figure, "The flowed energy density%s", is_series ? " at one loop" : "");
    if (!is_series || tek_is_chosen(table, 2)) {
        add_curves(figure, table, tek_flow_energy.list, is_series ? 2 : 0, is_series);
    }
    for (int place = 0, order;
         (order = tek_order_to_plot(couplings->first, place, TEK_MOST_PLOTTED)) >= 0; place++) {
        const char *name =
            is_series ? tek_arena_text(&document->arena, "r_{%d}", order / 2 - 1) : "flow coupling";
        figure = tek_document_figure(document, (tek_axes){.x_label = "ln t", .y_label = name},
                                     "flow-coupling-order%d", order);
        tek_figure_title(figure, is_series ? "The flow coupling's coefficient %s" : "The %s", name);
        add_curves(figure, table, couplings->name, order, true);
    }
}
