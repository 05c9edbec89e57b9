/* The tuned O(N^2) passes, for any vector width. It is included like tuned_3m.h. Here a
 * vector holds ENTRIES complex numbers as they lie in memory. */
#ifndef TEK_LINALG_TUNED_PASSES_H
#define TEK_LINALG_TUNED_PASSES_H

#include "base/clock.h"

enum { ENTRIES = WIDTH / 2 };

/* The sum of the lanes of re, plus i times that of im. */
TUNED tek_complex add_lanes(vector re, vector im)
{
    return add_entries(even_lanes(re, im) + odd_lanes(re, im));
}

/* `count` and `real` are constants wherever this is inlined. */
TUNED void combine_fixed(size_t size, tek_complex *sum, const tek_matrix_term *terms, int count,
                         bool real)
{
    vector re[TEK_MAX_TERMS];
    vector im[TEK_MAX_TERMS];
    const tek_complex *matrix[TEK_MAX_TERMS];
    for (int term = 0; term < count; term++) {
        re[term] = broadcast(creal(terms[term].factor));
        im[term] = alternate(-cimag(terms[term].factor), cimag(terms[term].factor));
        matrix[term] = terms[term].matrix;
    }
    for (size_t i = 0; i < size; i += ENTRIES) {
        vector total = broadcast(0);
        UNROLLED
        for (int term = 0; term < count; term++) {
            vector entries = load((const double *)(matrix[term] + i));
            total = multiply_add(re[term], entries, total);
            if (!real) {
                total = multiply_add(im[term], swap_parts(entries), total);
            }
        }
        store((double *)(sum + i), total);
    }
}

TUNED void combine_counted(size_t size, tek_complex *sum, const tek_matrix_term *terms, int count,
                           bool real)
{
    if (count == 1) {
        combine_fixed(size, sum, terms, 1, real);
    } else if (count == 2) {
        combine_fixed(size, sum, terms, 2, real);
    } else if (count == 3) {
        combine_fixed(size, sum, terms, 3, real);
    } else if (count == 4) {
        combine_fixed(size, sum, terms, 4, real);
    } else {
        combine_fixed(size, sum, terms, count, real);
    }
}

TARGET static void combine(size_t size, tek_complex *sum, int count, const tek_matrix_term *terms)
{
    bool real = true;
    for (int term = 0; term < count; term++) {
        real = real && cimag(terms[term].factor) == 0;
    }
    if (real) {
        combine_counted(size, sum, terms, count, true);
    } else {
        combine_counted(size, sum, terms, count, false);
    }
}

/* Four columns of a at a time, so that each cache line of b is fetched once. */
TARGET static tek_complex trace_product(int n, const tek_complex *a, const tek_complex *b)
{
    int stride = tek_padded(n);
    int whole = n / 4 * 4;
    tek_complex trace = 0;
    for (int j = 0; j < whole; j += 4) {
        vector straight[4] = {broadcast(0), broadcast(0), broadcast(0), broadcast(0)};
        vector crossed[4] = {broadcast(0), broadcast(0), broadcast(0), broadcast(0)};
        for (int i = 0; i < whole; i += ENTRIES) {
            UNROLLED
            for (int c = 0; c < 4; c++) {
                vector left = load((const double *)(a + i + (j + c) * stride));
                vector right = load_strided(b + j + c + i * stride, stride);
                straight[c] = multiply_add(left, right, straight[c]);
                crossed[c] = multiply_add(swap_parts(left), right, crossed[c]);
            }
        }
        vector re = (straight[0] + straight[1] + straight[2] + straight[3]) * alternate(1, -1);
        trace += add_lanes(re, crossed[0] + crossed[1] + crossed[2] + crossed[3]);
    }
    for (int j = whole; j < n; j++) {
        for (int i = 0; i < n; i++) {
            trace += tek_times(a[i + j * stride], b[j + i * stride]);
        }
        for (int i = 0; i < whole; i++) {
            trace += tek_times(a[j + i * stride], b[i + j * stride]);
        }
    }
    return trace;
}

TARGET static tek_complex inner(size_t size, const tek_complex *a, const tek_complex *b)
{
    enum { STRETCH = 512, CHAINS = TEK_PADDING / ENTRIES };
    vector re = broadcast(0);
    vector im = broadcast(0);
    for (size_t first = 0; first < size; first += STRETCH) {
        vector straight[4] = {broadcast(0), broadcast(0), broadcast(0), broadcast(0)};
        vector crossed[4] = {broadcast(0), broadcast(0), broadcast(0), broadcast(0)};
        const size_t end = first + STRETCH < size ? first + STRETCH : size;
        for (size_t i = first; i < end; i += TEK_PADDING) {
            UNROLLED
            for (size_t v = 0; v < CHAINS; v++) {
                vector left = load((const double *)(a + i + v * ENTRIES));
                vector right = load((const double *)(b + i + v * ENTRIES));
                straight[v] = multiply_add(left, right, straight[v]);
                crossed[v] = multiply_add(swap_parts(left), right, crossed[v]);
            }
        }
        re += (straight[0] + straight[1]) + (straight[2] + straight[3]);
        im += (crossed[0] + crossed[1]) + (crossed[2] + crossed[3]);
    }
    return add_lanes(re, im * alternate(1, -1));
}

/* Twelve independent chains of multiply-adds keep every unit busy. */
TARGET static double peak(void)
{
    enum { CHAINS = 12, ROUNDS = 1000000 };
    volatile double half = 0.5;
    vector factor = broadcast(half);
    vector chain[CHAINS];
    UNROLLED
    for (int i = 0; i < CHAINS; i++) {
        chain[i] = broadcast(i);
    }
    double start = tek_processor_seconds();
    for (int round = 0; round < ROUNDS; round++) {
        UNROLLED
        for (int i = 0; i < CHAINS; i++) {
            chain[i] = multiply_add(factor, factor, chain[i]);
        }
    }
    UNROLLED
    for (int i = 1; i < CHAINS; i++) {
        chain[0] += chain[i];
    }
    half = creal(add_lanes(chain[0], chain[0]));
    return 2.0 * WIDTH * CHAINS * ROUNDS / (tek_processor_seconds() - start);
}

#endif
