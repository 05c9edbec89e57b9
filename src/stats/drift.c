#include "stats/drift.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "stats/gamma.h"

enum { FEWEST_LATE_VALUES = 10 };

typedef struct {
    double low, high;
} interval;

static double clamp(double x, interval range)
{
    return x < range.low ? range.low : x > range.high ? range.high : x;
}

static int64_t copy_second_halves(const double *values, const int64_t *lengths, int chains,
                                  double *late, int64_t *late_lengths)
{
    int64_t count = 0;
    for (int c = 0; c < chains; values += lengths[c++]) {
        late_lengths[c] = lengths[c] - lengths[c] / 2;
        memcpy(late + count, values + lengths[c] / 2, (size_t)late_lengths[c] * sizeof *late);
        count += late_lengths[c];
    }
    return count;
}

/* A drift that lasts into the second halves would pass there for autocorrelation. */
static void remove_common_slope(double *values, const int64_t *lengths, int chains)
{
    double moment = 0, norm = 0;
    double *chain = values;
    for (int c = 0; c < chains; chain += lengths[c++]) {
        for (int64_t i = 0; i < lengths[c]; i++) {
            double time = (double)i - 0.5 * (double)(lengths[c] - 1);
            moment += time * chain[i];
            norm += time * time;
        }
    }
    chain = values;
    for (int c = 0; norm > 0 && c < chains; chain += lengths[c++]) {
        for (int64_t i = 0; i < lengths[c]; i++) {
            chain[i] -= moment / norm * ((double)i - 0.5 * (double)(lengths[c] - 1));
        }
    }
}

/* The second halves, which are taken to have settled. */
typedef struct {
    tek_gamma_result gamma;
    double count;
    interval range;
} settled_values;

/* The deviation of the chains' first `span` values from the settled mean. Its variance has two
 * parts, whose degrees of freedom combine by Satterthwaite's rule. A single value's part is the
 * plain variance, which is known much better than anything that involves tau_int. */
static tek_drift_test compare_starts(const double *values, const int64_t *lengths, int chains,
                                     int64_t span, const settled_values *settled)
{
    const tek_gamma_result *late = &settled->gamma;
    double sum = 0, own = 0, count = 0, slowness = fmax(1, 2 * late->tau_int.value);
    for (int c = 0; c < chains; values += lengths[c++]) {
        int64_t taken = span < lengths[c] / 2 ? span : lengths[c] / 2;
        for (int64_t i = 0; i < taken; i++) {
            sum += clamp(values[i], settled->range) - late->mean;
        }
        own += late->variance * (double)taken * fmin((double)taken, slowness);
        count += (double)taken;
    }
    double variance = own + pow(count * late->error, 2), dof = late->dof;
    if (span == 1) {
        double share = own / variance, own_dof = settled->count / (2 * late->decay);
        dof = fmax(dof, 1 / (share * share / own_dof + pow(1 - share, 2) / dof));
    }
    double deviation = sum / sqrt(variance);
    return (tek_drift_test){tek_tail_probability(deviation, dof - 1), deviation, span};
}

tek_drift_test tek_test_drift(const double *values, const int64_t *lengths, int chains,
                              tek_drift_limits limits, double *scratch, int64_t *scratch_lengths)
{
    tek_drift_test test = {.probability = NAN};
    int64_t count = copy_second_halves(values, lengths, chains, scratch, scratch_lengths);
    if (count < FEWEST_LATE_VALUES) {
        return test;
    }
    size_t tenth = (size_t)count / 10;
    double low = gsl_stats_select(scratch, 1, (size_t)count, tenth);
    double high = gsl_stats_select(scratch, 1, (size_t)count, (size_t)count - 1 - tenth);
    double margin = limits.reach * (high - low);
    interval range = {low - margin, high + margin};
    copy_second_halves(values, lengths, chains, scratch, scratch_lengths); /* in order again */
    for (int64_t i = 0; i < count; i++) {
        scratch[i] = clamp(scratch[i], range);
    }
    remove_common_slope(scratch, scratch_lengths, chains);
    settled_values settled = {tek_gamma_method(scratch, scratch_lengths, chains), (double)count,
                              range};
    if (!(settled.gamma.error > 0)) {
        return test;
    }
    int64_t longest_half = 0;
    for (int c = 0; c < chains; c++) {
        longest_half = lengths[c] / 2 > longest_half ? lengths[c] / 2 : longest_half;
    }
    int tests = 0;
    for (int64_t span = 1; span <= limits.longest_span && span / 2 < longest_half;
         span *= 2, tests++) {
        tek_drift_test next = compare_starts(values, lengths, chains, span, &settled);
        if (isnan(test.probability) || next.probability < test.probability ||
            (next.probability == test.probability && fabs(next.deviation) > fabs(test.deviation))) {
            test = next;
        }
    }
    test.probability = tests * test.probability > 1 ? 1 : tests * test.probability;
    return test;
}
