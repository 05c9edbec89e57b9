/* A sum of powers of two variables, x and a step size, fitted to one number from each of several
 * ensembles. The errors and the chi2's probability allow for few bins; see stats/few_bins.h. */
#ifndef TEK_STATS_CURVE_H
#define TEK_STATS_CURVE_H

#include <stdbool.h>

#include "stats/fit.h"

enum {
    TEK_MAX_FIT_TERMS = 16,
    TEK_MAX_ENSEMBLES = 128,
    TEK_MAX_CURVE_TERMS = TEK_MAX_FIT_TERMS + TEK_MAX_ENSEMBLES,
    TEK_EVERY = -1 /* family or group */
};

/* Points of one family, such as an integrator, or of one group may have terms of their own. */
typedef struct {
    double x, step;
    int family, group;
    tek_estimate y;
    double dof; /* of y.error^2; INFINITY if that is exact */
    bool left_out;
} tek_point;

/* coefficient * x^power * step^step_power, for the points of a family and group. */
typedef struct {
    int power, step_power;
    int family, group;
    bool fixed; /* the coefficient is given */
    tek_estimate coefficient;
} tek_curve_term;

/* Starts as {0}. */
typedef struct {
    int point_count, term_count;
    tek_point points[TEK_MAX_ENSEMBLES];
    tek_curve_term terms[TEK_MAX_CURVE_TERMS];

    double chi2; /* the plain sum of squared residuals over squared errors */
    int dof;
    double probability; /* of a worse fit by chance; NaN without a degree of freedom */

    /* How the first terms' coefficients, and the curve at each point, move with that point's y. */
    double response[TEK_MAX_FIT_TERMS][TEK_MAX_ENSEMBLES];
    double leverage[TEK_MAX_ENSEMBLES];
} tek_curve;

void tek_curve_add_point(tek_curve *curve, tek_point point);
void tek_curve_add_term(tek_curve *curve, tek_curve_term term);

/* Adds the term x^power, for all points. */
void tek_curve_add_power(tek_curve *curve, int power);

/* What the term's coefficient is multiplied by at this point. */
double tek_curve_term_at(const tek_curve_term *term, const tek_point *point);

/* When the points do not fix the free coefficients, or one of them is NaN, those coefficients and
 * chi2 become NaN. A point without an error is met exactly. */
void tek_curve_fit(tek_curve *curve);

/* The fitted curve where this point lies. The error is NaN if a term beyond the first
 * TEK_MAX_FIT_TERMS counts there. */
tek_estimate tek_curve_at(const tek_curve *curve, tek_point point);

#endif
