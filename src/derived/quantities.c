/* The table of derived quantities. */
#include "derived/flow.h"
#include "observables/wilson.h"

static void divide(const double *terms, const void *context, double *ratio)
{
    (void)context;
    *ratio = terms[1] / terms[0];
}

static void add_ratios_of(tek_result_table *table, tek_result_list *list, const tek_result *series)
{
    tek_result *ratios = tek_add_result(table, list, *series);
    ratios->fields = NULL;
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

/* With W = 1 - sum W_l lambda^l, -ln W has c_l = W_l + (1/l) sum_{k<l} k c_k W_{l-k}. */
static void creutz_series(const double *w, const void *context, double *chi)
{
    const int count = *(const int *)context;
    for (int corner = 0; corner < 4; corner++, w += count) {
        double c[TEK_MAX_ORDER / 2 + 1] = {-log(w[0])};
        for (int ell = 0; ell < count; ell++) {
            c[ell] += ell > 0 ? w[ell] : 0;
            for (int k = 1; k < ell; k++) {
                c[ell] += k * c[k] * w[ell - k] / ell;
            }
            chi[ell] = (corner > 0 ? chi[ell] : 0) + (corner < 2 ? c[ell] : -c[ell]);
        }
    }
}

static void derive_creutz_ratios(tek_result_table *table, tek_result_list like,
                                 const tek_derived_options *options)
{
    (void)options;
    tek_result_list *list = tek_add_list(table, like);
    const int count = table->order / 2 + 1;
    for (const tek_result *loop = table->lists->first; loop; loop = loop->next) {
        tek_number w[4 * (TEK_MAX_ORDER / 2 + 1)], chi[TEK_MAX_ORDER / 2 + 1];
        const int r = loop->component->extent.r, t = loop->component->extent.t;
        const tek_loop corners[] = {{r, t}, {r - 1, t - 1}, {r - 1, t}, {r, t - 1}};
        bool is_measured = tek_is_whole(loop);
        for (int i = 0; is_measured && i < 4; i++) {
            const tek_result *corner = tek_loop_result(table, corners[i]);
            is_measured = corner || corners[i].r * corners[i].t == 0;
            for (int ell = 0; ell < count; ell++) {
                w[i * count + ell] = corner ? corner->at[2 * ell] : tek_exact(ell == 0);
            }
        }
        if (is_measured) {
            tek_result *ratio = tek_add_result(table, list, *loop);
            ratio->fields = NULL;
            ratio->orders = (tek_orders){table->order > 0 ? 2 : 0, table->order, 2};
            tek_apply(&table->sampling, creutz_series, &count, w, 4 * count, chi, count);
            for (int ell = 0; ell < count; ell++) {
                ratio->at[2 * ell] = chi[ell];
            }
        }
    }
}

/* In the order of the outputs. A quantity may use those above it. */
static const struct {
    tek_result_list list;
    const char *name_in_fit; /* of the list, where that differs */
    tek_deriver *function;
} quantities[] = {
    {{"ratios", "each order over the one before, where that is resolved", "ratios",
      .among_details = true},
     .function = derive_ratios},
    {{"creutz_ratios", "Creutz ratios: χ(R,T) = -ln [W(R,T) W(R-1,T-1) / W(R-1,T) W(R,T-1)]",
      "creutz", .among_details = true},
     .name_in_fit = "creutz",
     .function = derive_creutz_ratios},
    {{"flow_coupling", "The flow coupling, ⟨E⟩ over its one-loop coefficient", "flow",
      .is_fitted = true},
     .function = tek_derive_flow_coupling},
    {{"flow_scales", "Flow scales, as measured and with the one-loop correction",
      .is_fitted = true},
     .function = tek_derive_flow_scales},
};

void tek_derive(tek_result_table *table, const tek_derived_options *options)
{
    for (size_t i = 0; !table->arena.failed && i < sizeof quantities / sizeof *quantities; i++) {
        tek_result_list list = quantities[i].list;
        if (table->is_fit && quantities[i].name_in_fit) {
            list.name = quantities[i].name_in_fit;
        }
        if (!table->is_fit || !list.is_fitted) {
            quantities[i].function(table, list, options);
        }
    }
}
