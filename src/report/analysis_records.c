/* An analysis for scripts. */
#include "observables/diagnostics.h"
#include "report/analysis.h"

const char tek_analysis_columns[] =
    "loop,planes,order,value=plain,error=plain_error,imag,imag_error,gamma_error,tau_int,"
    "tau_int_error,q_value,variance,variance_error=cumulant_errors.1,cumulant3=cumulants.2,"
    "cumulant3_error=cumulant_errors.2,cumulant4=cumulants.3,cumulant4_error=cumulant_errors.3,"
    "cumulant5=cumulants.4,cumulant5_error=cumulant_errors.4,bin,window,trivial,imag_trivial,"
    "inexact,N,k,rows,controlled,controlled_error,gain,alarms,dataset,component,algorithm,lambda,"
    "integrator,steps,length,refresh,gamma,seed=seeds,skip,version,b,kind,expanded_in,substeps,"
    "sweeps";

static void put_statistics(tek_record entry, const tek_coefficient *c)
{
    tek_put_estimate(entry, "imag", "imag_error", c->imag);
    tek_put_estimate(entry, "tau_int", "tau_int_error", c->tau_int);
    tek_put_number(entry, "gamma_error", c->gamma_error);
    tek_put_integer(entry, "window", c->window);
    tek_put_number(entry, "q_value", c->q_value);
    tek_put_integer(entry, "bin", c->bin);
    tek_put_integer(entry, "bins", c->bins);
    tek_put_number(entry, "variance", c->cumulants[1].value);
    tek_put_flag(entry, "trivial", c->trivial);
    tek_put_flag(entry, "imag_trivial", c->imag_trivial);
    for (int i = 0; i < TEK_CUMULANTS; i++) {
        tek_put_number(tek_put_list(entry, "cumulants"), NULL, c->cumulants[i].value);
        tek_put_number(tek_put_list(entry, "cumulant_errors"), NULL, c->cumulants[i].error);
    }
}

/* Scripts were promised the plain mean as the `value` of a Wilson loop. */
static void put_coefficient(tek_record top, const char *list, const tek_result *result, int order)
{
    const tek_coefficient *c = &result->rows->coefficients[order];
    const tek_record entry = tek_put_result(tek_put_entry(top, list), result, order);
    tek_put_estimate(entry, "value", "error", tek_is_loop(result) ? c->real : tek_reported_best(c));
    put_statistics(entry, c);
    if (order == 2 || !tek_is_loop(result)) {
        tek_put_number(entry, "exact", order == 2 ? result->one_loop : (double)NAN);
    }
    if (order == 2) {
        tek_put_number(entry, "exact_with_bias", result->rows->exact_with_bias);
    }
    tek_put_estimate(entry, "plain", "plain_error", c->real);
    tek_put_estimate(entry, "controlled", "controlled_error", tek_reported_best(c));
    tek_put_number(entry, "gain", c->gain);
    tek_put_integer(entry, "rows", result->rows->parent->rows);
}

static void put_diagnostics(tek_record top, const tek_analysis *analysis)
{
    const tek_dataset_estimate *acceptance = tek_estimates_of(analysis, &tek_acceptance);
    const tek_dataset_estimate *energy = tek_estimates_of(analysis, &tek_energy_violation);
    const tek_dataset_estimate *polyakov = tek_estimates_of(analysis, &tek_polyakov_loops);
    for (int order = 0; energy && order <= analysis->parameters.order; order++) {
        const tek_coefficient *c = &energy->components[TEK_DELTA_H].coefficients[order];
        tek_record entry = tek_put_entry(top, "energy_violation");
        tek_put_integer(entry, "order", order);
        tek_put_number(entry, "rms", c->rms);
        tek_put_estimate(entry, "value", "error", c->real);
    }
    if (acceptance && energy) {
        tek_put_estimate(top, "acceptance", "acceptance_error",
                         acceptance->components[0].coefficients[0].real);
        tek_put_estimate(top, "exp_minus_dh", "exp_minus_dh_error",
                         energy->components[TEK_EXP_MINUS_DELTA_H].coefficients[0].real);
    }
    for (int mu = 0; polyakov && mu < polyakov->component_count; mu++) {
        tek_estimate loop = polyakov->components[mu].coefficients[0].real;
        tek_put_number(tek_put_list(top, "polyakov"), NULL, loop.value);
        tek_put_number(tek_put_list(top, "polyakov_errors"), NULL, loop.error);
    }
}

static void put_loop_extras(tek_record top, const tek_analysis *analysis)
{
    const tek_record controlled = tek_put_list(top, "controlled");
    for (const tek_result *loop = NULL; (loop = tek_next_shown(analysis->table.lists, loop));) {
        for (int order = 4; order <= loop->orders.highest; order += 2) {
            tek_put_number(tek_put_result(tek_put_record(controlled, NULL), loop, order), "gain",
                           loop->rows->coefficients[order].gain);
        }
    }
    const tek_variance_ansatz *ansatz = &analysis->ansatz;
    if (!ansatz->fitted) {
        tek_put_number(top, "variance_ansatz", NAN);
        return;
    }
    tek_record fit = tek_put_record(top, "variance_ansatz");
    tek_put_integer(fit, "lowest_order", ansatz->lowest_order);
    tek_put_number(fit, "scatter", ansatz->scatter);
    tek_put_estimate(fit, "c", "c_error", ansatz->c);
    tek_put_estimate(fit, "growth", "growth_error", ansatz->growth);
}

void tek_put_analysis(tek_record top, const tek_analysis *analysis, bool for_csv)
{
    tek_put_keys(top, &analysis->parameters, "N k");
    tek_put_integer(top, "order", analysis->parameters.order);
    tek_put_integer(top, "measurements", analysis->parameters.measurements);
    tek_put_integer(top, "chains", analysis->chains);
    tek_put_flag(top, "finished", analysis->finished);
    tek_put_source(top, analysis);
    tek_put_keys(top, &analysis->parameters, "lambda");
    tek_put_provenance(top, analysis);
    tek_put_health(top, &analysis->table.health);
    for (int d = 0; d < analysis->dataset_count; d++) {
        const tek_result_list *list = analysis->datasets[d].list;
        const char *name = !for_csv                                       ? list->name
                           : tek_is_result(analysis->datasets[d].dataset) ? "lines"
                                                                          : NULL;
        for (const tek_result *result = list->first; name && result; result = result->next) {
            for (int order = result->orders.lowest;
                 !result->is_hidden && order <= result->orders.highest; order++) {
                put_coefficient(top, name, result, order);
            }
        }
    }
    tek_put_derived(top, &analysis->table, for_csv ? "lines" : NULL);
    put_loop_extras(top, analysis);
    put_diagnostics(top, analysis);
}
