/* What was measured at finite coupling, beside its series summed up to each order. */
#include "limits/fit.h"

typedef struct {
    int count;
    double lambda;
} partial_sums;

static void sum_loop(const double *w, const void *context, double *sums)
{
    const partial_sums *up_to = context;
    for (int ell = 0; ell < up_to->count; ell++) {
        sums[ell] = ell == 0 ? w[0] : sums[ell - 1] - w[ell] * pow(up_to->lambda, ell);
    }
}

/* The two come from different runs, so their errors add in quadrature. */
static void add_remainder(tek_result_table *table, tek_result_list *list,
                          const tek_result_table *of_series, const tek_result *series,
                          tek_number measured, double lambda)
{
    const int highest = series->orders.highest;
    const partial_sums up_to = {highest / 2 + 1, lambda};
    tek_number w[TEK_MAX_ORDER / 2 + 1], sums[TEK_MAX_ORDER / 2 + 1];
    for (int ell = 0; ell < up_to.count; ell++) {
        w[ell] = series->at[2 * ell];
    }
    tek_apply(&of_series->sampling, sum_loop, &up_to, w, up_to.count, sums, up_to.count);

    tek_result *remainder = tek_add_result(table, list, *series);
    tek_number *values = tek_new_numbers(table, highest), *summed = tek_new_numbers(table, highest);
    remainder->orders = (tek_orders){2, highest, 2};
    for (int ell = 0; ell < up_to.count; ell++) {
        values[2 * ell] = measured;
        summed[2 * ell] = sums[ell];
        remainder->at[2 * ell] = (tek_number){
            .estimate = {measured.value - sums[ell].value, hypot(measured.error, sums[ell].error)},
            .marks = measured.marks | sums[ell].marks};
    }
    const tek_field fields[] = {{"lambda", "λ", .number = lambda},
                                {"measured", "measured", .at = values, .has_error = true},
                                {"series", "series", .at = summed, .has_error = true},
                                {"fixed", .is_flag = true},
                                {0}};
    remainder->fields = tek_arena_copy(&table->arena, fields, sizeof fields);
}

void tek_add_remainders(tek_extrapolation *extrapolation)
{
    tek_result_table *table = &extrapolation->table;
    const tek_result_table *of_series = &extrapolation->companions[0]->table;
    tek_result_list *list = tek_add_list(
        table, (tek_result_list){
                   "remainders", "Measured at finite coupling, less the series up to order ℓ",
                   .figure = "remainder", .kind = "remainder", .lacks_samples = true});
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        const tek_result *series =
            result->fits && tek_is_whole(result) ? tek_same_result(of_series, result) : NULL;
        for (int g = 0; series && g < extrapolation->group_count; g++) {
            add_remainder(
                table, list, of_series, series,
                *tek_group_limit_of(extrapolation, g, (tek_target){.result = result})->number,
                tek_group_parameters(extrapolation, g)->lambda);
        }
    }
}
