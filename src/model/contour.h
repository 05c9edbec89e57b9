/* Paths on the lattice, and what the free theory says about the trace along them. */
#ifndef TEK_MODEL_CONTOUR_H
#define TEK_MODEL_CONTOUR_H

#include "base/parameters.h"

enum { TEK_MAX_CONTOUR = 4 * TEK_MAX_LOOP_SIDE };

/* A step of +m is the link U_m, and one of -m its adjoint, with m from 1 to 4. */
typedef struct {
    int length;
    signed char steps[TEK_MAX_CONTOUR];
} tek_contour;

/* R steps along mu, T along nu, and back. Directions count from 0 here. */
void tek_contour_of_rectangle(tek_contour *contour, tek_loop loop, int mu, int nu);

/* The two longest sides of the box that it fills. */
tek_loop tek_contour_extent(const tek_contour *contour);

/* Whether it ends where it began, on a periodic lattice of side L. */
bool tek_contour_closes(const tek_contour *contour, int box);

/* J_mu(q) = the sum of +-exp(i q x) over its links along mu, each from x to x + mu, at the momentum
 * q = 2 pi m / L. */
void tek_contour_current(const tek_contour *contour, int box, const int m[TEK_DIM],
                         tek_complex current[TEK_DIM]);

/* Whether J vanishes at every momentum, as it does when the path only retraces its steps on a
 * periodic lattice of side L. */
bool tek_contour_has_no_current(const tek_contour *contour, int box);

/* W_1 = (1 / 4N^2) sum over q != 0 of |J(q)|^2 / qhat^2. Unless `weight` is NULL, each term is
 * multiplied by weight(omega^2, context). */
double tek_contour_one_loop(const tek_contour *contour, int n,
                            double (*weight)(double, const void *), const void *context);

/* The same for a closed one on the infinite lattice, after the links have flowed for a time. */
double tek_contour_one_loop_at_infinite_n(const tek_contour *contour, double flow_time);

#endif
