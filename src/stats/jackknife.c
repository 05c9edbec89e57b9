#include "stats/jackknife.h"

#include <math.h>

enum { FEWEST_DEFAULT_BINS = 10 };

/* Two values at a time, which the processor does as fast as one. */
static void add_powers(tek_moments *moments, const double *values, int64_t count)
{
    typedef double pair __attribute__((vector_size(2 * sizeof(double))));
    const double shift = moments->shift;
    pair first = {0}, second = {0}, third = {0}, fourth = {0}, fifth = {0};
    for (int64_t i = 0; i < count; i += 2) {
        pair x = (pair){values[i], i + 1 < count ? values[i + 1] : shift} - shift, square = x * x;
        first += x;
        second += square;
        third += square * x;
        fourth += square * square;
        fifth += square * square * x;
    }
    moments->sums[0] += (double)count;
    moments->sums[1] += first[0] + first[1];
    moments->sums[2] += second[0] + second[1];
    moments->sums[3] += third[0] + third[1];
    moments->sums[4] += fourth[0] + fourth[1];
    moments->sums[5] += fifth[0] + fifth[1];
}

void tek_moments_add(tek_moments *moments, const double *values, int64_t count)
{
    if (moments->sums[0] == 0 && count > 0) {
        moments->shift = moments->lowest = moments->highest = values[0];
        for (int64_t i = 0; i < count; i++) {
            moments->shift += (values[i] - values[0]) / (double)count;
        }
    }
    double lowest = moments->lowest, highest = moments->highest;
    for (int64_t i = 0; i < count; i++) {
        lowest = values[i] < lowest ? values[i] : lowest;
        highest = values[i] > highest ? values[i] : highest;
    }
    moments->lowest = lowest;
    moments->highest = highest;
    add_powers(moments, values, count);
}

/* The cumulants of x - shift, by k_p = m_p - sum_{q<p} C(p-1, q-1) k_q m_{p-q}. */
static void shifted_cumulants(const double *sums, double *k)
{
    double n = sums[0];
    double m1 = sums[1] / n, m2 = sums[2] / n, m3 = sums[3] / n, m4 = sums[4] / n;
    k[0] = m1;
    k[1] = m2 - k[0] * m1;
    k[2] = m3 - k[0] * m2 - 2 * k[1] * m1;
    k[3] = m4 - k[0] * m3 - 3 * k[1] * m2 - 3 * k[2] * m1;
    k[4] = sums[5] / n - k[0] * m4 - 4 * k[1] * m3 - 6 * k[2] * m2 - 4 * k[3] * m1;
    k[1] = fmax(k[1], 0) * n / (n - 1);
    for (int p = 1; n < 2 && p < TEK_CUMULANTS; p++) {
        k[p] = NAN;
    }
}

void tek_moments_cumulants(const tek_moments *moments, double cumulants[TEK_CUMULANTS])
{
    shifted_cumulants(moments->sums, cumulants);
    cumulants[0] += moments->shift;
}

double tek_moments_rms(const tek_moments *moments)
{
    double offset = moments->sums[1] / moments->sums[0];
    double variance = moments->sums[2] / moments->sums[0] - offset * offset;
    return hypot(moments->shift + offset, sqrt(fmax(variance, 0)));
}

int64_t tek_bin_count(int64_t length, int64_t bin)
{
    return length < bin ? 1 : length / bin;
}

int64_t tek_binning_take(tek_binning *binning, int64_t length, int64_t count)
{
    if (binning->bin_left == 0) {
        if (binning->chain_left == 0) {
            binning->chain_left = length;
            binning->bins_left = tek_bin_count(length, binning->bin);
        }
        binning->bin_left = binning->chain_left / binning->bins_left--;
        binning->chain_left -= binning->bin_left;
    }
    int64_t taken = count < binning->bin_left ? count : binning->bin_left;
    binning->bin_left -= taken;
    return taken;
}

/* Bins of B rows lose tau/B of the squared error, which itself scatters by sqrt(2B/rows). The sum
 * of the two is least at tau (2 rows/tau)^(1/3) (Wolff, hep-lat/0306017). Twice that costs little
 * scatter and halves the part that always errs on the small side. */
int64_t tek_default_bin(double decay, int64_t rows)
{
    double tau = fmax(decay, 0.5);
    int64_t bin = (int64_t)ceil(2 * tau * cbrt(2 * (double)rows / tau));
    int64_t largest = rows < FEWEST_DEFAULT_BINS ? 1 : rows / FEWEST_DEFAULT_BINS;
    return bin < largest ? bin : largest;
}

void tek_jackknife_start(tek_jackknife *jackknife, const tek_moments *all, int64_t bin)
{
    *jackknife = (tek_jackknife){.all = *all, .open_bin.shift = all->shift, .binning.bin = bin};
    shifted_cumulants(all->sums, jackknife->central);
}

static void close_bin(tek_jackknife *jackknife)
{
    double *bin = jackknife->open_bin.sums;
    const double *all = jackknife->all.sums;
    double rest[TEK_CUMULANTS + 1], without[TEK_CUMULANTS], rows = bin[0];
    for (int p = 0; p <= TEK_CUMULANTS; p++) {
        rest[p] = all[p] - bin[p];
        bin[p] = 0;
    }
    shifted_cumulants(rest, without);
    for (int p = 0; p < TEK_CUMULANTS; p++) {
        jackknife->squared_error[p] +=
            tek_jackknife_term(without[p] - jackknife->central[p], rows, all[0]);
    }
    jackknife->bins++;
}

void tek_jackknife_add(tek_jackknife *jackknife, const double *values, int64_t count,
                       int64_t length)
{
    for (int64_t done = 0; done < count;) {
        int64_t taken = tek_binning_take(&jackknife->binning, length, count - done);
        add_powers(&jackknife->open_bin, values + done, taken);
        done += taken;
        if (jackknife->binning.bin_left == 0) {
            close_bin(jackknife);
        }
    }
}

void tek_jackknife_result(const tek_jackknife *jackknife, tek_estimate cumulants[TEK_CUMULANTS])
{
    for (int p = 0; p < TEK_CUMULANTS; p++) {
        cumulants[p].value = jackknife->central[p];
        cumulants[p].error = jackknife->bins > 1 ? sqrt(jackknife->squared_error[p]) : (double)NAN;
    }
    cumulants[0].value += jackknife->all.shift;
}
