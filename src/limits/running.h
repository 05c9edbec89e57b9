/* One fit to all orders of a series whose finite-size term runs with the coupling. At a size L,
 *
 *     series(L) = A sum c_l lambda^l + B sum f_l lambda_L^l + rest,
 *
 * where lambda_L is the coupling that has run to the scale 1/L, and A, B and the rest are known
 * series. From l = 2 on, each order has the two unknowns c_l and f_l, and the lower f fix its
 * logarithms. The method is that of Bali, Bauer and Pineda, arXiv:1303.3279 and 1401.7999. */
#ifndef TEK_LIMITS_RUNNING_H
#define TEK_LIMITS_RUNNING_H

#include "limits/running_coupling.h"
#include "numbers/number.h"
#include "stats/curve.h"

/* What is known at one size. */
typedef struct {
    double log_size;
    tek_lambda_series of_limit, of_term, rest; /* A, B and the rest */
} tek_running_shape;

typedef struct {
    tek_lambda_series rate; /* of running_coupling.h; the fit has as many loops as this */
    double f1;
    int lowest;                      /* order that is fitted: 1, or 2 if the rest holds c_1 */
    const tek_running_shape *shapes; /* [ensemble]; not copied */
} tek_running_model;

typedef struct {
    tek_number limit;   /* c_l, with the marks of the orders that move it by a tenth of its error */
    tek_estimate slope; /* -f_l */
    double chi2;        /* of this order's points */
    int dof;
    double probability; /* of so large a residual among them; NaN without a degree of freedom */
    double weights[TEK_MAX_ENSEMBLES]; /* how c_l moves with each point of its own order */
} tek_running_order;

typedef struct tek_running_fit tek_running_fit;

/* curves[l] has the same ensembles at every order, and point i of it is series[i][2l]. Its first
 * two terms stand for c_l and f_l; any others, such as those in the step size, are fitted along
 * with them. The fit lives in the sampling's arena. NULL if memory runs out, or if the points do
 * not fix the unknowns. */
tek_running_fit *tek_running_fit_create(const tek_sampling *sampling,
                                        const tek_running_model *model, const tek_curve *curves,
                                        const tek_number *const *series);

/* The limit keeps its samples in `changes`. The first gives nothing else, and costs far less. */
tek_number tek_running_fit_limit(const tek_running_fit *fit, int ell, double *changes);
tek_running_order tek_running_fit_order(const tek_running_fit *fit, int ell, double *changes);

/* The fitted coefficient of lambda^ell at a size, and at zero step size. */
tek_estimate tek_running_fit_at(const tek_running_fit *fit, int ell,
                                const tek_running_shape *shape);

/* The fitted coefficient of term 0 of curves[ell], which is the limit, or of a further one. */
tek_estimate tek_running_fit_term(const tek_running_fit *fit, int ell, int term);

/* Fits once more with the beta function times a free factor, and returns that factor. It is NaN if
 * the points do not fix it. The fit itself is of no use afterwards. */
tek_number tek_running_fit_free_beta(tek_running_fit *fit);

#endif
