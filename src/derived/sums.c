/* The user's series at given couplings: partial sums, and Pade approximants. */
#include <string.h>

#include "derived/derived.h"

/* A pole that comes this near to the way from 0 to the coupling, in units of that way, makes the
 * approximant meaningless. */
static const double nearest_safe_pole = 0.1;

/* Takes the coefficients, and then x. */
static void add_up(const double *c, const void *context, double *sums)
{
    const int count = *(const int *)context;
    for (int ell = 0; ell < count; ell++) {
        sums[ell] =
            ell == 0 ? c[0] : sums[ell - 1] + (c[ell] == 0 ? 0 : c[ell] * pow(c[count], ell));
    }
}

void tek_partial_sums(const tek_sampling *sampling, const tek_number *c, int count, tek_number x,
                      tek_number *sums)
{
    tek_number arguments[TEK_MOST_TERMS + 1];
    memcpy(arguments, c, (size_t)count * sizeof *c);
    arguments[count] = x;
    tek_apply(sampling, add_up, &count, arguments, count + 1, sums, count);
}

/* A loop is 1 - W_1 x - ..., so its terms are those of 2 - (1 + W_1 x + ...). */
static void mirror(const double *sum, const void *context, double *loop)
{
    (void)context;
    *loop = 2 - *sum;
}

void tek_sum_result(const tek_result *result, tek_number x, tek_number *sums)
{
    const tek_sampling *sampling = &result->list->table->sampling;
    const int count = result->orders.highest / 2 + 1;
    tek_number c[TEK_MOST_TERMS] = {{.dof = 0}}, partial[TEK_MOST_TERMS];
    for (int ell = 0; ell < count; ell++) {
        c[ell] = result->at[2 * ell];
    }
    tek_partial_sums(sampling, c, count, x, partial);
    for (int ell = 0; ell < count; ell++) {
        sums[2 * ell] = partial[ell];
        if (tek_series_sign(result, 1) < 0) {
            tek_apply(sampling, mirror, NULL, &partial[ell], 1, &sums[2 * ell], 1);
        }
    }
}

/* The approximant that uses the series up to order l is [l - l/2, l/2]. Takes the l + 1
 * coefficients, and then x. */
static void approximate(const double *c, const void *context, double *value)
{
    const int ell = *(const int *)context;
    *value = tek_pade(c, ell - ell / 2, ell / 2, c[ell + 1], NULL);
}

enum { NUMERATOR, DENOMINATOR, POLE, POLE_REAL, POLE_IMAG, PADE_FIELDS };

static void add_pade(tek_result *pade, const tek_result *series, int ell, tek_number x,
                     tek_number *const *fields)
{
    tek_number arguments[TEK_MOST_TERMS + 1];
    double c[TEK_MOST_TERMS], poles[TEK_MOST_TERMS];
    for (int k = 0; k <= ell; k++) {
        arguments[k] = series->at[2 * k];
        c[k] = arguments[k].value;
    }
    arguments[ell + 1] = x;
    tek_number *value = &pade->at[2 * ell];
    tek_apply(&series->list->table->sampling, approximate, &ell, arguments, ell + 2, value, 1);
    const int n = ell / 2;
    tek_pade(c, ell - n, n, x.value, poles);
    fields[NUMERATOR][2 * ell] = tek_exact(ell - n);
    fields[DENOMINATOR][2 * ell] = tek_exact(n);
    for (const double *pole = poles; pole < poles + 2 * n && !isnan(*pole); pole += 2) {
        if (!(hypot(pole[0], pole[1]) >= fields[POLE][2 * ell].value)) {
            fields[POLE][2 * ell] = tek_exact(hypot(pole[0], pole[1]));
            fields[POLE_REAL][2 * ell] = tek_exact(pole[0]);
            fields[POLE_IMAG][2 * ell] = tek_exact(fabs(pole[1]));
        }
        if (hypot(pole[0] - fmin(fmax(pole[0], 0), x.value), pole[1]) <
            nearest_safe_pole * x.value) {
            value->marks |= tek_alarm_mark("pole");
        }
    }
}

/* An approximant needs as many terms beyond the first as its denominator has. */
static void add_both(tek_result_table *table, tek_result_list *const lists[2],
                     const tek_result *series, double lambda, tek_number x, bool shows_x)
{
    const int highest = series->orders.highest;
    const tek_result like = {series->component, .orders = {0, highest, 2}, .one_loop = NAN};
    tek_result *sums = tek_add_result(table, lists[0], like),
               *pade = tek_add_result(table, lists[1], like);
    tek_number *at[PADE_FIELDS], *coupling = tek_new_numbers(table, highest);
    for (int i = 0; i < PADE_FIELDS; i++) {
        at[i] = tek_new_numbers(table, highest);
    }
    tek_sum_result(series, x, sums->at);
    int first = 0;
    while (2 * first <= highest && series->at[2 * first].value == 0) {
        first++;
    }
    pade->orders.lowest = 2 * (first > 1 ? 2 * first - 1 : 2);
    for (int order = 0; order <= highest; order += 2) {
        coupling[order] = x;
        if (order >= pade->orders.lowest) {
            add_pade(pade, series, order / 2, x, at);
        }
        if (table != series->list->table) {
            sums->at[order].changes = pade->at[order].changes = NULL;
        }
    }
    tek_field fields[] = {{"lambda", "λ", .number = lambda},
                          {"b", "b", .number = 1 / lambda},
                          {"coupling", shows_x ? "X" : NULL, .at = coupling, .has_error = true},
                          {"numerator", "m", .at = at[NUMERATOR], .is_count = true},
                          {"denominator", "n", .at = at[DENOMINATOR], .is_count = true},
                          {"pole", "|pole|", .at = at[POLE]},
                          {"pole_real", .at = at[POLE_REAL]},
                          {"pole_imag", .at = at[POLE_IMAG]},
                          {0}};
    pade->fields = tek_arena_copy(&table->arena, fields, sizeof fields);
    fields[3] = (tek_field){0};
    sums->fields = tek_arena_copy(&table->arena, fields, sizeof fields);
}

tek_status tek_add_sums(tek_result_table *table, tek_result_table *from,
                        const tek_derived_options *options, tek_error *error)
{
    const tek_result_list *derived = tek_list_named(from, TEK_DERIVED_LIST);
    tek_number x[TEK_MOST_SUMS];
    for (int i = 0; i < options->sum_count; i++) {
        if (tek_coupling_at(from, options, options->sums[i], &x[i], error) != TEK_OK) {
            return TEK_BAD_INPUT;
        }
    }
    if (!derived || options->sum_count == 0) {
        return TEK_OK;
    }
    tek_result_list *const lists[] = {
        tek_add_list(table, (tek_result_list){"sums", "The series summed up to order ℓ", "sum",
                                              "sum", .lacks_samples = table != from}),
        tek_add_list(table,
                     (tek_result_list){"pades",
                                       "Padé approximants [m/n] from the orders up to ℓ, and "
                                       "the distance of their nearest pole",
                                       .kind = "pade", .lacks_samples = table != from})};
    for (const tek_result *series = derived->first; series; series = series->next) {
        for (int i = 0; !series->is_hidden && i < options->sum_count; i++) {
            add_both(table, lists, series, options->sums[i], x[i], options->coupling != NULL);
        }
    }
    if (tek_has_alarm(tek_shown_marks(table), "pole")) {
        tek_say(&table->health, "pole", TEK_ALARM,
                "The marked Padé approximants have a pole on or near the way from 0 to the "
                "coupling, so their values mean little. The partial sums are not affected.");
    }
    table->arena.failed |= from->arena.failed;
    return TEK_OK;
}
