/* Expanding the user's series in another coupling X = lambda + x_2 lambda^2 + ... */
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "derived/derived.h"

typedef struct {
    const char *name, *formula;
    const char *symbol; /* for the title of a table */
    int known_loops;    /* the last power of lambda that the formula has right; 0 for all */
    bool is_normalised; /* the formula is divided by its coefficient of lambda */
    const char *caveat; /* away from infinite N */
} coupling;

/* The constants of MS-bar at the scale 1/a are those of Lüscher and Weisz, at infinite N. */
static const coupling couplings[] = {
    {"boosted", "lambda/W(1x1)", .symbol = "λ/W(1x1)"},
    {"energy", "1 - W(1x1)", "(1 - W(1x1))/Ŵ_1", .is_normalised = true},
    {"msbar", "1/(1/lambda - 0.16995599 - 0.0079101185*lambda)", "the MS-bar coupling at 1/a",
     .known_loops = 3, .caveat = "The relation of msbar to lambda is that of infinite N."}};

static coupling find(const char *text)
{
    for (size_t i = 0; i < sizeof couplings / sizeof *couplings; i++) {
        if (strcasecmp(text, couplings[i].name) == 0) {
            return couplings[i];
        }
    }
    return (coupling){text, text, .symbol = text};
}

static tek_status refuse(tek_error *error, const char *name, const char *reason)
{
    return tek_fail(error, TEK_BAD_INPUT,
                    "--coupling \"%.300s\": %s (it takes boosted, energy, msbar, or a formula that "
                    "begins lambda + ...)",
                    name, reason);
}

tek_status tek_check_coupling(const char *text, tek_error *error)
{
    tek_expansion value;
    tek_error cause;
    return tek_evaluate(&(tek_formula_scope){0}, find(text).formula, 0, &value, &cause) == TEK_OK
               ? TEK_OK
               : refuse(error, text, cause.message);
}

/* The series of X, and the constant that its formula was divided by. A formula that was typed with
 * a few digits, or has plain means, need begin only nearly with lambda. */
static tek_status expand(tek_formula_scope *scope, const coupling *x, tek_expansion *series,
                         tek_expansion *norm, tek_error *error)
{
    tek_error cause;
    if (tek_evaluate(scope, x->formula, 0, series, &cause) != TEK_OK) {
        return refuse(error, x->name, cause.message);
    }
    if (series->count == 0 && series->low <= 1) {
        return refuse(error, x->name, "the orders of the run do not determine its first term");
    }
    if (series->count > 0 && isnan(series->c->value)) {
        return refuse(error, x->name,
                      scope->table->is_at_infinite_n ? "it has no value in the limit, like N and L"
                                                     : "it has no value for these data");
    }
    if (series->low != 1 ||
        !(x->is_normalised || fabs(series->c->value - 1) <= 1e-6 + 5 * series->c->error)) {
        return refuse(error, x->name, "its series does not begin with lambda");
    }
    tek_expansion_of_constant(&scope->algebra, norm, 1, 0);
    norm->c[0] = x->is_normalised ? series->c[0] : norm->c[0];
    tek_expansion_operate(&scope->algebra, series, '/', norm);
    series->count = x->known_loops > 0 ? x->known_loops : series->count;
    return TEK_OK;
}

static void reexpand(const double *f, const void *count, double *in_x)
{
    tek_reexpand_series(f, f + *(const int *)count, *(const int *)count, in_x);
}

/* If f - f_0 begins with lambda^v and X is known to lambda^m, f is known to X^(v + m - 1). The
 * terms of X beyond m then multiply only exact zeros. Returns whether any order is withheld. */
static bool change(tek_result_table *table, tek_result *result, tek_formula_scope scope,
                   const tek_expansion *x)
{
    const int terms = result->orders.highest / 2 + 1;
    int first = 1;
    while (first < terms && tek_is_exact(&result->at[2 * first]) &&
           result->at[2 * first].value == 0) {
        first++;
    }
    tek_expansion in_x = {0, first + x->count < terms ? first + x->count : terms, {{.dof = 0}}};
    tek_number arguments[2 * TEK_MOST_TERMS];
    for (int ell = 0; ell < in_x.count; ell++) {
        arguments[ell] = result->at[2 * ell];
        arguments[in_x.count + ell] = ell <= x->count ? tek_expansion_term(x, ell) : tek_exact(0);
    }
    tek_apply(&scope.algebra.sampling, reexpand, &in_x.count, arguments, 2 * in_x.count, in_x.c,
              in_x.count);
    scope.smallest_n =
        result->smallest_n > scope.smallest_n ? result->smallest_n : scope.smallest_n;
    tek_store_expansion(table, result, &scope, &in_x);
    return in_x.count < terms;
}

tek_status tek_change_coupling(tek_result_table *table, const tek_derived_options *options,
                               tek_error *error)
{
    tek_result_list *list = tek_list_named(table, TEK_DERIVED_LIST);
    if (!options->coupling || table->order == 0 || !list) {
        return TEK_OK;
    }
    const coupling x = find(options->coupling);
    list->coupling = x.symbol;
    list->title = tek_arena_text(&table->arena,
                                 "Derived series: the coefficient of X^ℓ, where X is %s", x.symbol);
    tek_arena scratch = {0};
    tek_formula_scope scope = tek_formula_scope_of(table, &scratch);
    scope.uses_exact = !options->is_plain;
    tek_expansion series, norm;
    const tek_status status = expand(&scope, &x, &series, &norm, error);
    const tek_result *cut = NULL;
    for (tek_result *result = list->first; result; result = result->next) {
        for (int order = 0; status != TEK_OK && order <= result->orders.highest; order++) {
            result->at[order] = tek_exact(NAN);
        }
        cut = status == TEK_OK && change(table, result, scope, &series) && !cut ? result : cut;
    }
    tek_arena_destroy(&scratch);
    if (cut) {
        tek_say(&table->health, "coupling", TEK_NOTE,
                "The coupling is known only up to lambda^%d, so the orders that depend on more are "
                "withheld: those of %s above %s.",
                series.count, cut->component->name, tek_name_order(cut->orders.highest).text);
    }
    if (x.caveat && !table->is_at_infinite_n) {
        tek_say(&table->health, "coupling", TEK_NOTE, "%s", x.caveat);
    }
    return status;
}

tek_status tek_coupling_at(tek_result_table *table, const tek_derived_options *options,
                           double lambda, tek_number *value, tek_error *error)
{
    *value = tek_exact(lambda);
    if (!options->coupling) {
        return TEK_OK;
    }
    const coupling x = find(options->coupling);
    tek_formula_scope scope = tek_formula_scope_of(table, &table->arena);
    scope.uses_exact = !options->is_plain;
    tek_expansion at, norm;
    tek_error cause;
    if (expand(&scope, &x, &at, &norm, error) != TEK_OK) {
        return TEK_BAD_INPUT;
    }
    scope.algebra.is_series = false;
    scope.lambda = lambda;
    norm.count = 1;
    if (tek_evaluate(&scope, x.formula, 0, &at, &cause) != TEK_OK || scope.uses_size) {
        return refuse(error, x.name,
                      scope.uses_size ? "N and L have no value in the limit" : cause.message);
    }
    tek_expansion_operate(&scope.algebra, &at, '/', &norm);
    *value = at.c[0];
    return value->value > 0
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT,
                          "--coupling \"%.300s\" is not positive at lambda = %g (b = %g), "
                          "so nothing can be summed there",
                          x.name, lambda, 1 / lambda);
}
