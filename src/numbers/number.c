#include "numbers/number.h"

#include <stdlib.h>
#include <string.h>

#include "stats/curve.h"
#include "stats/few_bins.h"

static size_t length_of(const tek_sampling *sampling)
{
    return (size_t)sampling->samples + (size_t)sampling->variations;
}

static double change_of(const tek_number *number, size_t at)
{
    return number->changes ? number->changes[at] : tek_is_exact(number) ? 0 : (double)NAN;
}

double *tek_new_changes(const tek_sampling *sampling, int count)
{
    return tek_arena_take(sampling->arena, (size_t)count * length_of(sampling), sizeof(double));
}

double tek_covariance(const tek_sampling *sampling, const tek_number *a, const tek_number *b)
{
    double sum = 0;
    for (size_t s = 0; s < (size_t)sampling->samples; s++) {
        sum += sampling->weights[s] * (change_of(a, s) * change_of(b, s));
    }
    return sum;
}

double tek_shift(const tek_sampling *sampling, const tek_number *number, int variation)
{
    return change_of(number, (size_t)sampling->samples + (size_t)variation);
}

double tek_systematic(const tek_sampling *sampling, const tek_number *number)
{
    double sum = sampling->variations > 0 ? 0 : NAN;
    for (int v = 0; v < sampling->variations; v++) {
        sum = hypot(sum, tek_shift(sampling, number, v));
    }
    return sum;
}

/* One function, with room for its arguments and results. */
typedef struct {
    tek_function *function;
    const void *context;
    const tek_number *arguments;
    int argument_count, result_count;
    double *in, *out;
} call;

/* A `change` of -1 stands for the values. Arguments with a mark among `unknown` are NaN. */
static void evaluate(const call *at, ptrdiff_t change, tek_marks unknown)
{
    for (int i = 0; i < at->argument_count; i++) {
        const tek_number *argument = &at->arguments[i];
        at->in[i] = argument->marks & unknown ? (double)NAN
                    : change < 0              ? argument->value
                                 : argument->value + change_of(argument, (size_t)change);
    }
    at->function(at->in, at->context, at->out);
}

static void resample(const tek_sampling *sampling, const call *at, tek_number *results)
{
    const size_t length = length_of(sampling);
    double *changes = tek_new_changes(sampling, at->result_count);
    for (size_t s = 0; changes && s < length; s++) {
        evaluate(at, (ptrdiff_t)s, 0);
        for (int i = 0; i < at->result_count; i++) {
            changes[(size_t)i * length + s] = at->out[i] - results[i].value;
        }
    }
    for (int i = 0; changes && i < at->result_count; i++) {
        results[i].changes = changes + (size_t)i * length;
        results[i].error = sqrt(tek_covariance(sampling, &results[i], &results[i]));
        results[i].changes = tek_is_exact(&results[i]) ? NULL : results[i].changes;
    }
}

void tek_apply(const tek_sampling *sampling, tek_function *function, const void *context,
               const tek_number *arguments, int argument_count, tek_number *results,
               int result_count)
{
    double *room = calloc((size_t)argument_count + (size_t)result_count + 1, sizeof *room);
    if (!room) {
        sampling->arena->failed = true;
        memset(results, 0, (size_t)result_count * sizeof *results);
        return;
    }
    const call at = {
        function, context, arguments, argument_count, result_count, room, room + argument_count};
    tek_marks marks = 0;
    double dof = INFINITY;
    bool is_exact = true;
    for (int i = 0; i < argument_count; i++) {
        marks |= arguments[i].marks;
        dof = fmin(dof, arguments[i].dof);
        is_exact &= tek_is_exact(&arguments[i]);
    }
    evaluate(&at, -1, 0);
    for (int i = 0; i < result_count; i++) {
        results[i] = tek_exact(at.out[i]);
        results[i].dof = dof;
    }
    if (!is_exact) {
        resample(sampling, &at, results);
    }
    for (; marks; marks &= marks - 1) {
        const tek_marks lowest = marks & ~(marks - 1);
        evaluate(&at, -1, lowest);
        for (int i = 0; i < result_count; i++) {
            results[i].marks |= isnan(at.out[i]) ? lowest : 0;
        }
    }
    free(room);
}

static void subtract(const double *arguments, const void *context, double *difference)
{
    (void)context;
    *difference = arguments[0] - arguments[1];
}

tek_number tek_difference(const tek_sampling *sampling, tek_number a, tek_number b)
{
    tek_number difference;
    tek_apply(sampling, subtract, NULL, (tek_number[]){a, b}, 2, &difference, 1);
    return difference;
}

/* Adds the terms from `first` to `end`, which are those of one ensemble. Returns the variance in
 * its own samples. */
static double add_ensemble(const tek_sampling *sampling, const tek_term *first, const tek_term *end,
                           double *changes)
{
    if (!changes) {
        return pow(first->weight * first->number->error, 2);
    }
    const int offset = sampling->first[first->ensemble];
    double variance = 0;
    for (int s = offset; s < sampling->first[first->ensemble + 1]; s++) {
        for (const tek_term *term = first; term < end; term++) {
            changes[s] += term->weight * change_of(term->number, (size_t)(s - offset));
        }
        variance += sampling->weights[s] * changes[s] * changes[s];
    }
    const int own = sampling->first[first->ensemble + 1] - offset;
    double *shared = changes + tek_first_shared_sample(sampling);
    for (int s = 0; s < sampling->shared; s++) {
        for (const tek_term *term = first; term < end; term++) {
            shared[s] += term->weight * change_of(term->number, (size_t)own + (size_t)s);
        }
    }
    return variance;
}

tek_number tek_weighted_sum(const tek_sampling *sampling, const tek_term *terms, int count,
                            const double *leverage, double *changes)
{
    tek_number sum = {.changes = changes};
    tek_error_source sources[TEK_MAX_ENSEMBLES] = {{0}};
    int ensembles = 0;
    double variance = 0;
    if (changes) {
        memset(changes, 0, length_of(sampling) * sizeof *changes);
    }
    for (const tek_term *first = terms, *end = terms; first < terms + count; first = end) {
        for (; end < terms + count && end->ensemble == first->ensemble; end++) {
            sum.value += end->weight * end->number->value;
        }
        sources[ensembles] = (tek_error_source){add_ensemble(sampling, first, end, changes),
                                                leverage[first->ensemble], first->number->dof};
        sum.dof += first->number->dof;
        variance += sources[ensembles++].variance;
    }
    sum.error = tek_few_bins_error(sources, ensembles);
    const int shared = tek_first_shared_sample(sampling);
    const double widening = variance > 0 ? sum.error / sqrt(variance) : 1;
    for (int s = 0; changes && s < sampling->samples; s++) {
        if (s >= shared && s < shared + sampling->shared) {
            sum.error = hypot(sum.error, sqrt(sampling->weights[s]) * changes[s]);
        } else {
            changes[s] *= widening;
        }
    }
    return sum;
}
