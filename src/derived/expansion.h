/* What a formula computes with: a series in lambda whose coefficients are numbers, and which knows
 * from which order on it is unknown. It may begin with a negative power, as 1/lambda does. */
#ifndef TEK_DERIVED_EXPANSION_H
#define TEK_DERIVED_EXPANSION_H

#include "numbers/number.h"
#include "stats/power_series.h"

/* lambda^low (c[0] + c[1] lambda + ...) + O(lambda^(low + count)), where c[0] is not exactly 0. At
 * finite coupling it is the one number c[0]. */
typedef struct {
    int low, count;
    tek_number c[TEK_MOST_TERMS];
} tek_expansion;

typedef struct {
    tek_sampling sampling; /* with an arena for the intermediate results */
    bool is_series;
} tek_algebra;

/* An exact value times lambda^power. */
void tek_expansion_of_constant(const tek_algebra *algebra, tek_expansion *a, double value,
                               int power);

/* Drops the leading zeros of a series whose other fields are set. */
void tek_expansion_trim(const tek_algebra *algebra, tek_expansion *a);

/* The coefficient of lambda^ell, for ell < low + count. */
static inline tek_number tek_expansion_term(const tek_expansion *a, int ell)
{
    return ell < a->low ? tek_exact(0) : a->c[ell - a->low];
}

/* Each replaces `a` by the result, and returns NULL or else why there is no such series. The
 * operator is one of + - * / ^. */
const char *tek_expansion_operate(const tek_algebra *algebra, tek_expansion *a, char sign,
                                  const tek_expansion *b);
const char *tek_expansion_log(const tek_algebra *algebra, tek_expansion *a);
const char *tek_expansion_exp(const tek_algebra *algebra, tek_expansion *a);
const char *tek_expansion_sqrt(const tek_algebra *algebra, tek_expansion *a);

#endif
