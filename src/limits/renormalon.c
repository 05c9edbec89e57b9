/* What the limit of the self-energy says of its renormalon: the strength, if the logarithms of the
 * running coupling are there, and whether they are. */
#include "limits/running_fits.h"
#include "observables/flowed.h"
#include "stats/notation.h"
#include "stats/power_series.h"

enum { VARIATIONS = TEK_SELF_ENERGY_VARIATIONS };

static const double seen_from = 5; /* errors */

/* The boosted coupling's series reaches the renormalon's growth soonest. */
static void divide_by_growth(const double *series, const void *context, double *strengths)
{
    const tek_coupling *coupling = context;
    tek_reexpand_series(series, coupling->x.at, coupling->x.loops + 1, strengths);
    for (int ell = 1; ell <= coupling->x.loops; ell++) {
        strengths[ell] /= tek_self_energy_growth(coupling, ell);
    }
}

static void divide_by_last(const double *series, const void *context, double *ratios)
{
    for (int ell = 0; ell <= ((const tek_coupling *)context)->x.loops; ell++) {
        ratios[ell] = ell > 1 ? series[ell] / series[ell - 1] : (double)NAN;
    }
}

/* From numbers by order to numbers by order. */
static tek_number *apply(tek_result_table *table, tek_function *function,
                         const tek_coupling *coupling, const tek_number *at)
{
    const int loops = coupling->x.loops;
    tek_number series[TEK_MAX_ELL + 1] = {0}, found[TEK_MAX_ELL + 1];
    for (int ell = 0; ell <= loops; ell++) {
        series[ell] = at[2 * ell];
    }
    tek_apply(&table->sampling, function, coupling, series, loops + 1, found, loops + 1);
    tek_number *results = tek_new_numbers(table, 2 * loops);
    for (int ell = 0; ell <= loops; ell++) {
        results[2 * ell] = found[ell];
    }
    return results;
}

/* The series in lambda of the renormalon alone. */
static tek_number *pure_renormalon(tek_result_table *table, const tek_coupling *coupling)
{
    const int loops = coupling->x.loops;
    double growth[TEK_MAX_ELL + 1] = {0};
    for (int ell = 1; ell <= loops; ell++) {
        growth[ell] = tek_self_energy_growth(coupling, ell);
    }
    const tek_lambda_series sum = tek_polynomial_in(&coupling->x, growth, loops);
    tek_number *at = tek_new_numbers(table, 2 * loops);
    for (int ell = 0; ell <= loops; ell++) {
        at[2 * ell] = tek_exact(sum.at[ell]);
    }
    return at;
}

static tek_result *add_result(tek_result_table *table, tek_result_list *list,
                              const tek_result *self_energy, int lowest, const tek_field *fields,
                              size_t bytes)
{
    return tek_add_result(table, list,
                          (tek_result){self_energy->component,
                                       {lowest, self_energy->orders.highest, 2},
                                       .one_loop = NAN,
                                       .fields = tek_arena_copy(&table->arena, fields, bytes)});
}

/* It is linear in the self-energy, so its shifts follow from those in the same way. */
static void add_strength(tek_result_table *table, tek_result_list *list,
                         const tek_result *self_energy)
{
    const tek_coupling boosted = tek_boosted_coupling(self_energy->orders.highest / 2);
    const tek_field ratios[] = {
        {"ratio", .at = apply(table, divide_by_last, &boosted, self_energy->at), .has_error = true},
        {"expected_ratio",
         .at = apply(table, divide_by_last, &boosted, pure_renormalon(table, &boosted))}};
    tek_field fields[2 + VARIATIONS + 1] = {ratios[0], ratios[1]};
    for (int v = 0; v < VARIATIONS; v++) {
        fields[2 + v] = self_energy->fields[v];
        fields[2 + v].at = apply(table, divide_by_growth, &boosted, self_energy->fields[v].at);
    }
    add_result(table, list, self_energy, 4, fields, sizeof fields)->at =
        apply(table, divide_by_growth, &boosted, self_energy->at);
}

static void judge_logarithms(tek_result_table *table, tek_result *self_energy, tek_number *size,
                             double systematic)
{
    const double total = hypot(size->error, systematic);
    if (isnan(total)) {
        tek_say(&table->health, "beta_size", TEK_NOTE,
                "The fit of %s assumes the logarithms of the running coupling. Testing them takes "
                "four sizes with enough rows.",
                self_energy->component->name);
        return;
    }
    const bool is_rejected = fabs(size->value - 1) > systematic + seen_from * size->error,
               is_seen = size->value >= seen_from * total;
    tek_say(&table->health, "beta_size",
            is_rejected ? TEK_ALARM
            : is_seen   ? TEK_HEALTHY
                        : TEK_NOTE,
            "Left free in the fit of %s, the beta function is %s times the true one, with a "
            "systematic error of %.2g. That is %.1f total errors from zero. %s",
            self_energy->component->name, tek_notate(size->estimate).text, systematic,
            fabs(size->value) / total,
            is_rejected ? "The data reject the model, on which the marked numbers rest."
            : is_seen   ? "The logarithms are seen."
                        : "The logarithms are not seen, which takes five errors. The limit and "
                          "its renormalon assume them.");
    for (int order = 4; is_rejected && order <= self_energy->orders.highest; order += 2) {
        self_energy->at[order].marks |= tek_alarm_mark("beta_size");
    }
}

/* Unlike a coefficient, it has no systematic error unless every variation could be made. */
static void add_beta_size(tek_extrapolation *extrapolation, tek_result_list *list,
                          tek_result *self_energy)
{
    tek_result_table *table = &extrapolation->table;
    const tek_sampling *sampling = &table->sampling;
    const int order = self_energy->orders.highest;
    tek_number size = tek_fit_beta_size(extrapolation, self_energy, TEK_MAIN_FIT);
    tek_field fields[VARIATIONS + 2] = {{0}};
    for (int v = 0; v < VARIATIONS; v++) {
        tek_number *shift = tek_new_numbers(table, order);
        shift[order] =
            tek_difference(sampling, tek_fit_beta_size(extrapolation, self_energy, v), size);
        fields[v] = self_energy->fields[v];
        fields[v].at = shift;
        if (size.changes) {
            size.changes[sampling->samples + TEK_PLAQUETTE_VARIATIONS + v] = shift[order].value;
        }
    }
    const double systematic = tek_systematic(sampling, &size);
    fields[VARIATIONS] =
        (tek_field){"significance", .number = fabs(size.value) / hypot(size.error, systematic)};
    add_result(table, list, self_energy, order, fields, sizeof fields)->at[order] = size;
    judge_logarithms(table, self_energy, &size, systematic);
}

static tek_result_list *add_list(tek_result_table *table, const char *name, const char *title,
                                 const char *figure, bool is_flowed)
{
    const char *own =
        tek_arena_text(&table->arena, "%s%s", is_flowed ? TEK_FLOWED_PREFIX : "", name);
    return tek_add_list(table, (tek_result_list){own, title, figure, .kind = name});
}

void tek_add_renormalons(tek_extrapolation *extrapolation, const tek_result_list *self_energies)
{
    tek_result_table *table = &extrapolation->table;
    const bool is_flowed = self_energies->first->component->is_flowed;
    tek_result_list *strengths = add_list(
        table, "renormalon",
        "The renormalon: N_m/C_F as each order gives it, after its shift in each variation",
        "renormalon", is_flowed);
    tek_result_list *sizes =
        add_list(table, "beta_size",
                 "The test of the logarithms: the fitted size of the β function, which should be 1",
                 NULL, is_flowed);
    for (tek_result *result = self_energies->first; result; result = result->next) {
        if (result->fits->running) {
            add_beta_size(extrapolation, sizes, result);
            add_strength(table, strengths, result);
        }
    }
}
