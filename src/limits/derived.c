#include "limits/derived.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/creutz.h"
#include "analysis/ratios.h"
#include "observables/wilson.h"
#include "stats/few_bins.h"

static const tek_orders no_orders = {2, 0, 2};

enum { KNOWN_MISS = 1 + TEK_VARIATIONS, FIRST_SAMPLE };

/* The even orders of a few subjects of one dataset. A NULL subject is the series 1. */
typedef struct {
    int orders, size, samples; /* size = subjects * orders */
    const int *first_sample;
    /* [version][subject][order]. Version 0 holds the limits, and the others how each variation, the
     * known miss and then each jackknife sample changes them. */
    double *versions;
    double leverage[TEK_MAX_ENSEMBLES];
    tek_derived_limit by_order[TEK_MOST_RESULTS]; /* the marks of all; the rest is the first's */
} arguments;

static void read_limit(arguments *given, const tek_extrapolation *extrapolation, tek_target target,
                       int place, double *deviations)
{
    tek_limit limit = tek_extrapolation_limit(extrapolation, target);
    tek_limit_deviations(deviations, extrapolation, target, &limit);
    double *version = given->versions + place;
    *version = limit.estimate.value;
    for (int v = 1; v < FIRST_SAMPLE + given->samples; v++) {
        version += given->size;
        *version = v >= FIRST_SAMPLE ? deviations[v - FIRST_SAMPLE]
                   : limit.fixed     ? 0
                   : v == KNOWN_MISS ? limit.known_miss
                                     : limit.shifts[v - 1];
    }
    tek_derived_limit *order = &given->by_order[target.order / 2];
    order->inexact |= limit.inexact;
    tek_alarms_inherit(&order->alarms, &limit.alarms);
    if (place < given->orders) {
        order->estimate = limit.estimate;
        for (int i = 0; i < extrapolation->ensemble_count; i++) {
            given->leverage[i] = limit.curve.leverage[i];
        }
    }
}

static bool read_limits(arguments *given, const tek_extrapolation *extrapolation,
                        const tek_subject *const *subjects, int count)
{
    tek_orders orders = tek_subject_orders(extrapolation, subjects[0]);
    *given = (arguments){.orders = orders.highest + 1,
                         .size = count * (orders.highest + 1),
                         .samples = tek_sample_count(extrapolation, subjects[0]),
                         .first_sample = subjects[0]->first_sample};
    size_t samples = (size_t)given->samples;
    size_t length = (FIRST_SAMPLE + samples) * (size_t)given->size;
    given->versions = calloc(length + samples, sizeof *given->versions);
    for (int s = 0; given->versions && s < count; s++) {
        given->versions[s * given->orders] = 1;
        for (int order = orders.lowest + orders.lowest % 2; subjects[s] && order <= orders.highest;
             order += 2) {
            read_limit(given, extrapolation, (tek_target){subjects[s], order, false},
                       s * given->orders + order, given->versions + length);
        }
    }
    return given->versions != NULL;
}

/* Adds the squares of the changes that the versions from `first` to `end` - 1 make. */
static void add_squared_changes(double *squares, const arguments *given,
                                tek_series_function *function, const double *central, int first,
                                int end)
{
    double series[TEK_MOST_ARGUMENTS * (TEK_MAX_ORDER + 1)], results[TEK_MOST_RESULTS] = {0};
    for (size_t v = (size_t)first; v < (size_t)end; v++) {
        for (int i = 0; i < given->size; i++) {
            series[i] = given->versions[i] + given->versions[v * (size_t)given->size + (size_t)i];
        }
        function(series, given->orders, NULL, results);
        for (int ell = 0; 2 * ell < given->orders; ell++) {
            squares[ell] += pow(results[ell] - central[ell], 2);
        }
    }
}

static void apply(tek_derived_series *derived, const arguments *given,
                  tek_series_function *function, int ensembles)
{
    double central[TEK_MOST_RESULTS] = {0}, systematic[TEK_MOST_RESULTS] = {0};
    double variances[TEK_MAX_ENSEMBLES][TEK_MOST_RESULTS] = {{0}};
    double misses[TEK_MOST_RESULTS] = {0};
    const int *first = given->first_sample;
    function(given->versions, given->orders, NULL, central);
    add_squared_changes(systematic, given, function, central, 1, KNOWN_MISS);
    add_squared_changes(misses, given, function, central, KNOWN_MISS, FIRST_SAMPLE);
    for (int i = 0; i < ensembles; i++) {
        add_squared_changes(variances[i], given, function, central, FIRST_SAMPLE + first[i],
                            FIRST_SAMPLE + first[i + 1]);
    }
    for (int ell = 0; 2 * ell < given->orders; ell++) {
        tek_error_source sources[TEK_MAX_ENSEMBLES];
        for (int i = 0; i < ensembles; i++) {
            sources[i] = (tek_error_source){variances[i][ell], given->leverage[i],
                                            first[i + 1] - first[i] - 1};
        }
        derived->at[ell] = (tek_derived_limit){
            .estimate = {central[ell],
                         hypot(tek_few_bins_error(sources, ensembles), sqrt(misses[ell]))},
            .systematic = sqrt(systematic[ell]),
            .resolved = true};
    }
}

static void inherit_marks(tek_derived_limit *result, const tek_derived_limit *source)
{
    result->inexact |= source->inexact;
    tek_alarms_inherit(&result->alarms, &source->alarms);
}

bool tek_ratios_of_limits(tek_derived_series *ratios, const tek_extrapolation *extrapolation,
                          const tek_subject *subject)
{
    ratios->orders = no_orders;
    if (!tek_subject_is_whole(subject)) {
        return true;
    }
    arguments given;
    if (!read_limits(&given, extrapolation, &subject, 1)) {
        return false;
    }
    ratios->orders = (tek_orders){4, given.orders - 1, 2};
    apply(ratios, &given, tek_successive_ratios, extrapolation->ensemble_count);
    for (int ell = 2; 2 * ell < given.orders; ell++) {
        tek_derived_limit *ratio = &ratios->at[ell];
        tek_estimate lower = given.by_order[ell - 1].estimate;
        ratio->resolved = fabs(lower.value) > 3 * lower.error;
        ratio->estimate = lower.value == 0 ? (tek_estimate){NAN, NAN} : ratio->estimate;
        inherit_marks(ratio, &given.by_order[ell]);
        inherit_marks(ratio, &given.by_order[ell - 1]);
    }
    free(given.versions);
    return true;
}

static bool is_whole_loop(const tek_subject *subject)
{
    return subject->dataset->observable == &tek_wilson_loops && tek_subject_is_whole(subject);
}

static bool find_corners(const tek_subject **corners, const tek_extrapolation *extrapolation,
                         const tek_subject *subject)
{
    const tek_subject *subjects[TEK_MAX_LOOPS];
    tek_loop loops[TEK_MAX_LOOPS];
    int count = 0, numbers[TEK_CREUTZ_CORNERS];
    for (int s = 0; s < extrapolation->subject_count; s++) {
        if (is_whole_loop(&extrapolation->subjects[s])) {
            subjects[count] = &extrapolation->subjects[s];
            loops[count++] = extrapolation->subjects[s].component->extent;
        }
    }
    if (!is_whole_loop(subject) ||
        !tek_creutz_corners(loops, count, subject->component->extent, numbers)) {
        return false;
    }
    for (int i = 0; i < TEK_CREUTZ_CORNERS; i++) {
        corners[i] = numbers[i] < 0 ? NULL : subjects[numbers[i]];
    }
    return corners[0] != NULL;
}

bool tek_creutz_ratio_of_limits(tek_derived_series *creutz, const tek_extrapolation *extrapolation,
                                const tek_subject *subject)
{
    const tek_subject *corners[TEK_CREUTZ_CORNERS];
    creutz->orders = no_orders;
    if (!find_corners(corners, extrapolation, subject)) {
        return true;
    }
    arguments given;
    if (!read_limits(&given, extrapolation, corners, TEK_CREUTZ_CORNERS)) {
        return false;
    }
    creutz->orders = (tek_orders){given.orders > 1 ? 2 : 0, given.orders - 1, 2};
    apply(creutz, &given, tek_creutz_series, extrapolation->ensemble_count);
    for (int ell = 0; 2 * ell < given.orders; ell++) {
        for (int lower = 0; lower <= ell; lower++) {
            inherit_marks(&creutz->at[ell], &given.by_order[lower]);
        }
    }
    free(given.versions);
    return true;
}
