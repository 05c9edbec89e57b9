/* The variance of the Wilson loops, beside the paper's ansatz. */
#include "report/analysis.h"
#include "stats/notation.h"

enum { PUBLISHED_ORDER = 8 };

static int area_of(tek_loop loop)
{
    return loop.r * loop.t;
}

static void add_variance(tek_figure *figure, double x, const tek_result *loop, int order)
{
    const tek_coefficient *c = &loop->rows->coefficients[order];
    if (!c->trivial && tek_is_chosen(loop->list->table, order)) {
        tek_plot_number(figure, x,
                        &(tek_number){.estimate = c->cumulants[1], .marks = c->best->marks});
    }
}

static void plot_variance_by_order(tek_document *document, const tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    tek_axes axes = {
        .x_label = "order j = 2ℓ", .y_label = "variance of a row", .log_y = true, .whole_x = true};
    tek_figure *figure = tek_document_figure(document, axes, "variance-order");
    tek_figure_title(figure, "Variance against the order");
    const tek_result *loop = NULL;
    for (int place = 0; (loop = tek_result_to_plot(analysis->table.lists, place, TEK_MOST_PLOTTED));
         place++) {
        tek_figure_series(figure, TEK_POINTS, place, "%s", tek_label_of(document, loop));
        for (int order = 2; order <= parameters->order; order++) {
            add_variance(figure, order, loop, order);
        }
        tek_figure_series(figure, TEK_LINE, place, "%s", place == 0 ? "fitted" : "");
        for (int order = analysis->ansatz.lowest_order;
             analysis->ansatz.fitted && order <= parameters->order; order++) {
            tek_figure_point(figure, order,
                             tek_ansatz_variance(analysis, loop->component->extent, order), 0);
        }
    }
    tek_loop first = tek_next_shown(analysis->table.lists, NULL)->component->extent;
    double n = parameters->n;
    tek_figure_series(figure, TEK_DASHES, TEK_BLACK, "paper, %d×%d", first.r, first.t);
    for (int order = 2; order <= parameters->order && order <= PUBLISHED_ORDER; order++) {
        tek_figure_point(figure, order,
                         0.0013 * pow(area_of(first) / n, 2) * pow(2 - 1 / sqrt(n), order), 0);
    }
}

static void plot_variance_by_size(tek_document *document, const tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    tek_axes axes = {
        .x_label = "area R×T", .y_label = "variance of a row", .log_x = true, .log_y = true};
    tek_figure *figure = tek_document_figure(document, axes, "variance-size");
    tek_figure_title(figure, "Variance against the loop's size");
    const tek_result_list *loops = analysis->table.lists;
    const tek_result *first = tek_next_shown(loops, NULL);
    for (int place = 0, order; (order = tek_order_to_plot(first, place, TEK_MOST_PLOTTED)) >= 0;
         place++) {
        tek_figure_series(figure, TEK_POINTS, place, order ? "ℓ = %d" : "W", order / 2);
        tek_loop ends[2] = {first->component->extent, first->component->extent};
        for (const tek_result *loop = first; loop; loop = tek_next_shown(loops, loop)) {
            const tek_loop sides = loop->component->extent;
            add_variance(figure, area_of(sides), loop, order);
            ends[0] = area_of(sides) < area_of(ends[0]) ? sides : ends[0];
            ends[1] = area_of(sides) > area_of(ends[1]) ? sides : ends[1];
        }
        tek_figure_series(figure, TEK_LINE, place, "%s",
                          order + 2 > parameters->order ? "fitted" : "");
        for (int i = 0; i < 2 && analysis->ansatz.fitted && order >= analysis->ansatz.lowest_order;
             i++) {
            tek_figure_point(figure, area_of(ends[i]),
                             tek_ansatz_variance(analysis, ends[i], order), 0);
        }
    }
}

void tek_show_variances(tek_document *document, const tek_analysis *analysis)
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
    plot_variance_by_order(document, analysis);
    plot_variance_by_size(document, analysis);
}
