/* What only the gradient flow has: its coupling, and its scales. */
#include <math.h>

#include "analysis/flow_scales.h"
#include "limits/running.h"
#include "report/common.h"
#include "report/particulars.h"

enum { COUPLINGS_PER_TABLE = 4 };

/* The orders of g at which the coupling is not known beforehand. */
static tek_order_range coupling_orders(const tek_analysis *analysis)
{
    const int order = analysis->parameters.order;
    return order == 0 ? (tek_order_range){0, 2, 1} : (tek_order_range){4, 2, order / 2 - 1};
}

static void put_scales(tek_record top, const tek_analysis *analysis)
{
    tek_flow_scale scales[TEK_MOST_FLOW_SCALES];
    const int count = tek_flow_scales(analysis, scales);
    for (const tek_flow_scale *scale = scales; scale < scales + count; scale++) {
        tek_record entry = tek_put_entry(top, "flow_scales");
        tek_put_text(entry, "scale", scale->is_w0 ? "w0" : "t0");
        tek_put_number(entry, "reference", scale->reference);
        tek_put_text(entry, "definition", tek_energy_definition_names[scale->definition]);
        tek_put_flag(entry, "corrected", scale->corrected);
        tek_put_estimate(entry, "value", "error", scale->result.estimate);
        tek_put_number(entry, "interpolation_error", scale->interpolation);
        tek_put_flag(entry, "box_too_small", scale->box_is_too_small);
        tek_put_alarms(entry, &scale->result.alarms);
    }
}

static void put(tek_record top, const tek_analysis *analysis, const tek_dataset_estimate *dataset)
{
    (void)dataset;
    const tek_order_range orders = coupling_orders(analysis);
    tek_put_list(top, "flow_coupling");
    for (tek_energy_definition by = 0; by < TEK_ENERGY_DEFINITIONS; by++) {
        const tek_flow_curve curve = tek_flow_curve_of(analysis, by);
        for (int i = 0; i < curve.count * orders.count; i++) {
            const int point = i / orders.count, order = orders.first + 2 * (i % orders.count);
            const tek_flow_result r = tek_flow_coupling(&curve, point, order);
            tek_put_result(top, "flow_coupling", &curve.at[point]->component, order, r.estimate,
                           r.inexact, &r.alarms);
        }
    }
    put_scales(top, analysis);
}

static unsigned marks_of(const tek_flow_result *result)
{
    return tek_marks_of(result->inexact, &result->alarms);
}

static void tabulate_coupling(tek_document *document, const tek_flow_curve *curves, int first,
                              int last)
{
    tek_table *table = tek_document_table(document, TEK_GROUPED | TEK_IN_LATEX,
                                          "The flow coupling, ⟨E⟩ over its one-loop coefficient%s",
                                          first == 0 ? "" : ": λ + r1 λ² + r2 λ³ + …");
    tek_table_cell(table, "definition");
    tek_table_cell(table, "t");
    for (int order = first; order <= last; order += 2) {
        tek_table_cell(table, order == 0 ? "coupling" : "r%d", order / 2 - 1);
    }
    for (int by = 0; by < TEK_ENERGY_DEFINITIONS; by++) {
        for (int point = 0; point < curves[by].count; point++) {
            tek_table_end_row(table);
            tek_table_cell(table, "%s", tek_energy_definition_names[by]);
            tek_table_cell(table, "%g", curves[by].times[point]);
            for (int order = first; order <= last; order += 2) {
                const tek_flow_result r = tek_flow_coupling(&curves[by], point, order);
                tek_table_estimate(table, r.estimate, marks_of(&r));
            }
        }
    }
    tek_table_end_row(table);
}

/* r_1 at 1 << 8t << N: the constant joins the flow's (arXiv:1006.4518) and the lattice's. */
static double continuum_r1(double time)
{
    return tek_lattice_beta_function().b0 * log(8 * time) + 0.1991;
}

static void plot_coupling(tek_document *document, const tek_flow_curve *curves, int order)
{
    const char *name =
        order == 0 ? "flow coupling" : tek_arena_text(&document->arena, "r_{%d}", order / 2 - 1);
    tek_figure *figure = tek_document_figure(
        document, (tek_axes){.x_label = "ln t", .y_label = name}, "flow-coupling-order%d", order);
    tek_figure_title(figure, order == 0 ? "The %s" : "The flow coupling's coefficient %s", name);
    for (int by = 0; by < TEK_ENERGY_DEFINITIONS; by++) {
        tek_figure_series(figure, TEK_POINTS, by, "%s", tek_energy_definition_names[by]);
        for (int point = 0; point < curves[by].count; point++) {
            const tek_flow_result r = tek_flow_coupling(&curves[by], point, order);
            figure->marks |= marks_of(&r);
            tek_figure_point(figure, log(curves[by].times[point]), r.estimate.value,
                             r.estimate.error);
        }
    }
    tek_figure_series(figure, TEK_DASHES, TEK_BLACK, "continuum");
    for (int point = 0; order == 4 && point < curves->count; point++) {
        tek_figure_point(figure, log(curves->times[point]), continuum_r1(curves->times[point]), 0);
    }
}

/* In NSPT its one-loop coefficient, on the exact curve. */
static void plot_energy(tek_document *document, const tek_flow_curve *curves, int order)
{
    tek_figure *figure = tek_document_figure(
        document, (tek_axes){.x_label = order > 0 ? "ln t" : "t", .y_label = "t²⟨E⟩/N"},
        "flow-energy");
    tek_figure_title(figure, "The flowed energy density%s", order > 0 ? " at one loop" : "");
    for (int by = 0; by < TEK_ENERGY_DEFINITIONS; by++) {
        const tek_flow_curve *curve = &curves[by];
        tek_figure_series(figure, TEK_POINTS, by, "%s", tek_energy_definition_names[by]);
        for (int point = 0; point < curve->count; point++) {
            const tek_coefficient *c = &curve->at[point]->coefficients[order];
            figure->marks |= tek_marks_of(c->inexact, &c->alarms);
            tek_figure_point(figure, order > 0 ? log(curve->times[point]) : curve->times[point],
                             c->best.value, c->best.error);
        }
        tek_figure_series(figure, TEK_LINE, by, "%s", by == 0 ? "exact" : "");
        for (int point = 0; order > 0 && point < curve->count; point++) {
            tek_figure_point(figure, log(curve->times[point]), curve->one_loop[point], 0);
        }
    }
}

static void tabulate_scales(tek_document *document, const tek_analysis *analysis)
{
    tek_flow_scale scales[TEK_MOST_FLOW_SCALES];
    const int count = tek_flow_scales(analysis, scales);
    tek_table *table = tek_document_table(
        document, TEK_IN_LATEX, "Flow scales, as measured and with the one-loop correction");
    tek_table_headings(table, "scale", "reference", "definition", "measured", "corrected", NULL);
    for (const tek_flow_scale *scale = scales; scale < scales + count; scale++) {
        if (!scale->corrected) {
            tek_table_cell(table, scale->is_w0 ? "w0" : "t0");
            tek_table_cell(table, "%g", scale->reference);
            tek_table_cell(table, "%s", tek_energy_definition_names[scale->definition]);
        }
        tek_table_estimate(table, scale->result.estimate, marks_of(&scale->result));
        if (scale->corrected) {
            tek_table_end_row(table);
        }
    }
}

static void show(tek_document *document, const tek_analysis *analysis,
                 const tek_dataset_estimate *dataset)
{
    const tek_flow_curve curves[] = {tek_flow_curve_of(analysis, TEK_BY_PLAQUETTE),
                                     tek_flow_curve_of(analysis, TEK_BY_CLOVER)};
    const tek_order_range orders = coupling_orders(analysis);
    const int last = orders.first + 2 * (orders.count - 1), span = 2 * COUPLINGS_PER_TABLE;
    tek_document_section(document, TEK_EVERYWHERE, "The flow coupling");
    for (int first = orders.first; first <= last; first += span) {
        tabulate_coupling(document, curves, first,
                          first + span - 2 < last ? first + span - 2 : last);
    }
    tabulate_scales(document, analysis);
    if (dataset->dataset->orders != 2) {
        plot_energy(document, curves, dataset->dataset->orders > 1 ? 2 : 0);
    }
    for (int order = orders.first; order <= last && order < orders.first + span; order += 2) {
        plot_coupling(document, curves, order);
    }
}

const tek_particulars tek_flow_particulars = {
    .observable = &tek_flow_energy, .put = put, .show = show};
