/* The tables of one ensemble's measured results. */
#include <inttypes.h>

#include "observables/diagnostics.h"
#include "report/analysis.h"

enum { GRID_COLUMNS = 4 };

static const tek_coefficient *rows_of(const tek_result *result, int order)
{
    return &result->rows->coefficients[order];
}

static bool fluctuates(const tek_result *result, int order)
{
    return tek_is_shown(result, order) && !rows_of(result, order)->trivial;
}

static bool should_vanish(const tek_result *result, int order)
{
    return order >= result->orders.lowest && !tek_is_main_order(result, order) &&
           tek_is_chosen(result->list->table, order);
}

static bool is_known(const tek_result *result, int order)
{
    return order == 2 && !isnan(result->one_loop) && tek_is_chosen(result->list->table, order);
}

static tek_table *begin_table(tek_document *document, const tek_result_list *list, unsigned style,
                              const char *title)
{
    return tek_begin_table(
        document, list, style,
        tek_is_loop(list->first)
            ? title
            : tek_arena_text(&document->arena, "%s%s%s", list->title, *title ? ": " : "", title));
}

/* "all planes" or just "value"; then the column of exact values; then "S1" and "S2". */
static void add_value_headings(tek_table *table, const tek_result *whole, bool exact)
{
    const tek_tag *tag = &whole->component->tags[1];
    if (tek_next_part(whole) && tag->field) {
        tek_table_cell(table, "%s %s", tag->text, tag->field);
    } else {
        tek_table_cell(table, "value");
    }
    if (exact) {
        tek_table_cell(table, "exact");
    }
    for (const tek_result *part = whole; (part = tek_next_part(part));) {
        tek_table_cell(table, "%s",
                       tag->field ? part->component->tags[1].text : part->component->name);
    }
}

static bool has_exact_values(const tek_result_list *list)
{
    return list->first->orders.highest >= 2 && is_known(list->first, 2);
}

static bool has_gained(const tek_result_list *list)
{
    bool gained = false;
    for (const tek_result *result = list->first; result; result = result->next) {
        for (int order = 0; order <= result->orders.highest; order++) {
            gained |= rows_of(result, order)->regressor_count > 0;
        }
    }
    return gained;
}

static void add_gain(tek_table *table, double gain)
{
    tek_table_cell(table,
                   isnan(gain)   ? "-"
                   : gain < 9.95 ? "%.1f"
                   : gain < 1e6  ? "%.0f"
                                 : "%.0e",
                   gain);
}

static void coefficient_row(tek_table *table, const tek_result *result, int order,
                            const void *gained)
{
    const tek_coefficient *c = rows_of(result, order);
    tek_table_put(table, c->best);
    if (has_exact_values(result->list) && order == 2) {
        tek_table_cell(table, "%.8f", result->one_loop);
    } else if (has_exact_values(result->list)) {
        tek_table_blank(table);
    }
    for (const tek_result *part = result; (part = tek_next_part(part));) {
        tek_table_put(table, &part->at[order]);
    }
    if (c->trivial) {
        return;
    }
    if (*(const bool *)gained) {
        add_gain(table, c->gain);
    } else {
        tek_table_cell(table, isnan(c->gamma_error) ? "-" : "%.1e", c->gamma_error);
    }
    tek_table_estimate(table, c->tau_int, 0);
}

static const char *meaning_of_values(const tek_dataset_estimate *dataset)
{
    bool series = dataset->dataset->orders > 1;
    if (dataset->components[0].component.negated) {
        return series ? "Re Ŵ_ℓ in W = 1 - Σ Ŵ_ℓ λ^ℓ" : "Re W";
    }
    if (dataset->dataset->observable->is_complex) {
        return series ? "real part of the coefficient of λ^ℓ" : "real part of the mean";
    }
    return series ? "the coefficient of λ^ℓ" : "the mean";
}

static void show_best_estimates(tek_document *document, const tek_dataset_estimate *dataset)
{
    const tek_result_list *list = dataset->list;
    const bool gained = has_gained(list);
    tek_table *table = begin_table(
        document, list, TEK_IN_LATEX,
        tek_arena_text(&document->arena, "%s, with jackknife errors", meaning_of_values(dataset)));
    add_value_headings(table, list->first, has_exact_values(list));
    tek_table_headings(table, gained ? "gain" : "Γ error", "τ_int", NULL);
    tek_add_rows(table, list, tek_is_shown, coefficient_row, &gained);
    if (gained) {
        tek_document_add(document, TEK_PARAGRAPH,
                         "Controls are subtracted. Plain means (--plain) would need `gain` times "
                         "the rows for these errors.");
    }
    if (dataset->dataset->every > 1) {
        tek_document_add(document, TEK_PARAGRAPH,
                         "These are %" PRId64 " measurements, and τ_int counts measurements.",
                         dataset->rows);
    }
}

/* What a row of the lesser tables holds. */
typedef enum { VALUE, ONE_LOOP, IMAGINARY, GAIN, ERRORS, CUMULANTS, DIAGNOSTIC } contents;

static void detail_row(tek_table *table, const tek_result *result, int order, const void *context)
{
    const tek_coefficient *c = rows_of(result, order);
    const unsigned signs = tek_signs_of(c->best->marks);
    switch (*(const contents *)context) {
    case VALUE:
        tek_table_put(table, c->best);
        break;
    case ONE_LOOP:
        tek_table_put(table, c->best);
        tek_table_cell(table, "%.8f", result->rows->exact_with_bias);
        tek_table_cell(table, "%.8f", result->one_loop);
        break;
    case IMAGINARY:
        for (const tek_result *part = result; part; part = tek_next_part(part)) {
            tek_table_estimate(table, part->imag[order].estimate, c->imag_trivial ? 0 : signs);
        }
        break;
    case GAIN:
        tek_table_estimate(table, c->real, signs);
        tek_table_put(table, c->best);
        add_gain(table, c->gain);
        break;
    case ERRORS:
        tek_table_number(table, 3, c->real.error);
        tek_table_cell(table, "%" PRId64, c->bin);
        tek_table_cell(table, "%" PRId64, c->bins);
        tek_table_number(table, 3, c->gamma_error);
        tek_table_cell(table, "%" PRId64, c->window);
        tek_table_estimate(table, c->tau_int, signs);
        tek_table_number(table, 2, c->q_value);
        break;
    case CUMULANTS:
        for (int i = 1; i < TEK_CUMULANTS; i++) {
            tek_table_estimate(table, c->cumulants[i], signs);
        }
        break;
    case DIAGNOSTIC:
        tek_table_put(table, c->best);
        tek_table_number(table, 3, c->rms);
        break;
    }
}

/* The best estimates side by side, in tables narrow enough for a printed page. */
static void show_grid(tek_document *document, const tek_dataset_estimate *dataset)
{
    const tek_result_list *list = dataset->list;
    const char *title = tek_arena_text(&document->arena, "%s: %s, side by side", list->title,
                                       meaning_of_values(dataset));
    tek_document_add(document, TEK_FOLD, "%s", title);
    for (const tek_result *next = tek_next_shown(list, NULL), *columns[GRID_COLUMNS]; next;) {
        tek_table *table = tek_document_table(document, TEK_IN_LATEX, "%s", title);
        tek_table_cell(table, "ℓ");
        int count = 0;
        for (; next && count < GRID_COLUMNS; next = tek_next_shown(list, next)) {
            tek_table_cell(table, "%s", next->component->name);
            columns[count++] = next;
        }
        for (int order = 0; order < dataset->dataset->orders; order++) {
            tek_table_end_row(table);
            for (int i = 0; tek_is_shown(list->first, order) && i < count; i++) {
                if (i == 0) {
                    tek_table_cell(table, "%g", order / 2.0);
                }
                tek_table_put(table, &columns[i]->at[order]);
            }
        }
    }
    tek_document_end_fold(document);
}

void tek_show_coefficients(tek_document *document, const tek_dataset_estimate *dataset)
{
    const tek_result_list *list = dataset->list;
    const tek_dataset *described = dataset->dataset;
    tek_document_section(document, TEK_EVERYWHERE, list->title);
    show_best_estimates(document, dataset);

    document->shown = TEK_ON_PAGE;
    if (described->orders > 2) {
        show_grid(document, dataset);
    }
    tek_table *table = begin_table(document, list, TEK_FOLDED, "One loop against its exact value");
    tek_table_headings(table, "measured", "exact at this step size", "exact", NULL);
    tek_add_rows(table, list, is_known, detail_row, &(contents){ONE_LOOP});
    table = begin_table(document, list, described->orders == 2 ? TEK_IN_LATEX : TEK_FOLDED,
                        "Odd powers of g, which should vanish");
    tek_table_cell(table, "value");
    tek_add_rows(table, list, should_vanish, detail_row, &(contents){VALUE});

    document->shown = TEK_AMONG_DETAILS;
    if (described->observable->is_complex) {
        table = begin_table(document, list, TEK_FOLDED | TEK_IN_LATEX, "Imaginary parts");
        add_value_headings(table, list->first, false);
        tek_add_rows(table, list, tek_is_shown, detail_row, &(contents){IMAGINARY});
    }
    if (has_gained(list)) {
        table = begin_table(document, list, TEK_FOLDED, "What the controls gain");
        tek_table_headings(table, "plain", "controlled", "gain", NULL);
        tek_add_rows(table, list, fluctuates, detail_row, &(contents){GAIN});
    }
    table = begin_table(document, list, TEK_FOLDED, "Errors of the plain means");
    tek_table_headings(table, "jackknife", "bin", "bins", "Γ-method", "window", "τ_int", "Q", NULL);
    tek_add_rows(table, list, fluctuates, detail_row, &(contents){ERRORS});
    table = begin_table(document, list, TEK_FOLDED,
                        described->parameters->measurements > 1 && described->every == 1
                            ? "Cumulants of a row, which as a mean is narrower than a measurement"
                            : "Cumulants of a row");
    tek_table_headings(table, "variance", "κ3", "κ4", "κ5", NULL);
    tek_add_rows(table, list, fluctuates, detail_row, &(contents){CUMULANTS});
}

void tek_show_diagnostic(tek_document *document, const tek_dataset_estimate *dataset)
{
    const bool is_energy = dataset->dataset->observable == &tek_energy_violation;
    tek_table *table =
        begin_table(document, dataset->list, dataset->dataset->orders > 1 ? TEK_FOLDED : 0,
                    is_energy ? "ΔH of a trajectory, times g² in a series" : "");
    tek_table_headings(table, "mean", "rms", NULL);
    tek_add_rows(table, dataset->list, fluctuates, detail_row, &(contents){DIAGNOSTIC});
}
