#include "report/analysis_records.h"

#include <math.h>

#include "report/common.h"
#include "report/particulars.h"

const char tek_analysis_columns[] =
    "loop,planes,order,value=plain,error=plain_error,imag,imag_error,gamma_error,tau_int,"
    "tau_int_error,q_value,variance,variance_error=cumulant_errors.1,cumulant3=cumulants.2,"
    "cumulant3_error=cumulant_errors.2,cumulant4=cumulants.3,cumulant4_error=cumulant_errors.3,"
    "cumulant5=cumulants.4,cumulant5_error=cumulant_errors.4,bin,window,trivial,imag_trivial,"
    "inexact,N,k,rows,controlled,controlled_error,gain,alarms,dataset,component,algorithm,lambda,"
    "integrator,steps,length,refresh,gamma,seed=seeds,skip,version";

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

static void put_coefficient(tek_record top, const tek_component_estimate *estimate, int order)
{
    const tek_dataset *dataset = estimate->parent->dataset;
    const tek_coefficient *c = &estimate->coefficients[order];
    bool plain = tek_particulars_of(dataset)->lists_plain_means;
    tek_record entry = tek_put_result(top, dataset->observable->list, &estimate->component, order,
                                      plain ? c->real : tek_best_of(c), c->inexact, &c->alarms);
    put_statistics(entry, c);
    if (order == 2 || !plain) {
        tek_put_number(entry, "exact", order == 2 ? estimate->exact : (double)NAN);
    }
    if (order == 2) {
        tek_put_number(entry, "exact_with_bias", estimate->exact_with_bias);
    }
    tek_put_estimate(entry, "plain", "plain_error", c->real);
    tek_put_estimate(entry, "controlled", "controlled_error", tek_best_of(c));
    tek_put_number(entry, "gain", c->best.gain);
    tek_put_integer(entry, "rows", estimate->parent->rows);
    tek_put_origin(entry, estimate);
}

static void put_ratios(tek_record top, const tek_component_estimate *estimate)
{
    const tek_dataset *dataset = estimate->parent->dataset;
    char list[2 * TEK_DATASET_NAME_SIZE] = "ratios";
    if (!tek_particulars_of(dataset)->lists_plain_means) {
        snprintf(list, sizeof list, "%s_ratios", dataset->observable->list);
    }
    tek_put_list(top, list);
    for (int order = 4; estimate->ratios && order < dataset->orders; order += 2) {
        const tek_ratio *ratio = &estimate->ratios[order / 2];
        tek_record entry = tek_put_result(top, list, &estimate->component, order, ratio->ratio,
                                          ratio->inexact, &ratio->alarms);
        tek_put_flag(entry, "resolved", ratio->resolved);
    }
}

static void put_dataset(tek_record top, const tek_analysis *analysis,
                        const tek_dataset_estimate *estimates)
{
    const tek_particulars *particulars = tek_particulars_of(estimates->dataset);
    for (int i = 0; !particulars->replaces_list && i < estimates->component_count; i++) {
        const tek_component_estimate *estimate = &estimates->components[i];
        for (int order = estimate->component.lowest_order; order < estimates->dataset->orders;
             order++) {
            put_coefficient(top, estimate, order);
        }
    }
    if (particulars->lists_plain_means) {
        tek_put_list(top, "controlled"); /* keeps its place before the ratios */
    }
    for (int i = 0; tek_is_result(estimates->dataset) && i < estimates->component_count; i++) {
        put_ratios(top, &estimates->components[i]);
    }
    if (particulars->put) {
        particulars->put(top, analysis, estimates);
    }
}

void tek_put_analysis(tek_record top, const tek_analysis *analysis)
{
    tek_put_keys(top, &analysis->parameters, "N k");
    tek_put_integer(top, "order", analysis->parameters.order);
    tek_put_integer(top, "measurements", analysis->parameters.measurements);
    tek_put_integer(top, "chains", analysis->chains);
    tek_put_flag(top, "finished", analysis->finished);
    tek_put_source(top, analysis);
    tek_put_keys(top, &analysis->parameters, "lambda");
    tek_put_provenance(top, analysis);
    tek_put_monte_carlo(top, analysis);
    tek_put_health(top, analysis->health, analysis->health_count);
    for (int i = 0; i < analysis->dataset_count; i++) {
        put_dataset(top, analysis, &analysis->datasets[i]);
    }
}

const char *tek_analysis_lists(tek_arena *arena, const tek_analysis *analysis)
{
    const char *lists = "";
    const tek_observable *previous = NULL; /* its datasets follow one another, and share a list */
    for (int i = 0; i < analysis->dataset_count; i++) {
        const tek_dataset *dataset = analysis->datasets[i].dataset;
        if (tek_is_result(dataset) && dataset->observable != previous) {
            lists = tek_arena_text(arena, "%s%s%s", lists, previous ? "," : "",
                                   dataset->observable->list);
            previous = dataset->observable;
        }
    }
    return lists;
}
