#include "stats/gamma.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

/* Wolff's S, the assumed ratio of the slowest decay time to the one that tau_int suggests. */
static const double window_factor = 1.5;

/* From DENSE_LAGS on rho is smooth, and is sampled at growing distances. One that oscillates is
 * not, and has every lag summed for much longer. */
enum { DENSE_LAGS = 128, OSCILLATING_LAGS = 2048 };

typedef struct {
    const double *values;
    const int64_t *lengths;
    int chains;
    double count, mean;
    bool chain_means_removed;
} history;

static double centred_dot(const double *a, const double *b, int64_t count, double mean)
{
    double sum[4] = {0};
    int64_t i = 0;
    for (; i + 4 <= count; i += 4) {
        for (int k = 0; k < 4; k++) {
            sum[k] += (a[i + k] - mean) * (b[i + k] - mean);
        }
    }
    for (; i < count; i++) {
        sum[0] += (a[i] - mean) * (b[i] - mean);
    }
    return sum[0] + sum[1] + sum[2] + sum[3];
}

/* `deficit` is the share of the variance of the mean that this lag loses, because the deviations
 * are taken from estimated means. */
typedef struct {
    double products, pairs, deficit;
} lag_sums;

static lag_sums sum_lag(const history *h, int64_t lag)
{
    lag_sums sums = {0};
    const double *chain = h->values;
    for (int c = 0; c < h->chains; chain += h->lengths[c++]) {
        int64_t pairs = h->lengths[c] - lag;
        if (pairs > 0) {
            double averaged = h->chain_means_removed ? (double)h->lengths[c] : h->count;
            sums.products += centred_dot(chain, chain + lag, pairs, h->mean);
            sums.pairs += (double)pairs;
            sums.deficit += (double)pairs / (averaged * h->count);
        }
    }
    return sums;
}

/* Wolff's eq. (52): the truncated tail has fallen below the statistical error. */
static bool window_suffices(double decay, int64_t window, double count)
{
    if (decay <= 0.5) {
        return true;
    }
    double tau = window_factor / log((2 * decay + 1) / (2 * decay - 1));
    return exp(-(double)window / tau) < tau / sqrt((double)window * count);
}

/* Bartlett's variance of 1/2 + rho(1) + ... + rho(W), times the number of values, with rho taken
 * as 0 beyond W: the sum over k >= 1 of [rho(k-W) + ... + rho(k+W) - 2 tau rho(k)]^2. */
static double bartlett_variance(const double *rho, int64_t window)
{
    double twice_tau = 1;
    for (int64_t t = 1; t <= window; t++) {
        twice_tau += 2 * rho[t];
    }
    double variance = 0, within_reach = twice_tau;
    for (int64_t k = 1; k <= 2 * window; k++) {
        within_reach -= rho[llabs(k - 1 - window)];
        variance += pow(within_reach - (k <= window ? twice_tau * rho[k] : 0), 2);
    }
    return variance;
}

/* The window follows |rho|. At low friction rho oscillates, and its plain sum would close the
 * window at the first trough. Each lag counts with its number of pairs, which keeps the error
 * right for chains that are not long. */
static tek_gamma_result integrate(const history *h)
{
    lag_sums zero = sum_lag(h, 0);
    tek_gamma_result result = {.mean = h->mean, .decay = 0.5, .resolved = zero.products == 0};
    double sum = 0.5, deficit = zero.deficit, pairs = zero.pairs;
    double rho[OSCILLATING_LAGS + 1] = {1};
    bool dense = true;
    while (!result.resolved) {
        bool oscillates = result.decay > 2 * sum;
        dense = dense && result.window < (oscillates ? OSCILLATING_LAGS : DENSE_LAGS);
        int64_t step = dense ? 1 : 1 + 2 * (result.window / DENSE_LAGS);
        lag_sums next = sum_lag(h, result.window + (step + 1) / 2);
        double weight = (double)step;
        if (next.pairs == 0 || deficit + 2 * weight * next.deficit > 0.5) {
            result.resolved = next.pairs == 0 && deficit <= 0.5;
            break;
        }
        result.window += step;
        if (dense) {
            rho[result.window] = next.products / zero.products;
        }
        sum += weight * next.products / zero.products;
        result.decay += weight * fabs(next.products) / zero.products;
        deficit += 2 * weight * next.deficit;
        pairs += 2 * weight * next.pairs;
        result.resolved = window_suffices(result.decay, result.window, h->count);
    }
    result.dof = fmax(1, h->count * h->count / pairs * (1 - deficit));
    /* Noise must not pass for an anticorrelation that cancels the whole error. */
    double measured_sum = sum;
    sum = fmax(sum, fmin(0.5, 1 / sqrt(result.dof)));

    double error2 = 2 * sum * zero.products / (h->count * h->count * (1 - deficit));
    result.error = sqrt(error2);
    result.variance = zero.products / h->count + error2;
    double tau = zero.products == 0 ? 0.5 : 0.5 * h->count * error2 / result.variance;
    /* Wolff's eq. (42) scales with tau_int, so it is too small where the lags cancel in tau_int
     * and their noise does not. */
    double effective_window = fmax((double)result.window + 0.5 - tau, 0.5 * (double)result.window);
    result.tau_int = (tek_estimate){tau, 2 * tau * sqrt(effective_window / h->count)};
    double scatter = dense ? sqrt(bartlett_variance(rho, result.window) / h->count) : 0;
    result.tau_int.error = fmax(result.tau_int.error, hypot(scatter, sum - measured_sum));
    return result;
}

/* Exact for equal values, so that a constant has no spread. */
static double mean_of(const double *values, int64_t count)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++) {
        sum += values[i] - values[0];
    }
    return values[0] + sum / (double)count;
}

static int64_t total_length(const int64_t *lengths, int chains)
{
    int64_t count = 0;
    for (int c = 0; c < chains; c++) {
        count += lengths[c];
    }
    return count;
}

tek_gamma_result tek_gamma_method(const double *values, const int64_t *lengths, int chains)
{
    int64_t count = total_length(lengths, chains);
    if (count < 2) {
        return (tek_gamma_result){
            count ? values[0] : (double)NAN, NAN, NAN, {NAN, NAN}, NAN, 0, NAN, false};
    }
    return integrate(
        &(history){values, lengths, chains, (double)count, mean_of(values, count), false});
}

double tek_autocovariance(const double *values, const int64_t *lengths, int chains, double mean,
                          int64_t lag)
{
    lag_sums sums = sum_lag(&(history){values, lengths, chains, 1, mean, false}, lag);
    return sums.pairs > 0 ? sums.products / sums.pairs : (double)NAN;
}

double tek_chain_agreement(double *values, const int64_t *lengths, int chains,
                           const tek_gamma_result *pooled)
{
    if (chains < 2 || !(pooled->error > 0)) {
        return NAN;
    }
    double count = (double)total_length(lengths, chains), between = 0;
    double *chain = values;
    for (int c = 0; c < chains; chain += lengths[c++]) {
        double mean = mean_of(chain, lengths[c]), length = (double)lengths[c];
        /* A chain that holds a rare large excursion is judged by its own, wider spread. */
        double spread = centred_dot(chain, chain, lengths[c], mean) / length;
        between += length * pow(mean - pooled->mean, 2) / fmax(1, spread / pooled->variance);
        for (int64_t i = 0; i < lengths[c]; i++) {
            chain[i] -= mean;
        }
    }
    /* An offset between chains inflates the pooled error and so hides in it. The error within the
     * chains is free of that, but only chains much longer than the window can give it. */
    tek_gamma_result within = integrate(&(history){values, lengths, chains, count, 0, true});
    bool long_enough = within.resolved && count >= 4.0 * chains * (2 * (double)within.window + 1);
    const tek_gamma_result *best = long_enough ? &within : pooled;
    double ratio = between / (chains - 1) / (count * best->error * best->error);
    return isfinite(ratio) ? gsl_cdf_fdist_Q(ratio, chains - 1, fmin(best->dof, 1e4)) : 0;
}

double tek_tail_probability(double deviation, double dof)
{
    if (isnan(deviation) || !(dof >= 1)) {
        return NAN;
    }
    return 2 * gsl_cdf_tdist_Q(fmin(fabs(deviation), 1e100), fmin(dof, 1e4));
}
