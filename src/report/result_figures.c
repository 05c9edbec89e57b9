/* The figures that need only a table of results. */
#include <ctype.h>
#include <string.h>

#include "derived/derived.h"
#include "observables/wilson.h"
#include "report/results.h"

enum { MOST_AGAINST_INVERSE = 10, MOST_SERIES = 6, MOST_CHOSEN = TEK_COLOURS, LONGEST_LABEL = 24 };

int tek_spread(int place, int most, int count)
{
    if (place >= most || place >= count) {
        return -1;
    }
    return count <= most || most == 1 ? place : (place * (count - 1) + (most - 1) / 2) / (most - 1);
}

const tek_result *tek_result_to_plot(const tek_result_list *list, int place, int most)
{
    int count = 0;
    const tek_result *result = NULL;
    while ((result = tek_next_shown(list, result))) {
        count++;
    }
    for (int skipped = tek_spread(place, most, count); skipped >= 0; skipped--) {
        result = tek_next_shown(list, result);
    }
    return result;
}

/* An exact number has nothing to show. */
int tek_order_to_plot(const tek_result *result, int place, int most)
{
    int orders[TEK_MAX_ORDER + 1] = {0}, count = 0;
    for (int order = 0; order <= result->orders.highest; order++) {
        orders[count] = order;
        count += tek_is_shown(result, order) && !tek_is_exact(&result->at[order]);
    }
    const int index =
        tek_spread(place, result->list->table->chosen_orders ? MOST_CHOSEN : most, count);
    return index < 0 ? -1 : orders[index];
}

bool tek_is_loop(const tek_result *result)
{
    return result->dataset && result->dataset->observable == &tek_wilson_loops &&
           result->dataset->flow_times == 0;
}

/* The text for gnuplot, cut short. */
static const char *escape(tek_document *document, const char *name, size_t longest)
{
    const char *label = "";
    size_t i = 0;
    for (; name[i] && (i < longest || (name[i] & 0xc0) == 0x80); i++) {
        bool times = name[i] == 'x' && i > 0 && isdigit((unsigned char)name[0]);
        const char *guard = strchr("_^@&~{}\\", name[i]) ? "\\" : "";
        label = times ? tek_arena_text(&document->arena, "%s×", label)
                      : tek_arena_text(&document->arena, "%s%s%c", label, guard, name[i]);
    }
    return name[i] ? tek_arena_text(&document->arena, "%s…", label) : label;
}

const char *tek_label_of(tek_document *document, const tek_result *result)
{
    return escape(document, result->component->name, LONGEST_LABEL);
}

/* A built-in quantity shares its label with the result that it is made of, so it adds its own. */
const char *tek_symbol_of(tek_document *document, const tek_result *result, int order)
{
    const char *label = tek_label_of(document, result), *symbol = result->list->symbol;
    const bool is_loop = result->component->negated && result->list->is_measured;
    if (!result->list->is_measured && result->dataset && symbol && *symbol) {
        label = tek_arena_text(&document->arena, "%s(%s)", escape(document, symbol, LONGEST_LABEL),
                               label);
    }
    if (result->orders.highest == 0) {
        return tek_arena_text(&document->arena, is_loop ? "W(%s)" : "%s", label);
    }
    return is_loop ? tek_arena_text(&document->arena, "Ŵ_{%g}(%s)", order / 2.0, label)
                   : tek_arena_text(&document->arena, "%s at ℓ = %g", label, order / 2.0);
}

void tek_name_coupling(tek_document *document, tek_figure *figure, const tek_result_list *list)
{
    if (list && list->coupling) {
        tek_figure_subject(figure, "%s; in %s", figure->subject,
                           escape(document, list->coupling, 2 * LONGEST_LABEL));
    }
}

/* A path is too long for a file's name, so the datasets after the loops number their results. */
const char *tek_file_name_of(tek_document *document, const tek_result *result)
{
    return !result->dataset || tek_is_loop(result)
               ? result->component->name
               : tek_arena_text(&document->arena, "%s-%d", result->dataset->name, result->index);
}

void tek_plot_number(tek_figure *figure, double x, const tek_number *number)
{
    if (!(number->marks & (TEK_MARK_INEXACT | TEK_MARK_UNRESOLVED))) {
        figure->marks |= tek_signs_of(number->marks);
        tek_figure_point(figure, x, figure->axes.log_y ? fabs(number->value) : number->value,
                         number->error);
    }
}

/* A number that noise could explain would only fill a logarithmic plot with bars. */
void tek_plot_sizes(tek_document *document, const tek_result_list *list, const char *name)
{
    const bool are_loops = list->is_measured && list->first->component->negated;
    const tek_axes axes = {"ℓ", are_loops ? "|Ŵ_{ℓ}|" : "|coefficient|", .log_y = true,
                           .whole_x = true};
    tek_figure *figure = tek_document_figure(document, axes, "%s", name);
    tek_figure_title(figure, "%.*s, where two errors from zero", (int)strcspn(list->title, ":"),
                     list->title);
    tek_name_coupling(document, figure, list);
    const tek_result *result;
    for (int place = 0; (result = tek_result_to_plot(list, place, TEK_MOST_PLOTTED)); place++) {
        tek_figure_series(figure, TEK_POINTS, place, "%s", tek_label_of(document, result));
        for (int order = 2; order <= result->orders.highest; order += 2) {
            if (tek_is_shown(result, order) &&
                fabs(result->at[order].value) > 2 * result->at[order].error) {
                tek_plot_number(figure, order / 2.0, &result->at[order]);
            }
        }
    }
}

/* Against 1/l, many orders would crowd together near the origin. Those are plotted against l. */
static void plot_ratios(tek_document *document, const tek_result_list *list)
{
    const int most = tek_is_loop(list->first) ? TEK_MOST_PLOTTED : TEK_MOST_PLOTTED / 2;
    const tek_result *ratios;
    for (int place = 0; (ratios = tek_result_to_plot(list, place, most)); place++) {
        const bool inverse = ratios->orders.highest / 2 <= MOST_AGAINST_INVERSE;
        const tek_axes axes = {inverse ? "1/ℓ" : "ℓ",
                               ratios->component->negated ? "Ŵ_{ℓ} / Ŵ_{ℓ−1}" : "order ℓ over ℓ−1",
                               .from_zero = true, .whole_x = !inverse};
        tek_figure *figure =
            tek_document_figure(document, axes, "ratios-%s", tek_file_name_of(document, ratios));
        tek_figure_title(figure, "Ratios of successive coefficients, %s",
                         tek_label_of(document, ratios));
        tek_figure_series(figure, TEK_POINTS, 0, "%s", "");
        if (inverse) {
            tek_figure_tick(figure, 0, "0");
        }
        for (int ell = 2; 2 * ell <= ratios->orders.highest; ell++) {
            if (tek_is_shown(ratios, 2 * ell)) {
                tek_plot_number(figure, inverse ? 1.0 / ell : ell, &ratios->at[2 * ell]);
            }
            if (inverse) {
                tek_figure_tick(figure, 1.0 / ell, "1/%d", ell);
            }
        }
    }
}

static void plot_creutz_ratios(tek_document *document, const tek_result_list *list)
{
    if (list->table->order > 0) {
        tek_plot_sizes(document, list, "creutz");
        return;
    }
    tek_figure *figure =
        tek_document_figure(document, (tek_axes){"area R×T", "χ(R,T)", .whole_x = true}, "creutz");
    tek_figure_title(figure, "Creutz ratios");
    for (int square = 1; square >= 0; square--) {
        tek_figure_series(figure, TEK_POINTS, 1 - square, "%s", square ? "R = T" : "R ≠ T");
        for (const tek_result *ratio = NULL; (ratio = tek_next_shown(list, ratio));) {
            const tek_loop loop = ratio->component->extent;
            if ((loop.r == loop.t) == square) {
                tek_plot_number(figure, loop.r * loop.t, ratio->at);
            }
        }
    }
}

/* In the lists of sums and remainders, a quantity has a result for each coupling in a row. Their
 * first field is lambda. */
static const tek_result *next_coupling(const tek_result *at)
{
    return at->next && at->next->component == at->component ? at->next : NULL;
}

static const tek_result *next_quantity(const tek_result *at)
{
    while (next_coupling(at)) {
        at = at->next;
    }
    return tek_next_shown(at->list, at);
}

/* A few quantities of each dataset, and a few of the user's series. */
static void plot_few(tek_document *document, const tek_result_list *list,
                     void (*plot)(tek_document *document, const tek_result *first))
{
    for (const tek_result *at = tek_next_shown(list, NULL), *end = at; at;) {
        int count = 0;
        for (; end && end->dataset == at->dataset; end = next_quantity(end)) {
            count++;
        }
        for (int i = 0, place = 0; at && at != end; at = next_quantity(at), i++) {
            if (i == tek_spread(place, TEK_MOST_PLOTTED, count)) {
                plot(document, at);
                place++;
            }
        }
    }
}

static void add_couplings(tek_document *document, tek_figure *figure, const tek_result *first)
{
    int count = 0, i = 0, place = 0;
    for (const tek_result *at = first; at; at = next_coupling(at)) {
        count++;
    }
    for (const tek_result *at = first; at; at = next_coupling(at)) {
        if (i++ != tek_spread(place, MOST_SERIES, count)) {
            continue;
        }
        tek_figure_series(figure, TEK_POINTS, place++, "λ = %.4g, b = %.4g", at->fields->number,
                          1 / at->fields->number);
        for (int order = 2; order <= at->orders.highest; order += 2) {
            if (tek_is_shown(at, order)) {
                tek_plot_number(figure, order / 2.0, &at->at[order]);
            }
        }
    }
    if (!first->dataset) {
        tek_name_coupling(document, figure, tek_list_named(first->list->table, TEK_DERIVED_LIST));
    }
}

static void plot_remainder(tek_document *document, const tek_result *first)
{
    const char *name = first->component->name, *label = tek_label_of(document, first);
    tek_axes axes = {"ℓ", "|measured − series up to order ℓ|", .log_y = true, .whole_x = true};
    tek_figure *figure = tek_document_figure(document, axes, "remainder-%s-order", name);
    tek_figure_title(figure, "Remainder of %s, order by order", label);
    add_couplings(document, figure, first);
    const char *subject = figure->subject;
    axes = (tek_axes){"λ = 1/b", axes.y_label, .log_y = true};
    figure = tek_document_figure(document, axes, "remainder-%s-lambda", name);
    tek_figure_title(figure, "Remainder of %s against the coupling", label);
    figure->subject = subject;
    for (int place = 0, order; (order = tek_order_to_plot(first, place, MOST_SERIES)) >= 0;
         place++) {
        tek_figure_series(figure, TEK_POINTS, place, "ℓ = %d", order / 2);
        for (const tek_result *at = first; at; at = next_coupling(at)) {
            tek_plot_number(figure, at->fields->number, &at->at[order]);
        }
    }
}

static void plot_remainders(tek_document *document, const tek_result_list *list)
{
    plot_few(document, list, plot_remainder);
}

static void plot_sum(tek_document *document, const tek_result *first)
{
    const char *label = tek_label_of(document, first);
    tek_figure *figure = tek_document_figure(document, (tek_axes){"ℓ", label, .whole_x = true},
                                             "sum-%s", first->component->name);
    tek_figure_title(figure, "%s summed up to order ℓ", label);
    add_couplings(document, figure, first);
}

static void plot_sums(tek_document *document, const tek_result_list *list)
{
    plot_few(document, list, plot_sum);
}

/* By the list's `figure`. Any other gets the sizes of its coefficients. */
static const struct {
    const char *name;
    void (*plot)(tek_document *document, const tek_result_list *list);
} figures[] = {{"ratios", plot_ratios},        {"creutz", plot_creutz_ratios},
               {"flow", tek_plot_flow},        {"renormalon", tek_plot_renormalon},
               {"remainder", plot_remainders}, {"sum", plot_sums}};

void tek_plot_derived(tek_document *document, const tek_result_list *list)
{
    for (size_t i = 0; list->figure && i < sizeof figures / sizeof *figures; i++) {
        if (strcmp(figures[i].name, list->figure) == 0) {
            figures[i].plot(document, list);
            return;
        }
    }
    if (list->figure) {
        tek_plot_sizes(document, list, list->figure);
    }
}
