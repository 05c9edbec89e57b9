#include "series/expansion.h"

#include <math.h>

#include "linalg/kernel.h"
#include "series/fourier.h"

enum { MOST_POINTS = 4 * TEK_MAX_ORDER + 32, TAIL_TERMS = 8 };

/* How many times a term must exceed the tail to count as there, as good enough, and as exact. */
static const double visible = 1e2, resolved = 1e4, exact = 1e10;

static int points_for(int order)
{
    return 4 * order + 32;
}

void tek_expansion_take(tek_expansion *expansion, int count, int order, tek_arena *arena)
{
    const size_t size = (size_t)count * sizeof(tek_complex);
    *expansion = (tek_expansion){.count = count,
                                 .order = order,
                                 .at_zero = tek_arena_take(arena, 1, size),
                                 .noise = tek_arena_take(arena, (size_t)count, sizeof(double)),
                                 .coefficients = tek_arena_take(arena, (size_t)order + 1, size),
                                 .samples = tek_arena_take(arena, (size_t)points_for(order), size)};
}

typedef struct {
    double radius;
    int points;
    bool is_widest;
    tek_complex turns[2 * MOST_POINTS]; /* exp(-i pi k / points) */
} circle;

/* One function on one circle. */
typedef struct {
    const circle *on;
    tek_complex change[MOST_POINTS]; /* f(s) - f(0) */
} outline;

/* Term k of the Fourier series, which for an analytic function is its order k times radius^k. */
static tek_complex term(const outline *f, int k)
{
    const int period = 2 * f->on->points;
    tek_complex sum = 0;
    for (int m = 0; m < f->on->points; m++) {
        sum += tek_times(f->on->turns[(2 * m + 1) * (k + period) % period], f->change[m]);
    }
    return sum / f->on->points;
}

/* With its neighbours, since one order may vanish by symmetry or by chance. */
static double size_around(const outline *f, int k)
{
    return cabs(term(f, k - 1)) + cabs(term(f, k)) + cabs(term(f, k + 1));
}

/* Sets those of the coefficients that are still NaN and that this circle gives. Returns false if a
 * smaller circle should be tried. The tail, which would vanish but for singularities, the leak and
 * round-off, is about the error of every term. */
static bool read_off(const outline *f, double noise, int order, tek_complex *coefficients)
{
    double tail = 0;
    for (int k = 0; k < TAIL_TERMS; k++) {
        tail += cabs(term(f, -k));
    }
    if (!isfinite(tail)) {
        return false;
    }
    int first = 1;
    while (first < f->on->points / 2 && cabs(term(f, first)) <= visible * tail) {
        first++;
    }
    const bool is_clean = tail <= 1e3 * noise || size_around(f, first + 1) >= exact * tail;
    for (int k = 1; k <= order; k++) {
        const bool is_given = (is_clean && (f->on->is_widest || k < first)) ||
                              size_around(f, k) > (is_clean ? resolved : exact) * tail;
        if (is_given && isnan(creal(coefficients[k]))) {
            coefficients[k] = term(f, k) * pow(f->on->radius, -k);
        }
    }
    return is_clean;
}

/* Order 0 is NaN as long as a function needs more circles. */
static bool read_all(const tek_expansion *expansion, const circle *on)
{
    bool is_done = true;
    for (int i = 0; i < expansion->count; i++) {
        tek_complex *coefficients = expansion->coefficients + i * (expansion->order + 1);
        if (isnan(creal(coefficients[0]))) {
            outline f = {.on = on};
            for (int m = 0; m < on->points; m++) {
                f.change[m] = expansion->samples[m * expansion->count + i] - expansion->at_zero[i];
            }
            const bool is_clean = read_off(&f, expansion->noise[i], expansion->order, coefficients);
            coefficients[0] = is_clean ? 0 : (double)NAN;
            is_done = is_done && is_clean;
        }
    }
    return is_done;
}

/* On the widest circle the leak is some 1e-24 for a function that converges as far as `radius`, and
 * round-off takes at most six digits of the top order. Each further one takes two more. */
void tek_expand(const tek_expansion *expansion, double radius, tek_sampler *sample,
                const void *context)
{
    const int points = points_for(expansion->order);
    circle on = {.radius = radius * pow(10, -24.0 / points), .points = points, .is_widest = true};
    for (int k = 0; k < 2 * points; k++) {
        on.turns[k] = cexp(-I * M_PI * k / points);
    }
    for (int i = 0; i < expansion->count * (expansion->order + 1); i++) {
        expansion->coefficients[i] = (double)NAN;
    }
    for (bool is_done = false; !is_done && on.radius > 1e-3 * radius; on.is_widest = false) {
        for (int m = 0; m < points; m++) {
            sample(tek_spectral_point(on.radius, points, m),
                   expansion->samples + m * expansion->count, context);
        }
        is_done = read_all(expansion, &on);
        on.radius *= pow(10, -8.0 / points);
    }
}
