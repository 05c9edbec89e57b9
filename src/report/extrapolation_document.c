#include "report/extrapolation_document.h"

#include "limits/limit.h"
#include "limits/points.h"
#include "limits/steps.h"
#include "report/common.h"
#include "report/extrapolation_figures.h"
#include "report/extrapolation_tables.h"
#include "report/flow_sizes.h"

enum { PLOTTED_GROUPS = 6 };

static void describe_step_fit(tek_document *document, const tek_extrapolation *extrapolation)
{
    tek_curve curve =
        tek_extrapolation_limit(extrapolation, (tek_target){.subject = extrapolation->subjects})
            .curve;
    const char *terms = "";
    bool several = false, metropolis = false;
    for (int a = 1; a < curve.term_count; a++) {
        terms = tek_arena_text(&document->arena, "%s + %c dt^%d", terms, 'a' + a,
                               curve.terms[a].step_power);
        several |= curve.terms[a].family != curve.terms[1].family;
    }
    for (int i = 0; i < curve.point_count; i++) {
        metropolis |= curve.points[i].step == 0;
    }
    tek_document_add(document, TEK_PARAGRAPH,
                     "Limit of zero step size at %s, from a fit of a%s%s%s.",
                     tek_describe_theory(&extrapolation->common).text, terms,
                     several ? ", each integrator with its own terms" : "",
                     metropolis ? "; a Metropolis test leaves no bias" : "");
}

static void describe_size_fit(tek_document *document, const tek_extrapolation_options *options)
{
    static const char *const terms[] = {"", "b/N^2", "b/N^2 + c/N^4", "b/N^2 + c/N^4 + d/N^6"};
    if (options->model == TEK_RUNNING_MODEL) {
        tek_document_add(document, TEK_PARAGRAPH,
                         "Limit of infinite N of the plaquette only, from one fit to all orders of "
                         "a term in 1/N^2 whose coupling runs with the size beyond one loop. The "
                         "systematic error combines the shifts without the smallest N, without b2 "
                         "and without any running.");
    } else {
        tek_document_add(document, TEK_PARAGRAPH,
                         "Limit of infinite N, from a fit of a + %s. The systematic error is the "
                         "shift without the smallest N.",
                         terms[options->degree]);
    }
}

/* Such as "N = 49, k = 2 for 4x4": a point of a fit in N that keeps its bias. NULL if none does. */
static const char *find_uncorrected(tek_document *document, const tek_extrapolation *extrapolation)
{
    for (int s = 0; s < extrapolation->subject_count; s++) {
        const tek_subject *subject = &extrapolation->subjects[s];
        tek_curve curve = {0};
        tek_pose_sizes(&curve, extrapolation, (tek_target){.subject = subject}, false);
        for (int i = 0; i < curve.point_count; i++) {
            if (tek_point_is_fitted(&curve, i) && curve.points[i].step > 0 &&
                !tek_point_is_corrected(&curve, i)) {
                return tek_arena_text(
                    &document->arena, "%s for %s",
                    tek_describe_theory(&extrapolation->ensembles[i]->parameters).text,
                    subject->component->name);
            }
        }
    }
    return NULL;
}

static void describe_step_limits(tek_document *document, const tek_extrapolation *extrapolation)
{
    int limits = 0;
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_group group = extrapolation->groups[g];
        limits += group.count > 1 && tek_group_has_step_limit(extrapolation, group);
    }
    if (limits == 0) {
        return;
    }
    if (extrapolation->options.variable != TEK_IN_N || extrapolation->options.separate_steps) {
        tek_document_add(document, TEK_PARAGRAPH,
                         "The step size is first taken to zero at %d of the %d points.", limits,
                         extrapolation->group_count);
        return;
    }
    const char *uncorrected = find_uncorrected(document, extrapolation);
    tek_document_add(document, TEK_PARAGRAPH,
                     uncorrected ? "A slope in the step size is measured at %d of the %d points. "
                                   "Some points cannot use it and keep their bias, such as %s."
                                 : "The same fit takes the step size to zero at every size, with a "
                                   "slope that is measured at %d of the %d points.%s",
                     limits, extrapolation->group_count, uncorrected ? uncorrected : "");
}

static void describe_fit(tek_document *document, const tek_extrapolation *extrapolation)
{
    const tek_parameters *common = &extrapolation->common;
    switch (extrapolation->options.variable) {
    case TEK_IN_STEPS:
        describe_step_fit(document, extrapolation);
        return;
    case TEK_IN_N:
        describe_size_fit(document, &extrapolation->options);
        break;
    case TEK_IN_FLUX:
        tek_document_add(document, TEK_PARAGRAPH,
                         "Dependence on the flux at N = %d; chi2 is against a constant.",
                         common->n);
        break;
    case TEK_IN_LAMBDA:
        tek_document_add(document, TEK_PARAGRAPH,
                         "Fit of W = 1 - sum of W_l lambda^l up to l = %d at N = %d, k = %d. The "
                         "systematic error is the shift when one more power is fitted.",
                         extrapolation->options.degree, common->n, common->flux);
        break;
    }
    describe_step_limits(document, extrapolation);
}

/* A few of each dataset's whole subjects. Returns the next after `subject`, or NULL. */
static const tek_subject *next_plotted(const tek_extrapolation *extrapolation,
                                       const tek_subject *subject)
{
    const tek_subject *first = extrapolation->subjects, *end = first + extrapolation->subject_count;
    for (subject = subject ? subject + 1 : first; subject < end; subject++) {
        int number = 0, count = 0;
        for (const tek_subject *other = first; other < end; other++) {
            bool counts = other->dataset == subject->dataset && tek_subject_is_whole(other);
            count += counts;
            number += counts && other < subject;
        }
        for (int place = 0; tek_subject_is_whole(subject) && place < TEK_MOST_PLOTTED; place++) {
            if (tek_spread(place, TEK_MOST_PLOTTED, count) == number) {
                return subject;
            }
        }
    }
    return NULL;
}

static void show_fits(tek_document *document, const tek_extrapolation *extrapolation)
{
    tek_document_section(document, TEK_ON_PAGE,
                         extrapolation->options.variable == TEK_IN_FLUX ? "Plots" : "Fits");
    for (const tek_subject *subject = NULL; (subject = next_plotted(extrapolation, subject));) {
        if (subject != extrapolation->subjects) {
            tek_document_add(document, TEK_FOLD, "%s", subject->component->name);
        }
        tek_draw_fits(document, extrapolation, subject);
        if (subject != extrapolation->subjects) {
            tek_document_end_fold(document);
        }
    }
    tek_document_section(document, TEK_ON_PAGE, "Step limits");
    for (int g = 0, shown = 0; extrapolation->options.variable != TEK_IN_STEPS &&
                               g < extrapolation->group_count && shown < PLOTTED_GROUPS;
         g++) {
        tek_group group = extrapolation->groups[g];
        if (group.count > 1 && tek_group_has_step_limit(extrapolation, group)) {
            tek_document_add(document, TEK_FOLD, "%s",
                             tek_describe_theory(tek_group_parameters(extrapolation, group)).text);
            tek_draw_group_limits(document, extrapolation, group, extrapolation->subjects);
            tek_document_end_fold(document);
            shown++;
        }
    }
}

static void draw_for_plotted(tek_document *document, const tek_extrapolation *extrapolation,
                             void (*draw)(tek_document *, const tek_extrapolation *,
                                          const tek_subject *))
{
    for (const tek_subject *subject = NULL; (subject = next_plotted(extrapolation, subject));) {
        draw(document, extrapolation, subject);
    }
}

void tek_show_extrapolation(tek_document *document, const tek_extrapolation *extrapolation,
                            const tek_extrapolation_health *health, bool figures)
{
    static const char *const titles[TEK_VARIABLES] = {
        "TEK Wilson loops at zero step size", "TEK Wilson loops at infinite N",
        "TEK Wilson loops against the flux", "TEK Wilson loops against the coupling"};
    tek_variable variable = extrapolation->options.variable;
    *document = (tek_document){
        .title = titles[variable], .marks = tek_report_marks, .shown = TEK_EVERYWHERE};
    document->subject = tek_describe_points(document, extrapolation, NULL);
    describe_fit(document, extrapolation);
    tek_tabulate_ensembles(document, extrapolation);
    tek_show_health(document, TEK_ON_PAGE, health->lines, health->count);
    tek_document_section(document, TEK_EVERYWHERE, "Results");
    tek_tabulate_limits(document, extrapolation);
    if (figures) {
        show_fits(document, extrapolation);
    }
    if (variable == TEK_IN_N) {
        tek_show_flow_sizes(document, extrapolation);
        tek_document_section(document, TEK_EVERYWHERE, "Variances");
        tek_tabulate_variances(document, extrapolation);
        if (figures) {
            draw_for_plotted(document, extrapolation, tek_draw_variance_law);
        }
    }
    if (extrapolation->series.count > 0) {
        tek_document_section(document, TEK_EVERYWHERE, "Against the series");
        tek_tabulate_remainders(document, extrapolation);
        if (figures) {
            document->shown = TEK_ON_PAGE;
            tek_document_add(document, TEK_PARAGRAPH,
                             "An error bar that reaches the axis is compatible with zero.");
            draw_for_plotted(document, extrapolation, tek_draw_remainders);
        }
    }
    tek_show_health(document, TEK_IN_TERMINAL, health->lines, health->count);
}
