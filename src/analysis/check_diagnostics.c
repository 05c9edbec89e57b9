#include "analysis/check.h"

#include <math.h>
#include <stdio.h>

#include "observables/diagnostics.h"
#include "stats/notation.h"

static const double least_acceptance = 0.3;

/* With a wider error than this, <exp(-dH)> near 1 shows nothing. */
static const double widest_boltzmann_error = 0.1;

/* The acceptance and |Tr U| are judged by means over at least this many rows. */
enum { STRETCH_ROWS = 20 };

static const tek_coefficient *coefficients_of(const tek_checker *checker,
                                              const tek_observable *observable, int component)
{
    return tek_estimates_of(checker->analysis, observable)->components[component].coefficients;
}

/* g^2 S = 12 N (1 - plaquette), so g^2 dH can be set against the action at the same order. */
void tek_check_energy_by_order(tek_checker *checker)
{
    const tek_parameters *parameters = &checker->analysis->parameters;
    const tek_coefficient *energy = coefficients_of(checker, &tek_energy_violation, TEK_DELTA_H);
    const int plaquette = tek_find_loop(checker->analysis, (tek_loop){1, 1});
    int worst_order = 0, lowest_order = 0;
    double worst = 0;
    for (int order = parameters->order; order >= 2; order--) {
        double size = energy[order].rms;
        if (plaquette >= 0) {
            size /= 12 * parameters->n *
                    tek_coefficient_at(checker->analysis, plaquette, TEK_ALL_PLANES, order)->rms;
        }
        lowest_order = size > 1 ? order : lowest_order;
        if (size >= worst) {
            worst = size;
            worst_order = order;
        }
    }
    if (worst_order == 0) {
        return;
    }
    const tek_phrase at = tek_name_order(worst_order);
    if (plaquette < 0) {
        tek_say(checker->health, "energy", TEK_NOTE,
                "The rms of g^2 dH is at most %.2g (%s). Judging it needs the loop 1x1.", worst,
                at.text);
    } else if (worst > 1) {
        tek_alarm(checker, "energy", lowest_order,
                  "Energy is not conserved: at %s, dH is %.2g times the action. Raise steps.",
                  at.text, worst);
    } else {
        tek_say(checker->health, "energy", TEK_HEALTHY,
                "Order by order, dH is at most %.2g of the action (%s).", worst, at.text);
    }
}

void tek_check_acceptance(tek_checker *checker)
{
    const tek_estimate acceptance = coefficients_of(checker, &tek_acceptance, 0)->real;
    const tek_notation shown = tek_notate(acceptance);
    if (!tek_has_metropolis_test(&checker->analysis->parameters)) {
        tek_say(checker->health, "acceptance", TEK_NOTE,
                "There is no Metropolis test, so the loops have a step-size bias; extrapolate --in "
                "steps removes it.");
    } else if (acceptance.value < least_acceptance) {
        tek_alarm(checker, "acceptance", 0,
                  "The acceptance is only %s, so the chains hardly move. Raise steps.", shown.text);
    } else if (checker->analysis->rows < STRETCH_ROWS) {
        tek_say(checker->health, "acceptance", TEK_NOTE,
                "The rows are too few to judge the acceptance, which is %s so far.", shown.text);
    } else {
        tek_say(checker->health, "acceptance", TEK_HEALTHY, "The acceptance is %s.", shown.text);
    }
}

typedef struct {
    int dataset;
    double rows, sum;
} mirror_sum;

static void add_mirrored(const tek_chunk *chunks, void *context)
{
    mirror_sum *mirror = context;
    const tek_chunk *chunk = &chunks[mirror->dataset];
    for (int64_t row = 0; row < chunk->count; row++) {
        mirror->sum += exp(fmin(chunk->stored[row], log(mirror->rows)));
    }
}

/* The mean of exp(-dH) rests on rare large values, and a run that met none is low with a small
 * error. But in equilibrium a trajectory with -dH is exp(-dH) times as likely as one with dH, so
 * that the variance of exp(-dH) is <exp(dH)> - 1, which the common rows show. A row counts with at
 * most the number of rows, since its mirror image would not have been met even once. */
static double least_boltzmann_error(tek_checker *checker)
{
    const tek_pool *pool = checker->histories->pool;
    mirror_sum mirror = {tek_pool_find(pool, &tek_energy_violation), (double)pool->rows, 0};
    checker->status = tek_pool_read(pool, (tek_reading){.stored = (uint64_t)1 << mirror.dataset},
                                    add_mirrored, &mirror, checker->error);
    return sqrt(fmax(mirror.sum / mirror.rows - 1, 0) / mirror.rows);
}

void tek_check_boltzmann_factor(tek_checker *checker)
{
    const tek_coefficient *factor =
        coefficients_of(checker, &tek_energy_violation, TEK_EXP_MINUS_DELTA_H);
    const double rms = coefficients_of(checker, &tek_energy_violation, TEK_DELTA_H)->rms;
    if (!tek_has_metropolis_test(&checker->analysis->parameters)) {
        tek_say(checker->health, "boltzmann", TEK_NOTE,
                "<exp(-dH)> is %s, and the rms of dH is %.2g.", tek_notate(factor->real).text, rms);
        return;
    }
    const tek_estimate mean = {
        factor->real.value,
        fmax(fmax(factor->real.error, factor->gamma_error), least_boltzmann_error(checker))};
    const double deviation = mean.value == 1 ? 0 : fabs(mean.value - 1) / mean.error;
    const tek_notation shown = tek_notate(mean);
    if (tek_tail_probability(deviation, factor->gamma_dof) < TEK_FALSE_ALARM_RATE) {
        tek_alarm(checker, "boltzmann", 0,
                  "<exp(-dH)> is %s, %.1f errors from 1: the chains are not in equilibrium.",
                  shown.text, deviation);
    } else if (mean.value * TEK_FALSE_ALARM_RATE > 1) {
        /* Markov's inequality, for one row that is so large that it makes the error too. */
        tek_alarm(checker, "boltzmann", 0,
                  "<exp(-dH)> is %.2g, far from 1: the chains are not in equilibrium.", mean.value);
    } else if (mean.error < widest_boltzmann_error && deviation < 4 &&
               checker->analysis->rows >= STRETCH_ROWS) {
        tek_say(checker->health, "boltzmann", TEK_HEALTHY, "<exp(-dH)> is %s, in agreement with 1.",
                shown.text);
    } else {
        tek_say(checker->health, "boltzmann", TEK_NOTE,
                "The rows are too few, or dH too large, to judge whether <exp(-dH)> is 1. It is "
                "%s, and the rms of dH is %.2g.",
                shown.text, rms);
    }
}

/* The largest mean of a column over a stretch of one chain. A chain that is shorter than a stretch
 * is one itself if `short_too`, and else counts only in the mean over all chains. */
static double highest_stretch(const tek_dataset_histories *histories, const tek_column *column,
                              bool short_too)
{
    const double *blocks = tek_history_of(histories, column);
    double highest = 0;
    for (int c = 0; c < histories->pooled->chains; blocks += histories->block_lengths[c++]) {
        int64_t span = 1 + (STRETCH_ROWS - 1) / histories->block;
        span = short_too && histories->block_lengths[c] < span ? histories->block_lengths[c] : span;
        double sum = 0;
        for (int64_t i = 0; i < histories->block_lengths[c]; i++) {
            sum += blocks[i] - (i >= span ? blocks[i - span] : 0);
            highest = i + 1 >= span ? fmax(highest, sum / (double)span) : highest;
        }
    }
    return column->gamma.mean + highest;
}

/* A trace |Tr| / N that the symmetry keeps small. */
typedef struct {
    tek_phrase name;
    double limit;
    double highest, highest_of_all; /* without and with the chains that are too short to judge */
} small_trace;

/* With the symmetry intact the trace of n links is at most about sqrt(n), as for a power of a
 * random matrix, and with it broken it is of order N. The limit lies between the two. */
static small_trace look_at(const tek_dataset_histories *histories, int component, int links,
                           double power)
{
    const int n = histories->pooled->dataset->parameters->n;
    const tek_column *column = tek_column_of(histories, component, 0);
    return (small_trace){.limit = fmax(2.5 * sqrt(links) / n, 0.5 / sqrt(n)),
                         .highest = pow(highest_stretch(histories, column, false), power),
                         .highest_of_all = pow(highest_stretch(histories, column, true), power)};
}

/* Keeps the one that is nearest to its limit, or furthest past it. */
static void keep_worse(small_trace worst[2], small_trace trace)
{
    if (trace.highest * worst[0].limit >= worst[0].highest * trace.limit) {
        worst[0] = trace;
    }
    if (trace.highest_of_all * worst[1].limit >= worst[1].highest_of_all * trace.limit) {
        worst[1] = trace;
    }
}

/* Returns how many it has looked at. */
static int look_at_open_paths(const tek_histories *histories, small_trace worst[2])
{
    int count = 0;
    for (int d = 0; d < histories->pool->dataset_count; d++) {
        const tek_pooled_dataset *pooled = &histories->pool->datasets[d];
        for (int i = 0; i < pooled->component_count; i++) {
            const tek_component *path = &pooled->components[i];
            if (path->breaks_centre && !path->is_flowed) {
                small_trace trace = look_at(&histories->datasets[d], i, path->links / 2, 0.5);
                snprintf(trace.name.text, sizeof trace.name.text, "|Tr|/N along %s",
                         path->tags[0].text);
                keep_worse(worst, trace);
                count++;
            }
        }
    }
    return count;
}

void tek_check_centre_symmetry(tek_checker *checker)
{
    const tek_dataset_histories *histories =
        &checker->histories->datasets[tek_pool_find(checker->histories->pool, &tek_polyakov_loops)];
    small_trace worst[2] = {0}, link;
    double mean = 0;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        link = look_at(histories, mu, 1, 1);
        snprintf(link.name.text, sizeof link.name.text, "|Tr U_%d|/N", mu + 1);
        keep_worse(worst, link);
        mean += tek_column_of(histories, mu, 0)->gamma.mean / TEK_DIM;
    }
    const int paths = look_at_open_paths(checker->histories, worst);
    if (worst[0].highest > worst[0].limit) {
        tek_alarm(checker, "centre_symmetry", 0,
                  "Centre symmetry is broken: %s stays at %.2g, above %.2g. The reduced model then "
                  "does not describe Yang-Mills theory. Choose another flux k or a smaller lambda.",
                  worst[0].name.text, worst[0].highest, worst[0].limit);
    } else if (worst[1].highest_of_all > worst[1].limit || checker->analysis->rows < STRETCH_ROWS) {
        tek_say(checker->health, "centre_symmetry", TEK_NOTE,
                "A chain is too short to judge whether centre symmetry holds: %s reaches %.2g, and "
                "must stay below %.2g.",
                worst[1].name.text, worst[1].highest_of_all, worst[1].limit);
    } else {
        tek_say(checker->health, "centre_symmetry", TEK_HEALTHY,
                "Centre symmetry holds: |Tr U|/N is %.2g on average, and stays below %.2g. %s",
                mean, link.limit,
                paths > 0 ? "The open paths stay below their limits too."
                          : "To watch longer lines too, list open_paths.");
    }
}
