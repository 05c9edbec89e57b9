/* What was measured at finite coupling, beside its series summed up to each order. */
#include <string.h>

#include "limits/fit.h"

/* The two come from different runs, so their errors add in quadrature. */
static void add_remainder(tek_result_table *table, tek_result_list *list, const tek_result *series,
                          tek_number measured, double lambda, tek_number coupling)
{
    const int highest = series->orders.highest;
    tek_result *remainder = tek_add_result(table, list, *series);
    tek_number *values = tek_new_numbers(table, highest), *sums = tek_new_numbers(table, highest);
    remainder->orders = (tek_orders){2, highest, 2};
    tek_sum_result(series, coupling, sums);
    for (int order = 0; order <= highest; order += 2) {
        values[order] = measured;
        remainder->at[order] = (tek_number){.estimate = {measured.value - sums[order].value,
                                                         hypot(measured.error, sums[order].error)},
                                            .marks = measured.marks | sums[order].marks};
    }
    const tek_field fields[] = {{"lambda", "λ", .number = lambda},
                                {"b", "b", .number = 1 / lambda},
                                {"measured", "measured", .at = values, .has_error = true},
                                {"series", "series", .at = sums, .has_error = true},
                                {"fixed", .is_flag = true},
                                {0}};
    remainder->fields = tek_arena_copy(&table->arena, fields, sizeof fields);
}

/* A fit in lambda has a group for each coupling, and any other fit a companion. */
tek_status tek_add_remainders(tek_extrapolation *extrapolation, tek_extrapolation *series,
                              tek_error *error)
{
    tek_result_table *table = &extrapolation->table;
    const bool in_lambda = series != extrapolation;
    const tek_derived_options *options = &series->options.analysis.derived;
    const bool repeats_loops = options->formula_count == 0 && !options->coupling;
    tek_result_list *list = tek_add_list(
        table, (tek_result_list){
                   "remainders", "Measured at finite coupling, less the series up to order ℓ",
                   .figure = "remainder", .kind = "remainder", .lacks_samples = true});
    for (const tek_result *result = NULL; (result = tek_next_result(&series->table, result));) {
        const bool is_derived = strcmp(result->list->name, TEK_DERIVED_LIST) == 0;
        const bool is_compared =
            is_derived ? !(in_lambda && repeats_loops) : in_lambda && result->list->is_measured;
        const int couplings = !tek_is_whole(result) || !is_compared ? 0
                              : in_lambda                           ? extrapolation->group_count
                                          : extrapolation->companion_count;
        for (int i = 0; i < couplings; i++) {
            const tek_extrapolation *from =
                in_lambda ? extrapolation : extrapolation->companions[i];
            const tek_result *measured = tek_same_result(&from->table, result);
            const double lambda = tek_group_parameters(from, in_lambda ? i : 0)->lambda;
            tek_number coupling = tek_exact(lambda);
            if (is_derived &&
                tek_coupling_at(&series->table, options, lambda, &coupling, error) != TEK_OK) {
                return TEK_BAD_INPUT;
            }
            if (measured && measured->fits) {
                add_remainder(
                    table, list, result,
                    in_lambda
                        ? *tek_group_limit_of(from, i, (tek_target){.result = measured})->number
                        : *measured->at,
                    lambda, coupling);
            }
        }
    }
    table->arena.failed |= series->table.arena.failed;
    return TEK_OK;
}
