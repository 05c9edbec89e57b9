/* Named series of numbers. One ensemble gives such a table, and so does a fit across several. */
#ifndef TEK_NUMBERS_TABLE_H
#define TEK_NUMBERS_TABLE_H

#include "numbers/number.h"
#include "observables/observable.h"

/* The powers of g lowest, lowest + stride, ..., up to highest. Finite coupling has only order 0. */
typedef struct {
    int lowest, highest, stride;
} tek_orders;

/* Something else that the outputs say of a result: a text, a number for each order, or one number.
 */
typedef struct {
    const char *name;    /* in JSON; NULL ends a list of fields */
    const char *heading; /* in a table, or NULL to leave it out there */
    const char *text;
    const tek_number *at;
    double number;
    bool is_flag, is_count, has_error;
    bool is_of_ensemble; /* it does not carry over to a limit */
} tek_field;

typedef struct tek_result_table tek_result_table;
typedef struct tek_result tek_result;
typedef struct tek_result_list tek_result_list;

struct tek_result {
    const tek_component *component; /* its name and signs: a loop's at[2l] is its W_l */
    tek_orders orders;              /* that are reported */
    tek_number *at, *imag;          /* [order]; only a measured result has imaginary parts */
    double one_loop;                /* the exact at[2] at zero step size, or NaN */
    bool is_hidden;                 /* by --loops: it is not shown, but others may use it */
    bool winds_box;                 /* its component does, or a result that it is made of */
    int smallest_n;                 /* of a limit: the sizes from here on suit it */
    const tek_field *fields;        /* may be NULL */

    /* The measured result that it is, or is named after; else NULL. */
    const tek_dataset *dataset;
    int index; /* of its component there */

    const tek_result *whole; /* itself; or what it is a part of and follows, as S1 follows a loop */
    const tek_result_list *list;
    tek_result *next; /* in the list */

    const struct tek_component_estimate *rows; /* what an ensemble knows of its rows, or NULL */
    struct tek_fits *fits;                     /* how a limit was fitted, or NULL */
};

/* The results of one dataset, or of one derived quantity. */
struct tek_result_list {
    const char *name;   /* in JSON */
    const char *title;  /* of its table */
    const char *figure; /* for the names of its figures, or NULL if it has none */
    const char *kind;   /* of its lines in CSV, or NULL if a derived list has none */
    /* Formulas spell a result as this, with the words of its name in brackets. If it is empty the
     * name's first word stands in, and if it is NULL they cannot take the results. */
    const char *symbol;
    const char *formula;  /* of a built-in quantity that has one */
    const char *coupling; /* what its series are expanded in, or NULL for lambda */
    bool is_measured;
    bool is_fitted; /* a fit takes it from each ensemble, and does not derive it from the limits */
    bool among_details;
    bool lacks_samples; /* its numbers have only errors, and so no systematic one */
    const tek_result_table *table;
    tek_result *first, *last;
    tek_result_list *next;
};

/* It owns an arena, in which all its parts live. Nothing that adds to it fails: check arena.failed
 * at the end. It points into itself, and must not be copied. */
struct tek_result_table {
    tek_arena arena;
    tek_sampling sampling;
    tek_health health;
    const tek_parameters *parameters; /* of the ensemble, or those that a fit's ensembles share */
    int order;                        /* the highest power of g; 0 at finite coupling */
    bool is_fit, is_at_infinite_n;
    const bool *chosen_orders; /* [order], for tables and figures; NULL for all */
    tek_result_list *lists;
    tek_result_list *formulas; /* what the user's names stand for; not among the lists */

    tek_result_list spare_list; /* handed out when memory has run out */
    tek_result spare_result;
    tek_number spare_numbers[TEK_MAX_ORDER + 1];
};

/* For a table that is all zero. */
void tek_result_table_start(tek_result_table *table, const tek_parameters *parameters);

/* Each gives an empty list like this one. The first is not among the table's lists. */
tek_result_list *tek_new_list(tek_result_table *table, tek_result_list like);
tek_result_list *tek_add_list(tek_result_table *table, tek_result_list like);

/* Appends a copy of `like` with new numbers, which are all NaN. A part joins the last whole. */
tek_result *tek_add_result(tek_result_table *table, tek_result_list *list, tek_result like);

/* The numbers of the orders 0 to `highest`, all NaN. */
tek_number *tek_new_numbers(tek_result_table *table, int highest);

/* For a derived result with a name of its own, whose odd orders vanish. */
const tek_component *tek_new_name(tek_result_table *table, const char *format, ...)
    TEK_FORMATTED(2);

/* Steps through all results, from NULL to NULL. */
tek_result *tek_next_result(const tek_result_table *table, const tek_result *result);

/* Each is NULL if there is none. The second finds what has the same name in another table. */
tek_result_list *tek_list_named(const tek_result_table *table, const char *name);
tek_result *tek_same_result(const tek_result_table *table, const tek_result *result);

/* The list of the Wilson loops, or of the flowed ones; or NULL. */
tek_result_list *tek_loops_in(const tek_result_table *table, bool flowed);

/* The Wilson loop with this extent and flow time, over all planes. If it was not measured, T x R
 * serves for R x T. */
const tek_result *tek_loop_result(const tek_result_table *table, const tek_component *loop);

static inline bool tek_is_whole(const tek_result *result)
{
    return result->whole == result;
}

/* Whether the order is reported, and is not an odd one that should vanish. */
bool tek_is_main_order(const tek_result *result, int order);

/* Those of all the results that are not hidden. */
tek_marks tek_shown_marks(const tek_result_table *table);

/* Times at[2 ell], this is the coefficient of lambda^ell in the series. */
static inline double tek_series_sign(const tek_result *result, int ell)
{
    return result->list->is_measured && result->component->negated && ell > 0 ? -1 : 1;
}

/* "2x2 at ℓ = 2" for order 4, as in the tables, or "2x2" at finite coupling. */
typedef struct {
    char text[TEK_COMPONENT_NAME_SIZE + 32];
} tek_phrase;

tek_phrase tek_name_order(int order);
tek_phrase tek_name_number(const tek_result *result, int order);

#endif
