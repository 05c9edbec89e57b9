/* Random numbers as a pure function of where they are used, so that a chain is the same on any
 * layout and after any restart. The stream is part of the file format: never change it. */
#ifndef TEK_CHAIN_NOISE_H
#define TEK_CHAIN_NOISE_H

#include "linalg/matrix.h"

/* What a number is drawn for. The first four are the momenta of the links. */
typedef enum {
    TEK_DRAW_MOMENTUM = 0,
    TEK_DRAW_HOT_START = TEK_DIM,
    TEK_DRAW_STEPS = 2 * TEK_DIM,
    TEK_DRAW_METROPOLIS,
    TEK_DRAW_AUXILIARY /* one for each plane */
} tek_draw;

typedef struct {
    uint64_t seed, ensemble;
    int chain;
    int64_t row;
} tek_stream;

/* The ensemble mixes in what a scan varies, so that its runs are independent: N, k, algorithm,
 * lambda, integrator, steps or sweeps, length, gamma and refresh. Never substeps, order, ring or
 * layout. */
tek_stream tek_stream_of(const tek_parameters *parameters, int chain, int64_t row);

bool tek_same_noise(const tek_parameters *a, const tek_parameters *b);

/* Uniform in (0, 1). */
double tek_uniform(const tek_stream *stream, tek_draw draw);

/* A Hermitian Gaussian matrix with <|eta_ij|^2> = 1, less its trace. Sends no messages. */
void tek_noise(const tek_space *space, tek_complex *eta, const tek_stream *stream, int step,
               tek_draw draw, int mu);

/* A matrix of independent complex normal entries with <|g_ij|^2> = 1. Sends no messages. */
void tek_complex_noise(const tek_space *space, tek_complex *g, const tek_stream *stream, int sweep,
                       int plane);

#endif
