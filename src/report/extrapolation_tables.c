#include "report/extrapolation_tables.h"

#include <math.h>

#include "input/keys.h"
#include "limits/derived.h"
#include "limits/remainder.h"
#include "limits/running.h"
#include "limits/variance_law.h"
#include "report/common.h"
#include "stats/notation.h"

enum { COUPLINGS_PER_TABLE = 4 };

void tek_tabulate_ensembles(tek_document *document, const tek_extrapolation *extrapolation)
{
    const int keys[] = {TEK_KEY(n),          TEK_KEY(flux),   TEK_KEY(lambda), TEK_KEY(algorithm),
                        TEK_KEY(integrator), TEK_KEY(length), TEK_KEY(steps),  TEK_KEY(gamma)};
    tek_table *table = tek_document_table(document, 0, "Ensembles");
    for (int row = -1; row < extrapolation->ensemble_count; row++) {
        const tek_analysis *ensemble = extrapolation->ensembles[row < 0 ? 0 : row];
        for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
            tek_value value = {.text = "-"};
            if (tek_key_applies(keys[i], &ensemble->parameters)) {
                tek_key_format(keys[i], &ensemble->parameters, &value);
            }
            if (keys[i] != TEK_KEY(lambda) || !tek_is_perturbative(&extrapolation->common)) {
                tek_table_cell(table, "%s", row < 0 ? tek_key_name(keys[i]) : value.text);
            }
        }
        if (row < 0) {
            tek_table_headings(table, "rows", "file", NULL);
            continue;
        }
        tek_table_cell(table, "%lld", (long long)ensemble->rows);
        tek_table_cell(table, ensemble->path_count > 1 ? "%s and %d more" : "%s",
                       ensemble->paths[0], ensemble->path_count - 1);
        tek_table_end_row(table);
    }
}

/* One table, of the subjects from `first` to `end` - 1, which are those of one dataset. */
typedef struct {
    tek_document *document;
    const tek_extrapolation *extrapolation;
    const tek_subject *first, *end;
    tek_table *table;
} sheet;

/* Steps through the datasets, from a sheet without subjects. */
static bool next_dataset(sheet *s)
{
    const tek_subject *subjects = s->extrapolation->subjects;
    const ptrdiff_t first = s->end ? s->end - subjects : 0;
    ptrdiff_t end = first;
    while (end < s->extrapolation->subject_count &&
           subjects[end].dataset == subjects[first].dataset) {
        end++;
    }
    s->first = &subjects[first];
    s->end = &subjects[end];
    return end > first;
}

/* Steps through the shown orders of the sheet's whole subjects, from a target without a subject. */
static bool next_row(const sheet *s, tek_target *target)
{
    bool imaginary = target->imaginary;
    while (tek_next_target(s->extrapolation, target) && target->subject < s->end) {
        if (target->subject >= s->first && tek_subject_is_whole(target->subject) &&
            tek_orders_have(tek_shown_orders(s->extrapolation, target->subject), target->order)) {
            target->imaginary = imaginary;
            return true;
        }
    }
    return false;
}

static bool has_orders(const sheet *s)
{
    return tek_subject_orders(s->extrapolation, s->first).highest > 0;
}

static void begin_table(sheet *s, unsigned style, const char *title)
{
    const char *field = s->first->component->tags[0].field;
    s->table = tek_document_table(s->document, style | TEK_GROUPED | TEK_IN_LATEX, "%s (%s)", title,
                                  tek_dataset_title(s->document, s->first->dataset));
    tek_table_cell(s->table, "%s", field ? field : "name");
    if (has_orders(s)) {
        tek_table_cell(s->table, "ℓ");
    }
}

static void begin_row(const sheet *s, tek_target target)
{
    tek_table_cell(s->table, "%s", target.subject->component->name);
    if (has_orders(s)) {
        tek_table_cell(s->table, "%g", target.order / 2.0);
    }
}

static void add_chi2(tek_table *table, double chi2, int dof)
{
    tek_table_cell(table, dof == 0 ? "-" : chi2 < 1e5 ? "%.1f/%d" : "%.0f/%d", chi2, dof);
}

static unsigned marks_of(const tek_limit *limit)
{
    return tek_marks_of(limit->inexact, &limit->alarms);
}

/* Adds a fit's estimate and returns the fit. */
static tek_limit add_limit(const sheet *s, const tek_group *group, tek_target target)
{
    tek_limit limit = group ? tek_group_limit(s->extrapolation, *group, target)
                            : tek_extrapolation_limit(s->extrapolation, target);
    tek_table_estimate(s->table, limit.estimate, limit.fixed ? 0 : marks_of(&limit));
    return limit;
}

static void tabulate_fluxes(sheet *s, bool imaginary)
{
    const tek_extrapolation *extrapolation = s->extrapolation;
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_table_cell(s->table, "k = %d",
                       tek_group_parameters(extrapolation, extrapolation->groups[g])->flux);
    }
    tek_table_headings(s->table, "χ²/dof", NULL);
    for (tek_target target = {.imaginary = imaginary}; next_row(s, &target);) {
        begin_row(s, target);
        for (int g = 0; g < extrapolation->group_count; g++) {
            add_limit(s, &extrapolation->groups[g], target);
        }
        tek_limit mean = tek_extrapolation_limit(extrapolation, target);
        add_chi2(s->table, mean.chi2, mean.fixed ? 0 : mean.dof);
        tek_table_end_row(s->table);
    }
}

/* The parts of a subject follow it, and their last tag tells them apart. */
static const tek_subject *next_part(const sheet *s, const tek_subject *subject)
{
    return subject + 1 < s->end && !tek_subject_is_whole(subject + 1) ? subject + 1 : NULL;
}

static void tabulate_values(sheet *s, bool imaginary)
{
    const tek_extrapolation *extrapolation = s->extrapolation;
    tek_variable variable = extrapolation->options.variable;
    bool exact = !imaginary && tek_is_perturbative(&extrapolation->common) &&
                 isfinite(s->first->one_loop[0]);
    tek_table_cell(s->table, "%s",
                   next_part(s, s->first) ? s->first->component->tags[1].text : "limit");
    if (variable != TEK_IN_STEPS) {
        tek_table_cell(s->table, "systematic");
    }
    tek_table_cell(s->table, "χ²/dof");
    for (const tek_subject *part = s->first; (part = next_part(s, part));) {
        tek_table_cell(s->table, "%s", part->component->tags[1].text);
    }
    tek_table_headings(s->table, exact ? "exact" : NULL, NULL);
    for (tek_target target = {.imaginary = imaginary}; next_row(s, &target);) {
        begin_row(s, target);
        tek_limit limit = add_limit(s, NULL, target);
        if (variable != TEK_IN_STEPS && limit.fixed) {
            tek_table_cell(s->table, "fixed");
        } else if (variable != TEK_IN_STEPS) {
            tek_table_number(s->table, 2, limit.systematic);
        }
        add_chi2(s->table, limit.chi2, limit.fixed && variable != TEK_IN_LAMBDA ? 0 : limit.dof);
        for (tek_target part = target; (part.subject = next_part(s, part.subject));) {
            add_limit(s, NULL, part);
        }
        if (exact && target.order == 2) {
            tek_table_cell(s->table, "%.8f", tek_extrapolation_exact(extrapolation, target));
        }
        tek_table_end_row(s->table);
    }
}

static void tabulate_part(sheet *s, bool imaginary)
{
    begin_table(s, imaginary ? TEK_FOLDED : 0, imaginary ? "Imaginary parts" : "Real parts");
    if (s->extrapolation->options.variable == TEK_IN_FLUX) {
        tabulate_fluxes(s, imaginary);
    } else {
        tabulate_values(s, imaginary);
    }
}

/* The fit's terms in the step size that all sizes share. They differ from loop to loop
 * where sizes are left out, so they share a cell. */
static void add_step_terms(const sheet *s, const tek_limit *limit)
{
    const char *text = "";
    for (int a = 0; a < limit->curve.term_count; a++) {
        const tek_curve_term *term = &limit->curve.terms[a];
        if (term->step_power > 0 &&
            (term->group == TEK_EVERY || s->extrapolation->options.variable == TEK_IN_STEPS)) {
            text = tek_arena_text(&s->document->arena, "%s%s%s Δt^%d%s", text, *text ? ", " : "",
                                  tek_notate(term->coefficient).text, term->step_power,
                                  term->power > 0 ? "/N²" : "");
        }
    }
    tek_table_cell(s->table, "%s", *text ? text : "-");
}

static void tabulate_slopes(sheet *s)
{
    const tek_extrapolation_options *options = &s->extrapolation->options;
    bool running = options->model == TEK_RUNNING_MODEL;
    bool steps = options->variable == TEK_IN_STEPS ||
                 (options->variable == TEK_IN_N && !options->separate_steps &&
                  s->extrapolation->ensemble_count > s->extrapolation->group_count);
    bool gains = false;
    for (tek_target target = {0}; !gains && next_row(s, &target);) {
        gains = tek_extrapolation_limit(s->extrapolation, target).gain > 1.05;
    }
    if (options->variable != TEK_IN_N && !steps && !gains) {
        return;
    }
    begin_table(s, TEK_FOLDED,
                gains
                    ? "Slopes, and the factor by which the controls have lowered the squared error"
                    : "Slopes");
    const char *headings[] = {options->variable != TEK_IN_N ? NULL
                              : running                     ? "-f"
                                                            : "of 1/N²",
                              steps ? "step size" : NULL, gains ? "gain" : NULL};
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++) {
        if (headings[i]) {
            tek_table_cell(s->table, "%s", headings[i]);
        }
    }
    tek_table_end_row(s->table);
    for (tek_target target = {0}; next_row(s, &target);) {
        tek_limit limit = tek_extrapolation_limit(s->extrapolation, target);
        if (limit.fixed) {
            continue;
        }
        begin_row(s, target);
        if (options->variable == TEK_IN_N) {
            tek_table_estimate(s->table, limit.slope, marks_of(&limit));
        }
        if (steps) {
            add_step_terms(s, &limit);
        }
        if (gains) {
            tek_table_number(s->table, 3, limit.gain);
        }
        tek_table_end_row(s->table);
    }
}

static void tabulate_derived(sheet *s, const char *title,
                             bool (*derive)(tek_derived_series *, const tek_extrapolation *,
                                            const tek_subject *))
{
    bool systematic = s->extrapolation->options.variable != TEK_IN_STEPS;
    begin_table(s, TEK_FOLDED, title);
    tek_table_headings(s->table, "ratio", systematic ? "systematic" : NULL, NULL);
    for (const tek_subject *subject = s->first; subject < s->end; subject++) {
        tek_derived_series series;
        if (!derive(&series, s->extrapolation, subject)) {
            s->document->arena.failed = true;
            return;
        }
        for (int order = series.orders.lowest; order <= series.orders.highest; order += 2) {
            const tek_derived_limit *ratio = &series.at[order / 2];
            begin_row(s, (tek_target){subject, order, false});
            tek_table_estimate(s->table,
                               ratio->resolved ? ratio->estimate : (tek_estimate){NAN, NAN},
                               tek_marks_of(ratio->inexact, &ratio->alarms));
            if (systematic) {
                tek_table_number(s->table, 2, ratio->resolved ? ratio->systematic : (double)NAN);
            }
            tek_table_end_row(s->table);
        }
    }
}

void tek_tabulate_limits(tek_document *document, const tek_extrapolation *extrapolation)
{
    for (sheet s = {.document = document, .extrapolation = extrapolation}; next_dataset(&s);) {
        tabulate_part(&s, false);
        tabulate_slopes(&s);
        if (extrapolation->options.variable != TEK_IN_FLUX) {
            tabulate_derived(&s, "Each limit over that of the order before", tek_ratios_of_limits);
            tabulate_derived(&s, "Creutz ratios of the limits", tek_creutz_ratio_of_limits);
        }
        if (s.first->dataset->observable->is_complex) {
            tabulate_part(&s, true);
        }
    }
}

void tek_tabulate_variances(tek_document *document, const tek_extrapolation *extrapolation)
{
    for (sheet s = {.document = document, .extrapolation = extrapolation}; next_dataset(&s);) {
        begin_table(&s, 0, "Variance of a row, fitted as c/N² and as a free power 1/N^p");
        tek_table_headings(s.table, "c", "χ²/dof", "p", NULL);
        for (tek_target target = {0}; next_row(&s, &target);) {
            tek_variance_law law = tek_fit_variance_law(extrapolation, target);
            unsigned marks = tek_marks_of(law.inexact, &law.alarms);
            begin_row(&s, target);
            tek_table_estimate(s.table, law.curve.terms[0].coefficient, marks);
            add_chi2(s.table, law.curve.chi2, law.curve.dof);
            tek_table_estimate(s.table, law.power, marks);
            tek_table_end_row(s.table);
        }
    }
}

static void tabulate_couplings(sheet *s, const tek_group *first, const tek_group *end)
{
    begin_table(s, 0, "The measured loop W, and W minus the NSPT series up to order ℓ");
    for (const tek_group *group = first; group < end; group++) {
        tek_table_cell(s->table, "λ = %g", tek_group_parameters(s->extrapolation, *group)->lambda);
    }
    tek_table_end_row(s->table);
    for (const tek_subject *subject = s->first; subject < s->end; subject++) {
        for (int ell = 0;
             tek_subject_is_whole(subject) && 2 * ell <= s->extrapolation->series_order; ell++) {
            tek_table_cell(s->table, "%s", subject->component->name);
            tek_table_cell(s->table, ell == 0 ? "W" : "%d", ell);
            for (const tek_group *group = first; group < end; group++) {
                tek_remainder row = tek_remainder_of(s->extrapolation, *group, subject, ell);
                tek_table_estimate(s->table, ell == 0 ? row.measured : row.difference,
                                   tek_marks_of(row.inexact, &row.alarms));
            }
            tek_table_end_row(s->table);
        }
    }
}

void tek_tabulate_remainders(tek_document *document, const tek_extrapolation *extrapolation)
{
    for (sheet s = {.document = document, .extrapolation = extrapolation}; next_dataset(&s);) {
        for (int g = 0, count = extrapolation->group_count; g < count; g += COUPLINGS_PER_TABLE) {
            int end = g + COUPLINGS_PER_TABLE < count ? g + COUPLINGS_PER_TABLE : count;
            tabulate_couplings(&s, extrapolation->groups + g, extrapolation->groups + end);
        }
    }
}
