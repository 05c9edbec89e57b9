#include "limits/notes.h"

#include <stdio.h>
#include <string.h>

#include "limits/plaquette.h"
#include "limits/points.h"

static void note_winding_loops(tek_extrapolation_health *health,
                               const tek_extrapolation *extrapolation)
{
    for (int s = 0; s < extrapolation->subject_count; s++) {
        for (int i = 0; i < extrapolation->ensemble_count; i++) {
            if (tek_subject_winds(&extrapolation->subjects[s], i)) {
                tek_add_finding(
                    health, "winding_loops", TEK_NOTE,
                    "A loop is left out at an N where both its sides are multiples of L, as %s "
                    "is at N = %d. If too few sizes remain, it has no limit here.",
                    extrapolation->subjects[s].component->name,
                    extrapolation->ensembles[i]->parameters.n);
                return;
            }
        }
    }
}

static void note_small_sizes(tek_extrapolation_health *health,
                             const tek_extrapolation *extrapolation)
{
    char list[320] = "";
    for (int s = 0; s < extrapolation->subject_count; s++) {
        const tek_subject *subject = &extrapolation->subjects[s];
        size_t used = strlen(list);
        if (subject->smallest_n > 0 && used + strlen(subject->component->name) + 40 > sizeof list) {
            snprintf(list + used, sizeof list - used, ", and more");
            break;
        }
        if (subject->smallest_n > 0) {
            snprintf(list + used, sizeof list - used, "%sN < %d for %s", used > 0 ? ", " : "",
                     subject->smallest_n, subject->component->name);
        }
    }
    if (*list) {
        tek_add_finding(
            health, "small_sizes", TEK_NOTE,
            "Sizes that are too small for a loop are left out: %s. --all-sizes keeps them.", list);
    }
}

static void note_unlike_sizes(tek_extrapolation_health *health,
                              const tek_extrapolation *extrapolation)
{
    bool several_fluxes = false, same_rows = true;
    for (int g = 1; g < extrapolation->group_count; g++) {
        const tek_parameters *a = tek_group_parameters(extrapolation, extrapolation->groups[g - 1]);
        const tek_parameters *b = tek_group_parameters(extrapolation, extrapolation->groups[g]);
        several_fluxes |= a->n == b->n;
        same_rows &= a->gamma == b->gamma && a->refresh == b->refresh &&
                     a->measurements == b->measurements && a->length == b->length;
    }
    if (several_fluxes) {
        tek_add_finding(health, "fluxes", TEK_NOTE,
                        "Several fluxes at one N enter as separate points.");
    }
    if (!same_rows) {
        tek_add_finding(
            health, "variance_law", TEK_NOTE,
            "The sizes differ in gamma, refresh, measurements or length, which change the variance "
            "of a row, so it need not follow 1/N^2.");
    }
}

static void note_model(tek_extrapolation_health *health, const tek_extrapolation *extrapolation)
{
    if (extrapolation->options.model == TEK_RUNNING_MODEL) {
        tek_add_finding(
            health, "model", TEK_NOTE,
            "The running model takes the plaquette only, and of that the real parts of the even "
            "orders. The rest, which vanish in the limit, are fitted as a + b/N^2.%s",
            extrapolation->subjects[0].plaquette->without_smallest
                ? ""
                : " The systematic error lacks the shift without the smallest N, which needs a "
                  "third size.");
    }
}

static bool shares_slope_with_other_friction(const tek_extrapolation *extrapolation,
                                             tek_group group)
{
    const tek_extrapolation_options *options = &extrapolation->options;
    const tek_parameters *a = tek_group_parameters(extrapolation, group);
    if (tek_has_metropolis_test(a) || !tek_group_has_step_limit(extrapolation, group)) {
        return false;
    }
    if (options->variable == TEK_IN_N && !options->separate_steps) {
        group = (tek_group){0, extrapolation->ensemble_count};
    }
    for (int i = group.first; i < group.first + group.count; i++) {
        const tek_parameters *b = &extrapolation->ensembles[i]->parameters;
        if (!tek_has_metropolis_test(b) && (a->gamma != b->gamma || a->refresh != b->refresh)) {
            return true;
        }
    }
    return false;
}

static void note_shared_slopes(tek_extrapolation_health *health,
                               const tek_extrapolation *extrapolation)
{
    for (int g = 0; g < extrapolation->group_count; g++) {
        if (shares_slope_with_other_friction(extrapolation, extrapolation->groups[g])) {
            tek_add_finding(
                health, "friction", TEK_NOTE,
                "Runs that differ in gamma or refresh share one slope in the step size, which is "
                "exact only at one loop.");
            return;
        }
    }
}

static int count_results(const tek_analysis *ensemble)
{
    int count = 0;
    for (int d = 0; d < ensemble->dataset_count; d++) {
        if (tek_is_result(ensemble->datasets[d].dataset)) {
            count += ensemble->datasets[d].component_count;
        }
    }
    return count;
}

static void note_what_is_left_out(tek_extrapolation_health *health,
                                  const tek_extrapolation *extrapolation)
{
    bool in_lambda = extrapolation->options.variable == TEK_IN_LAMBDA;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const tek_analysis *ensemble = extrapolation->ensembles[i];
        if (count_results(ensemble) > extrapolation->subject_count ||
            ensemble->parameters.order >
                (in_lambda ? extrapolation->series_order : extrapolation->common.order)) {
            tek_add_finding(
                health, "common", TEK_NOTE,
                "Only the results and orders that all files have and that suit this fit are used, "
                "and %.160s has more.",
                ensemble->paths[0]);
            return;
        }
    }
}

void tek_add_extrapolation_notes(tek_extrapolation_health *health,
                                 const tek_extrapolation *extrapolation)
{
    note_shared_slopes(health, extrapolation);
    note_what_is_left_out(health, extrapolation);
    if (extrapolation->options.variable == TEK_IN_N) {
        note_model(health, extrapolation);
        note_small_sizes(health, extrapolation);
        note_winding_loops(health, extrapolation);
        note_unlike_sizes(health, extrapolation);
    }
}
