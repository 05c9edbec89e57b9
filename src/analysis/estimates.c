#include "analysis/estimates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "observables/wilson.h"

const tek_dataset_estimate *tek_estimates_of(const tek_analysis *analysis,
                                             const tek_observable *observable)
{
    for (int d = 0; d < analysis->dataset_count; d++) {
        if (analysis->datasets[d].dataset->observable == observable) {
            return &analysis->datasets[d];
        }
    }
    return NULL;
}

const tek_dataset_estimate *tek_estimates_named(const tek_analysis *analysis, const char *name)
{
    for (int d = 0; d < analysis->dataset_count; d++) {
        if (strcmp(analysis->datasets[d].dataset->name, name) == 0) {
            return &analysis->datasets[d];
        }
    }
    return NULL;
}

const tek_component_estimate *tek_component_named(const tek_dataset_estimate *dataset,
                                                  const char *name)
{
    for (int i = 0; dataset && i < dataset->component_count; i++) {
        if (strcmp(dataset->components[i].component.name, name) == 0) {
            return &dataset->components[i];
        }
    }
    return NULL;
}

int tek_find_loop(const tek_parameters *parameters, tek_loop loop)
{
    for (int i = 0; i < parameters->loop_count; i++) {
        if (parameters->loops[i].r == loop.r && parameters->loops[i].t == loop.t) {
            return i;
        }
    }
    return -1;
}

const tek_component_estimate *tek_loop_at(const tek_analysis *analysis, int loop,
                                          tek_plane_set planes)
{
    return &tek_estimates_of(analysis, &tek_wilson_loops)
                ->components[loop * TEK_PLANE_SETS + (int)planes];
}

double tek_best_without_bin(const tek_dataset_estimate *dataset, const tek_coefficient *coefficient,
                            int bin)
{
    const double rows = (double)dataset->bins.rows[bin], all = coefficient->best.value;
    return all + rows / ((double)dataset->rows - rows) * (all - coefficient->bin_means[bin]);
}

/* A bin of -1 stands for leaving none out. */
static void gather_series(const tek_component_estimate *argument, int orders, int bin,
                          double *series)
{
    for (int order = 0; order < orders; order++) {
        const tek_coefficient *c = argument ? &argument->coefficients[order] : NULL;
        series[order] = !c        ? order == 0
                        : bin < 0 ? c->best.value
                                  : tek_best_without_bin(argument->parent, c, bin);
    }
}

void tek_jackknife_components(const tek_component_estimate *const *arguments, int argument_count,
                              tek_series_function *function, const void *context, int result_count,
                              tek_estimate *results)
{
    const tek_dataset_estimate *dataset = arguments[0]->parent;
    const int orders = dataset->dataset->orders,
              bins = dataset->bins.count > 1 ? dataset->bins.count : 0;
    double series[TEK_MOST_ARGUMENTS * (TEK_MAX_ORDER + 1)];
    double central[TEK_MOST_RESULTS] = {0}, without[TEK_MOST_RESULTS] = {0},
           squares[TEK_MOST_RESULTS] = {0};
    for (int bin = -1; bin < bins; bin++) {
        for (int i = 0; i < argument_count; i++) {
            gather_series(arguments[i], orders, bin, series + i * orders);
        }
        function(series, orders, context, bin < 0 ? central : without);
        for (int i = 0; bin >= 0 && i < result_count; i++) {
            squares[i] += tek_jackknife_term(
                without[i] - central[i], (double)dataset->bins.rows[bin], (double)dataset->rows);
        }
    }
    for (int i = 0; i < result_count; i++) {
        results[i] = (tek_estimate){central[i], bins > 0 ? sqrt(squares[i]) : (double)NAN};
    }
}

void tek_component_estimate_clear(tek_component_estimate *estimate)
{
    for (int order = 0; order < estimate->parent->dataset->orders; order++) {
        free(estimate->coefficients ? estimate->coefficients[order].bin_means : NULL);
        free(estimate->coefficients ? estimate->coefficients[order].regressors : NULL);
        free(estimate->plots ? estimate->plots[order].history : NULL);
    }
    free(estimate->coefficients);
    free(estimate->ratios);
    free(estimate->plots);
}

void tek_analysis_destroy(tek_analysis *analysis)
{
    if (!analysis) {
        return;
    }
    for (int file = 0; file < analysis->path_count; file++) {
        free(analysis->paths[file]);
    }
    for (int d = 0; d < analysis->dataset_count; d++) {
        tek_dataset_estimate *dataset = &analysis->datasets[d];
        for (int i = 0; i < dataset->component_count; i++) {
            tek_component_estimate_clear(&dataset->components[i]);
        }
        free(dataset->components);
        free(dataset->bins.rows);
        free(dataset->history);
    }
    free(analysis->paths);
    free(analysis->seeds);
    free(analysis->creutz);
    free(analysis);
}
