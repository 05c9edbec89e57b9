#include "analysis/check.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/bins.h"
#include "chain/tuning.h"

/* Less evidence will do for a drift in rows that are not expected to have settled. */
static const double unsettled_alarm_rate = 1e-2;

enum { FEWEST_BINS = 10 };

/* Beyond this many loops, so few rows give errors that are too small: see docs/controls.md. */
enum { LIGHT_TAILED_LOOPS = 20, FEW_ROWS = 1000 };

static tek_test_result test_drift(const tek_checked *number)
{
    return (tek_test_result){1, number->column->drift.probability, number->column->drift.deviation};
}

static tek_test_result test_start(const tek_checked *number)
{
    return (tek_test_result){1, number->column->start.probability, number->column->start.deviation};
}

void tek_check_drift(tek_checker *checker)
{
    const tek_worst anywhere = tek_find_worst(checker, test_drift, TEK_FALSE_ALARM_RATE);
    const tek_worst at_start = tek_find_worst(checker, test_start, unsettled_alarm_rate);
    if (!anywhere.is_alarming && !at_start.is_alarming) {
        tek_say_passed(checker, "drift", &anywhere, "the chains still drift",
                       "No drift after the thermalization.");
        return;
    }
    const tek_worst *worst = anywhere.is_alarming ? &anywhere : &at_start;
    const tek_column *column = worst->number->column;
    const int64_t span = anywhere.is_alarming ? column->drift.span : column->start.span;
    const bool starts_lower = at_start.is_alarming && at_start.lowest_order < worst->lowest_order;
    tek_alarm(
        checker, "drift", starts_lower ? at_start.lowest_order : worst->lowest_order,
        "Drift after the thermalization: for %s, the start of the chains (up to row %" PRId64
        " of those used) is %.1f errors from their second half. Leave out more rows with --skip.",
        tek_name_checked(worst->number).text,
        span * worst->number->component->parent->dataset->every, worst->deviation);
}

/* High orders settle late, and their heavy tails can hide that from any test of the rows. */
void tek_check_thermalization(tek_checker *checker)
{
    const tek_histories *histories = checker->histories;
    if (histories->unsettled_rows == 0) {
        return;
    }
    const tek_replica *replica = &histories->pool->replicas[histories->unsettled_chain];
    int64_t advised = tek_default_thermalization(&histories->pool->parameters[replica->file]);
    tek_say(checker->health, "thermalization", TEK_NOTE,
            "The thermalization is short: %" PRId64 " rows were left out, where auto takes %" PRId64
            ". Compare with --skip %" PRId64 ".",
            replica->first, advised, advised - replica->first + checker->analysis->options.skip);
}

static tek_test_result test_chains(const tek_checked *number)
{
    return (tek_test_result){number->component->parent->chains > 1, number->column->q_value, 0};
}

void tek_check_chains(tek_checker *checker)
{
    const tek_worst worst = tek_find_worst(checker, test_chains, TEK_FALSE_ALARM_RATE);
    if (worst.is_alarming) {
        tek_alarm(checker, "chains", worst.lowest_order,
                  "The chains disagree: Q = %.2g for %s. Some may be unthermalized or stuck; see "
                  "the histories in --report.",
                  worst.probability, tek_name_checked(worst.number).text);
    } else {
        tek_say_passed(checker, "chains", &worst, "the chains agree",
                       "The %d chains agree: the least of %d Q-values is %.2g.",
                       checker->analysis->chains, worst.tests, worst.probability);
    }
}

/* Its rows in units of its own tau_int, however noisy that is. */
static double length_in_taus(const tek_checked *number)
{
    return (double)number->component->parent->rows / fmax(number->coefficient->tau_int.value, 0.5);
}

static void alarm_too_short(const tek_checker *checker, const tek_checked *slowest, int count,
                            int lowest_order)
{
    const tek_dataset_estimate *dataset = slowest->component->parent;
    char which[96] = "the errors";
    if (checker->analysis->parameters.order > 0) {
        snprintf(which, sizeof which, "the errors of %d coefficient%s, from %.24s,", count,
                 count > 1 ? "s" : "", tek_name_order(lowest_order).text);
    }
    tek_alarm(
        checker, "length", TEK_NO_ORDER,
        "Too few rows for tau_int: %s may be too small. They need %d tau_int, but %s has %" PRId64
        " %s and a tau_int of at least %.3g. Run longer chains.",
        which, TEK_FEWEST_TAUS, tek_name_checked(slowest).text, dataset->rows,
        dataset->dataset->every > 1 ? "measurements" : "rows",
        fmax(slowest->coefficient->tau_int.value, slowest->tau));
}

/* False if the rows are enough for all orders. */
static bool alarm_high_orders(const tek_checker *checker)
{
    int64_t rows = 0;
    for (int i = 0; i < checker->count; i++) {
        const tek_checked *number = &checker->numbers[i];
        if (number->order > 2 * LIGHT_TAILED_LOOPS + 1 &&
            number->component->parent->rows <= FEW_ROWS) {
            tek_mark_checked(number, "length");
            rows = number->component->parent->rows;
        }
    }
    if (rows > 0) {
        tek_alarm(
            checker, "length", TEK_NO_ORDER,
            "Too few rows for the orders above ℓ = %d: %" PRId64
            " often lack the rare large ones, so those errors are too small. Run more than %d.",
            LIGHT_TAILED_LOOPS, rows, FEW_ROWS);
    }
    return rows > 0;
}

/* Speaks of the coefficients that the tables show. */
void tek_check_length(tek_checker *checker)
{
    const tek_checked *slowest = NULL;
    int short_count = 0, lowest_order = 0;
    for (int i = 0; i < checker->count; i++) {
        const tek_checked *number = &checker->numbers[i];
        if (!number->has_signal) {
            continue;
        }
        if (number->is_short && short_count++ == 0) {
            lowest_order = number->order;
        }
        if (!slowest || number->is_short > slowest->is_short ||
            (number->is_short == slowest->is_short &&
             length_in_taus(number) < length_in_taus(slowest))) {
            slowest = number;
        }
    }
    const bool lacks_tails = alarm_high_orders(checker);
    if (short_count > 0) {
        alarm_too_short(checker, slowest, short_count, lowest_order);
        for (int i = 0; i < checker->count; i++) {
            if (checker->numbers[i].is_short) {
                tek_mark_checked(&checker->numbers[i], "length");
            }
        }
    } else if (slowest && length_in_taus(slowest) < TEK_FEWEST_TAUS) {
        tek_say(checker->health, "length", TEK_NOTE,
                "The rows may be too few: they are %.0f times the longest tau_int, which is %.2f "
                "for %s, "
                "and errors need %d. It may be that long by chance; more rows will tell.",
                floor(length_in_taus(slowest)), slowest->coefficient->tau_int.value,
                tek_name_checked(slowest).text, TEK_FEWEST_TAUS);
    } else if (slowest && !lacks_tails) {
        tek_say(checker->health, "length", TEK_HEALTHY,
                "Enough rows: %.0f times the longest tau_int, which is %.2f for %s.",
                length_in_taus(slowest), slowest->coefficient->tau_int.value,
                tek_name_checked(slowest).text);
    }
}

/* A bin that is a whole chain is never too short. */
static bool bin_is_too_short(const tek_checked *number)
{
    const tek_coefficient *c = number->coefficient;
    return number->tau > 0.8 && (double)c->bin < 4 * number->tau &&
           c->bins > number->component->parent->chains;
}

void tek_check_chosen_bin(tek_checker *checker)
{
    const int64_t bin = checker->analysis->options.bin;
    double longest = 0;
    int64_t bins = FEWEST_BINS;
    for (int i = 0; bin > 0 && i < checker->count; i++) {
        const tek_checked *number = &checker->numbers[i];
        if (number->has_signal && bin_is_too_short(number)) {
            longest =
                fmax(longest, number->tau * (double)number->component->parent->dataset->every);
        }
        bins = number->coefficient->bins < bins ? number->coefficient->bins : bins;
    }
    for (int i = 0; longest > 0 && i < checker->count; i++) {
        if (bin_is_too_short(&checker->numbers[i])) {
            tek_mark_checked(&checker->numbers[i], "bins");
        }
    }
    if (longest > 0) {
        tek_alarm(checker, "bins", TEK_NO_ORDER,
                  "--bin %" PRId64 " is too short for a tau_int of %.1f: the jackknife's errors "
                  "are too small. Raise it or leave it out.",
                  bin, longest);
    } else if (bins < FEWEST_BINS) {
        tek_say(checker->health, "bins", TEK_NOTE,
                "--bin %" PRId64 " leaves %" PRId64
                " bins, so the jackknife's errors are uncertain by %.0f%%.",
                bin, bins, 100 / sqrt(2 * fmax(1, (double)bins - 1)));
    }
}

/* The name of something in the dataset that the analysis lacks, or "". */
static tek_phrase find_unused(const tek_analysis *analysis, const tek_dataset *dataset)
{
    const tek_dataset_estimate *used = tek_estimates_named(analysis, dataset->name);
    tek_phrase name = {""};
    if (!used) {
        snprintf(name.text, sizeof name.text, "%s", dataset->name);
    }
    for (int i = 0; used && tek_is_result(dataset) && used->component_count < dataset->components &&
                    !*name.text && i < dataset->components;
         i++) {
        const tek_component component = tek_component_of(dataset, i);
        if (!tek_same_result(&analysis->table, &(tek_result){&component, .list = used->list})) {
            snprintf(name.text, sizeof name.text, "%s", component.name);
        }
    }
    return name;
}

void tek_check_what_is_common(tek_checker *checker)
{
    const tek_pool *pool = checker->histories->pool;
    if (*pool->ignored.message) {
        tek_say(checker->health, "ignored", TEK_NOTE, "%s.", pool->ignored.message);
    }
    for (int file = 0; file < pool->file_count; file++) {
        for (int d = 0; d < pool->formats[file].count; d++) {
            const tek_phrase unused =
                find_unused(checker->analysis, &pool->formats[file].datasets[d]);
            if (*unused.text) {
                tek_say(checker->health, "common", TEK_NOTE,
                        "Only what every file has measured in the rows in use is analysed. That "
                        "leaves out %s of %.160s, for example.",
                        unused.text, pool->paths[file]);
                return;
            }
        }
    }
}
