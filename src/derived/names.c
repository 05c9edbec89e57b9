/* What the names in a formula stand for. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/values.h"
#include "derived/derived.h"
#include "derived/formula.h"
#include "input/spelling.h"
#include "observables/user.h"

/* The words of a result's name, after its list's symbol. The first is the symbol of the others. */
static tek_phrase spell(const char *symbol, const char *name)
{
    tek_phrase spelling = {""};
    if (symbol) {
        snprintf(spelling.text, sizeof spelling.text - 1, "%.28s%s%s", symbol, *symbol ? " " : "",
                 name);
    }
    char *blank = strchr(spelling.text, ' ');
    for (char *at = blank; at; at = strchr(at, ' ')) {
        *at = at == blank ? '(' : ',';
    }
    spelling.text[strlen(spelling.text)] = blank ? ')' : '\0';
    return spelling;
}

tek_phrase tek_spelling_of(const tek_result *result)
{
    return spell(result->list->symbol, result->component->name);
}

/* Appends one of the items in a name's brackets, with a number in its shortest form. */
static void append_item(tek_phrase *name, char *item)
{
    char *value = strchr(item, '=') ? strchr(item, '=') + 1 : item, text[40] = "";
    double number = 0;
    if (*value != '+' && *value != '-' && !tek_parse_number(value, &number)) {
        tek_format_number(text, sizeof text, number);
        *value = '\0';
    }
    const size_t used = strlen(name->text);
    if (strcmp(item, "all") != 0) {
        snprintf(name->text + used, sizeof name->text - used, ",%s%s", item, text);
    }
}

/* The form in which names are compared: without blanks, and within brackets in small letters. */
static tek_phrase tidy(const char *name)
{
    char text[TEK_LONGEST_FORMULA + 1], *end = text;
    for (bool inside = false; *name && end < text + TEK_LONGEST_FORMULA; name++) {
        inside |= *name == '(';
        if (strncmp(name, "×", strlen("×")) == 0) {
            *end++ = 'x';
            name++;
        } else if (!isspace((unsigned char)*name) && *name != ')') {
            *end++ = (char)(inside ? tolower((unsigned char)*name) : *name);
        }
    }
    *end = '\0';
    char *rest = text;
    tek_phrase tidied;
    snprintf(tidied.text, sizeof tidied.text, "%s", strsep(&rest, "("));
    for (char *item; (item = strsep(&rest, ","));) {
        append_item(&tidied, item);
    }
    return tidied;
}

static bool is_users(const tek_result *result)
{
    return result->dataset ? result->dataset->observable == &tek_user_observable
                           : strcmp(result->list->name, TEK_DERIVED_LIST) == 0;
}

/* A user's observable may also be written with user_ in front, in case its name is taken. */
static bool answers_to(const tek_result *result, const char *name)
{
    const tek_phrase own = tidy(tek_spelling_of(result).text);
    if (!result->dataset || !is_users(result)) {
        return *own.text && strcmp(own.text, name) == 0;
    }
    const tek_phrase by_index =
        tidy(spell("", tek_user_name_by_index(result->component).name).text);
    const char *bare = strncmp(name, "user_", 5) == 0 ? name + 5 : name;
    return strcmp(own.text, name) == 0 || strcmp(own.text, bare) == 0 ||
           strcmp(by_index.text, name) == 0 || strcmp(by_index.text, bare) == 0;
}

static const tek_result *find_in(const tek_result_list *list, const char *name)
{
    const tek_result *result = list ? list->first : NULL;
    while (result && !answers_to(result, name)) {
        result = result->next;
    }
    return result;
}

/* A name that the user has given hides a result of the same name. */
static const tek_result *find_tidied(const tek_result_table *table, const char *name)
{
    const tek_result *found = find_in(tek_list_named(table, TEK_DERIVED_LIST), name);
    for (const tek_result_list *list = table->lists; list && !found; list = list->next) {
        found = find_in(list, name);
    }
    return found;
}

const tek_result *tek_result_spelled(const tek_result_table *table, const char *spelling)
{
    return find_tidied(table, tidy(spelling).text);
}

/* A built-in formula sees none of the user's names. */
static const tek_result *find_in_scope(const tek_formula_scope *scope, const char *name)
{
    if (!scope->of) {
        const tek_result *formula = find_in(scope->table->formulas, name);
        return formula ? formula : find_tidied(scope->table, name);
    }
    const tek_result *result = NULL;
    while ((result = tek_next_result(scope->table, result)) &&
           (is_users(result) || !answers_to(result, name))) {
    }
    return result;
}

/* A side of a loop: a number, or in a built-in formula r or t, which may have 1 taken off. */
static int read_side(const tek_formula_scope *scope, const char **at)
{
    if (scope->of && (**at == 'r' || **at == 't')) {
        const int side = *(*at)++ == 'r' ? scope->of->extent.r : scope->of->extent.t;
        const bool is_less = strncmp(*at, "-1", 2) == 0;
        *at += is_less ? 2 : 0;
        return side - is_less;
    }
    char *end = NULL;
    const long side = isdigit((unsigned char)**at) ? strtol(*at, &end, 10) : -1;
    *at = end ? end : *at;
    return side > 0 && side < 100000 ? (int)side : -1;
}

/* Whether the tidied name is W of a loop over all planes. */
static bool read_loop(const tek_formula_scope *scope, const char *name, tek_component *loop)
{
    if (strncmp(name, "W,", 2) != 0) {
        return false;
    }
    name += 2;
    if ((loop->extent.r = read_side(scope, &name)) < 0 || *name++ != 'x' ||
        (loop->extent.t = read_side(scope, &name)) < 0) {
        return false;
    }
    loop->is_flowed = strncmp(name, ",t=", 3) == 0;
    return loop->is_flowed ? !tek_parse_number(name + 3, &loop->flow_time) : !*name;
}

static void turn_sign(const double *value, const void *context, double *negative)
{
    (void)context;
    *negative = -*value;
}

static void take_result(tek_formula_scope *scope, const tek_result *result, tek_expansion *value)
{
    const tek_sampling *sampling = &scope->algebra.sampling;
    value->low = 0;
    value->count = result->orders.highest < 0 ? 0 : result->orders.highest / 2 + 1;
    for (int ell = 0; ell < value->count; ell++) {
        const bool is_known = ell == 1 && scope->uses_exact && isfinite(result->one_loop);
        const tek_number number = is_known ? tek_exact(result->one_loop) : result->at[2 * ell];
        value->c[ell] = number;
        if (tek_series_sign(result, ell) < 0) {
            tek_apply(sampling, turn_sign, NULL, &number, 1, &value->c[ell], 1);
        }
    }
    if (scope->lambda > 0) {
        tek_number sums[TEK_MOST_TERMS] = {tek_exact(NAN)};
        tek_partial_sums(sampling, value->c, value->count, tek_exact(scope->lambda), sums);
        value->c[0] = sums[value->count > 0 ? value->count - 1 : 0];
        value->count = 1;
    }
    tek_expansion_trim(&scope->algebra, value);
    scope->winds_box |= result->winds_box;
    scope->smallest_n =
        result->smallest_n > scope->smallest_n ? result->smallest_n : scope->smallest_n;
}

/* Of the results with this symbol, the one whose spelling begins most like the name. */
static tek_phrase find_example(const tek_result_table *table, const char *symbol, const char *name)
{
    const tek_phrase tidied = tidy(name);
    tek_phrase example = {""};
    size_t longest = 0;
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        const tek_phrase spelling = tek_spelling_of(result), own = tidy(spelling.text);
        size_t shared = 0;
        while (own.text[shared] && own.text[shared] == tidied.text[shared]) {
            shared++;
        }
        if (strcspn(spelling.text, "([") == strlen(symbol) && shared >= strlen(symbol) &&
            shared > longest) {
            example = spelling;
            longest = shared;
        }
    }
    return example;
}

static tek_status refuse(const tek_formula_scope *scope, const char *name, tek_error *cause)
{
    tek_phrase symbol;
    snprintf(symbol.text, sizeof symbol.text, "%.*s", (int)strcspn(name, "([ \t\n"), name);
    if (tek_is_reserved(symbol.text) || find_in(scope->table->formulas, symbol.text)) {
        return tek_fail(cause, TEK_BAD_INPUT, "%s is not a function; a product needs *",
                        symbol.text);
    }
    const tek_phrase example = find_example(scope->table, symbol.text, name);
    const bool lacks_flow = strstr(tidy(name).text, ",t=") && !strstr(example.text, "t=");
    if (*example.text) {
        return tek_fail(cause, TEK_BAD_INPUT, "%.200s was not measured%s; there is %s, for example",
                        name, lacks_flow ? " on flowed links, which needs the key flowed" : "",
                        example.text);
    }
    if (strcmp(symbol.text, "P") == 0 || strcmp(symbol.text, "self_energy") == 0) {
        return tek_fail(cause, TEK_BAD_INPUT, "%s was not measured; it needs winding = yes",
                        symbol.text);
    }
    tek_guess guess = {.word = strcmp(symbol.text, "ln") == 0 ? "log" : symbol.text};
    static const char *const words[] = {"lambda", "log", "exp", "sqrt"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        tek_guess_consider(&guess, words[i]);
    }
    return tek_guess_is_close(&guess)
               ? tek_fail(cause, TEK_BAD_INPUT, "the name %s is unknown; did you mean %s?",
                          symbol.text, guess.nearest)
               : tek_fail(cause, TEK_BAD_INPUT,
                          "the name %s is unknown; a formula has results such as W(1x1), "
                          "earlier names, lambda, N, L, log, exp and sqrt",
                          symbol.text);
}

static bool look_up_constant(tek_formula_scope *scope, const char *name, tek_expansion *value)
{
    const tek_parameters *parameters = scope->table->parameters;
    const bool is_series = scope->algebra.is_series;
    if (strcmp(name, "lambda") == 0) {
        const double lambda = scope->lambda > 0 ? scope->lambda : parameters->lambda;
        tek_expansion_of_constant(&scope->algebra, value, is_series ? 1 : lambda, is_series);
    } else if (strcmp(name, "N") == 0 || strcmp(name, "L") == 0) {
        tek_expansion_of_constant(&scope->algebra, value,
                                  pow(parameters->n, *name == 'N' ? 1 : 0.5), 0);
        scope->uses_size |= scope->table->is_at_infinite_n;
    } else {
        return false;
    }
    return true;
}

/* A built-in formula is evaluated afresh, so that it too has the exact values. */
static tek_status take_built_in(tek_formula_scope *scope, const tek_result *result,
                                tek_expansion *value, tek_error *cause)
{
    const tek_component *outer = scope->of;
    scope->of = result->component;
    const tek_status status = tek_evaluate(scope, result->list->formula, 0, value, cause);
    scope->of = outer;
    return status;
}

tek_status tek_look_up(tek_formula_scope *scope, const char *name, tek_expansion *value,
                       tek_error *cause)
{
    tek_phrase tidied = tidy(name);
    if (look_up_constant(scope, tidied.text, value)) {
        return TEK_OK;
    }
    if (scope->of && scope->of->is_flowed) {
        char time[48];
        snprintf(time, sizeof time, "t=%.17g", scope->of->flow_time);
        append_item(&tidied, time);
    }
    tek_component loop = {0};
    const tek_result *result = NULL;
    if (!read_loop(scope, tidied.text, &loop)) {
        result = find_in_scope(scope, tidied.text);
    } else if (loop.extent.r == 0 || loop.extent.t == 0) {
        tek_expansion_of_constant(&scope->algebra, value, 1, 0);
        return TEK_OK;
    } else if (!(result = tek_loop_result(scope->table, &loop)) && !scope->table->is_fit &&
               !loop.is_flowed) {
        return tek_fail(cause, TEK_BAD_INPUT, "the loop %dx%d was not measured", loop.extent.r,
                        loop.extent.t);
    }
    if (!result) {
        scope->lacks_result = true;
        return scope->table->is_fit
                   ? tek_fail(cause, TEK_BAD_INPUT, "this fit gives no limit of %.200s", name)
                   : refuse(scope, name, cause);
    }
    /* At infinite N the self-energy has a limit, and the line that it is made of has none. */
    if (result->list->formula && !(result->winds_box && scope->table->is_at_infinite_n)) {
        return take_built_in(scope, result, value, cause);
    }
    take_result(scope, result, value);
    return TEK_OK;
}
