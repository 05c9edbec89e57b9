/* The tuned matrix product with the fewest operations, for any vector width. kernel_avx2.c and
 * kernel_avx512.c include it after defining `vector`, its operations, WIDTH, TILE_COLUMNS,
 * WIDEST_TILE and TUNED.
 *
 * A complex product is three real ones: with R = Re a Re b, M = Im a Im b and
 * S = (Re a + Im a)(Re b + Im b), it is (R - M) + i (S - R - M). Both factors are first copied
 * into those three planes: a block of a that fits the L2 cache, and a panel of b that fits L1.
 * A tile of c is then summed in registers, one plane at a time.
 *
 * An odd square is 1 mod 8, so the last row and column get their own care: the row is done by
 * dot products, and the column joins the last panel where there are registers for it. */
#ifndef TEK_LINALG_TUNED_3M_H
#define TEK_LINALG_TUNED_3M_H

#include "linalg/tuned_passes.h"

/* Inlined next to a tile, these would take its registers. */
#define APART TARGET __attribute__((noinline)) static

enum {
    LINE = 4, /* complex numbers in a cache line */
    PLANES = 3,
    TILE_VECTORS = 3,
    BLOCK_DEPTH = 128,
    BLOCK_ROWS = 192,
    B_STRIDE = BLOCK_DEPTH + 8, /* not a power of two, or the columns would share cache sets */
    B_PLANE = B_STRIDE * WIDEST_TILE
};

/* Rows from `row`, in `vectors` vectors, and terms from `first` of the sum over k. */
typedef struct {
    int row, vectors;
    int first, depth;
    int stride;
    bool add;
} block;

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* The size of the fewest equal parts of at most `most`, rounded up to a multiple of `unit`. */
static int even_share(int total, int most, int unit)
{
    int parts = (total + most - 1) / most;
    return parts == 0 ? unit : ((total + parts - 1) / parts + unit - 1) / unit * unit;
}

/* A tile of one vector would wait on its own sums, so four are split as two and two. */
static int tile_vectors(int left)
{
    return left == TILE_VECTORS + 1 ? 2 : smaller(left, TILE_VECTORS);
}

static size_t workspace_3m(int n)
{
    int block_entries = smaller(tek_padded(n), BLOCK_ROWS) * smaller(n, BLOCK_DEPTH);
    return (size_t)PLANES * (size_t)(B_PLANE + BLOCK_DEPTH + block_entries);
}

TUNED void store_planes(double *to, int plane, vector re, vector im)
{
    store(to, re);
    store(to + plane, im);
    store(to + 2 * plane, re + im);
}

TUNED void pack_tile(double *to, block at, const tek_complex *a, tek_complex factor, int vectors)
{
    const vector factor_re = broadcast(creal(factor));
    const vector factor_im = broadcast(cimag(factor));
    const bool scaled = factor != 1;
    for (int k = 0; k < at.depth; k++, a += at.stride, to += vectors * WIDTH) {
        UNROLLED
        for (int v = 0; v < vectors; v++) {
            vector re;
            vector im;
            load_parts(&re, &im, a + v * WIDTH);
            if (scaled) {
                vector rotated = multiply_add(factor_re, re, -(factor_im * im));
                im = multiply_add(factor_re, im, factor_im * re);
                re = rotated;
            }
            store_planes(to + v * WIDTH, vectors * WIDTH * at.depth, re, im);
        }
    }
}

/* Each tile of rows becomes [plane][k][row]. */
APART void pack_a(double *to, const block *at, const tek_complex *a, tek_complex factor)
{
    for (int done = 0, vectors = 0; done < at->vectors; done += vectors) {
        vectors = tile_vectors(at->vectors - done);
        const tek_complex *from = a + at->row + done * WIDTH + at->first * at->stride;
        double *tile = to + PLANES * done * WIDTH * at->depth;
        if (vectors == 3) {
            pack_tile(tile, *at, from, factor, 3);
        } else if (vectors == 2) {
            pack_tile(tile, *at, from, factor, 2);
        } else {
            pack_tile(tile, *at, from, factor, 1);
        }
    }
}

/* The panel becomes [plane][column][k]. */
APART void pack_b(double *to, const block *at, const tek_complex *b, int columns)
{
    const int depth = at->depth;
    const int stride = at->stride;
    b += at->first;
    for (int j = 0; j < columns; j++, b += stride, to += B_STRIDE) {
        for (int k = 0; k < depth; k += WIDTH) {
            vector re;
            vector im;
            load_parts(&re, &im, b + k);
            store_planes(to + k, B_PLANE, re, im);
        }
    }
}

/* One row becomes [plane][k], with zeros up to a whole vector. */
APART void pack_row(double *to, const block *at, const tek_complex *row, tek_complex factor)
{
    for (int k = 0; k < tek_padded(at->depth); k++) {
        tek_complex entry =
            k < at->depth ? tek_times(factor, row[(at->first + k) * at->stride]) : 0;
        to[k] = creal(entry);
        to[k + BLOCK_DEPTH] = cimag(entry);
    }
}

TUNED void real_tile(vector sum[WIDEST_TILE][TILE_VECTORS], const double *a, const double *b,
                     int depth, int vectors, int columns)
{
    vector tile[WIDEST_TILE][TILE_VECTORS];
    UNROLLED
    for (int j = 0; j < columns; j++) {
        UNROLLED
        for (int v = 0; v < vectors; v++) {
            tile[j][v] = broadcast(0);
        }
    }
    for (int k = 0; k < depth; k++, a += vectors * WIDTH) {
        UNROLLED
        for (int j = 0; j < columns; j++) {
            vector entry = broadcast(b[k + j * B_STRIDE]);
            UNROLLED
            for (int v = 0; v < vectors; v++) {
                tile[j][v] = multiply_add(load(a + v * WIDTH), entry, tile[j][v]);
            }
        }
    }
    UNROLLED
    for (int j = 0; j < columns; j++) {
        UNROLLED
        for (int v = 0; v < vectors; v++) {
            sum[j][v] = tile[j][v];
        }
    }
}

/* `vectors` and `width` are constants wherever this is inlined. Columns from `columns` up to
 * `width` are computed from what the panel held before, and dropped. */
TUNED void complex_tile(tek_complex *c, block at, const double *a, const double *b, int columns,
                        int vectors, int width)
{
    vector sum[PLANES][WIDEST_TILE][TILE_VECTORS];
    for (int plane = 0; plane < PLANES; plane++) {
        for (int j = plane; at.stride > 32 && j < columns; j += PLANES) {
            UNROLLED
            for (int i = 0; i < vectors * WIDTH; i += LINE) {
                __builtin_prefetch(c + i + j * at.stride, 1);
            }
        }
        real_tile(sum[plane], a + plane * vectors * WIDTH * at.depth, b + plane * B_PLANE, at.depth,
                  vectors, width);
    }
    for (int j = 0; j < columns && j < width; j++) {
        UNROLLED
        for (int v = 0; v < vectors; v++) {
            vector re = sum[0][j][v] - sum[1][j][v];
            vector im = sum[2][j][v] - (sum[0][j][v] + sum[1][j][v]);
            store_parts(c + v * WIDTH + j * at.stride, re, im, at.add);
        }
    }
}

TUNED void tiles_of_panel(tek_complex *c, const block *at, const double *a, const double *b,
                          int columns, int width)
{
    for (int done = 0, vectors = 0; done < at->vectors; done += vectors) {
        vectors = tile_vectors(at->vectors - done);
        tek_complex *tile = c + at->row + done * WIDTH;
        const double *rows = a + PLANES * done * WIDTH * at->depth;
        if (vectors == 3) {
            complex_tile(tile, *at, rows, b, columns, 3, width);
        } else if (vectors == 2) {
            complex_tile(tile, *at, rows, b, columns, 2, width);
        } else {
            complex_tile(tile, *at, rows, b, columns, 1, width);
        }
    }
}

APART void row_of_panel(tek_complex *c, const block *at, const double *row, const double *b,
                        int columns)
{
    for (int j = 0; j < columns; j++, b += B_STRIDE) {
        vector sum[4] = {broadcast(0), broadcast(0), broadcast(0), broadcast(0)};
        for (int k = 0; k < at->depth; k += WIDTH) {
            sum[0] = multiply_add(load(row + k), load(b + k), sum[0]);
            sum[1] = multiply_add(load(row + k + BLOCK_DEPTH), load(b + k + B_PLANE), sum[1]);
            sum[2] = multiply_add(load(row + k), load(b + k + B_PLANE), sum[2]);
            sum[3] = multiply_add(load(row + k + BLOCK_DEPTH), load(b + k), sum[3]);
        }
        tek_complex entry = add_lanes(sum[0] - sum[1], sum[2] + sum[3]);
        c[j * at->stride] = at->add ? c[j * at->stride] + entry : entry;
    }
}

/* A block of a times all of b. `row` is the packed last row of a, or NULL. */
TUNED void multiply_block(int n, tek_complex *c, const block *at, const double *a,
                          const double *row, const tek_complex *b, double *panel)
{
    for (int j = 0, columns = 0; j < n; j += columns) {
        columns = n - j <= WIDEST_TILE ? n - j : TILE_COLUMNS;
        tek_complex *target = c + j * at->stride;
        pack_b(panel, at, b + j * at->stride, columns);
        if (columns > TILE_COLUMNS) {
            tiles_of_panel(target, at, a, panel, columns, WIDEST_TILE);
        } else if (columns > TILE_COLUMNS / 2) {
            tiles_of_panel(target, at, a, panel, columns, TILE_COLUMNS);
        } else {
            tiles_of_panel(target, at, a, panel, columns, TILE_COLUMNS / 2);
        }
        if (row) {
            row_of_panel(target + n - 1, at, row, panel, columns);
        }
    }
}

TARGET static void multiply_3m(int n, tek_complex *c, bool add, tek_complex factor,
                               const tek_complex *a, const tek_complex *b, double *workspace)
{
    double *panel = workspace;
    double *row = panel + PLANES * B_PLANE;
    double *packed = row + PLANES * BLOCK_DEPTH;
    bool lone_row = n % WIDTH == 1 && n > 1;
    int vectors = lone_row ? n / WIDTH : (n + WIDTH - 1) / WIDTH;
    int most_vectors = even_share(vectors, BLOCK_ROWS / WIDTH, TILE_VECTORS);
    int most_depth = even_share(n, BLOCK_DEPTH, TEK_PADDING);

    for (int first = 0; first < n; first += most_depth) {
        for (int done = 0; done < vectors; done += most_vectors) {
            const block at = {.row = done * WIDTH,
                              .vectors = smaller(most_vectors, vectors - done),
                              .first = first,
                              .depth = smaller(most_depth, n - first),
                              .stride = tek_padded(n),
                              .add = add || first > 0};
            bool with_row = lone_row && done + at.vectors == vectors;
            pack_a(packed, &at, a, factor);
            if (with_row) {
                pack_row(row, &at, a + n - 1, factor);
            }
            multiply_block(n, c, &at, packed, with_row ? row : NULL, b, panel);
        }
    }
}

#endif
