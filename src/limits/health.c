/* What a reader must know before trusting the fits of an extrapolation. */
#include <string.h>

#include "limits/biases.h"

static bool has_line(const tek_ensemble *ensemble, const tek_health_line *line)
{
    const tek_health *health = &ensemble->analysis->table.health;
    for (int i = 0; i < health->count; i++) {
        if (strcmp(health->lines[i].text, line->text) == 0) {
            return true;
        }
    }
    return false;
}

/* A line that several ensembles have word for word is given once, with their files. */
static void repeat_line(tek_extrapolation *extrapolation, int first, const tek_health_line *line)
{
    tek_arena *arena = &extrapolation->table.arena;
    const char *files = "";
    int unnamed = 0;
    for (int i = 0; i < extrapolation->all_ensemble_count; i++) {
        const char *path = extrapolation->ensembles[i].paths[0];
        if (!has_line(&extrapolation->ensembles[i], line)) {
            continue;
        }
        if (i < first) {
            return;
        }
        if (*files && strlen(files) + strlen(path) > 100) {
            unnamed++;
        } else {
            files = tek_arena_text(arena, "%s%s%.160s", files, *files ? ", " : "", path);
        }
    }
    tek_say(&extrapolation->table.health, "ensembles", line->verdict, "%s%s: %s", files,
            unnamed > 0 ? tek_arena_text(arena, " and %d more", unnamed) : "", line->text);
}

static void check_ensembles(tek_extrapolation *extrapolation)
{
    const int before = extrapolation->table.health.count;
    for (tek_verdict verdict = TEK_ALARM; verdict != TEK_HEALTHY; verdict--) {
        for (int i = 0; i < extrapolation->all_ensemble_count; i++) {
            const tek_health *health = &extrapolation->ensembles[i].analysis->table.health;
            for (int line = 0; line < health->count; line++) {
                const char *check = health->lines[line].check;
                const bool is_mended =
                    extrapolation->ensembles[i].is_at_zero_step && strcmp(check, "step_size") == 0;
                if (health->lines[line].verdict == verdict && !is_mended &&
                    strcmp(check, "coupling") != 0) {
                    repeat_line(extrapolation, i, &health->lines[line]);
                }
            }
        }
    }
    if (extrapolation->table.health.count == before && extrapolation->all_ensemble_count > 0) {
        tek_say(&extrapolation->table.health, "ensembles", TEK_HEALTHY,
                "No ensemble has an alarm or a note of its own.");
    }
}

static void check_companions(tek_extrapolation *extrapolation)
{
    for (int c = 0; c < extrapolation->companion_count; c++) {
        const tek_extrapolation *other = extrapolation->companions[c];
        for (int i = 0; i < other->table.health.count; i++) {
            const tek_health_line *line = &other->table.health.lines[i];
            if (line->verdict == TEK_ALARM || strcmp(line->check, "coupling") == 0) {
                tek_say(&extrapolation->table.health, line->check, line->verdict,
                        "In the fit of %s%s: %s", other->ensembles->paths[0],
                        other->ensemble_count > 1 ? " and the runs like it" : "", line->text);
            }
        }
    }
}

static void check_formulas_with_n(tek_extrapolation *extrapolation)
{
    if (tek_has_alarm(tek_shown_marks(&extrapolation->table), "no_limit")) {
        tek_say(&extrapolation->table.health, "no_limit", TEK_ALARM,
                "The marked numbers are exact in each ensemble, and do not follow the fit's form. "
                "A formula with N or L in it may have no limit, or approach it more slowly.");
    }
}

static void note_unjudged(tek_extrapolation *extrapolation)
{
    for (const tek_result *result = NULL;
         (result = tek_next_result(&extrapolation->table, result));) {
        if (result->list->is_measured && isnan(result->fits->one_loop[0])) {
            tek_say(&extrapolation->table.health, "unjudged", TEK_NOTE,
                    "Results without an exact one-loop value, such as %s, are taken to have the "
                    "plaquette's relative step-size bias. Only their chi2 shows whether the sizes "
                    "and fluxes suit them.",
                    result->component->name);
            return;
        }
    }
}

static void note_shared_slopes(tek_extrapolation *extrapolation)
{
    const bool all_share =
        extrapolation->fit->variable->varies_n && !extrapolation->options.separate_steps;
    for (int g = 0; g < extrapolation->group_count; g++) {
        const tek_parameters *a = tek_group_parameters(extrapolation, g);
        for (int i = 0; tek_has_step_bias(a) && i < extrapolation->ensemble_count; i++) {
            const tek_parameters *b = &extrapolation->ensembles[i].parameters;
            if ((all_share || tek_same_theory(a, b)) &&
                tek_step_of(&extrapolation->ensembles[i]) > 0 &&
                (a->gamma != b->gamma || a->refresh != b->refresh) &&
                tek_group_fits_steps(extrapolation, g)) {
                tek_say(&extrapolation->table.health, "friction", TEK_NOTE,
                        "Runs that differ in gamma or refresh share one slope in the step size, "
                        "which is exact only at one loop.");
                return;
            }
        }
    }
}

static void note_winding(tek_extrapolation *extrapolation)
{
    const tek_result_table *first = &extrapolation->ensembles->analysis->table;
    for (const tek_result *result = NULL; (result = tek_next_result(first, result));) {
        if (!extrapolation->fit->of_self_energy && tek_winds_at_every_size(extrapolation, result)) {
            tek_say(&extrapolation->table.health, "winding", TEK_NOTE,
                    "%s and what follows from it are left out: " TEK_WINDING_HAS_NO_LIMIT ".",
                    result->component->name);
            return;
        }
    }
}

static void note_what_is_left_out(tek_extrapolation *extrapolation)
{
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const tek_result_table *table = &extrapolation->ensembles[i].analysis->table;
        bool has_more = table->order > extrapolation->common.order;
        for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
            has_more |= result->list->is_measured && !result->is_hidden && !result->winds_box &&
                        !tek_same_result(&extrapolation->table, result);
        }
        if (has_more) {
            tek_say(&extrapolation->table.health, "common", TEK_NOTE,
                    "Only the results and orders that all files have and that suit this fit are "
                    "used, and %.160s has more.",
                    extrapolation->ensembles[i].paths[0]);
            return;
        }
    }
}

/* In the order of the lines. A check of one variable is run in its fits only. */
static const struct {
    void (*check)(tek_extrapolation *extrapolation);
    const tek_variable *variable;
} checks[] = {
    {check_ensembles, NULL},
    {tek_check_chi2, NULL},
    {tek_check_biases, NULL},
    {tek_note_twins, NULL},
    {check_companions, NULL},
    {check_formulas_with_n, &tek_in_n},
    {tek_compare_flows, &tek_in_n},
    {note_unjudged, NULL},
    {note_shared_slopes, NULL},
    {note_winding, &tek_in_n},
    {note_what_is_left_out, NULL},
    {tek_note_sizes, &tek_in_n},
    {tek_fit_variance_laws, &tek_in_n},
};

void tek_check_fits(tek_extrapolation *extrapolation)
{
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++) {
        if (!checks[i].variable || checks[i].variable == extrapolation->fit->variable) {
            checks[i].check(extrapolation);
        }
    }
}
