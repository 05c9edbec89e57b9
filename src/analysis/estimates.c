#include "analysis/estimates.h"

#include <stdlib.h>
#include <string.h>

#include "observables/wilson.h"

const tek_dataset_estimate *tek_estimates_of(const tek_analysis *analysis,
                                             const tek_observable *observable)
{
    for (int d = 0; d < analysis->dataset_count; d++) {
        if (analysis->datasets[d].dataset->observable == observable) {
            return &analysis->datasets[d];
        }
    }
    return NULL;
}

const tek_dataset_estimate *tek_estimates_named(const tek_analysis *analysis, const char *name)
{
    for (int d = 0; d < analysis->dataset_count; d++) {
        if (strcmp(analysis->datasets[d].dataset->name, name) == 0) {
            return &analysis->datasets[d];
        }
    }
    return NULL;
}

bool tek_measures_loop(const tek_parameters *parameters, tek_loop loop)
{
    bool found = false;
    for (int i = 0; i < parameters->loop_count; i++) {
        found = found || (parameters->loops[i].r == loop.r && parameters->loops[i].t == loop.t);
    }
    return found;
}

int tek_loop_count(const tek_analysis *analysis)
{
    return tek_estimates_of(analysis, &tek_wilson_loops)->component_count / TEK_PLANE_SETS;
}

int tek_find_loop(const tek_analysis *analysis, tek_loop loop)
{
    for (int i = 0; i < tek_loop_count(analysis); i++) {
        const tek_loop sides = tek_loop_at(analysis, i, TEK_ALL_PLANES)->component.extent;
        if (sides.r == loop.r && sides.t == loop.t) {
            return i;
        }
    }
    return -1;
}

const tek_component_estimate *tek_loop_at(const tek_analysis *analysis, int loop,
                                          tek_plane_set planes)
{
    return &tek_estimates_of(analysis, &tek_wilson_loops)
                ->components[loop * TEK_PLANE_SETS + (int)planes];
}

void tek_analysis_destroy(tek_analysis *analysis)
{
    if (analysis) {
        tek_arena_destroy(&analysis->table.arena);
    }
    free(analysis);
}
