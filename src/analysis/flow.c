#include "analysis/flow.h"

tek_flow_curve tek_flow_curve_of(const tek_analysis *analysis, tek_energy_definition definition)
{
    tek_flow_curve curve = {0};
    const tek_dataset_estimate *flow = tek_estimates_of(analysis, &tek_flow_energy);
    for (int i = 0; flow && i < flow->component_count; i++) {
        const tek_component_estimate *estimate = &flow->components[i];
        const double time = tek_flow_time_of(flow->dataset, estimate->index);
        const bool vanishes = estimate->coefficients[flow->dataset->orders > 2 ? 2 : 0].trivial;
        if (vanishes || tek_flow_definition_of(estimate->index) != definition) {
            continue;
        }
        int place = curve.count++;
        for (; place > 0 && curve.times[place - 1] > time; place--) {
            curve.times[place] = curve.times[place - 1];
            curve.at[place] = curve.at[place - 1];
        }
        curve.times[place] = time;
        curve.at[place] = estimate;
    }
    for (int i = 0; i < curve.count; i++) {
        curve.one_loop[i] = tek_component_one_loop(flow->dataset, curve.at[i]->index, NULL, NULL);
    }
    return curve;
}

void tek_flow_result_inherit(tek_flow_result *result, const tek_coefficient *source)
{
    result->inexact |= source->inexact;
    tek_alarms_inherit(&result->alarms, &source->alarms);
}

tek_flow_result tek_flow_coupling(const tek_flow_curve *curve, int point, int order)
{
    const tek_coefficient *energy = &curve->at[point]->coefficients[order];
    const double one_loop = curve->one_loop[point];
    tek_flow_result result = {
        .estimate = {energy->best.value / one_loop, energy->best.error / one_loop}};
    tek_flow_result_inherit(&result, energy);
    return result;
}
