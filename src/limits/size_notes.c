/* The notes on which sizes a fit in N has used, and how. */
#include <string.h>

#include "limits/fit.h"

void tek_note_sizes(tek_extrapolation *extrapolation)
{
    tek_result_table *table = &extrapolation->table;
    const char *list = "", *winding = NULL;
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        if (!result->fits || result->is_hidden || (result->dataset && !result->list->is_measured)) {
            continue;
        }
        if (result->fits->smallest_n > 0 && !strstr(list, "and more")) {
            list = strlen(list) > 260
                       ? tek_arena_text(&table->arena, "%s, and more", list)
                       : tek_arena_text(&table->arena, "%s%sN < %d for %s", list, *list ? ", " : "",
                                        result->fits->smallest_n, result->component->name);
        }
        for (int i = 0; !winding && i < extrapolation->ensemble_count; i++) {
            winding =
                tek_result_winds(result, i)
                    ? tek_arena_text(&table->arena, "%s is at N = %d", result->component->name,
                                     extrapolation->ensembles[i].parameters.n)
                    : NULL;
        }
    }
    if (*list) {
        tek_say(&table->health, "small_sizes", TEK_NOTE,
                "Sizes that are too small for a loop are left out: %s. --all-sizes keeps them.",
                list);
    }
    if (winding) {
        tek_say(
            &table->health, "winding_loops", TEK_NOTE,
            "A loop or path is left out at an N where it winds round the box, as %s. If too few "
            "sizes remain, it has no limit here.",
            winding);
    }
    if (tek_count_abscissas(extrapolation) < extrapolation->group_count) {
        tek_say(&table->health, "fluxes", TEK_NOTE,
                "Several fluxes at one N enter as separate points.");
    }
}
