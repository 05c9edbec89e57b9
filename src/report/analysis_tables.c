#include "report/analysis_tables.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "report/particulars.h"

enum { GRID_COLUMNS = 4 };

/* The cells of one row, after those that name its component and order. */
typedef void row_writer(tek_table *table, const tek_component_estimate *estimate, int order);

static unsigned marks_of(const tek_coefficient *coefficient)
{
    return tek_marks_of(coefficient->inexact, &coefficient->alarms);
}

static tek_order_range orders_of(const tek_component_estimate *estimate)
{
    return tek_shown_orders_of(estimate->parent->dataset, &estimate->component);
}

/* The parts of a whole follow it, as S1 and S2 follow a loop over all planes. */
static const tek_component_estimate *end_of_parts(const tek_component_estimate *whole)
{
    const tek_component_estimate *end = whole + 1;
    while (end < whole->parent->components + whole->parent->component_count && !end->is_whole) {
        end++;
    }
    return end;
}

/* A trivial coefficient is 0 but for round-off, unless it is the value on the twist eaters. */
static void add_value(tek_table *table, const tek_component_estimate *estimate, int order,
                      bool imaginary)
{
    const tek_coefficient *c = &estimate->coefficients[order];
    tek_estimate value = imaginary ? c->imag : tek_best_of(c);
    if (imaginary ? c->imag_trivial : c->trivial) {
        tek_table_number(table, 10, order == 0 && fabs(value.value) > 1e-12 ? value.value : 0);
    } else {
        tek_table_estimate(table, value, marks_of(c));
    }
}

/* Begins a table with the headings of the component and the order. */
static tek_table *begin_table(tek_document *document, const tek_dataset_estimate *dataset,
                              unsigned style, const char *title)
{
    bool is_first = dataset->dataset->offset == 0;
    tek_table *table =
        tek_document_table(document, style | TEK_GROUPED, "%s%s%s",
                           is_first ? "" : tek_dataset_title(document, dataset->dataset),
                           is_first || !*title ? "" : ": ", title);
    const tek_component *first = &dataset->components[0].component;
    tek_table_cell(table, "%s",
                   strcmp(first->name, first->tags[0].text) == 0 ? first->tags[0].field : "name");
    if (dataset->dataset->orders > 1) {
        tek_table_cell(table, "ℓ");
    }
    return table;
}

static void add_row(tek_table *table, const tek_component_estimate *estimate, int order,
                    row_writer *write_row)
{
    tek_table_cell(table, "%s", estimate->component.name);
    if (estimate->parent->dataset->orders > 1) {
        tek_table_cell(table, "%g", order / 2.0);
    }
    write_row(table, estimate, order);
    tek_table_end_row(table);
}

typedef enum { SHOWN, FLUCTUATING, ODD, ONE_LOOP } selection;

static bool is_selected(selection rows, const tek_component_estimate *estimate, int order)
{
    tek_order_range orders = orders_of(estimate);
    bool shown = order >= orders.first && (order - orders.first) % orders.stride == 0;
    switch (rows) {
    case SHOWN:
        return shown;
    case FLUCTUATING:
        return shown && !estimate->coefficients[order].trivial;
    case ODD:
        return !shown && order >= estimate->component.lowest_order;
    default:
        return order == 2 && !isnan(estimate->exact);
    }
}

static void add_rows(tek_table *table, const tek_dataset_estimate *dataset, selection rows,
                     row_writer *write_row)
{
    tek_table_end_row(table);
    for (int i = 0; i < dataset->component_count; i++) {
        for (int order = 0; order < dataset->dataset->orders; order++) {
            if (dataset->components[i].is_whole &&
                is_selected(rows, &dataset->components[i], order)) {
                add_row(table, &dataset->components[i], order, write_row);
            }
        }
    }
}

/* "all planes" or just "value"; then the column of exact values; then "S1" and "S2". */
static void add_value_headings(tek_table *table, const tek_component_estimate *whole, bool exact)
{
    const tek_tag *tag = &whole->component.tags[1];
    if (end_of_parts(whole) > whole + 1 && tag->field) {
        tek_table_cell(table, "%s %s", tag->text, tag->field);
    } else {
        tek_table_cell(table, "value");
    }
    if (exact) {
        tek_table_cell(table, "exact");
    }
    for (const tek_component_estimate *part = whole + 1; part < end_of_parts(whole); part++) {
        tek_table_cell(table, "%s",
                       tag->field ? part->component.tags[1].text : part->component.name);
    }
}

static bool has_exact_values(const tek_dataset_estimate *dataset)
{
    return dataset->dataset->orders > 2 && !isnan(dataset->components[0].exact);
}

static bool has_gained(const tek_dataset_estimate *dataset)
{
    for (int i = 0; i < dataset->component_count; i++) {
        for (int order = 0; order < dataset->dataset->orders; order++) {
            const tek_coefficient *c = &dataset->components[i].coefficients[order];
            if (!c->trivial && c->best.value != c->real.value) {
                return true;
            }
        }
    }
    return false;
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

static void coefficient_row(tek_table *table, const tek_component_estimate *estimate, int order)
{
    const tek_coefficient *c = &estimate->coefficients[order];
    add_value(table, estimate, order, false);
    if (has_exact_values(estimate->parent) && order == 2) {
        tek_table_cell(table, "%.8f", estimate->exact);
    } else if (has_exact_values(estimate->parent)) {
        tek_table_blank(table);
    }
    for (const tek_component_estimate *part = estimate + 1; part < end_of_parts(estimate); part++) {
        add_value(table, part, order, false);
    }
    if (c->trivial) {
        return;
    }
    if (has_gained(estimate->parent)) {
        add_gain(table, c->best.gain);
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
    bool gained = has_gained(dataset);
    tek_table *table = begin_table(
        document, dataset, TEK_IN_LATEX,
        tek_arena_text(&document->arena, "%s, with jackknife errors", meaning_of_values(dataset)));
    add_value_headings(table, dataset->components, has_exact_values(dataset));
    tek_table_headings(table, gained ? "gain" : "Γ error", "τ_int", NULL);
    add_rows(table, dataset, SHOWN, coefficient_row);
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

static void value_cell(tek_table *table, const tek_component_estimate *estimate, int order)
{
    add_value(table, estimate, order, false);
}

static void imaginary_row(tek_table *table, const tek_component_estimate *estimate, int order)
{
    for (const tek_component_estimate *part = estimate; part < end_of_parts(estimate); part++) {
        add_value(table, part, order, true);
    }
}

static void one_loop_row(tek_table *table, const tek_component_estimate *estimate, int order)
{
    add_value(table, estimate, order, false);
    tek_table_cell(table, "%.8f", estimate->exact_with_bias);
    tek_table_cell(table, "%.8f", estimate->exact);
}

static void gain_row(tek_table *table, const tek_component_estimate *estimate, int order)
{
    const tek_coefficient *c = &estimate->coefficients[order];
    tek_table_estimate(table, c->real, marks_of(c));
    tek_table_estimate(table, tek_best_of(c), marks_of(c));
    add_gain(table, c->best.gain);
}

static void error_row(tek_table *table, const tek_component_estimate *estimate, int order)
{
    const tek_coefficient *c = &estimate->coefficients[order];
    tek_table_number(table, 3, c->real.error);
    tek_table_cell(table, "%" PRId64, c->bin);
    tek_table_cell(table, "%" PRId64, c->bins);
    tek_table_number(table, 3, c->gamma_error);
    tek_table_cell(table, "%" PRId64, c->window);
    tek_table_estimate(table, c->tau_int, marks_of(c));
    tek_table_number(table, 2, c->q_value);
}

static void cumulant_row(tek_table *table, const tek_component_estimate *estimate, int order)
{
    const tek_coefficient *c = &estimate->coefficients[order];
    for (int i = 1; i < TEK_CUMULANTS; i++) {
        tek_table_estimate(table, c->cumulants[i], marks_of(c));
    }
}

static void show_statistics(tek_document *document, const tek_dataset_estimate *dataset)
{
    tek_table *table = NULL;
    if (has_gained(dataset)) {
        table = begin_table(document, dataset, TEK_FOLDED, "What the controls gain");
        tek_table_headings(table, "plain", "controlled", "gain", NULL);
        add_rows(table, dataset, FLUCTUATING, gain_row);
    }
    table = begin_table(document, dataset, TEK_FOLDED, "Errors of the plain means");
    tek_table_headings(table, "jackknife", "bin", "bins", "Γ-method", "window", "τ_int", "Q", NULL);
    add_rows(table, dataset, FLUCTUATING, error_row);
    table =
        begin_table(document, dataset, TEK_FOLDED,
                    dataset->dataset->parameters->measurements > 1 && dataset->dataset->every == 1
                        ? "Cumulants of a row, which as a mean is narrower than a measurement"
                        : "Cumulants of a row");
    tek_table_headings(table, "variance", "κ3", "κ4", "κ5", NULL);
    add_rows(table, dataset, FLUCTUATING, cumulant_row);
}

/* One number for each order and whole component, in tables narrow enough for a printed page. */
static void show_grid(tek_document *document, const tek_dataset_estimate *dataset,
                      const char *title, tek_order_range orders, row_writer *write_cell)
{
    const tek_component_estimate *next = dataset->components, *columns[GRID_COLUMNS];
    const tek_component_estimate *end = dataset->components + dataset->component_count;
    tek_document_add(document, TEK_FOLD, "%s: %s", tek_dataset_title(document, dataset->dataset),
                     title);
    while (next < end) {
        tek_table *table = tek_document_table(document, TEK_IN_LATEX, "%s: %s",
                                              tek_dataset_title(document, dataset->dataset), title);
        tek_table_cell(table, "ℓ");
        int count = 0;
        for (; next < end && count < GRID_COLUMNS; next = end_of_parts(next)) {
            tek_table_cell(table, "%s", next->component.name);
            columns[count++] = next;
        }
        for (int order = orders.first; order < dataset->dataset->orders; order += orders.stride) {
            tek_table_end_row(table);
            tek_table_cell(table, "%g", order / 2.0);
            for (int i = 0; i < count; i++) {
                write_cell(table, columns[i], order);
            }
        }
    }
    tek_document_end_fold(document);
}

void tek_show_coefficients(tek_document *document, const tek_dataset_estimate *dataset)
{
    tek_document_section(document, TEK_EVERYWHERE, tek_dataset_title(document, dataset->dataset));
    show_best_estimates(document, dataset);

    document->shown = TEK_ON_PAGE;
    if (dataset->dataset->orders > 2) {
        show_grid(document, dataset,
                  tek_arena_text(&document->arena, "%s, side by side", meaning_of_values(dataset)),
                  orders_of(dataset->components), value_cell);
    }
    tek_table *table =
        begin_table(document, dataset, TEK_FOLDED, "One loop against its exact value");
    tek_table_headings(table, "measured", "exact at this step size", "exact", NULL);
    add_rows(table, dataset, ONE_LOOP, one_loop_row);
    table =
        begin_table(document, dataset, dataset->dataset->orders == 2 ? TEK_IN_LATEX : TEK_FOLDED,
                    "Odd powers of g, which should vanish");
    tek_table_cell(table, "value");
    add_rows(table, dataset, ODD, value_cell);

    document->shown = TEK_AMONG_DETAILS;
    if (dataset->dataset->observable->is_complex) {
        table = begin_table(document, dataset, TEK_FOLDED | TEK_IN_LATEX, "Imaginary parts");
        add_value_headings(table, dataset->components, false);
        add_rows(table, dataset, SHOWN, imaginary_row);
    }
    show_statistics(document, dataset);
}

static void ratio_cell(tek_table *table, const tek_component_estimate *estimate, int order)
{
    const tek_ratio *ratio = &estimate->ratios[order / 2];
    if (ratio->resolved) {
        tek_table_estimate(table, ratio->ratio, tek_marks_of(ratio->inexact, &ratio->alarms));
    } else {
        tek_table_cell(table, "-");
    }
}

void tek_show_ratios(tek_document *document, const tek_dataset_estimate *dataset)
{
    show_grid(document, dataset, "Ratios of order ℓ to ℓ-1, where the denominator is resolved",
              (tek_order_range){.first = 4, .stride = 2}, ratio_cell);
}

static void diagnostic_row(tek_table *table, const tek_component_estimate *estimate, int order)
{
    const tek_coefficient *c = &estimate->coefficients[order];
    tek_table_estimate(table, c->real, marks_of(c));
    tek_table_number(table, 3, c->rms);
}

void tek_show_diagnostic(tek_document *document, const tek_dataset_estimate *dataset)
{
    const char *meaning = tek_particulars_of(dataset->dataset)->meaning;
    tek_table *table = begin_table(document, dataset, dataset->dataset->orders > 1 ? TEK_FOLDED : 0,
                                   meaning ? meaning : "");
    tek_table_headings(table, "mean", "rms", NULL);
    add_rows(table, dataset, FLUCTUATING, diagnostic_row);
}
