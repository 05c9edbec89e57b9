/* The user's formulas: NAME = FORMULA. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "derived/derived.h"

static tek_status refuse(tek_error *error, const char *definition, const char *reason)
{
    return tek_fail(error, TEK_BAD_INPUT, "--derive \"%.300s%s\": %s", definition,
                    strlen(definition) > 300 ? "..." : "", reason);
}

/* Returns where the formula begins, or 0 if the definition does not begin with NAME =. */
static size_t read_name(const char *definition, tek_phrase *name)
{
    const char *start = definition + strspn(definition, " \t"), *end = start;
    while (isalpha((unsigned char)*end) || *end == '_' ||
           (end > start && isdigit((unsigned char)*end))) {
        end++;
    }
    snprintf(name->text, sizeof name->text, "%.*s", (int)(end - start), start);
    end += strspn(end, " \t");
    return *name->text && *end == '=' ? (size_t)(end + 1 - definition) : 0;
}

tek_status tek_check_definition(const tek_derived_options *options, int index, tek_error *error)
{
    const char *definition = options->formulas[index];
    tek_phrase name, earlier;
    const size_t start = read_name(definition, &name);
    const char *fault = start == 0 ? "write NAME = FORMULA, with a name of letters, digits and _"
                        : strlen(name.text) > TEK_LONGEST_NAME ? "a name has at most 40 characters"
                        : tek_is_reserved(name.text)
                            ? "that name has a fixed meaning; choose another"
                            : NULL;
    for (int i = 0; !fault && i < index; i++) {
        read_name(options->formulas[i], &earlier);
        fault = strcmp(earlier.text, name.text) == 0 ? "that name is given twice" : NULL;
    }
    tek_expansion value;
    tek_error cause;
    if (!fault &&
        tek_evaluate(&(tek_formula_scope){0}, definition, start, &value, &cause) != TEK_OK) {
        fault = cause.message;
    }
    return fault ? refuse(error, definition, fault) : TEK_OK;
}

/* At infinite N a formula with N or L has no value, but it still has the marks of its results. */
void tek_store_expansion(tek_result_table *table, tek_result *result,
                         const tek_formula_scope *scope, const tek_expansion *value)
{
    const tek_sampling *sampling = &table->sampling;
    const int known = 2 * (value->low + value->count - 1);
    result->orders.highest = known < table->order ? known : table->order;
    result->smallest_n = scope->smallest_n;
    result->winds_box = scope->winds_box;
    for (int order = 0; order <= result->orders.highest; order += 2) {
        tek_number *number = &result->at[order];
        const tek_number term = tek_expansion_term(value, order / 2);
        *number = scope->uses_size ? tek_exact(NAN) : term;
        number->marks = term.marks;
        if (number->changes) {
            number->changes = tek_arena_copy(&table->arena, number->changes,
                                             (size_t)(sampling->samples + sampling->variations) *
                                                 sizeof *number->changes);
        }
    }
    table->arena.failed |= scope->algebra.sampling.arena->failed;
}

static tek_status define(tek_result_table *table, const char *name, const char *definition,
                         size_t start, const tek_derived_options *options, bool is_lenient,
                         tek_error *error)
{
    tek_arena scratch = {0};
    tek_formula_scope scope = tek_formula_scope_of(table, &scratch);
    scope.uses_exact = !options->is_plain;
    tek_expansion value;
    tek_error cause;
    const char *fault =
        tek_evaluate(&scope, definition, start, &value, &cause) != TEK_OK ? cause.message
        : value.low + value.count <= 0 ? "the orders of the run do not determine any of its terms"
        : value.low < 0 ? "its series begins with a negative power of lambda; multiply it by lambda"
                        : NULL;
    tek_result *result =
        tek_add_result(table, table->formulas,
                       (tek_result){tek_new_name(table, "%s", name), .orders = {0, table->order, 2},
                                    .one_loop = NAN});
    if (!fault) {
        tek_store_expansion(table, result, &scope, &value);
        fault = scope.uses_size ? "N and L have no value in the limit" : NULL;
    }
    tek_arena_destroy(&scratch);
    const bool is_excused = is_lenient && (table->is_at_infinite_n || scope.lacks_result);
    return fault && !is_excused ? refuse(error, definition, fault) : TEK_OK;
}

static void note_unknown(tek_result_table *table, const tek_result *result)
{
    for (int order = 0; order <= result->orders.highest; order += 2) {
        const tek_number *number = &result->at[order];
        if (number->marks & TEK_MARK_UNRESOLVED) {
            tek_say(&table->health, "derived", TEK_NOTE,
                    "%s has no value. It takes the logarithm of a number that is within three "
                    "errors of zero.",
                    tek_name_number(result, order).text);
            return;
        }
        /* With a single bin no number has an error, whatever its formula. */
        if (!isfinite(number->value + (table->sampling.samples > 1 ? number->error : 0))) {
            tek_say(&table->health, "derived", TEK_NOTE,
                    "%s has no value or no error. Its formula is not defined for these data or for "
                    "some jackknife sample, as when it takes the logarithm of a noisy number.",
                    tek_name_number(result, order).text);
            return;
        }
    }
}

void tek_note_unknown_values(tek_result_table *table)
{
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        const tek_result_list *list = result->list;
        if (!result->is_hidden && (strcmp(list->name, TEK_DERIVED_LIST) == 0 ||
                                   (list->formula && !list->among_details))) {
            note_unknown(table, result);
        }
    }
}

/* Later formulas and a coupling read table->formulas, which stays in lambda. */
tek_status tek_derive_formulas(tek_result_table *table, const tek_derived_options *options,
                               bool is_lenient, tek_error *error)
{
    if (!tek_has_formulas(options)) {
        return TEK_OK;
    }
    tek_result_list like = {TEK_DERIVED_LIST,
                            table->order > 0 ? "Derived series: the coefficient of λ^ℓ"
                                             : "Derived quantities",
                            .figure = "derived",
                            .kind = "derived",
                            .symbol = "",
                            .is_fitted = true};
    table->formulas = tek_new_list(table, like);
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < options->formula_count; i++) {
        tek_phrase name;
        const size_t start = read_name(options->formulas[i], &name);
        status = define(table, name.text, options->formulas[i], start, options, is_lenient, error);
    }
    for (const tek_result *loop = table->lists->first; options->formula_count == 0 && loop;
         loop = loop->next) {
        if (tek_is_whole(loop) && !loop->is_hidden) {
            const tek_phrase name = tek_spelling_of(loop);
            status = define(table, name.text, name.text, 0, options, is_lenient, error);
        }
    }
    tek_result_list *list = tek_add_list(table, like);
    for (const tek_result *series = table->formulas->first; series; series = series->next) {
        tek_result *copy = tek_add_result(
            table, list,
            (tek_result){series->component, .orders = {0, table->order, 2}, .one_loop = NAN});
        memcpy(copy->at, series->at, ((size_t)table->order + 1) * sizeof *copy->at);
        copy->orders = series->orders;
        copy->smallest_n = series->smallest_n;
        copy->winds_box = series->winds_box;
    }
    return status;
}
