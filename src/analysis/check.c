#include "analysis/check.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "analysis/bins.h"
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

static void list_order(tek_checker *checker, int d, int order)
{
    const tek_dataset_estimate *dataset = &checker->analysis->datasets[d];
    const tek_dataset_histories *histories = &checker->histories->datasets[d];
    const double typical = tek_typical_tau(histories, order);
    const double least = tau_of_rejections(checker->analysis, dataset);
    for (int i = 0; i < dataset->component_count; i++) {
        const tek_component_estimate *component = &dataset->components[i];
        if (tek_is_whole(component->result) && !component->coefficients[order].trivial) {
            const tek_column *column = tek_column_of(histories, i, order);
            const double tau = fmax(tek_credible_tau(histories, column, typical), least);
            checker->numbers[checker->count++] =
                (tek_checked){.component = component,
                              .order = order,
                              .coefficient = &component->coefficients[order],
                              .histories = histories,
                              .column = column,
                              .has_signal = tek_has_signal(histories, i, order),
                              .tau = tau,
                              .is_short = (double)dataset->rows < TEK_FEWEST_TAUS * tau};
        }
    }
}

bool tek_list_numbers(tek_checker *checker)
{
    const tek_analysis *analysis = checker->analysis;
    size_t most = 1;
    for (int d = 0; d < analysis->dataset_count; d++) {
        most += (size_t)tek_pooled_columns(&checker->histories->pool->datasets[d]);
    }
    checker->numbers = calloc(most, sizeof *checker->numbers);
    for (int order = 0; checker->numbers && order <= analysis->parameters.order; order++) {
        for (int d = 0; d < analysis->dataset_count; d++) {
            const tek_dataset *dataset = analysis->datasets[d].dataset;
            if (tek_is_result(dataset) && order < dataset->orders) {
                list_order(checker, d, order);
            }
        }
    }
    return checker->numbers != NULL;
}

void tek_mark_checked(const tek_checked *number, const char *check)
{
    const tek_result *whole = number->component->result;
    for (const tek_result *part = whole; part && part->whole == whole; part = part->next) {
        part->at[number->order].marks |= tek_alarm_mark(check);
    }
}

void tek_alarm(const tek_checker *checker, const char *check, int lowest_order, const char *format,
               ...)
{
    va_list arguments;
    va_start(arguments, format);
    tek_say(checker->health, check, TEK_ALARM, "%s",
            tek_arena_vtext(checker->health->arena, format, arguments));
    va_end(arguments);
    for (int i = 0; i < checker->count; i++) {
        if (checker->numbers[i].order >= lowest_order) {
            tek_mark_checked(&checker->numbers[i], check);
        }
    }
}

tek_worst tek_find_worst(const tek_checker *checker, tek_test *test, double false_alarm_rate)
{
    tek_worst worst = {.probability = NAN};
    for (int i = 0; i < checker->count; i++) {
        const tek_checked *number = &checker->numbers[i];
        const tek_test_result found = test(number);
        const double deviation = fabs(found.deviation);
        if (found.tests == 0) {
            continue;
        }
        const bool judged =
            !isnan(found.probability) && !number->is_short && deviation <= largest_agreement;
        worst.judged += judged;
        worst.unjudged += !judged;
        if (isnan(found.probability)) {
            continue;
        }
        worst.tests += found.tests;
        if (isnan(worst.probability) || found.probability < worst.probability ||
            (found.probability == worst.probability && deviation > worst.deviation)) {
            worst.number = number;
            worst.probability = found.probability;
            worst.deviation = deviation;
        }
    }
    worst.is_alarming = worst.probability * worst.tests < false_alarm_rate;
    /* The numbers are listed by rising order. */
    for (int i = checker->count - 1; worst.is_alarming && i >= 0; i--) {
        const tek_test_result found = test(&checker->numbers[i]);
        if (found.tests > 0 && found.probability * worst.tests < false_alarm_rate) {
            worst.lowest_order = checker->numbers[i].order;
        }
    }
    return worst;
}

void tek_say_passed(const tek_checker *checker, const char *check, const tek_worst *worst,
                    const char *claim, const char *format, ...)
{
    if (worst->unjudged > 0 && worst->judged == 0) {
        tek_say(checker->health, check, TEK_NOTE, "The rows are too few to judge whether %s.",
                claim);
    } else if (worst->unjudged > 0) {
        tek_say(
            checker->health, check, TEK_NOTE,
            "For %d of %d coefficients the rows are too few to judge whether %s. The others pass.",
            worst->unjudged, worst->judged + worst->unjudged, claim);
    } else if (worst->judged > 0) {
        va_list arguments;
        va_start(arguments, format);
        tek_say(checker->health, check, TEK_HEALTHY, "%s",
                tek_arena_vtext(checker->health->arena, format, arguments));
        va_end(arguments);
    }
}
