/* What `analyze` shows to people, section by section. */
#include <inttypes.h>

#include "input/keys.h"
#include "report/analysis.h"

static void show_rows_used(tek_document *document, const tek_analysis *analysis)
{
    tek_arena *arena = &document->arena;
    const char *text = tek_arena_text(arena, "%" PRId64 " row%s of %d chain%s", analysis->rows,
                                      analysis->rows > 1 ? "s" : "", analysis->chains,
                                      analysis->chains > 1 ? "s" : "");
    if (analysis->options.skip > 0) {
        text = tek_arena_text(arena, "%s, after skipping %" PRId64 " of each", text,
                              analysis->options.skip);
    }
    if (analysis->unused_chains > 0) {
        text = tek_arena_text(arena, "%s (%d more without rows to use)", text,
                              analysis->unused_chains);
    }
    if (analysis->parameters.measurements > 1) {
        text = tek_arena_text(arena, "%s; a row is the mean of %d measurements", text,
                              analysis->parameters.measurements);
    }
    tek_document_add(document, TEK_PARAGRAPH, "%s.%s", text,
                     analysis->finished ? "" : " The run is not finished.");
}

static void show_ensemble(tek_document *document, const tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    bool pooled = analysis->path_count > 1;
    document->shown = TEK_EVERYWHERE;
    tek_document_add(
        document, TEK_PARAGRAPH, "%s%s: %s", analysis->paths[0],
        pooled ? tek_arena_text(&document->arena, " and %d more", analysis->path_count - 1) : "",
        tek_describe_keys(document, parameters,
                          "N k algorithm lambda integrator steps gamma sweeps"));
    show_rows_used(document, analysis);
    if (parameters->order == 1) {
        tek_document_add(document, TEK_PARAGRAPH,
                         "Order 1 vanishes identically. One loop needs order = 2.");
    }
    document->shown = TEK_ON_PAGE;
    tek_table *table = tek_document_table(document, TEK_FOLDED, "Files");
    tek_table_headings(table, "file", "seed", NULL);
    for (int i = 0; pooled && i < analysis->path_count; i++) {
        tek_table_cell(table, "%s", analysis->paths[i]);
        tek_table_cell(table, "%" PRIu64, analysis->seeds[i]);
        tek_table_end_row(table);
    }
    table = tek_document_table(document, TEK_FOLDED, pooled ? "Keys of the first file" : "Keys");
    tek_table_headings(table, "key", "value", NULL);
    for (int key = 0; key < tek_key_count(); key++) {
        if (tek_key_applies(key, parameters)) {
            tek_value value;
            tek_key_format(key, parameters, &value);
            tek_table_headings(table, tek_key_name(key), value.text, NULL);
        }
    }
}

static void show_each(tek_document *document, const tek_analysis *analysis, tek_role role,
                      void (*show)(tek_document *, const tek_dataset_estimate *))
{
    for (int i = 0; i < analysis->dataset_count; i++) {
        const tek_dataset_estimate *dataset = &analysis->datasets[i];
        if (dataset->dataset->observable->role == role && dataset->component_count > 0) {
            show(document, dataset);
        }
    }
}

static void show_rows(tek_document *document, const tek_analysis *analysis)
{
    tek_document_section(document, TEK_ON_PAGE, "Histories");
    show_each(document, analysis, TEK_RESULT, tek_plot_histories);
    tek_document_section(document, TEK_ON_PAGE, "Autocorrelation");
    show_each(document, analysis, TEK_RESULT, tek_plot_autocorrelations);
    tek_document_section(document, TEK_ON_PAGE, "Histograms");
    tek_document_add(document, TEK_PARAGRAPH,
                     "Tails above the normal curve, the Pepe effect, make errors unreliable. The "
                     "bars ignore autocorrelation.%s",
                     analysis->parameters.measurements > 1
                         ? " A row is a mean of several measurements, so it is narrower and closer "
                           "to normal than a single one."
                         : "");
    show_each(document, analysis, TEK_RESULT, tek_plot_histograms);
}

static void plot_sizes(tek_document *document, const tek_dataset_estimate *dataset)
{
    tek_plot_sizes(
        document, dataset->list,
        tek_arena_text(&document->arena,
                       tek_is_loop(dataset->list->first) ? "coefficients" : "coefficients-%s",
                       dataset->dataset->name));
}

void tek_show_analysis(tek_document *document, const tek_analysis *analysis)
{
    const tek_parameters *parameters = &analysis->parameters;
    *document = (tek_document){.marks = tek_report_marks};
    document->title = tek_arena_text(&document->arena, "TEK Wilson loops at %s",
                                     tek_describe_keys(document, parameters, "N k lambda"));
    document->subject = tek_describe_ensemble(document, analysis);
    show_ensemble(document, analysis);
    tek_show_health(document, TEK_ON_PAGE, &analysis->table.health);
    show_each(document, analysis, TEK_RESULT, tek_show_coefficients);
    if (parameters->order >= 4) {
        tek_document_section(document, TEK_ON_PAGE, "High orders");
        show_each(document, analysis, TEK_RESULT, plot_sizes);
    }
    tek_show_derived(document, &analysis->table);
    tek_show_variances(document, analysis);
    tek_document_section(document, TEK_AMONG_DETAILS, "Diagnostics");
    show_each(document, analysis, TEK_DIAGNOSTIC, tek_show_diagnostic);
    if (analysis->options.plots && parameters->order != 1) {
        show_rows(document, analysis);
    }
    tek_show_health(document, TEK_IN_TERMINAL, &analysis->table.health);
}
