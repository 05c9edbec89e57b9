/* Arithmetic on the first `count` coefficients of power series. A term with a factor of exactly 0
 * is left out, so that a NaN reaches only the coefficients that depend on it. The result must not
 * be one of the arguments. */
#ifndef TEK_STATS_POWER_SERIES_H
#define TEK_STATS_POWER_SERIES_H

enum { TEK_MOST_TERMS = 72 };

/* a + b, or exactly 0 where nothing but round-off would be left. */
double tek_add_cleanly(double a, double b);

void tek_multiply_series(const double *a, const double *b, int count, double *product);

/* These need b[0], or a[0], to be in the function's domain and not 0. */
void tek_divide_series(const double *a, const double *b, int count, double *quotient);
void tek_log_of_series(const double *a, int count, double *logarithm);
void tek_power_of_series(const double *a, double exponent, int count, double *power);

void tek_exp_of_series(const double *a, int count, double *exponential);

/* The coefficients of f in powers of x, for a series x with x[0] = 0 and x[1] != 0. */
void tek_reexpand_series(const double *f, const double *x, int count, double *in_x);

/* The Pade approximant: the ratio of polynomials of the degrees m >= n whose series has the first
 * m + n + 1 of these coefficients. Returns its value at x, or NaN if there is none. Unless it is
 * NULL, poles gets the n zeros of the denominator as (re, im), which are NaN where not found. */
double tek_pade(const double *series, int m, int n, double x, double *poles);

#endif
