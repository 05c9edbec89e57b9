#include "analysis/examination.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "analysis/slowness.h"
#include "observables/diagnostics.h"

/* A deviation of more errors than this is never called an agreement, however rough the errors. */
static const double largest_agreement = 6;

/* A chain has no more independent rows than it has accepted trajectories. */
static double tau_of_rejections(const tek_analysis *analysis, const tek_dataset_estimate *dataset)
{
    const tek_dataset_estimate *accepted = tek_estimates_of(analysis, &tek_acceptance);
    const double share = accepted ? accepted->components[0].coefficients[0].real.value : 1;
    return 0.5 * (double)dataset->rows / fmax(share * (double)analysis->rows, 1);
}

static void list_order(tek_examination *exam, int d, int order)
{
    const tek_dataset_estimate *dataset = &exam->analysis->datasets[d];
    const tek_dataset_survey *survey = &exam->survey->datasets[d];
    const double typical = tek_typical_tau(survey, order);
    const double least = tau_of_rejections(exam->analysis, dataset);
    for (int i = 0; i < dataset->component_count; i++) {
        const tek_component_estimate *component = &dataset->components[i];
        if (component->is_whole && !component->coefficients[order].trivial) {
            const tek_column *column = tek_survey_column(survey, i, order);
            const double tau = fmax(tek_credible_tau(survey, column, typical), least);
            exam->subjects[exam->count++] =
                (tek_subject){.component = component,
                              .order = order,
                              .coefficient = &component->coefficients[order],
                              .survey = survey,
                              .column = column,
                              .has_signal = tek_has_signal(survey, i, order),
                              .tau = tau,
                              .is_short = (double)dataset->rows < TEK_FEWEST_TAUS * tau};
        }
    }
}

bool tek_list_subjects(tek_examination *exam)
{
    const tek_analysis *analysis = exam->analysis;
    size_t most = 1;
    for (int d = 0; d < analysis->dataset_count; d++) {
        most += (size_t)tek_pooled_columns(&exam->survey->pool->datasets[d]);
    }
    exam->subjects = calloc(most, sizeof *exam->subjects);
    for (int order = 0; exam->subjects && order <= analysis->parameters.order; order++) {
        for (int d = 0; d < analysis->dataset_count; d++) {
            const tek_dataset *dataset = analysis->datasets[d].dataset;
            if (tek_is_result(dataset) && order < dataset->orders) {
                list_order(exam, d, order);
            }
        }
    }
    return exam->subjects != NULL;
}

__attribute__((format(printf, 4, 0))) static void add_line(const tek_examination *exam,
                                                           const char *check, tek_verdict verdict,
                                                           const char *format, va_list arguments)
{
    tek_analysis *analysis = exam->analysis;
    if (analysis->health_count < TEK_MAX_HEALTH_LINES) {
        tek_health_line *line = &analysis->health[analysis->health_count++];
        line->check = check;
        line->verdict = verdict;
        vsnprintf(line->text, sizeof line->text, format, arguments);
    }
}

void tek_say(const tek_examination *exam, const char *check, tek_verdict verdict,
             const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_line(exam, check, verdict, format, arguments);
    va_end(arguments);
}

void tek_mark_subject(const tek_subject *subject, const char *check)
{
    const tek_dataset_estimate *dataset = subject->component->parent;
    for (int i = subject->component->component.whole; i < dataset->component_count; i++) {
        if (dataset->components[i].component.whole == subject->component->component.whole) {
            tek_alarms_add(&dataset->components[i].coefficients[subject->order].alarms, check);
        }
    }
}

void tek_alarm(const tek_examination *exam, const char *check, int lowest_order, const char *format,
               ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_line(exam, check, TEK_ALARM, format, arguments);
    va_end(arguments);
    for (int i = 0; i < exam->count; i++) {
        if (exam->subjects[i].order >= lowest_order) {
            tek_mark_subject(&exam->subjects[i], check);
        }
    }
}

tek_worst tek_find_worst(const tek_examination *exam, tek_test *test, double false_alarm_rate)
{
    tek_worst worst = {.probability = NAN};
    for (int i = 0; i < exam->count; i++) {
        const tek_subject *subject = &exam->subjects[i];
        const tek_finding found = test(subject);
        const double deviation = fabs(found.deviation);
        if (found.tests == 0) {
            continue;
        }
        const bool judged =
            !isnan(found.probability) && !subject->is_short && deviation <= largest_agreement;
        worst.judged += judged;
        worst.unjudged += !judged;
        if (isnan(found.probability)) {
            continue;
        }
        worst.tests += found.tests;
        if (isnan(worst.probability) || found.probability < worst.probability ||
            (found.probability == worst.probability && deviation > worst.deviation)) {
            worst.subject = subject;
            worst.probability = found.probability;
            worst.deviation = deviation;
        }
    }
    worst.is_alarming = worst.probability * worst.tests < false_alarm_rate;
    /* The subjects are listed by rising order. */
    for (int i = exam->count - 1; worst.is_alarming && i >= 0; i--) {
        const tek_finding found = test(&exam->subjects[i]);
        if (found.tests > 0 && found.probability * worst.tests < false_alarm_rate) {
            worst.lowest_order = exam->subjects[i].order;
        }
    }
    return worst;
}

void tek_say_passed(const tek_examination *exam, const char *check, const tek_worst *worst,
                    const char *claim, const char *format, ...)
{
    if (worst->unjudged > 0 && worst->judged == 0) {
        tek_say(exam, check, TEK_NOTE, "The rows are too few to judge whether %s.", claim);
    } else if (worst->unjudged > 0) {
        tek_say(
            exam, check, TEK_NOTE,
            "For %d of %d coefficients the rows are too few to judge whether %s. The others pass.",
            worst->unjudged, worst->judged + worst->unjudged, claim);
    } else if (worst->judged > 0) {
        va_list arguments;
        va_start(arguments, format);
        add_line(exam, check, TEK_HEALTHY, format, arguments);
        va_end(arguments);
    }
}

tek_phrase tek_name_order(int order)
{
    tek_phrase name;
    snprintf(name.text, sizeof name.text, "ℓ = %g", order / 2.0);
    return name;
}

tek_phrase tek_name_subject(const tek_subject *subject)
{
    tek_phrase name;
    const bool has_orders = subject->component->parent->dataset->orders > 1;
    snprintf(name.text, sizeof name.text, "%s%s%.24s", subject->component->component.name,
             has_orders ? " at " : "", has_orders ? tek_name_order(subject->order).text : "");
    return name;
}
