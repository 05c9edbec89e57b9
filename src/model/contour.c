#include "model/contour.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/infinite_volume.h"
#include "model/twist.h"

enum { LARGEST_BOX = 64 };

/* A step as the link that it runs along: from x to x + mu, forwards or backwards. */
typedef struct {
    int x[TEK_DIM], mu, sign;
} segment;

static void segments_of(const tek_contour *contour, segment *segments)
{
    int x[TEK_DIM] = {0};
    for (int i = 0; i < contour->length; i++) {
        segment *next = &segments[i];
        next->mu = abs(contour->steps[i]) - 1;
        next->sign = contour->steps[i] > 0 ? 1 : -1;
        memcpy(next->x, x, sizeof x);
        next->x[next->mu] -= next->sign < 0;
        x[next->mu] += next->sign;
    }
}

void tek_contour_of_rectangle(tek_contour *contour, tek_loop loop, int mu, int nu)
{
    const int steps[] = {mu + 1, nu + 1, -mu - 1, -nu - 1};
    contour->length = 0;
    for (int side = 0; side < 4; side++) {
        for (int i = 0; i < (side % 2 == 0 ? loop.r : loop.t); i++) {
            contour->steps[contour->length++] = (signed char)steps[side];
        }
    }
}

tek_loop tek_contour_extent(const tek_contour *contour)
{
    tek_loop longest = {0, 0};
    for (int m = 1; m <= TEK_DIM; m++) {
        int x = 0;
        int low = 0;
        int high = 0;
        for (int i = 0; i < contour->length; i++) {
            x += (contour->steps[i] == m) - (contour->steps[i] == -m);
            low = x < low ? x : low;
            high = x > high ? x : high;
        }
        if (high - low > longest.r) {
            longest = (tek_loop){high - low, longest.r};
        } else if (high - low > longest.t) {
            longest.t = high - low;
        }
    }
    return longest;
}

bool tek_contour_closes(const tek_contour *contour, int box)
{
    int x[TEK_DIM] = {0};
    for (int i = 0; i < contour->length; i++) {
        x[abs(contour->steps[i]) - 1] += contour->steps[i] > 0 ? 1 : -1;
    }
    return x[0] % box == 0 && x[1] % box == 0 && x[2] % box == 0 && x[3] % box == 0;
}

static int wrapped(int x, int box)
{
    return (x % box + box) % box;
}

static void current_at(const segment *segments, int length, int box, const int *m,
                       const tek_complex *roots, tek_complex *current)
{
    memset(current, 0, TEK_DIM * sizeof *current);
    for (const segment *at = segments; at < segments + length; at++) {
        const int turns = m[0] * at->x[0] + m[1] * at->x[1] + m[2] * at->x[2] + m[3] * at->x[3];
        current[at->mu] += at->sign * roots[wrapped(turns, box)];
    }
}

static void roots_of_unity(tek_complex *roots, int box)
{
    for (int i = 0; i < box; i++) {
        roots[i] = tek_twist(box, 1, i);
    }
}

void tek_contour_current(const tek_contour *contour, int box, const int m[TEK_DIM],
                         tek_complex current[TEK_DIM])
{
    segment segments[TEK_MAX_CONTOUR];
    tek_complex roots[LARGEST_BOX];
    segments_of(contour, segments);
    roots_of_unity(roots, box);
    current_at(segments, contour->length, box, m, roots, current);
}

bool tek_contour_has_no_current(const tek_contour *contour, int box)
{
    segment segments[TEK_MAX_CONTOUR];
    segments_of(contour, segments);
    for (const segment *a = segments; a < segments + contour->length; a++) {
        int net = 0;
        for (const segment *b = segments; b < segments + contour->length; b++) {
            bool same = a->mu == b->mu;
            for (int mu = 0; mu < TEK_DIM; mu++) {
                same = same && (a->x[mu] - b->x[mu]) % box == 0;
            }
            net += same ? b->sign : 0;
        }
        if (net != 0) {
            return false;
        }
    }
    return true;
}

double tek_contour_one_loop(const tek_contour *contour, int n,
                            double (*weight)(double, const void *), const void *context)
{
    const int box = tek_box_size(n);
    segment segments[TEK_MAX_CONTOUR];
    tek_complex roots[LARGEST_BOX];
    if (box < 2 || tek_contour_has_no_current(contour, box)) {
        return 0;
    }
    segments_of(contour, segments);
    roots_of_unity(roots, box);
    double sum = 0;
    for (int q = 1; q < n * n; q++) {
        const int m[TEK_DIM] = {q % box, q / box % box, q / n % box, q / n / box};
        tek_complex current[TEK_DIM];
        current_at(segments, contour->length, box, m, roots, current);
        double squared = 0;
        double q_squared = 0;
        for (int mu = 0; mu < TEK_DIM; mu++) {
            squared +=
                creal(current[mu]) * creal(current[mu]) + cimag(current[mu]) * cimag(current[mu]);
            q_squared += 2 - 2 * creal(roots[m[mu]]);
        }
        sum += squared / q_squared * (weight ? weight(2 * q_squared, context) : 1);
    }
    return sum / (4.0 * n * n);
}

/* The propagator between two parallel links, summed over all pairs of them. */
static double pairs_of_links(const double *kernel, const void *context)
{
    const tek_contour *contour = context;
    segment segments[TEK_MAX_CONTOUR];
    segments_of(contour, segments);
    double sum = 0;
    for (const segment *a = segments; a < segments + contour->length; a++) {
        for (const segment *b = segments; b < segments + contour->length; b++) {
            double term = a->mu == b->mu ? a->sign * b->sign : 0;
            for (int mu = 0; term != 0 && mu < TEK_DIM; mu++) {
                term *= kernel[abs(a->x[mu] - b->x[mu])];
            }
            sum += term;
        }
    }
    return sum / 4;
}

double tek_contour_one_loop_at_infinite_n(const tek_contour *contour, double flow_time)
{
    const tek_loop extent = tek_contour_extent(contour);
    return tek_heat_kernel_integral(extent.r, (double)contour->length * contour->length, flow_time,
                                    pairs_of_links, contour);
}
