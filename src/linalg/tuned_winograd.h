/* The tuned matrix product for processors that add and multiply in separate units, as AMD's do from
 * Zen 3 on. It is included after tuned_3m.h. A tile has WINOGRAD_STRIPS vectors of rows and
 * WINOGRAD_COLUMNS columns.
 *
 * Winograd's inner product (IEEE Trans. Comput. C-17 (1968) 693) takes the terms two at a time:
 *   a_ik b_kj + a_il b_lj = (a_ik + b_lj)(a_il + b_kj) - a_ik a_il - b_kj b_lj.
 * The last two products belong to the row alone and to the column alone, and cost O(N^2) in all.
 * So half of the multiplications become additions, which the idle adders do meanwhile.
 *
 * Adding a to b loses the digits of the smaller one, so a is first scaled to the size of b. */
#ifndef TEK_LINALG_TUNED_WINOGRAD_H
#define TEK_LINALG_TUNED_WINOGRAD_H

#include <stdlib.h>
#include <string.h>

#include "linalg/tuned_3m.h"

enum {
    /* A tile's rows of a fill half of a 32 KB L1 cache, and a block of b half of a 512 KB L2. */
    MOST_DEPTH = 1024 / (WINOGRAD_STRIPS * WIDTH),
    MOST_COLUMNS = 16384 / MOST_DEPTH,
    DOTS = 4 /* dot products that are summed side by side */
};

/* WIDTH complex numbers. */
typedef struct {
    vector re, im;
} parts;

/* A block of b, read where it lies. Row k < pairs goes with row k + pairs, and the few from
 * 2 pairs on stay single. */
typedef struct {
    const tek_complex *entries;
    const tek_complex *own; /* of each column: the sum of the products within its pairs */
    int depth, pairs, columns, stride;
    double undo; /* the inverse of a's scale */
    bool add;
} b_block;

/* Without crossing lanes, which is slow. That shuffles the numbers, and `join` puts them back. */
TUNED parts split(const tek_complex *from)
{
    vector low = load((const double *)from);
    vector high = load((const double *)(from + ENTRIES));
    return (parts){even_lanes(low, high), odd_lanes(low, high)};
}

TUNED void join(tek_complex *entries, parts value, vector factor, bool add)
{
    double *to = (double *)entries;
    vector low = even_lanes(value.re, value.im);
    vector high = odd_lanes(value.re, value.im);
    if (add) {
        store(to, multiply_add(factor, low, load(to)));
        store(to + WIDTH, multiply_add(factor, high, load(to + WIDTH)));
    } else {
        store(to, factor * low);
        store(to + WIDTH, factor * high);
    }
}

TUNED parts spread(const tek_complex *number)
{
    return (parts){broadcast(creal(*number)), broadcast(cimag(*number))};
}

TUNED parts plus(parts a, parts b)
{
    return (parts){a.re + b.re, a.im + b.im};
}

/* a b + c */
TUNED parts times_plus(parts a, parts b, parts c)
{
    c.re = multiply_add(a.re, b.re, c.re);
    c.im = multiply_add(a.re, b.im, c.im);
    __asm__("" : "+v"(c.re), "+v"(c.im)); /* or gcc sums elsewhere and copies back */
    return (parts){multiply_subtract(a.im, b.im, c.re), multiply_add(a.im, b.re, c.im)};
}

TUNED parts scaled(parts a, parts factor, bool real)
{
    parts product = {a.re * factor.re, a.im * factor.re};
    return real ? product
                : (parts){multiply_subtract(a.im, factor.im, product.re),
                          multiply_add(a.re, factor.im, product.im)};
}

/* Strips of WIDTH rows become [strip] of minus the rows' own products, then [pair][strip][2] and
 * [single][strip]. */
TUNED void pack_strips(parts *to, b_block at, const tek_complex *a, tek_complex factor, bool real,
                       int strips)
{
    const parts scale = spread(&factor);
    for (int v = 0; v < strips; v++, a += WIDTH) {
        vector own[4] = {broadcast(0), broadcast(0), broadcast(0), broadcast(0)};
        const tek_complex *from = a;
        parts *pair = to + strips + 2 * v;
        for (int k = 0; k < at.pairs; k++, from += at.stride, pair += 2 * strips) {
            parts first = scaled(split(from), scale, real);
            parts second = scaled(split(from + at.pairs * at.stride), scale, real);
            pair[0] = first;
            pair[1] = second;
            own[0] = multiply_add(first.re, second.re, own[0]);
            own[1] = multiply_add(first.im, second.im, own[1]);
            own[2] = multiply_subtract(first.re, second.im, own[2]);
            own[3] = multiply_subtract(first.im, second.re, own[3]);
        }
        to[v] = (parts){own[1] - own[0], own[2] + own[3]};
        for (int k = 2 * at.pairs; k < at.depth; k++) {
            to[(1 + k) * strips + v] = scaled(split(a + k * at.stride), scale, real);
        }
    }
}

APART void pack_rows(parts *to, const b_block *at, const tek_complex *a, tek_complex factor,
                     int strips)
{
    if (cimag(factor) == 0) {
        pack_strips(to, *at, a, factor, true, strips);
    } else {
        pack_strips(to, *at, a, factor, false, strips);
    }
}

/* dot[j] = sum_k x[k + j x_stride] y[k + j y_stride], over a whole number of vectors. */
TUNED void some_dots(tek_complex *dot, int columns, int length, const tek_complex *x, int x_stride,
                     const tek_complex *y, int y_stride)
{
    vector straight[DOTS];
    vector crossed[DOTS];
    UNROLLED
    for (int j = 0; j < columns; j++) {
        straight[j] = crossed[j] = broadcast(0);
    }
    for (int k = 0; k < length; k += ENTRIES) {
        UNROLLED
        for (int j = 0; j < columns; j++) {
            vector left = load((const double *)(x + k + j * x_stride));
            vector right = load((const double *)(y + k + j * y_stride));
            straight[j] = multiply_add(left, right, straight[j]);
            crossed[j] = multiply_add(swap_parts(left), right, crossed[j]);
        }
    }
    UNROLLED
    for (int j = 0; j < columns; j++) {
        dot[j] = add_entries(multiply_add(odd_lanes(straight[j], crossed[j]), alternate(-1, 1),
                                          even_lanes(straight[j], crossed[j])));
    }
}

TUNED void dot_products(tek_complex *dot, int columns, int length, const tek_complex *x,
                        int x_stride, const tek_complex *y, int y_stride)
{
    int j = 0;
    for (; j + DOTS <= columns; j += DOTS) {
        some_dots(dot + j, DOTS, length, x + j * x_stride, x_stride, y + j * y_stride, y_stride);
    }
    for (; j < columns; j++) {
        some_dots(dot + j, 1, length, x + j * x_stride, x_stride, y + j * y_stride, y_stride);
    }
}

/* `strips` and `columns` are constants wherever this is inlined. */
TUNED void winograd_tile(tek_complex *c, const parts *a, b_block at, int first, int strips,
                         int columns)
{
    const ptrdiff_t stride = at.stride;
    const tek_complex *b = at.entries + first * stride;
    const tek_complex *partner = b + at.pairs;
    const tek_complex *end = b + at.depth;
    parts sum[WINOGRAD_COLUMNS + 1][WINOGRAD_STRIPS];
    c += first * stride;
    UNROLLED
    for (int j = 0; j < columns; j++) {
        parts column = spread(at.own + first + j);
        UNROLLED
        for (int v = 0; v < strips; v++) {
            sum[j][v] = (parts){a[v].re - column.re, a[v].im - column.im};
            for (int i = 0; i < WIDTH; i += LINE) {
                __builtin_prefetch(c + v * WIDTH + i + j * stride, 1);
            }
        }
    }
    a += strips;
    for (const tek_complex *last = partner; b < last; b++, partner++, a += 2 * strips) {
        UNROLLED
        for (int j = 0; j < columns; j++) {
            UNROLLED
            for (int v = 0; v < strips; v++) {
                sum[j][v] = times_plus(plus(a[2 * v], spread(partner + j * stride)),
                                       plus(a[2 * v + 1], spread(b + j * stride)), sum[j][v]);
            }
        }
    }
    for (b = partner; b < end; b++, a += strips) {
        UNROLLED
        for (int j = 0; j < columns; j++) {
            UNROLLED
            for (int v = 0; v < strips; v++) {
                sum[j][v] = times_plus(a[v], spread(b + j * stride), sum[j][v]);
            }
        }
    }
    UNROLLED
    for (int j = 0; j < columns; j++) {
        UNROLLED
        for (int v = 0; v < strips; v++) {
            join(c + v * WIDTH + j * stride, sum[j][v], broadcast(at.undo), at.add);
        }
    }
}

/* A last column that would be left alone joins the tile before it. */
TUNED void tiles_of_strips(tek_complex *c, const parts *a, b_block at, int strips)
{
    enum { WIDE = WINOGRAD_COLUMNS, HALF = (WIDE + 1) / 2 };
    const bool widens = WIDE > 1 && at.columns % WIDE == 1 && at.columns > 1;
    int j = 0;
    for (; j + WIDE <= at.columns - (widens ? WIDE + 1 : 0); j += WIDE) {
        winograd_tile(c, a, at, j, strips, WIDE);
    }
    if (widens) {
        winograd_tile(c, a, at, j, strips, WIDE + 1);
    } else if (WIDE > 1) {
        for (; j + HALF <= at.columns; j += HALF) {
            winograd_tile(c, a, at, j, strips, HALF);
        }
        for (; j < at.columns; j++) {
            winograd_tile(c, a, at, j, strips, 1);
        }
    }
}

APART void winograd_rows(tek_complex *c, const parts *a, const b_block *at, int strips)
{
    if (WINOGRAD_STRIPS == 1 || strips == 1) {
        tiles_of_strips(c, a, *at, 1);
    } else if (strips == 2) {
        tiles_of_strips(c, a, *at, 2);
    } else if (strips == 3) {
        tiles_of_strips(c, a, *at, 3);
    } else {
        tiles_of_strips(c, a, *at, WINOGRAD_STRIPS);
    }
}

/* One row of a, by plain dot products. */
APART void lone_row(tek_complex *c, const tek_complex *a, const b_block *at, tek_complex factor,
                    tek_complex *scratch)
{
    tek_complex *row = scratch;
    tek_complex *dot = scratch + MOST_DEPTH;
    for (int k = 0; k < tek_padded(at->depth); k++) {
        row[k] = k < at->depth ? a[k * at->stride] : 0;
    }
    dot_products(dot, at->columns, at->depth, row, 0, at->entries, at->stride);
    for (int j = 0; j < at->columns; j++, c += at->stride) {
        *c = tek_times(factor, dot[j]) + (at->add ? *c : 0);
    }
}

/* The sums of the squared entries of a and of b, as one complex number. */
TUNED tek_complex squared_norms(int n, const tek_complex *a, const tek_complex *b)
{
    vector sum[2][4] = {{broadcast(0), broadcast(0), broadcast(0), broadcast(0)},
                        {broadcast(0), broadcast(0), broadcast(0), broadcast(0)}};
    for (int i = 0; i < n * tek_padded(n); i += TEK_PADDING) {
        UNROLLED
        for (int v = 0; v < TEK_PADDING / ENTRIES; v++) {
            vector of_a = load((const double *)(a + i + v * ENTRIES));
            vector of_b = load((const double *)(b + i + v * ENTRIES));
            sum[0][v] = multiply_add(of_a, of_a, sum[0][v]);
            sum[1][v] = multiply_add(of_b, of_b, sum[1][v]);
        }
    }
    return add_lanes((sum[0][0] + sum[0][1]) + (sum[0][2] + sum[0][3]),
                     (sum[1][0] + sum[1][1]) + (sum[1][2] + sum[1][3]));
}

static int exponent_of(double positive)
{
    uint64_t bits = 0;
    memcpy(&bits, &positive, sizeof bits);
    return (int)(bits >> 52 & 0x7ff) - 1023;
}

static double power_of_two(int exponent)
{
    uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double power = 0;
    memcpy(&power, &bits, sizeof power);
    return power;
}

static size_t workspace_winograd(int n)
{
    size_t entries = MOST_COLUMNS + (size_t)(MOST_DEPTH + 1) * WINOGRAD_STRIPS * WIDTH;
    return 2 * entries > workspace_3m(n) ? 2 * entries : workspace_3m(n);
}

/* A matrix that is zero, not finite or of an extreme size cannot be scaled, and goes the other way.
 * Only the ratio of the two squared norms matters otherwise. */
APART void multiply_scaled(int n, tek_complex *c, bool add, tek_complex factor,
                           const tek_complex *a, const tek_complex *b, double *workspace,
                           tek_complex norms)
{
    const double size_a = creal(norms) * creal(tek_times(factor, conj(factor)));
    const double size_b = cimag(norms);
    if (abs(exponent_of(size_a)) > 500 || abs(exponent_of(size_b)) > 500) {
        multiply_3m(n, c, add, factor, a, b, workspace);
        return;
    }
    const int shift = (exponent_of(size_b / size_a) + 1) >> 1;
    const int stride = tek_padded(n);
    const bool has_lone_row = n % WIDTH == 1;
    const int all_strips = has_lone_row ? n / WIDTH : (n + WIDTH - 1) / WIDTH;
    const int most_depth = even_share(n, MOST_DEPTH, TEK_PADDING);
    const int most_columns = even_share(n, MOST_COLUMNS, TEK_PADDING);
    tek_complex *own = (tek_complex *)workspace;
    tek_complex *scratch = own + MOST_COLUMNS;

    for (int column = 0; column < n; column += most_columns) {
        for (int first = 0; first < n; first += most_depth) {
            const int depth = smaller(most_depth, n - first);
            const b_block at = {.entries = b + first + column * stride,
                                .own = own,
                                .depth = depth,
                                .pairs = depth / WIDTH * ENTRIES,
                                .columns = smaller(most_columns, n - column),
                                .stride = stride,
                                .undo = power_of_two(-shift),
                                .add = add || first > 0};
            const tek_complex *rows = a + first * stride;
            tek_complex *target = c + column * stride;
            dot_products(own, at.columns, at.pairs, at.entries, stride, at.entries + at.pairs,
                         stride);
            for (int done = 0, strips = 0; done < all_strips; done += strips) {
                strips = even_share(all_strips - done, WINOGRAD_STRIPS, 1);
                pack_rows((parts *)scratch, &at, rows + done * WIDTH, factor * power_of_two(shift),
                          strips);
                winograd_rows(target + done * WIDTH, (parts *)scratch, &at, strips);
            }
            if (has_lone_row) {
                lone_row(target + n - 1, rows + n - 1, &at, factor, scratch);
            }
        }
    }
}

TARGET static void multiply_winograd(int n, tek_complex *c, bool add, tek_complex factor,
                                     const tek_complex *a, const tek_complex *b, double *workspace)
{
    multiply_scaled(n, c, add, factor, a, b, workspace, squared_norms(n, a, b));
}

/* Large matrices get their norms all the same: that pass is the quickest way into the cache. */
TARGET static void multiply_alike(int n, tek_complex *c, bool add, tek_complex factor,
                                  const tek_complex *a, const tek_complex *b, double *workspace)
{
    multiply_scaled(n, c, add, factor, a, b, workspace, n > 64 ? squared_norms(n, a, b) : 1 + I);
}

#endif
