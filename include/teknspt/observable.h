/* An observable of your own: a function of four plain matrices. teknspt calls it at complex values
 * of the coupling and turns the results into coefficients, which it then stores, analyses and
 * exports like those of a Wilson loop. The same function serves a non-perturbative run. */
#ifndef TEKNSPT_OBSERVABLE_H
#define TEKNSPT_OBSERVABLE_H

#include <stdint.h>
#include <teknspt/input.h>

#ifdef __cplusplus
extern "C++" {
#include <complex>
}
typedef std::complex<double> tek_complex;
#else
typedef double _Complex tek_complex;
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Each matrix is n x n and column-major, as the BLAS has it: entry (i, j) is a[i + j * n]. */
typedef struct {
    int n;
    tek_complex twist;             /* z: on the twist eaters, z U_mu U_nu = U_nu U_mu for mu < nu */
    const tek_complex *link[4];    /* U_mu */
    const tek_complex *inverse[4]; /* use it wherever you would write U_mu^dagger */
    tek_complex *scratch[4];       /* yours to overwrite during the call */
} tek_links;

/* Sets its values, which start as zero. In NSPT they must be analytic in the matrices, so take no
 * conjugate, real part or modulus: Re Tr U is (Tr U + Tr U^-1) / 2. At finite coupling they may be
 * any function. It must always depend on the links alone, since it is also called on the twist
 * eaters and on trial matrices. */
typedef void tek_link_function(const tek_links *links, tek_complex *values, void *context);

/* Has runs of this input measure a function with `count` values, from 1 to 1024, along with the
 * Wilson loops. The name has up to 32 letters, digits and underscores. A run takes up to 16
 * functions. Every rank must register the same ones, and so must a program that resumes the run. */
tek_status tek_input_observe(tek_input *input, const char *name, int count,
                             tek_link_function *function, void *context, tek_error *error);

/* Names each value of a registered function, so that tables and formulas have NAME[x] for NAME[0].
 * A name has up to 32 letters, digits and underscores, and does not begin with a digit. They are
 * copied. All of a run's names together may have about 3000 characters. */
tek_status tek_input_name_values(tek_input *input, const char *name, const char *const *value_names,
                                 tek_error *error);

/* Has a registered function measured only in the last of each `rows` rows. */
tek_status tek_input_observe_every(tek_input *input, const char *name, int64_t rows,
                                   tek_error *error);

/* product = a b, where the product is neither a nor b. */
void tek_links_multiply(const tek_links *links, tek_complex *product, const tek_complex *a,
                        const tek_complex *b);

/* *trace = Tr a / n */
void tek_links_trace(const tek_links *links, tek_complex *trace, const tek_complex *a);

#ifdef __cplusplus
}
#endif

#endif
