/* What include/teknspt/numbers.h offers. */
#include <gsl/gsl_errno.h>
#include <stdlib.h>
#include <string.h>
#include <teknspt/numbers.h>

#include "analysis/analysis.h"
#include "base/error.h"
#include "linalg/backend.h"
#include "request/request.h"

typedef struct {
    const char *name;
    int highest_order;
} listed;

struct tek_numbers {
    tek_request request;
    tek_analysis *analysis; /* one of these two */
    tek_extrapolation *extrapolation;
    const tek_result_table *table;
    int count;
    listed *results;
};

static tek_status set_option(tek_request *request, const char *text, unsigned command, bool *given,
                             tek_error *error)
{
    const size_t length = strcspn(text, "=");
    const tek_request_option *option = tek_request_options;
    while (option->name &&
           (strlen(option->name) != length || strncmp(option->name, text, length) != 0)) {
        option++;
    }
    const char *fault =
        !(option->takers & command) || !(option->takers & TEK_FOR_LIBRARY)
            ? "this function has no such option"
        : option->argument && (!text[length] || !text[length + 1])    ? "it needs a value after ="
        : !option->argument && text[length]                           ? "it takes no value"
        : given[option - tek_request_options] && !option->is_repeated ? "it is given twice"
                                                                      : NULL;
    given[option - tek_request_options] = true;
    return fault ? tek_fail(error, TEK_BAD_INPUT, "%.300s: %s", text, fault)
                 : tek_request_set(request, option, text + length + (text[length] != '\0'), error);
}

static tek_status list_results(tek_numbers *numbers, tek_error *error)
{
    tek_arena *arena = &numbers->request.arena;
    numbers->table = numbers->analysis ? &numbers->analysis->table : &numbers->extrapolation->table;
    for (const tek_result *result = NULL; (result = tek_next_result(numbers->table, result));) {
        const tek_phrase name = tek_spelling_of(result);
        if (*name.text && !result->is_hidden &&
            (numbers->results =
                 tek_arena_grow(arena, numbers->results, numbers->count, sizeof(listed)))) {
            numbers->results[numbers->count++] =
                (listed){tek_arena_text(arena, "%s", name.text), result->orders.highest / 2 * 2};
        }
    }
    return arena->failed ? tek_fail(error, TEK_FAILURE, "out of memory") : TEK_OK;
}

static tek_status create(tek_numbers **created, const char *const *paths, int path_count,
                         const char *const *options, unsigned command, tek_error *error)
{
    tek_numbers *numbers = calloc(1, sizeof *numbers);
    tek_status status =
        numbers ? tek_backend_reserve(error) : tek_fail(error, TEK_FAILURE, "out of memory");
    bool given[TEK_MOST_REQUEST_OPTIONS] = {false};
    for (; status == TEK_OK && options && *options; options++) {
        status = set_option(&numbers->request, *options, command, given, error);
    }
    /* GSL's own handler aborts, even at an underflow. */
    gsl_error_handler_t *callers = gsl_set_error_handler_off();
    if (status == TEK_OK) {
        const tek_extrapolation_options *fit = &numbers->request.fit;
        status =
            command == TEK_FOR_ANALYZE
                ? tek_analysis_create(&numbers->analysis, paths, path_count, &fit->analysis, error)
                : tek_extrapolation_create(&numbers->extrapolation, paths, path_count, fit, error);
    }
    gsl_set_error_handler(callers);
    if (status == TEK_OK) {
        status = list_results(numbers, error);
    }
    if (status != TEK_OK) {
        tek_numbers_destroy(numbers);
    }
    *created = status == TEK_OK ? numbers : NULL;
    return status;
}

tek_status tek_numbers_analyze(tek_numbers **numbers, const char *const *paths, int path_count,
                               const char *const *options, tek_error *error)
{
    return create(numbers, paths, path_count, options, TEK_FOR_ANALYZE, error);
}

tek_status tek_numbers_extrapolate(tek_numbers **numbers, const char *const *paths, int path_count,
                                   const char *const *options, tek_error *error)
{
    return create(numbers, paths, path_count, options, TEK_FOR_EXTRAPOLATE, error);
}

void tek_numbers_destroy(tek_numbers *numbers)
{
    if (numbers) {
        tek_analysis_destroy(numbers->analysis);
        tek_extrapolation_destroy(numbers->extrapolation);
        tek_arena_destroy(&numbers->request.arena);
    }
    free(numbers);
}

const char *tek_numbers_name(const tek_numbers *numbers, int index, int *highest_order)
{
    if (index < 0 || index >= numbers->count) {
        return NULL;
    }
    if (highest_order) {
        *highest_order = numbers->results[index].highest_order;
    }
    return numbers->results[index].name;
}

/* NULL if there is none. */
static const tek_number *find(const tek_numbers *numbers, const char *name, int order, double *sign,
                              tek_error *error)
{
    const tek_result *result = name ? tek_result_spelled(numbers->table, name) : NULL;
    if (!result) {
        tek_error_format(error, "no result is named \"%.300s\"", name ? name : "");
        return NULL;
    }
    if (order < 0 || order % 2 == 1 || order > result->orders.highest) {
        tek_error_format(error, "%s has the even orders from 0 to %d, and not %d", name,
                         result->orders.highest / 2 * 2, order);
        return NULL;
    }
    *sign *= tek_series_sign(result, order / 2);
    return &result->at[order];
}

tek_status tek_numbers_get(const tek_numbers *numbers, const char *name, int order,
                           tek_numbers_entry *entry, tek_error *error)
{
    double sign = 1;
    const tek_number *number = find(numbers, name, order, &sign, error);
    if (!number) {
        return TEK_BAD_INPUT;
    }
    *entry = (tek_numbers_entry){sign * number->value, number->error,
                                 tek_systematic(&numbers->table->sampling, number), 0,
                                 (number->marks & TEK_MARK_INEXACT) != 0};
    for (tek_marks marks = number->marks; tek_next_alarm(&marks);) {
        entry->alarms++;
    }
    return TEK_OK;
}

tek_status tek_numbers_covariance(const tek_numbers *numbers, const char *first, int first_order,
                                  const char *second, int second_order, double *covariance,
                                  tek_error *error)
{
    double sign = 1;
    const tek_number *a = find(numbers, first, first_order, &sign, error);
    const tek_number *b = a ? find(numbers, second, second_order, &sign, error) : NULL;
    if (!b) {
        return TEK_BAD_INPUT;
    }
    *covariance = sign * tek_covariance(&numbers->table->sampling, a, b);
    return TEK_OK;
}

const char *tek_numbers_alarm(const tek_numbers *numbers, int index)
{
    return tek_alarm_text(&numbers->table->health, index);
}
