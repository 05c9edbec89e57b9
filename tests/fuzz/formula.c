/* For libFuzzer: takes lines as the options of an analysis. "@X" is the coupling, "$2.5" a sum, and
 * any other line a definition. The first byte chooses the table. Besides what the sanitizers see, a
 * refusal must be one printable line, and every error must be that of the number's samples. */
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/printable.h"
#include "base/values.h"
#include "derived/derived.h"
#include "observables/wilson.h"

enum { SAMPLES = 3, MOST_SUMS = 2 };

static void require(bool holds, const char *what, const char *text)
{
    if (!holds) {
        fprintf(stderr, "%s: %s\n", what, text);
        abort();
    }
}

static tek_number made_up(const tek_sampling *sampling, double value)
{
    tek_number number = {.estimate = {value, NAN}, .changes = tek_new_changes(sampling, 1)};
    for (int s = 0; s < SAMPLES + sampling->variations; s++) {
        number.changes[s] = 0.1 * value * sin(s + 1 / value);
    }
    number.error = sqrt(tek_covariance(sampling, &number, &number));
    return number;
}

/* The 4x4 loop winds the box, so its series lacks one loop. */
static void fill(tek_result_table *table)
{
    static const char *const names[] = {"1x1", "1x1 S1",       "2x1",    "2x2",
                                        "4x4", "t=0.5 clover", "line[1]"};
    static const tek_loop loops[7] = {{1, 1}, {1, 1}, {2, 1}, {2, 2}, {4, 4}};
    static double weights[SAMPLES] = {0.6, 0.7, 0.7};
    table->sampling.samples = SAMPLES;
    table->sampling.variations = table->is_at_infinite_n;
    table->sampling.weights = weights;
    tek_result_list *list = NULL;
    for (int i = 0; i < 7; i++) {
        const tek_result_list like = {i == 0 ? tek_wilson_loops.list : "other", "",
                                      .symbol = i == 0   ? "W"
                                                : i == 5 ? "t2E"
                                                         : "",
                                      .is_measured = true};
        list = i == 0 || i > 4 ? tek_add_list(table, like) : list;
        tek_component *component = tek_arena_take(&table->arena, 1, sizeof *component);
        *component = (tek_component){.whole = i == 1 ? 0 : i, .extent = loops[i], .negated = i < 5};
        snprintf(component->name, sizeof component->name, "%s", names[i]);
        tek_result *result =
            tek_add_result(table, list,
                           (tek_result){component, .orders = {0, table->order, 1}, .index = i,
                                        .one_loop = i < 4 ? (i + 1) / 8.0 : (double)NAN});
        for (int order = 0; order <= table->order; order++) {
            const bool is_trivial = table->order > 0 && order < (i == 4 ? 4 : 2);
            result->at[order] =
                is_trivial ? tek_exact(order == 0 && i < 5)
                           : made_up(&table->sampling, (i + 1) / (8.0 + pow(order - 2, 4)));
            result->at[order].marks = order == 2 * i ? tek_alarm_mark("drift") : 0;
        }
    }
}

static tek_status read_options(char *text, tek_derived_options *options, tek_error *error)
{
    tek_status status = TEK_OK;
    for (const char *line; status == TEK_OK && (line = strsep(&text, "\n"));) {
        double lambda = 0;
        if (*line == '@') {
            options->coupling = line + 1;
            status = tek_check_coupling(options->coupling, error);
        } else if (*line == '$' && !tek_parse_number(line + 1, &lambda) && lambda > 0 &&
                   options->sum_count < MOST_SUMS) {
            options->sums[options->sum_count++] = lambda;
        } else if (*line && options->formula_count < TEK_MOST_FORMULAS) {
            options->formulas[options->formula_count] = line;
            status = tek_check_definition(options, options->formula_count++, error);
        }
    }
    return status;
}

static void check_errors(const tek_result_table *table)
{
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        require(result->orders.highest <= table->order, "too many orders", result->component->name);
        for (int order = 0; order <= result->orders.highest; order++) {
            const tek_number *number = &result->at[order];
            const double error = sqrt(tek_covariance(&table->sampling, number, number));
            require(error == number->error || (isnan(error) && isnan(number->error)), "two errors",
                    result->component->name);
        }
    }
}

static tek_status derive(int kind, const tek_derived_options *options, tek_error *error)
{
    static const int orders[] = {8, 0, 1, 2, 3, 6, 12, 8};
    static tek_parameters parameters = {.n = 16, .lambda = 2};
    parameters.order = orders[kind & 7];
    tek_result_table table = {.is_at_infinite_n = kind & 16};
    tek_result_table_start(&table, &parameters);
    fill(&table);
    tek_derive_built_in(&table, options);
    tek_status status = tek_derive_formulas(&table, options, table.is_at_infinite_n, error);
    if (status == TEK_OK) {
        status = tek_change_coupling(&table, options, error);
    }
    if (status == TEK_OK && table.order > 0) {
        status = tek_add_sums(&table, &table, options, error);
    }
    if (status == TEK_OK) {
        check_errors(&table);
    }
    tek_arena_destroy(&table.arena);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size == 0) {
        return 0;
    }
    gsl_set_error_handler_off();
    char *text = strndup((const char *)bytes + 1, size - 1);
    tek_derived_options options = {.is_plain = *bytes & 8};
    tek_error error = {""};
    tek_status status = read_options(text, &options, &error);
    if (status == TEK_OK) {
        status = derive(*bytes, &options, &error);
    }
    require(status == TEK_OK || (status == TEK_BAD_INPUT && *error.message &&
                                 !strcmp(error.message, tek_printable(error.message).text)),
            "a poor refusal", error.message);
    free(text);
    return 0;
}
