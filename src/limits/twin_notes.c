/* What the twins have done for a fit, and what they have cost it. */
#include "limits/fit.h"

/* Twins are cheap, so it is worth a note when they raise an error by more than this share. */
static const double tolerable_cost = 0.1;

typedef struct {
    tek_target target;
    double share;         /* of its squared error */
    tek_twin_doubt doubt; /* the largest part of that */
} cost;

static cost cost_of(const tek_extrapolation *extrapolation, tek_target target)
{
    const tek_number *number = &target.result->at[target.order];
    cost found = {target, 0, TEK_TWIN_NOISE};
    double largest = 0;
    for (tek_twin_doubt doubt = 0; number->error > 0 && doubt < TEK_TWIN_DOUBTS; doubt++) {
        const double part =
            tek_twin_variance(extrapolation->twins, &extrapolation->table.sampling, number, doubt);
        found.share += part / pow(number->error, 2);
        found.doubt = part > largest ? doubt : found.doubt;
        largest = fmax(largest, part);
    }
    return found;
}

static void say_cost(tek_extrapolation *extrapolation)
{
    static const char *const cures[] = {
        [TEK_TWIN_NOISE] = " A longer twin would lower that.",
        [TEK_TWIN_LAW] =
            " A twin with more substeps, beside each value of steps, would lower that.",
        [TEK_TWIN_SIZE] = " A twin at a larger N would lower that."};
    tek_result_table *table = &extrapolation->table;
    cost worst = {0};
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        const bool counts = tek_is_whole(result) && result->fits && !result->is_hidden;
        for (int order = 1; counts && order <= result->orders.highest; order++) {
            const cost found = cost_of(extrapolation, (tek_target){result, order, false});
            worst = found.share > worst.share ? found : worst;
        }
    }
    const double raise = 1 / sqrt(fmax(1 - worst.share, 1e-4)) - 1;
    if (worst.target.result) {
        tek_say(&table->health, "twins", raise > tolerable_cost ? TEK_NOTE : TEK_HEALTHY,
                "The twins follow their partners, and zero step size raises an error by at most "
                "%.1f%% (%s).%s",
                100 * raise, tek_name_number(worst.target.result, worst.target.order).text,
                raise > tolerable_cost ? cures[worst.doubt] : "");
    }
}

static void say_what_is_left(tek_extrapolation *extrapolation)
{
    tek_result_table *table = &extrapolation->table;
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        const bool counts = result->list->is_measured && !result->is_hidden;
        for (int i = 0; counts && i < extrapolation->ensemble_count; i++) {
            const tek_result *in = result->fits->in[i];
            for (int order = 2; order <= extrapolation->common.order; order += 2) {
                if (in->at[order].changes && !in->rows->coefficients[order].is_at_zero_step) {
                    tek_say(&table->health, "twins", TEK_NOTE,
                            "No twin serves some numbers, such as %s in %.160s. A twin must have "
                            "the same integrator and friction, must measure the number in the same "
                            "rows as its partner, and its box must be large enough for it.",
                            tek_name_number(in, order).text, *extrapolation->ensembles[i].paths);
                    return;
                }
            }
        }
    }
}

void tek_note_twins(tek_extrapolation *extrapolation)
{
    const tek_twins *twins = extrapolation->twins;
    if (twins->count == 0 || !tek_is_perturbative(&extrapolation->common)) {
        return;
    }
    say_cost(extrapolation);
    say_what_is_left(extrapolation);
    for (const tek_twin *twin = twins->of; twin < twins->of + twins->count; twin++) {
        if (!twin->is_used) {
            tek_say(&extrapolation->table.health, "twins", TEK_NOTE,
                    "%.160s is not used: another twin does better, or no ensemble is like it.",
                    *twin->paths);
        }
    }
}
