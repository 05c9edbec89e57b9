/* The plaquette's finite-size term as a condensate at the scale 1/L, with L^4 = N^2:
 *
 *     sum W_l(L) lambda^l = sum W_l lambda^l - L^-4 (lambda/8 + C(lambda) sum f_l lambda_L^l),
 *     C = 1 / (1 + lambda b1/b0 + lambda^2 b2/b0),
 *     d lambda_L / d ln L = 2 (b0 lambda_L^2 + b1 lambda_L^3 + b2 lambda_L^4),  lambda_1 = lambda.
 *
 * The term lambda/8 only counts the missing U(1) mode, and does not run. From l = 2 on, each order
 * has the two unknowns W_l and f_l, and the lower f fix its logarithms. The method is that of Bali,
 * Bauer and Pineda, arXiv:1401.7999. */
#ifndef TEK_LIMITS_RUNNING_H
#define TEK_LIMITS_RUNNING_H

#include "base/parameters.h"
#include "numbers/number.h"
#include "stats/curve.h"

enum { TEK_MAX_ELL = TEK_MAX_ORDER / 2 };

typedef struct {
    double b0, b1, b2;
} tek_beta_function;

/* Of the bare 't Hooft coupling of Wilson's action at infinite N. */
tek_beta_function tek_lattice_beta_function(void);

/* (b0/2)^l Gamma(l + 2 b1/b0^2): how the renormalon of the gluon condensate makes W_l grow. */
double tek_renormalon_growth(int ell);

typedef struct {
    tek_number limit;   /* W_l, with the marks of the orders that move it by a tenth of its error */
    tek_estimate slope; /* -f_l */
    double chi2;        /* of this order's points */
    int dof;
    double probability; /* of so large a residual among them; NaN without a degree of freedom */
    double weights[TEK_MAX_ENSEMBLES]; /* how W_l moves with each point of its own order */
} tek_running_order;

typedef struct tek_running_fit tek_running_fit;

/* Fits the orders l = 1 to `loops` at once. curves[l] has the same ensembles at every order, at
 * x = 1/N, and point i of it is series[i][2l]. Its first two terms stand for W_l and f_l; any
 * others, such as those in the step size, are fitted along with them. The fit lives in the
 * sampling's arena. NULL if memory runs out, or if the points do not fix the unknowns. */
tek_running_fit *tek_running_fit_create(const tek_sampling *sampling, int loops,
                                        const tek_curve *curves, const tek_number *const *series,
                                        tek_beta_function beta);

/* The limit keeps its samples in `changes`. */
tek_running_order tek_running_fit_order(const tek_running_fit *fit, int ell, double *changes);

/* The fitted W_l at x = 1/N and zero step size; x = 0 is the limit. */
tek_estimate tek_running_fit_at(const tek_running_fit *fit, int ell, double x);

/* The fitted coefficient of one of the further terms of curves[ell]. */
tek_estimate tek_running_fit_term(const tek_running_fit *fit, int ell, int term);

#endif
