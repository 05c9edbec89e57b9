/* What only Wilson loops have: Creutz ratios, and the paper's ansatz for their variance. */
#include <math.h>

#include "observables/wilson.h"
#include "report/analysis_figures.h"
#include "report/particulars.h"
#include "stats/notation.h"

enum { PUBLISHED_ORDER = 8 };

static void put_variance_ansatz(tek_record top, const tek_variance_ansatz *ansatz)
{
    if (!ansatz->fitted) {
        tek_put_number(top, "variance_ansatz", NAN);
        return;
    }
    tek_record fit = tek_put_record(top, "variance_ansatz");
    tek_put_integer(fit, "lowest_order", ansatz->lowest_order);
    tek_put_number(fit, "scatter", ansatz->scatter);
    tek_put_estimate(fit, "c", "c_error", ansatz->c);
    tek_put_estimate(fit, "growth", "growth_error", ansatz->growth);
}

static void put(tek_record top, const tek_analysis *analysis, const tek_dataset_estimate *dataset)
{
    const tek_parameters *parameters = &analysis->parameters;
    for (int i = 0; i < dataset->component_count; i += TEK_WILSON_COMPONENTS_PER_LOOP) {
        for (int order = 4; order <= parameters->order; order += 2) {
            const tek_coefficient *c = &dataset->components[i].coefficients[order];
            tek_record entry = tek_put_result(top, "controlled", &dataset->components[i].component,
                                              order, tek_best_of(c), c->inexact, &c->alarms);
            tek_put_number(entry, "gain", c->best.gain);
        }
    }
    tek_put_list(top, "creutz_ratios");
    for (int i = 0; i < analysis->creutz_count; i++) {
        const tek_creutz_ratio *ratio = &analysis->creutz[i];
        tek_component names = {0};
        tek_component_tag(&names, "loop", "%dx%d", ratio->loop.r, ratio->loop.t);
        tek_component_tag(&names, "planes", "all");
        for (int ell = tek_lowest_order(parameters); 2 * ell <= parameters->order; ell++) {
            tek_put_result(top, "creutz_ratios", &names, 2 * ell, ratio->series[ell],
                           ratio->inexact[ell], &ratio->alarms[ell]);
        }
    }
    put_variance_ansatz(top, &analysis->ansatz);
}

static int area_of(tek_loop loop)
{
    return loop.r * loop.t;
}

static void add_variance(tek_figure *figure, double x, const tek_coefficient *c)
{
    if (!c->trivial && !c->inexact) {
        figure->marks |= tek_marks_of(false, &c->alarms);
        tek_figure_point(figure, x, c->cumulants[1].value, c->cumulants[1].error);
    }
}

static void plot_variance_by_order(tek_document *document, const tek_analysis *analysis,
                                   const tek_dataset_estimate *dataset)
{
    const tek_parameters *parameters = &analysis->parameters;
    tek_axes axes = {
        .x_label = "order j = 2ℓ", .y_label = "variance of a row", .log_y = true, .whole_x = true};
    tek_figure *figure = tek_document_figure(document, axes, "variance-order");
    tek_figure_title(figure, "Variance against the order");
    const tek_component_estimate *loop = NULL;
    for (int place = 0; (loop = tek_component_to_plot(dataset, place)); place++) {
        tek_figure_series(figure, TEK_POINTS, place, "%s",
                          tek_component_label(document, &loop->component));
        for (int order = 2; order <= parameters->order; order++) {
            add_variance(figure, order, &loop->coefficients[order]);
        }
        tek_figure_series(figure, TEK_LINE, place, "%s", place == 0 ? "fitted" : "");
        for (int order = analysis->ansatz.lowest_order;
             analysis->ansatz.fitted && order <= parameters->order; order++) {
            tek_figure_point(figure, order,
                             tek_ansatz_variance(analysis, loop->component.extent, order), 0);
        }
    }
    tek_loop first = parameters->loops[0];
    double n = parameters->n;
    tek_figure_series(figure, TEK_DASHES, TEK_BLACK, "paper, %d×%d", first.r, first.t);
    for (int order = 2; order <= parameters->order && order <= PUBLISHED_ORDER; order++) {
        tek_figure_point(figure, order,
                         0.0013 * pow(area_of(first) / n, 2) * pow(2 - 1 / sqrt(n), order), 0);
    }
}

static void plot_variance_by_size(tek_document *document, const tek_analysis *analysis,
                                  const tek_dataset_estimate *dataset)
{
    const tek_parameters *parameters = &analysis->parameters;
    tek_axes axes = {
        .x_label = "area R×T", .y_label = "variance of a row", .log_x = true, .log_y = true};
    tek_figure *figure = tek_document_figure(document, axes, "variance-size");
    tek_figure_title(figure, "Variance against the loop's size");
    tek_order_range orders = tek_shown_orders_of(dataset->dataset, &dataset->components->component);
    for (int place = 0, order; (order = tek_order_to_plot(orders, place, TEK_MOST_PLOTTED)) >= 0;
         place++) {
        tek_figure_series(figure, TEK_POINTS, place, order ? "ℓ = %d" : "W", order / 2);
        tek_loop ends[2] = {parameters->loops[0], parameters->loops[0]};
        for (int i = 0; i < dataset->component_count; i += TEK_WILSON_COMPONENTS_PER_LOOP) {
            tek_loop loop = dataset->components[i].component.extent;
            add_variance(figure, area_of(loop), &dataset->components[i].coefficients[order]);
            ends[0] = area_of(loop) < area_of(ends[0]) ? loop : ends[0];
            ends[1] = area_of(loop) > area_of(ends[1]) ? loop : ends[1];
        }
        tek_figure_series(figure, TEK_LINE, place, "%s",
                          order + orders.stride > parameters->order ? "fitted" : "");
        for (int i = 0; i < 2 && analysis->ansatz.fitted && order >= analysis->ansatz.lowest_order;
             i++) {
            tek_figure_point(figure, area_of(ends[i]),
                             tek_ansatz_variance(analysis, ends[i], order), 0);
        }
    }
}

static void show_variances(tek_document *document, const tek_analysis *analysis,
                           const tek_dataset_estimate *dataset)
{
    const tek_variance_ansatz *ansatz = &analysis->ansatz;
    tek_document_section(document, TEK_AMONG_DETAILS, "Variances");
    if (ansatz->fitted) {
        tek_document_add(document, TEK_PARAGRAPH,
                         "Variance = c (RT)²/N² growth^j, from order j = %d: c = %s, growth = %s",
                         ansatz->lowest_order, tek_notate(ansatz->c).text,
                         tek_notate(ansatz->growth).text);
        document->shown = TEK_ON_PAGE;
        tek_document_add(document, TEK_PARAGRAPH,
                         "This fit is typically off by a factor of %.2g. The paper "
                         "(arXiv:1902.09847) has c = 0.0013 and growth = 2 − 1/√N = %.3g, for "
                         "single measurements at γ = 0.5.",
                         ansatz->scatter, 2 - 1 / sqrt(analysis->parameters.n));
    }
    plot_variance_by_order(document, analysis, dataset);
    plot_variance_by_size(document, analysis, dataset);
}

static void plot_creutz_by_area(tek_document *document, const tek_analysis *analysis)
{
    tek_axes axes = {.x_label = "area R×T", .y_label = "χ(R,T)", .whole_x = true};
    tek_figure *figure = tek_document_figure(document, axes, "creutz");
    tek_figure_title(figure, "Creutz ratios");
    for (int square = 1; square >= 0; square--) {
        tek_figure_series(figure, TEK_POINTS, 1 - square, "%s", square ? "R = T" : "R ≠ T");
        for (int i = 0; i < analysis->creutz_count; i++) {
            const tek_creutz_ratio *ratio = &analysis->creutz[i];
            if ((ratio->loop.r == ratio->loop.t) == square) {
                figure->marks |= tek_marks_of(false, &ratio->alarms[0]);
                tek_figure_point(figure, area_of(ratio->loop), ratio->series[0].value,
                                 ratio->series[0].error);
            }
        }
    }
}

static void plot_creutz_by_order(tek_document *document, const tek_analysis *analysis)
{
    tek_axes axes = {.x_label = "ℓ", .y_label = "|χ_{ℓ}|", .log_y = true, .whole_x = true};
    tek_figure *figure = tek_document_figure(document, axes, "creutz");
    tek_figure_title(figure, "Creutz ratios, where two errors from zero");
    for (int place = 0, i; (i = tek_spread(place, TEK_MOST_PLOTTED, analysis->creutz_count)) >= 0;
         place++) {
        const tek_creutz_ratio *ratio = &analysis->creutz[i];
        tek_figure_series(figure, TEK_POINTS, place, "χ(%d,%d)", ratio->loop.r, ratio->loop.t);
        for (int ell = 1; ell <= analysis->parameters.order / 2; ell++) {
            if (!ratio->inexact[ell]) {
                figure->marks |= tek_marks_of(false, &ratio->alarms[ell]);
                tek_plot_size(figure, ell, ratio->series[ell]);
            }
        }
    }
}

static void show_creutz_ratios(tek_document *document, const tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    bool series = tek_is_perturbative(parameters);
    tek_document_section(document, TEK_AMONG_DETAILS, "Creutz ratios");
    tek_table *table =
        tek_document_table(document, TEK_GROUPED | TEK_IN_LATEX,
                           "Creutz ratios χ(R,T) = -ln [W(R,T) W(R-1,T-1) / W(R-1,T) W(R,T-1)]%s",
                           series ? ": the coefficient of λ^ℓ" : "");
    tek_table_cell(table, "loop");
    tek_table_headings(table, series ? "ℓ" : "", "all planes", NULL);
    for (int i = 0; i < analysis->creutz_count; i++) {
        const tek_creutz_ratio *ratio = &analysis->creutz[i];
        for (int ell = tek_lowest_order(parameters); 2 * ell <= parameters->order; ell++) {
            tek_table_cell(table, "%dx%d", ratio->loop.r, ratio->loop.t);
            tek_table_cell(table, "%.0d", ell);
            tek_table_estimate(table, ratio->series[ell],
                               tek_marks_of(ratio->inexact[ell], &ratio->alarms[ell]));
            tek_table_end_row(table);
        }
    }
    (series ? plot_creutz_by_order : plot_creutz_by_area)(document, analysis);
}

static void show(tek_document *document, const tek_analysis *analysis,
                 const tek_dataset_estimate *dataset)
{
    show_variances(document, analysis, dataset);
    show_creutz_ratios(document, analysis);
}

const tek_particulars tek_wilson_particulars = {
    .observable = &tek_wilson_loops, .lists_plain_means = true, .put = put, .show = show};
