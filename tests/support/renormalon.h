/* A made-up plaquette and self-energy with renormalons of known strength, and finite-size terms
 * that run with the coupling. Arrays run from l = 1 to `loops`. */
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

typedef struct {
    double strength;  /* N_m / C_F */
    double beta_size; /* 1 for the true running, and 0 for none */
    double square;    /* adds this times the plaquette's W_l over L^2, from two loops on */
} made_up_line;

/* Its coefficients at this size and flux, with the resonance; or with a box of 0 their limits. */
void made_up_self_energy(double *m, int loops, made_up_line line, int box, int flux);

#endif
