/* How a series is passed around. series.h has the arithmetic. */
#ifndef TEK_SERIES_HANDLE_H
#define TEK_SERIES_HANDLE_H

#include "series/ring.h"

/* What is promised about a series. The spectral ring holds a(s) and (a^dagger)(s), and does half
 * the work for a result that needs only the first. */
typedef enum {
    TEK_GENERAL,
    TEK_HERMITIAN, /* whatever is stored in it equals its own adjoint */
    TEK_ONE_SIDED  /* its adjoint is never needed: nothing general is made from it */
} tek_series_kind;

typedef struct {
    const tek_ring *ring;
    tek_complex *data;
    tek_series_kind kind;
    bool adjoint; /* stands for the adjoint of the data, and is read-only */
} tek_series;

typedef struct {
    tek_complex factor;
    tek_series series;
} tek_term;

/* The two ways round a rectangle with unitary sides a and b are A = z a b and B = b a, where
 * |z| = 1. Both series are one-sided. */
typedef struct {
    tek_series difference; /* A - B */
    tek_series way_back;   /* (A + B)^dagger */
    tek_complex *loop;     /* NULL, or a scalar series that gains Tr (A - B) B^dagger */
    int piece;             /* for `loop`, as in tek_series_add_inner */
} tek_two_ways;

/* The matrices that this rank holds of it. */
static inline int tek_series_parts(tek_series a)
{
    return a.kind == TEK_GENERAL ? a.ring->general_parts : a.ring->other_parts;
}

static inline tek_complex *tek_series_part(tek_series a, int part)
{
    return a.data + (size_t)part * a.ring->space.shape.size;
}

/* Costs nothing. */
static inline tek_series tek_adjoint(tek_series a)
{
    a.adjoint = a.kind != TEK_HERMITIAN && !a.adjoint;
    return a;
}

/* Both must come from one arena. */
static inline void tek_series_swap(tek_series *a, tek_series *b)
{
    tek_series first = *a;
    *a = *b;
    *b = first;
}

#endif
