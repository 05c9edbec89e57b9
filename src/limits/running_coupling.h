/* How the coupling runs with the size L of the box at infinite N, as series in the bare lambda. */
#ifndef TEK_LIMITS_RUNNING_COUPLING_H
#define TEK_LIMITS_RUNNING_COUPLING_H

#include "base/parameters.h"

enum { TEK_MAX_ELL = TEK_MAX_ORDER / 2 };

/* The coefficients of lambda^0 to lambda^loops; those beyond are not to be read. */
typedef struct {
    int loops;
    double at[TEK_MAX_ELL + 1];
} tek_lambda_series;

tek_lambda_series tek_lambda_itself(int loops);
tek_lambda_series tek_lambda_series_product(const tek_lambda_series *a, const tek_lambda_series *b);

/* c[1] x + ... + c[degree] x^degree. */
tek_lambda_series tek_polynomial_in(const tek_lambda_series *x, const double *c, int degree);

/* A coupling X runs like dX / d ln L = 2 (b0 X^2 + b1 X^3 + b2 X^4). */
typedef struct {
    double b0, b1, b2;
} tek_beta_function;

/* Of the bare 't Hooft coupling of Wilson's action. */
tek_beta_function tek_lattice_beta_function(void);

typedef struct {
    tek_lambda_series x; /* = lambda + ... */
    tek_beta_function beta;
    double scale; /* its Lambda parameter over that of MS-bar */
} tek_coupling;

/* lambda, lambda / W(1x1) and (1 - W(1x1)) / W_1. Any series defines a coupling, so the last two
 * take the plaquette of chain/bias.h, which has no noise. */
tek_coupling tek_bare_coupling(int loops);
tek_coupling tek_boosted_coupling(int loops);
tek_coupling tek_energy_coupling(int loops);

/* d lambda / d ln L, if this coupling runs with just its own three coefficients. */
tek_lambda_series tek_rate_of(const tek_coupling *coupling);

/* d/d ln L of a series in the running lambda, and the series after running by ln L. */
tek_lambda_series tek_derivative_in_size(const tek_lambda_series *series,
                                         const tek_lambda_series *rate);
tek_lambda_series tek_run_series(const tek_lambda_series *series, const tek_lambda_series *rate,
                                 double log_size);

/* (b0/2)^l Gamma(l + 2 b1/b0^2): how the renormalon of the gluon condensate makes W_l grow. */
double tek_renormalon_growth(int ell);

/* The coefficient of X^l that the renormalon of a static quark gives its self-energy, if
 * N_m / C_F = 1. It holds up to terms in 1/l^2. */
double tek_self_energy_growth(const tek_coupling *coupling, int ell);

#endif
