/* The figures of an ensemble's rows. They need options.plots. */
#include "report/analysis.h"

enum { CURVE_POINTS = 100 };

typedef void plotter(tek_document *document, const tek_component_estimate *estimate, int order);

/* Begins a figure of one coefficient, with a title such as "History of W". */
static tek_figure *begin(tek_document *document, const tek_component_estimate *estimate, int order,
                         tek_axes axes, const char *kind, const char *title)
{
    tek_figure *figure = tek_document_figure(document, axes, "%s-%s-order%d", kind,
                                             tek_file_name_of(document, estimate->result), order);
    tek_figure_title(figure, "%s of %s", title, tek_symbol_of(document, estimate->result, order));
    figure->marks = tek_signs_of(estimate->result->at[order].marks);
    return figure;
}

static void plot_history(tek_document *document, const tek_component_estimate *estimate, int order)
{
    const tek_dataset_estimate *dataset = estimate->parent;
    int64_t longest = 1;
    for (int i = 0; i < dataset->history_count; i++) {
        longest = dataset->history[i].rows > longest ? dataset->history[i].rows : longest;
    }
    tek_axes axes = {.x_label = tek_arena_text(&document->arena, "%s%s",
                                               dataset->dataset->every > 1 ? "measurement" : "row",
                                               dataset->chains > 1 ? ", chain after chain" : ""),
                     .y_label = tek_symbol_of(document, estimate->result, order),
                     .whole_x = true,
                     .from_zero = true};
    tek_figure *figure = begin(document, estimate, order, axes, "history", "History");
    if (longest > 1) {
        tek_figure_title(figure, "%s, in means of %lld", figure->title, (long long)longest);
    }
    double row = 0;
    for (int i = 0; i < dataset->history_count; i++) {
        const tek_stretch *stretch = &dataset->history[i];
        if (i == 0 || (dataset->chains < 32 && stretch->chain != stretch[-1].chain)) {
            tek_figure_series(figure, TEK_LINE, stretch->chain % TEK_COLOURS, "%s", "");
        }
        tek_figure_point(figure, row + (double)(stretch->rows - 1) / 2,
                         estimate->plots[order].history[i], 0);
        row += (double)stretch->rows;
    }
    tek_figure_level(figure, "mean", estimate->coefficients[order].real.value);
}

/* The errors of neighbouring distances are too close for bars, and are drawn as a band. */
static void plot_autocorrelation(tek_document *document, const tek_component_estimate *estimate,
                                 int order)
{
    const tek_plot_data *data = &estimate->plots[order];
    if (data->lag_count == 0) {
        return;
    }
    tek_axes axes = {.x_label = estimate->parent->dataset->every > 1 ? "distance t in measurements"
                                                                     : "distance t in rows",
                     .y_label = "ρ(t)",
                     .whole_x = true};
    tek_figure *figure =
        begin(document, estimate, order, axes, "autocorrelation", "Autocorrelation");
    for (int line = 0; line <= 1; line++) {
        tek_figure_series(figure, line ? TEK_LINE : TEK_BAND, 0,
                          !line             ? "error"
                          : data->block > 1 ? "of means of %lld"
                                            : "ρ",
                          (long long)data->block);
        for (int i = 0; i < data->lag_count; i++) {
            tek_figure_point(figure, (double)(i * data->lag_step), data->rho[i].value,
                             data->rho[i].error);
        }
    }
    tek_figure_level(figure, "", 0);
    tek_figure_series(figure, TEK_DASHES, 1, "window");
    tek_figure_point(figure, (double)estimate->coefficients[order].window, 0, 0);
    tek_figure_point(figure, (double)estimate->coefficients[order].window, 1, 0);
}

static void plot_histogram(tek_document *document, const tek_component_estimate *estimate,
                           int order)
{
    const tek_plot_data *data = &estimate->plots[order];
    const tek_coefficient *coefficient = &estimate->coefficients[order];
    double sigma = sqrt(coefficient->cumulants[1].value);
    double cell = data->width / sigma;
    double low = (data->low - coefficient->real.value) / sigma;
    tek_axes axes = {.x_label =
                         tek_arena_text(&document->arena, "(row − mean) / σ, σ = %.3g", sigma),
                     .y_label = "probability density",
                     .log_y = true};
    tek_figure *figure = begin(document, estimate, order, axes, "histogram", "Distribution");
    double one_row = 1 / ((double)estimate->parent->rows * cell);
    tek_figure_series(figure, TEK_POINTS, 0, "rows");
    for (int i = 0; i < TEK_HISTOGRAM_CELLS; i++) {
        double count = (double)data->histogram[i];
        tek_figure_point(figure, low + (i + 0.5) * cell, count * one_row, sqrt(count) * one_row);
    }
    /* The normal curve, down to a third of one row per cell. */
    double peak = 1 / sqrt(2 * M_PI);
    double reach = sqrt(2 * fmax(2, log(3 * peak / one_row)));
    tek_figure_series(figure, TEK_LINE, 1, "normal");
    for (int i = 0; sigma > 0 && i <= CURVE_POINTS; i++) {
        double x = reach * (2.0 * i / CURVE_POINTS - 1);
        tek_figure_point(figure, x, peak * exp(-x * x / 2), 0);
    }
}

/* The first loop in the open, and a few other results folded. */
static void plot_each(tek_document *document, const tek_dataset_estimate *dataset, plotter *plot)
{
    const bool are_loops = tek_is_loop(dataset->list->first);
    const int most = are_loops ? TEK_MOST_PLOTTED : TEK_MOST_PLOTTED / 2;
    const tek_result *result;
    for (int place = 0; (result = tek_result_to_plot(dataset->list, place, most)); place++) {
        const bool folded = !are_loops || (place > 0 && dataset->dataset->orders > 4);
        if (folded) {
            tek_document_add(document, TEK_FOLD, "%s: %s", dataset->list->title,
                             result->component->name);
        }
        for (int i = 0, order; (order = tek_order_to_plot(result, i, most)) >= 0; i++) {
            plot(document, result->rows, order);
        }
        if (folded) {
            tek_document_end_fold(document);
        }
    }
}

void tek_plot_histories(tek_document *document, const tek_dataset_estimate *dataset)
{
    plot_each(document, dataset, plot_history);
}

void tek_plot_autocorrelations(tek_document *document, const tek_dataset_estimate *dataset)
{
    plot_each(document, dataset, plot_autocorrelation);
    const tek_axes axes = {
        "ℓ", dataset->dataset->every > 1 ? "τ_{int} in measurements" : "τ_{int} in rows",
        .whole_x = true};
    tek_figure *figure = tek_document_figure(
        document, axes, tek_is_loop(dataset->list->first) ? "tau-int" : "tau-int-%s",
        dataset->dataset->name);
    tek_figure_title(figure, "%s: autocorrelation time", dataset->list->title);
    const tek_result *result;
    for (int place = 0; (result = tek_result_to_plot(dataset->list, place, TEK_MOST_PLOTTED));
         place++) {
        tek_figure_series(figure, TEK_POINTS, place, "%s", tek_label_of(document, result));
        for (int order = 2; order <= result->orders.highest; order += 2) {
            const tek_coefficient *c = &result->rows->coefficients[order];
            if (tek_is_shown(result, order) && !c->trivial) {
                tek_plot_number(figure, order / 2.0,
                                &(tek_number){.estimate = c->tau_int, .marks = c->best->marks});
            }
        }
    }
}

void tek_plot_histograms(tek_document *document, const tek_dataset_estimate *dataset)
{
    plot_each(document, dataset, plot_histogram);
}
