/* The tables of the fitted results. */
#include "input/keys.h"
#include "report/extrapolation.h"
#include "stats/notation.h"

/* The ensembles, and then the twins. NULL past the last. */
static const tek_analysis *source_of(const tek_extrapolation *extrapolation, int row)
{
    const int twin = row - extrapolation->all_ensemble_count;
    return twin < 0 ? extrapolation->ensembles[row].analysis
           : twin < extrapolation->twins->count
               ? extrapolation->twins->of[twin].differences.analysis
               : NULL;
}

/* A column that no row needs is left out. */
static bool has_column(const tek_extrapolation *extrapolation, int key)
{
    const tek_analysis *source;
    for (int row = 0; (source = source_of(extrapolation, row)); row++) {
        if (tek_key_applies(key, &source->parameters) &&
            (key != TEK_KEY(substeps) || source->parameters.substeps > 1)) {
            return true;
        }
    }
    return false;
}

/* With no parameters, the heading. */
static void put_key(tek_table *table, int key, const tek_parameters *parameters)
{
    tek_value value = {.text = "-"};
    const bool applies = parameters && tek_key_applies(key, parameters);
    if (applies) {
        tek_key_format(key, parameters, &value);
    }
    tek_table_cell(table, "%s", parameters ? value.text : tek_key_name(key));
    if (key == TEK_KEY(lambda)) {
        tek_table_cell(table,
                       applies      ? "%g"
                       : parameters ? "-"
                                    : "b",
                       applies ? 1 / parameters->lambda : 0);
    }
}

void tek_tabulate_ensembles(tek_document *document, const tek_extrapolation *extrapolation)
{
    const int keys[] = {TEK_KEY(n),          TEK_KEY(flux),   TEK_KEY(lambda), TEK_KEY(algorithm),
                        TEK_KEY(integrator), TEK_KEY(length), TEK_KEY(steps),  TEK_KEY(substeps),
                        TEK_KEY(gamma),      TEK_KEY(sweeps)};
    tek_table *table = tek_document_table(document, 0, "Ensembles");
    const tek_analysis *source = NULL;
    for (int row = -1; row < 0 || (source = source_of(extrapolation, row)); row++) {
        for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
            if (has_column(extrapolation, keys[i])) {
                put_key(table, keys[i], source ? &source->parameters : NULL);
            }
        }
        if (!source) {
            tek_table_headings(table, "rows", "file", NULL);
            continue;
        }
        tek_table_cell(table, "%lld", (long long)source->rows);
        tek_table_cell(table, source->path_count > 1 ? "%s%s and %d more" : "%s%s",
                       row < extrapolation->all_ensemble_count ? "" : "twin ", source->paths[0],
                       source->path_count - 1);
        tek_table_end_row(table);
    }
}

/* What the rows of one table share. */
typedef struct {
    const tek_extrapolation *extrapolation;
    bool imaginary;
    bool has_exact, has_slopes, has_steps, has_gains; /* columns */
} layout;

static tek_table *begin_table(tek_document *document, const tek_result_list *list, unsigned style,
                              const char *title)
{
    return tek_begin_table(
        document, list, style | TEK_IN_LATEX,
        !title ? list->title : tek_arena_text(&document->arena, "%s (%s)", title, list->title));
}

static void flux_row(tek_table *table, const tek_result *result, int order, const void *context)
{
    const layout *columns = context;
    const tek_target target = {result, order, columns->imaginary};
    for (int g = 0; g < columns->extrapolation->group_count; g++) {
        tek_table_put(table, tek_group_limit_of(columns->extrapolation, g, target)->number);
    }
    const tek_limit *mean = tek_limit_of(target);
    tek_table_chi2(table, mean->chi2, mean->is_fixed ? 0 : mean->dof);
}

static void limit_row(tek_table *table, const tek_result *result, int order, const void *context)
{
    const layout *columns = context;
    const tek_fit *fit = columns->extrapolation->fit;
    const tek_limit *limit = tek_limit_of((tek_target){result, order, columns->imaginary});
    tek_table_put(table, limit->number);
    if (fit->variations > 0 && limit->is_fixed) {
        tek_table_cell(table, result->list->is_measured     ? "fixed"
                              : tek_is_exact(limit->number) ? "exact"
                                                            : "-");
    } else if (fit->variations > 0) {
        tek_table_number(
            table, 2,
            result->list->is_measured
                ? limit->systematic
                : tek_systematic(&columns->extrapolation->table.sampling, limit->number));
    }
    tek_table_chi2(table, limit->chi2,
                   limit->is_fixed && !fit->variable->varies_lambda ? 0 : limit->dof);
    for (const tek_result *part = result; (part = tek_next_part(part));) {
        tek_table_put(table, &(columns->imaginary ? part->imag : part->at)[order]);
    }
    if (columns->has_exact && order == 2) {
        tek_table_cell(table, "%.8f", result->one_loop);
    }
}

static void tabulate_part(tek_document *document, const tek_result_list *list, layout columns)
{
    const tek_extrapolation *extrapolation = columns.extrapolation;
    const tek_result *first = list->first;
    tek_table *table = begin_table(document, list, columns.imaginary ? TEK_FOLDED : 0,
                                   columns.imaginary   ? "Imaginary parts"
                                   : list->is_measured ? "Real parts"
                                                       : NULL);
    if (extrapolation->fit->only_compares) {
        for (int g = 0; g < extrapolation->group_count; g++) {
            tek_table_cell(table, "k = %d", tek_group_parameters(extrapolation, g)->flux);
        }
        tek_table_cell(table, "χ²/dof");
        tek_add_rows(table, list, tek_is_shown, flux_row, &columns);
        return;
    }
    columns.has_exact = !columns.imaginary && list->is_measured &&
                        tek_is_perturbative(&extrapolation->common) && isfinite(first->one_loop);
    tek_table_cell(table, "%s", tek_next_part(first) ? first->component->tags[1].text : "limit");
    if (extrapolation->fit->variations > 0) {
        tek_table_cell(table, "systematic");
    }
    tek_table_cell(table, "χ²/dof");
    for (const tek_result *part = first; (part = tek_next_part(part));) {
        tek_table_cell(table, "%s", part->component->tags[1].text);
    }
    tek_table_headings(table, columns.has_exact ? "exact" : NULL, NULL);
    tek_add_rows(table, list, tek_is_shown, limit_row, &columns);
}

static bool is_fitted(const tek_result *result, int order)
{
    return tek_is_shown(result, order) &&
           !tek_limit_of((tek_target){result, order, false})->is_fixed;
}

/* The terms in the step size differ from loop to loop where sizes are left out, so they share a
 * cell. A group's own terms are not shown among many groups. */
static void slope_row(tek_table *table, const tek_result *result, int order, const void *context)
{
    const layout *columns = context;
    const tek_limit *limit = tek_limit_of((tek_target){result, order, false});
    if (columns->has_slopes) {
        tek_table_estimate(table, limit->slope, tek_signs_of(limit->number->marks));
    }
    const char *text = "";
    for (int a = 0; a < limit->step_term_count; a++) {
        const tek_curve_term *term = &limit->step_terms[a];
        if (term->group == TEK_EVERY || !result->fits->groups) {
            text = tek_arena_text(table->arena, "%s%s%s Δt^%d%s", text, *text ? ", " : "",
                                  tek_notate(term->coefficient).text, term->step_power,
                                  term->power > 0 ? "/N²" : "");
        }
    }
    if (columns->has_steps) {
        tek_table_cell(table, "%s", *text ? text : "-");
    }
    if (columns->has_gains) {
        tek_table_number(table, 3, limit->gain);
    }
}

static void tabulate_slopes(tek_document *document, const tek_result_list *list, layout columns)
{
    const char *slope = columns.extrapolation->fit->slope;
    columns.has_slopes = slope && *slope;
    for (const tek_result *result = NULL; (result = tek_next_shown(list, result));) {
        for (int order = 0; order <= result->orders.highest; order++) {
            const tek_limit *limit = tek_limit_of((tek_target){result, order, false});
            columns.has_gains |= limit->gain > 1.05;
            columns.has_steps |= limit->step_term_count > 0 &&
                                 (limit->step_terms->group == TEK_EVERY || !result->fits->groups);
        }
    }
    if (!columns.has_slopes && !columns.has_steps && !columns.has_gains) {
        return;
    }
    tek_table *table = begin_table(
        document, list, TEK_FOLDED,
        columns.has_gains
            ? "Slopes, and the factor by which the controls have lowered the squared error"
            : "Slopes");
    const char *headings[] = {columns.has_slopes ? slope : NULL,
                              columns.has_steps ? "step size" : NULL,
                              columns.has_gains ? "gain" : NULL};
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++) {
        if (headings[i]) {
            tek_table_cell(table, "%s", headings[i]);
        }
    }
    tek_add_rows(table, list, is_fitted, slope_row, &columns);
}

void tek_tabulate_limits(tek_document *document, const tek_extrapolation *extrapolation,
                         const tek_result_list *list)
{
    document->shown = TEK_EVERYWHERE;
    tabulate_part(document, list, (layout){.extrapolation = extrapolation});
    document->shown = TEK_AMONG_DETAILS;
    tabulate_slopes(document, list, (layout){.extrapolation = extrapolation});
    if (list->is_measured && list->first->dataset->observable->is_complex) {
        tabulate_part(document, list, (layout){extrapolation, .imaginary = true});
    }
}

static void variance_row(tek_table *table, const tek_result *result, int order, const void *context)
{
    (void)context;
    const tek_variance_law *law = &result->fits->variances[order];
    tek_table_put(table, &law->c);
    tek_table_chi2(table, law->chi2, law->dof);
    tek_table_put(table, &law->power);
}

void tek_tabulate_variances(tek_document *document, const tek_result_list *list)
{
    tek_table *table = begin_table(document, list, 0,
                                   "Variance of a row, fitted as c/N² and as a free power 1/N^p");
    tek_table_headings(table, "c", "χ²/dof", "p", NULL);
    tek_add_rows(table, list, tek_is_shown, variance_row, NULL);
}
