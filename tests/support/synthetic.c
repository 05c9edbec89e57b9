#include "support/synthetic.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chain/bias.h"
#include "model/exact.h"
#include "model/twist.h"
#include "support/suite.h"

gsl_rng *seeded_generator(unsigned long seed)
{
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(generator, seed);
    return generator;
}

static double next_value(gsl_rng *generator, double a, double previous)
{
    return a * previous + gsl_ran_gaussian_ziggurat(generator, sqrt(1 - a * a));
}

double *autoregressive(gsl_rng *generator, double a, const int64_t *lengths, int chains)
{
    int64_t count = 1;
    for (int c = 0; c < chains; c++) {
        count += lengths[c];
    }
    double *values = calloc(count, sizeof *values), *next = values, x = 0;
    for (int c = 0; c < chains; c++) {
        for (int64_t i = 0; i < lengths[c]; i++) {
            *next++ = x = next_value(generator, i == 0 ? 0 : a, x);
        }
    }
    return values;
}

double synthetic_mean(const tek_parameters *parameters, int loop, int order)
{
    if (order == 0) {
        return pow(0.6, parameters->loops[loop].r * parameters->loops[loop].t);
    }
    if (order == 2) {
        return tek_one_loop_with_bias(parameters, parameters->loops[loop]);
    }
    return order % 2 ? 0 : (loop + 1) * pow(0.5, order);
}

bool coefficient_is_trivial(int n, tek_loop loop, int order)
{
    int box = tek_box_size(n);
    return order < 2 || (order < 4 && loop.r % box == 0 && loop.t % box == 0);
}

double synthetic_spread(int order)
{
    return 0.01 * pow(0.5, order);
}

void shift_row(const fixture_row *row, int loop, int order, tek_complex change)
{
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        row->wilson[(loop * TEK_PLANES + plane) * (row->parameters->order + 1) + order] += change;
    }
}

typedef struct {
    synthetic_run run;
    gsl_rng *generator;
    struct {
        double mean, real, imag;
    } series[TEK_MAX_LOOPS][TEK_MAX_ORDER + 1];
} synthetic_source;

static void fill_row(const fixture_row *row, void *context)
{
    synthetic_source *source = context;
    const tek_parameters *parameters = row->parameters;
    double a = row->index == 0 ? 0 : source->run.a;
    for (int loop = 0; loop < parameters->loop_count; loop++) {
        for (int order = 0; order <= parameters->order; order++) {
            if (tek_is_perturbative(parameters) &&
                coefficient_is_trivial(parameters->n, parameters->loops[loop], order)) {
                continue;
            }
            double *real = &source->series[loop][order].real;
            double *imag = &source->series[loop][order].imag;
            *real = next_value(source->generator, a, *real);
            *imag = next_value(source->generator, a, *imag);
            tek_complex value = source->series[loop][order].mean +
                                synthetic_spread(order) * (*real + (order == 2 ? 0 : I * *imag));
            shift_row(row, loop, order, order == 0 ? value - 1 : -value);
        }
    }
    if (!tek_is_perturbative(parameters)) {
        /* A normal dH has <exp(-dH)> = 1 when its mean is half its variance. */
        row->energy_violation[0] = 0.125 + gsl_ran_gaussian(source->generator, 0.5);
        *row->accepted = gsl_rng_uniform(source->generator) < 0.8;
        for (int mu = 0; mu < TEK_DIM; mu++) {
            row->polyakov[mu] = gsl_ran_rayleigh(source->generator, M_SQRT1_2) / parameters->n;
        }
    }
    if (source->run.spoil) {
        source->run.spoil(row);
    }
}

void write_synthetic(const char *path, const tek_parameters *parameters, synthetic_run run)
{
    synthetic_source *source = calloc(1, sizeof *source);
    source->run = run;
    source->generator = seeded_generator(parameters->seed);
    for (int loop = 0; loop < parameters->loop_count; loop++) {
        for (int order = 0; order <= parameters->order; order++) {
            source->series[loop][order].mean = synthetic_mean(parameters, loop, order);
        }
    }
    write_results(path, parameters, run.completed, fill_row, source);
    gsl_rng_free(source->generator);
    free(source);
}

tek_analysis *analysis_of(const char *path, tek_analysis_options options)
{
    tek_error error;
    tek_analysis *analysis;
    assert_ok(tek_analysis_create(&analysis, &path, 1, &options, &error));
    return analysis;
}

const tek_health_line *health_line(const tek_analysis *analysis, const char *check)
{
    for (int i = 0; i < analysis->table.health.count; i++) {
        if (strcmp(analysis->table.health.lines[i].check, check) == 0) {
            return &analysis->table.health.lines[i];
        }
    }
    ck_abort_msg("there is no health line \"%s\"", check);
}

const tek_result *result_in(const tek_result_table *table, const char *list, const char *name)
{
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        if (strcmp(result->list->name, list) == 0 && strcmp(result->component->name, name) == 0) {
            return result;
        }
    }
    ck_abort_msg("there is no %s in %s", name, list);
}
