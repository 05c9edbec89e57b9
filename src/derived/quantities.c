/* The table of derived quantities. */
#include <string.h>

#include "derived/flow.h"
#include "observables/flowed.h"

static void divide(const double *terms, const void *context, double *ratio)
{
    (void)context;
    *ratio = terms[1] / terms[0];
}

static void add_ratios_of(tek_result_table *table, tek_result_list *list, const tek_result *series)
{
    tek_result *ratios = tek_add_result(table, list, *series);
    ratios->fields = NULL;
    ratios->one_loop = NAN;
    ratios->orders = (tek_orders){4, series->orders.highest, 2};
    for (int order = 4; order <= series->orders.highest; order += 2) {
        const tek_number terms[] = {series->at[order - 2], series->at[order]};
        if (terms[0].value != 0) {
            tek_apply(&table->sampling, divide, NULL, terms, 2, &ratios->at[order], 1);
        }
        if (!(fabs(terms[0].value) > 3 * terms[0].error)) {
            ratios->at[order].marks |= TEK_MARK_UNRESOLVED;
        }
    }
}

/* Each order over the one before, which shows the radius of convergence. */
static void derive_ratios(tek_result_table *table, tek_result_list like,
                          const tek_derived_options *options)
{
    (void)options;
    for (const tek_result_list *from = table->lists; from && from->is_measured; from = from->next) {
        tek_result_list *list = tek_add_list(table, like);
        list->title = tek_arena_text(&table->arena, "%s: %s", from->title, like.title);
        if (from != table->lists && !table->is_fit) {
            list->name = tek_arena_text(&table->arena, "%s_%s", from->name, like.name);
        }
        for (const tek_result *series = from->first; series; series = series->next) {
            if (tek_is_whole(series)) {
                add_ratios_of(table, list, series);
            }
        }
    }
}

/* Where the formula lacks a result, the quantity is left out. */
static void add_formula(tek_result_table *table, tek_result_list *list, tek_result like,
                        bool is_plain)
{
    tek_arena scratch = {0};
    tek_formula_scope scope = tek_formula_scope_of(table, &scratch);
    scope.uses_exact = list->is_fitted && !is_plain;
    scope.of = like.component;
    tek_expansion value;
    tek_error ignored;
    if (tek_evaluate(&scope, list->formula, 0, &value, &ignored) == TEK_OK && value.low >= 0) {
        like.orders = (tek_orders){value.low > 0 ? 2 : 0, table->order, 2};
        like.one_loop = NAN;
        like.fields = NULL;
        tek_store_expansion(table, tek_add_result(table, list, like), &scope, &value);
    }
    tek_arena_destroy(&scratch);
}

/* For the same quantity on flowed links. */
static tek_result_list *add_flowed_list(tek_result_table *table, tek_result_list like)
{
    like.name = tek_arena_text(&table->arena, TEK_FLOWED_PREFIX "%s", like.name);
    const int subject = (int)strcspn(like.title, ":");
    like.title =
        tek_arena_text(&table->arena, "%.*s, flowed%s", subject, like.title, like.title + subject);
    like.figure = like.figure ? tek_arena_text(&table->arena, "flowed-%s", like.figure) : NULL;
    return tek_add_list(table, like);
}

static void for_each_loop(tek_result_table *table, tek_result_list like,
                          const tek_derived_options *options)
{
    for (int flowed = 0; flowed <= 1; flowed++) {
        const tek_result_list *loops = tek_loops_in(table, flowed);
        if (!loops) {
            continue;
        }
        tek_result_list *list = (flowed ? add_flowed_list : tek_add_list)(table, like);
        for (const tek_result *loop = loops->first; loop; loop = loop->next) {
            if (tek_is_whole(loop)) {
                add_formula(table, list, *loop, options->is_plain);
            }
        }
    }
}

/* And once more at each flow time. */
static void once(tek_result_table *table, tek_result_list like, const tek_derived_options *options)
{
    add_formula(table, tek_add_list(table, like),
                (tek_result){.component = tek_new_name(table, "%s", like.name)}, options->is_plain);
    double times[TEK_MAX_FLOW_TIMES];
    const int count = tek_flow_times(table->parameters, times);
    tek_result_list *list = count > 0 ? add_flowed_list(table, like) : NULL;
    for (int i = 0; i < count; i++) {
        tek_component name = *tek_new_name(table, "%s", like.name);
        tek_tag_flow_time(&name, times[i]);
        const tek_component *kept = tek_arena_copy(&table->arena, &name, sizeof name);
        if (kept) {
            add_formula(table, list, (tek_result){.component = kept}, options->is_plain);
        }
    }
}

/* In the order of the outputs. A quantity may use those above it. One that `is_fitted` has the
 * exact values, and its limit is a fit to the ensembles. Any other is a function of the numbers
 * that the tables show. Without a function, the formula gives one result. */
static const struct {
    tek_result_list list;
    tek_deriver *function;
    const char *name_in_fit; /* of the list, where that differs */
} quantities[] = {
    {{"ratios", "each order over the one before, where that is resolved", "ratios",
      .among_details = true},
     .function = derive_ratios},
    {{"creutz_ratios", "Creutz ratios: χ(R,T) = -ln [W(R,T) W(R-1,T-1) / W(R-1,T) W(R,T-1)]",
      "creutz", .symbol = "creutz",
      .formula = "log(W(R-1xT)) + log(W(RxT-1)) - log(W(RxT)) - log(W(R-1xT-1))",
      .among_details = true},
     .function = for_each_loop,
     .name_in_fit = "creutz"},
    {{"self_energy", "The static self-energy: -ln P / L", "self-energy", "self_energy",
      .symbol = "", .formula = "-log(P)/L", .is_fitted = true},
     .function = once},
    {{"flow_coupling", "The flow coupling, ⟨E⟩ over its one-loop coefficient", "flow",
      .symbol = "flow_coupling", .is_fitted = true},
     .function = tek_derive_flow_coupling},
    {{"flow_scales", "Flow scales, as measured and with the one-loop correction", .symbol = "",
      .is_fitted = true},
     .function = tek_derive_flow_scales},
};

void tek_derive_built_in(tek_result_table *table, const tek_derived_options *options)
{
    for (size_t i = 0; !table->arena.failed && i < sizeof quantities / sizeof *quantities; i++) {
        tek_result_list list = quantities[i].list;
        if (table->is_fit && quantities[i].name_in_fit) {
            list.name = quantities[i].name_in_fit;
        }
        (quantities[i].function ? quantities[i].function : once)(table, list, options);
    }
}
