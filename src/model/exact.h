/* What is known exactly about the Wilson loops. */
#ifndef TEK_MODEL_EXACT_H
#define TEK_MODEL_EXACT_H

#include "base/parameters.h"

/* The one-loop coefficient, the same for every flux and plane. */
double tek_one_loop(int n, tek_loop loop);

/* The same sum over momenta, each term multiplied by weight(omega^2, context). */
double tek_one_loop_weighted(int n, tek_loop loop, double (*weight)(double, const void *),
                             const void *context);

/* The lowest and the highest omega^2 = 2 qhat^2 among the modes. */
double tek_lowest_mode(int n);
double tek_highest_mode(int n);

#endif
