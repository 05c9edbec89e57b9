#include "derived/flow.h"

tek_flow_curve tek_flow_curve_of(const tek_result_table *table, const char *list,
                                 tek_energy_definition definition)
{
    tek_flow_curve curve = {0};
    const tek_result_list *flow = tek_list_named(table, list);
    for (const tek_result *result = flow ? flow->first : NULL; result; result = result->next) {
        const double time = tek_flow_time_of(result->dataset, result->index);
        if (result->at[table->order >= 2 ? 2 : 0].value == 0 ||
            tek_flow_definition_of(result->index) != definition) {
            continue;
        }
        int place = curve.count++;
        for (; place > 0 && curve.times[place - 1] > time; place--) {
            curve.times[place] = curve.times[place - 1];
            curve.at[place] = curve.at[place - 1];
        }
        curve.times[place] = time;
        curve.at[place] = result;
    }
    return curve;
}

static void over_one_loop(const double *energy, const void *one_loop, double *coupling)
{
    *coupling = *energy / *(const double *)one_loop;
}

void tek_derive_flow_coupling(tek_result_table *table, tek_result_list like,
                              const tek_derived_options *options)
{
    (void)options;
    if (!tek_list_named(table, tek_flow_energy.list)) {
        return;
    }
    tek_result_list *list = tek_add_list(table, like);
    if (table->order > 0) {
        list->title = tek_arena_text(&table->arena, "%s: λ + r1 λ² + r2 λ³ + …", like.title);
    }
    for (tek_energy_definition by = 0; by < TEK_ENERGY_DEFINITIONS; by++) {
        const tek_flow_curve curve = tek_flow_curve_of(table, tek_flow_energy.list, by);
        for (int i = 0; i < curve.count; i++) {
            const tek_result *energy = curve.at[i];
            tek_result *coupling = tek_add_result(table, list, *energy);
            coupling->orders = (tek_orders){table->order > 0 ? 4 : 0, table->order, 2};
            coupling->one_loop = table->order > 0 ? 1 : NAN;
            for (int order = 0; order <= table->order; order += 2) {
                tek_apply(&table->sampling, over_one_loop, &energy->one_loop, &energy->at[order], 1,
                          &coupling->at[order], 1);
            }
        }
    }
}
