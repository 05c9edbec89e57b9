/* The renormalon of the self-energy: the ratios of its coefficients, and the plateau of N_m/C_F. */
#include "report/results.h"

/* What the static potential at three loops suggests; see docs/results.md. */
static const double from_the_potential = 0.44;

static tek_figure *begin(tek_document *document, const tek_result *result, const char *kind,
                         const char *y_label)
{
    const tek_axes axes = {"ℓ", y_label, .whole_x = true};
    return tek_document_figure(document, axes, "%s-%s", kind, result->component->name);
}

/* A result's first two fields are the ratio, and that of a pure renormalon. */
static void plot_ratios(tek_document *document, const tek_result *result)
{
    tek_figure *figure = begin(document, result, "ratios", "c_{ℓ} / c_{ℓ−1}");
    tek_figure_title(figure, "Ratios of successive coefficients, %s",
                     tek_label_of(document, result));
    for (int field = 1; field >= 0; field--) {
        tek_figure_series(figure, field ? TEK_DASHES : TEK_POINTS, field ? TEK_BLACK : 0, "%s",
                          field ? "a renormalon alone" : "fit");
        for (int order = 0; order <= result->orders.highest; order++) {
            if (tek_is_shown(result, order)) {
                tek_plot_number(figure, order / 2.0, &result->fields[field].at[order]);
            }
        }
    }
}

static void plot_plateau(tek_document *document, const tek_result *result)
{
    tek_figure *figure = begin(document, result, "renormalon", "N_m / C_F");
    tek_figure_title(figure, "The renormalon's strength as each order gives it, %s",
                     tek_label_of(document, result));
    for (int is_band = 1; is_band >= 0; is_band--) {
        tek_figure_series(figure, is_band ? TEK_BAND : TEK_POINTS, 0, "%s",
                          is_band ? "" : "fit; the band includes the systematic error");
        for (int order = 0; order <= result->orders.highest; order++) {
            tek_number number = result->at[order];
            if (is_band) {
                number.error =
                    hypot(number.error, tek_systematic(&result->list->table->sampling, &number));
            }
            if (tek_is_shown(result, order)) {
                tek_plot_number(figure, order / 2.0, &number);
            }
        }
    }
    tek_figure_level(figure, "from the static potential", from_the_potential);
}

void tek_plot_renormalon(tek_document *document, const tek_result_list *list)
{
    const tek_result *result;
    for (int place = 0; (result = tek_result_to_plot(list, place, TEK_MOST_PLOTTED)); place++) {
        plot_ratios(document, result);
        plot_plateau(document, result);
    }
}
