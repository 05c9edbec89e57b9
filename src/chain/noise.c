#include "chain/noise.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

static philox4x64_ctr_t random_words(uint64_t key0, uint64_t key1, philox4x64_ctr_t counter)
{
    return philox4x64(counter, ((philox4x64_key_t){{key0, key1}}));
}

static uint64_t bits_of(double number)
{
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

tek_stream tek_stream_of(const tek_parameters *parameters, int chain, int64_t row)
{
    uint64_t size = (uint64_t)parameters->n << 32 | (uint32_t)parameters->flux;
    uint64_t update = (uint64_t)tek_mean_steps(parameters) << 32 |
                      (uint64_t)parameters->algorithm << 16 |
                      (uint64_t)parameters->integrator << 8 | (uint64_t)parameters->refresh;
    const philox4x64_ctr_t numbers = {
        {bits_of(parameters->lambda), bits_of(parameters->length), bits_of(parameters->gamma), 0}};
    return (tek_stream){parameters->seed, random_words(size, update, numbers).v[0], chain, row};
}

bool tek_same_noise(const tek_parameters *a, const tek_parameters *b)
{
    return a->seed == b->seed && tek_stream_of(a, 0, 0).ensemble == tek_stream_of(b, 0, 0).ensemble;
}

static philox4x64_ctr_t draw_words(const tek_stream *stream, int step, int draw, int i, int j)
{
    const philox4x64_ctr_t counter = {{(uint64_t)i << 32 | (uint64_t)j,
                                       (uint64_t)step << 32 | (uint64_t)draw, (uint64_t)stream->row,
                                       (uint64_t)stream->chain}};
    return random_words(stream->seed, stream->ensemble, counter);
}

static double to_uniform(uint64_t word)
{
    return ((double)(int64_t)(word >> 12) + 0.5) * 0x1p-52;
}

double tek_uniform(const tek_stream *stream, tek_draw draw)
{
    return to_uniform(draw_words(stream, 0, (int)draw, 0, 0).v[0]);
}

/* Entry (i, j) with i <= j, by Box and Muller's transformation. */
static tek_complex gaussian_entry(const tek_stream *stream, int step, int draw, int i, int j)
{
    philox4x64_ctr_t words = draw_words(stream, step, draw, i, j);
    double modulus = sqrt(-log(to_uniform(words.v[0])));
    double angle = M_PI * (2 * to_uniform(words.v[1]) - 1);
    tek_complex entry = __builtin_complex(modulus * cos(angle), modulus * sin(angle));
    return i == j ? M_SQRT2 * creal(entry) : entry;
}

void tek_noise(const tek_space *space, tek_complex *eta, const tek_stream *stream, int step,
               tek_draw draw, int mu)
{
    const tek_shape *shape = &space->shape;
    const bool whole = shape->rows.count == shape->n && shape->columns.count == shape->n;
    const int label = (int)draw + mu;
    tek_profile_begin(space->profile, TEK_NOISE);
    for (int column = 0; column < shape->columns.count; column++) {
        int j = tek_global_index(&shape->columns, column);
        tek_complex *entries = eta + column * shape->stride;
        if (whole) {
            for (int i = 0; i <= j; i++) {
                entries[i] = gaussian_entry(stream, step, label, i, j);
                eta[j + i * shape->stride] = conj(entries[i]);
            }
            continue;
        }
        for (int row = 0; row < shape->rows.count; row++) {
            int i = tek_global_index(&shape->rows, row);
            entries[row] = i <= j ? gaussian_entry(stream, step, label, i, j)
                                  : conj(gaussian_entry(stream, step, label, j, i));
        }
    }
    double trace = 0;
    for (int i = 0; i < shape->n; i++) {
        trace +=
            creal(whole ? eta[i + i * shape->stride] : gaussian_entry(stream, step, label, i, i));
    }
    tek_matrix_add_identity(space, eta, -trace / shape->n);
    tek_profile_end(space->profile, TEK_NOISE);
}

/* Marsaglia's polar method needs no sine. Each word is a point of a square, and those inside the
 * unit circle are the column's entries in turn. A rank skips the rows that others hold. */
static void draw_column(const tek_axis *rows, tek_complex *entries, const tek_stream *stream,
                        int sweep, int draw, int column)
{
    const int last = tek_global_index(rows, rows->count - 1);
    for (int block = 0, row = 0, kept = 0; row <= last; block++) {
        const philox4x64_ctr_t words = draw_words(stream, sweep, draw, block, column);
        for (int i = 0; i < 4 && row <= last; i++) {
            const double x = ((int32_t)(words.v[i] >> 32) + 0.5) * 0x1p-31;
            const double y = ((int32_t)words.v[i] + 0.5) * 0x1p-31;
            const bool is_inside = x * x + y * y < 1;
            entries[kept] = __builtin_complex(x, y);
            kept += is_inside & (rows->ranks == 1 || tek_local_index(rows, row) >= 0);
            row += is_inside;
        }
    }
    for (int row = 0; row < rows->count; row++) {
        const double square = pow(creal(entries[row]), 2) + pow(cimag(entries[row]), 2);
        entries[row] *= sqrt(-log(square) / square);
    }
}

void tek_complex_noise(const tek_space *space, tek_complex *g, const tek_stream *stream, int sweep,
                       int plane)
{
    const tek_shape *shape = &space->shape;
    tek_profile_begin(space->profile, TEK_NOISE);
    for (int column = 0; shape->rows.count > 0 && column < shape->columns.count; column++) {
        draw_column(&shape->rows, g + column * shape->stride, stream, sweep,
                    TEK_DRAW_AUXILIARY + plane, tek_global_index(&shape->columns, column));
    }
    tek_profile_end(space->profile, TEK_NOISE);
}
