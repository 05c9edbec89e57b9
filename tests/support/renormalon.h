/* A made-up plaquette with a renormalon of known strength, and the finite-size term of a condensate
 * that runs with the coupling. Arrays run from l = 1 to `loops`. */
#ifndef TESTS_SUPPORT_RENORMALON_H
#define TESTS_SUPPORT_RENORMALON_H

/* Of the renormalon in W_l and f_l, in units of tek_renormalon_growth(). */
#define RENORMALON_STRENGTH 2e7

/* W_l at infinite N, and f_l. */
double renormalon_limit(int ell);
double renormalon_f(int ell);

/* The coefficients of C(lambda)/N^2 sum f_l lambda_L^l. */
void finite_size_series(double *term, const double *f, int loops, int n);

/* The W_l at this N, whose term with f_1 does not run. */
void renormalon_plaquette(double *w, int loops, int n);

#endif
