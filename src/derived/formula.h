/* Formulas over the results of a table. docs/formulas.md has their grammar and the names. */
#ifndef TEK_DERIVED_FORMULA_H
#define TEK_DERIVED_FORMULA_H

#include <teknspt/status.h>

#include "derived/expansion.h"
#include "numbers/table.h"

enum { TEK_LONGEST_FORMULA = 1000, TEK_DEEPEST_FORMULA = 32, TEK_LONGEST_NAME = 40 };

/* What the names in a formula mean. */
typedef struct {
    tek_algebra algebra;
    const tek_result_table *table; /* NULL to check only the grammar */
    bool uses_exact;               /* a result's one loop is its exact value, where that is known */
    const tek_component *of; /* what a built-in formula is taken of, or NULL: it gives R and T,
                                and if it is flowed, so are all the formula's results */
    double lambda;           /* above 0: a series stands for its sum at this coupling */

    /* What the formulas so far have used. */
    int smallest_n;    /* the largest of their results' */
    bool lacks_result; /* a name was not found */
    bool winds_box;    /* one of their results does */
    bool uses_size;    /* N or L, in a table at infinite N */
} tek_formula_scope;

/* Intermediate results go into the scratch arena. */
tek_formula_scope tek_formula_scope_of(const tek_result_table *table, tek_arena *scratch);

/* Evaluates the text from character `start` on. A refusal is one line with the place and the
 * reason, but without the formula. */
tek_status tek_evaluate(tek_formula_scope *scope, const char *text, size_t start,
                        tek_expansion *value, tek_error *cause);

/* Whether a formula cannot give this name a new meaning. */
bool tek_is_reserved(const char *name);

/* names.c */

/* How formulas spell a result, such as W(2x3,S1); empty if they cannot take it. */
tek_phrase tek_spelling_of(const tek_result *result);

/* The result with this spelling, in which blanks do not count; or NULL. */
const tek_result *tek_result_spelled(const tek_result_table *table, const char *spelling);

/* The value of a name with its brackets, such as W(2x3) or lambda. A refusal has only the reason.
 */
tek_status tek_look_up(tek_formula_scope *scope, const char *name, tek_expansion *value,
                       tek_error *cause);

#endif
