#include "analysis/selection.h"

#include "base/error.h"
#include "observables/wilson.h"

tek_status tek_check_selection(const tek_analysis *analysis, tek_error *error)
{
    for (int i = 0; i < analysis->options.loop_count; i++) {
        const tek_loop loop = analysis->options.loops[i];
        if (tek_find_loop(&analysis->parameters, loop) < 0) {
            return tek_fail(error, TEK_BAD_INPUT, "the loop %dx%d was not measured in %s", loop.r,
                            loop.t, analysis->paths[0]);
        }
    }
    return TEK_OK;
}

static bool is_chosen(const tek_analysis_options *options, tek_loop loop)
{
    bool chosen = options->loop_count == 0;
    for (int i = 0; i < options->loop_count; i++) {
        chosen = chosen || (options->loops[i].r == loop.r && options->loops[i].t == loop.t);
    }
    return chosen;
}

void tek_select_loops(tek_analysis *analysis)
{
    tek_parameters *parameters = &analysis->parameters;
    tek_dataset_estimate *wilson =
        &analysis->datasets[tek_estimates_of(analysis, &tek_wilson_loops) - analysis->datasets];
    int kept = 0;
    for (int i = 0; i < wilson->component_count; i++) {
        const tek_loop loop = parameters->loops[i / TEK_PLANE_SETS];
        if (is_chosen(&analysis->options, loop)) {
            parameters->loops[kept / TEK_PLANE_SETS] = loop;
            wilson->components[kept++] = wilson->components[i];
        } else {
            tek_component_estimate_clear(&wilson->components[i]);
        }
    }
    wilson->component_count = kept;
    parameters->loop_count = kept / TEK_PLANE_SETS;
    tek_row_format_of(&analysis->format, parameters);
    for (int i = 0; i < kept; i++) {
        wilson->components[i].index = i;
        wilson->components[i].component = tek_component_of(wilson->dataset, i);
    }

    kept = 0;
    for (int i = 0; i < analysis->creutz_count; i++) {
        if (is_chosen(&analysis->options, analysis->creutz[i].loop)) {
            analysis->creutz[kept++] = analysis->creutz[i];
        }
    }
    analysis->creutz_count = kept;
}
