/* What follows from the measured results of a table, whether of one ensemble or of a fit. */
#ifndef TEK_DERIVED_DERIVED_H
#define TEK_DERIVED_DERIVED_H

#include "derived/formula.h"

enum { TEK_MOST_FLOW_REFERENCES = 8, TEK_MOST_FORMULAS = 64, TEK_MOST_SUMS = 32 };

/* The list of the user's formulas. */
#define TEK_DERIVED_LIST "derived"

/* The texts are not copied. With a coupling or sums but no formula, the loops stand in. */
typedef struct {
    /* The values of t^2 E / N that define the flow scales; none for the usual one. */
    int flow_reference_count;
    double flow_references[TEK_MOST_FLOW_REFERENCES];
    int formula_count;
    const char *formulas[TEK_MOST_FORMULAS]; /* NAME = FORMULA */
    const char *coupling;                    /* a name of couplings.c, a formula, or NULL */
    int sum_count;
    double sums[TEK_MOST_SUMS]; /* values of lambda */
    bool is_plain;              /* no exact value takes the place of a measured one */
} tek_derived_options;

static inline bool tek_has_formulas(const tek_derived_options *options)
{
    return options->formula_count > 0 || options->coupling || options->sum_count > 0;
}

/* quantities.c: adds the built-in quantities, as far as the table has what they need. */
void tek_derive_built_in(tek_result_table *table, const tek_derived_options *options);

/* A quantity's function. It adds a list like the one given, or several, or none. */
typedef void tek_deriver(tek_result_table *table, tek_result_list list,
                         const tek_derived_options *options);

/* definitions.c */

/* Checks the grammar and the name of definition number `index`, without a table. */
tek_status tek_check_definition(const tek_derived_options *options, int index, tek_error *error);

/* Adds the list of the user's formulas, as series in lambda. If `is_lenient`, a formula is NaN and
 * not refused where the table lacks one of its results, or is at infinite N. */
tek_status tek_derive_formulas(tek_result_table *table, const tek_derived_options *options,
                               bool is_lenient, tek_error *error);

/* A health line for each of them that has no value, and likewise for the built-in formulas that
 * are always shown. */
void tek_note_unknown_values(tek_result_table *table);

/* Sets a result's numbers to copies of the value's, as far as it and the table go. */
void tek_store_expansion(tek_result_table *table, tek_result *result,
                         const tek_formula_scope *scope, const tek_expansion *value);

/* couplings.c */

/* Checks the grammar of options->coupling. */
tek_status tek_check_coupling(const char *text, tek_error *error);

/* Expands the user's series in options->coupling, if there is one and the table has series. */
tek_status tek_change_coupling(tek_result_table *table, const tek_derived_options *options,
                               tek_error *error);

/* The coupling in which the user's series are expanded, at this lambda. A result that its formula
 * takes is the sum of its whole series. */
tek_status tek_coupling_at(tek_result_table *table, const tek_derived_options *options,
                           double lambda, tek_number *value, tek_error *error);

/* sums.c */

/* sums[l] = c[0] + c[1] x + ... + c[l] x^l, for l < count. */
void tek_partial_sums(const tek_sampling *sampling, const tek_number *c, int count, tek_number x,
                      tek_number *sums);

/* The same for a result, into sums[order]. */
void tek_sum_result(const tek_result *result, tek_number x, tek_number *sums);

/* Adds to `table` the lists `sums` and `pades` of the user's series in `from`, which may be it. */
tek_status tek_add_sums(tek_result_table *table, tek_result_table *from,
                        const tek_derived_options *options, tek_error *error);

#endif
