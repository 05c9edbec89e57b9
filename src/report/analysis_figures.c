#include "report/analysis_figures.h"

#include <math.h>

enum { CURVE_POINTS = 100, MOST_AGAINST_INVERSE = 10 };

typedef void plotter(tek_document *document, const tek_component_estimate *estimate, int order);

/* The first dataset of a row is that of the Wilson loops, which get more figures than the rest. */
static bool is_first(const tek_dataset_estimate *dataset)
{
    return dataset->dataset->offset == 0;
}

static int most_plotted(const tek_dataset_estimate *dataset)
{
    return is_first(dataset) ? TEK_MOST_PLOTTED : TEK_MOST_PLOTTED / 2;
}

static const tek_component_estimate *pick(const tek_dataset_estimate *dataset, int place, int most)
{
    int wholes = 0;
    for (int i = 0; i < dataset->component_count; i++) {
        wholes += dataset->components[i].is_whole;
    }
    int skipped = tek_spread(place, most, wholes);
    for (int i = 0; skipped >= 0; i++) {
        if (dataset->components[i].is_whole && skipped-- == 0) {
            return &dataset->components[i];
        }
    }
    return NULL;
}

const tek_component_estimate *tek_component_to_plot(const tek_dataset_estimate *dataset, int place)
{
    return pick(dataset, place, TEK_MOST_PLOTTED);
}

/* For the name of a file. A path is too long for one, so later datasets number their components. */
static const char *file_name(tek_document *document, const tek_component_estimate *estimate)
{
    return is_first(estimate->parent)
               ? estimate->component.name
               : tek_arena_text(&document->arena, "%s-%d", estimate->parent->dataset->name,
                                estimate->index);
}

static const char *symbol(tek_document *document, const tek_component_estimate *estimate, int order)
{
    return tek_component_symbol(document, estimate->parent->dataset, &estimate->component, order);
}

/* Begins a figure of one coefficient, with a title such as "History of W". */
static tek_figure *begin(tek_document *document, const tek_component_estimate *estimate, int order,
                         tek_axes axes, const char *kind, const char *title)
{
    const tek_coefficient *c = &estimate->coefficients[order];
    tek_figure *figure = tek_document_figure(document, axes, "%s-%s-order%d", kind,
                                             file_name(document, estimate), order);
    tek_figure_title(figure, "%s of %s", title, symbol(document, estimate, order));
    figure->marks = tek_marks_of(c->inexact, &c->alarms);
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
                     .y_label = symbol(document, estimate, order),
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

/* The first loop in the open, and a few other components folded. */
static void plot_each(tek_document *document, const tek_dataset_estimate *dataset, plotter *plot)
{
    int most = most_plotted(dataset);
    const tek_component_estimate *estimate = NULL;
    for (int place = 0; (estimate = pick(dataset, place, most)); place++) {
        tek_order_range orders = tek_shown_orders_of(dataset->dataset, &estimate->component);
        for (; orders.count > 0 && estimate->coefficients[orders.first].trivial; orders.count--) {
            orders.first += orders.stride;
        }
        bool folded = !is_first(dataset) || (place > 0 && dataset->dataset->orders > 4);
        if (folded) {
            tek_document_add(document, TEK_FOLD, "%s: %s", dataset->dataset->observable->title,
                             estimate->component.name);
        }
        for (int i = 0, order; (order = tek_order_to_plot(orders, i, most)) >= 0; i++) {
            plot(document, estimate, order);
        }
        if (folded) {
            tek_document_end_fold(document);
        }
    }
}

void tek_plot_size(tek_figure *figure, double x, tek_estimate estimate)
{
    if (fabs(estimate.value) > 2 * estimate.error) {
        tek_figure_point(figure, x, fabs(estimate.value), estimate.error);
    }
}

/* A figure against l with a series for each of a few components: their tau_int, or their sizes. */
static tek_figure *plot_against_order(tek_document *document, const tek_dataset_estimate *dataset,
                                      const char *y_label, bool sizes)
{
    tek_axes axes = {.x_label = "ℓ", .y_label = y_label, .log_y = sizes, .whole_x = true};
    tek_figure *figure = tek_document_figure(
        document, axes, "%s%s%s", sizes ? "coefficients" : "tau-int", is_first(dataset) ? "" : "-",
        is_first(dataset) ? "" : dataset->dataset->name);
    const tek_component_estimate *estimate = NULL;
    for (int place = 0; (estimate = tek_component_to_plot(dataset, place)); place++) {
        tek_figure_series(figure, TEK_POINTS, place, "%s",
                          tek_component_label(document, &estimate->component));
        for (int order = 2; order < dataset->dataset->orders; order += 2) {
            const tek_coefficient *c = &estimate->coefficients[order];
            if (c->trivial || c->inexact) {
                continue;
            }
            figure->marks |= tek_marks_of(false, &c->alarms);
            if (sizes) {
                tek_plot_size(figure, order / 2.0, tek_best_of(c));
            } else {
                tek_figure_point(figure, order / 2.0, c->tau_int.value, c->tau_int.error);
            }
        }
    }
    return figure;
}

void tek_plot_histories(tek_document *document, const tek_dataset_estimate *dataset)
{
    plot_each(document, dataset, plot_history);
}

void tek_plot_autocorrelations(tek_document *document, const tek_dataset_estimate *dataset)
{
    plot_each(document, dataset, plot_autocorrelation);
    tek_figure_title(plot_against_order(document, dataset,
                                        dataset->dataset->every > 1 ? "τ_{int} in measurements"
                                                                    : "τ_{int} in rows",
                                        false),
                     "%s: autocorrelation time", dataset->dataset->observable->title);
}

void tek_plot_histograms(tek_document *document, const tek_dataset_estimate *dataset)
{
    plot_each(document, dataset, plot_histogram);
}

/* Against 1/l, many orders would crowd together near the origin. Those are plotted against l. */
static void plot_ratios(tek_document *document, const tek_component_estimate *estimate)
{
    int highest = (estimate->parent->dataset->orders - 1) / 2;
    bool inverse = highest <= MOST_AGAINST_INVERSE;
    tek_axes axes = {.x_label = inverse ? "1/ℓ" : "ℓ",
                     .y_label =
                         estimate->component.negated ? "Ŵ_{ℓ} / Ŵ_{ℓ−1}" : "order ℓ over ℓ−1",
                     .from_zero = true,
                     .whole_x = !inverse};
    tek_figure *figure =
        tek_document_figure(document, axes, "ratios-%s", file_name(document, estimate));
    tek_figure_title(figure, "Ratios of successive coefficients, %s",
                     tek_component_label(document, &estimate->component));
    tek_figure_series(figure, TEK_POINTS, 0, "%s", "");
    if (inverse) {
        tek_figure_tick(figure, 0, "0");
    }
    for (int ell = 2; ell <= highest; ell++) {
        const tek_ratio *ratio = &estimate->ratios[ell];
        if (!ratio->resolved || ratio->inexact) {
            continue;
        }
        figure->marks |= tek_marks_of(false, &ratio->alarms);
        tek_figure_point(figure, inverse ? 1.0 / ell : ell, ratio->ratio.value, ratio->ratio.error);
        if (inverse) {
            tek_figure_tick(figure, 1.0 / ell, "1/%d", ell);
        }
    }
}

void tek_plot_high_orders(tek_document *document, const tek_dataset_estimate *dataset)
{
    tek_figure_title(
        plot_against_order(document, dataset,
                           dataset->components[0].component.negated ? "|Ŵ_{ℓ}|" : "size", true),
        "%s, where two errors from zero", dataset->dataset->observable->title);
    const tek_component_estimate *estimate = NULL;
    for (int place = 0; (estimate = pick(dataset, place, most_plotted(dataset))); place++) {
        plot_ratios(document, estimate);
    }
}
