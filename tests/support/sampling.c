#include "support/sampling.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "stats/gamma.h"
#include "support/results_fixture.h"
#include "support/suite.h"

static size_t row_size(const tek_parameters *parameters)
{
    return (size_t)parameters->loop_count * TEK_PLANES * (parameters->order + 1);
}

tek_complex sampled(const samples *run, const char *name, int64_t row, int entry, int order)
{
    const tek_dataset *dataset = tek_dataset_named(&run->format, name);
    if (!dataset) {
        abort();
    }
    const double *values = run->rows + row * run->format.width + dataset->offset;
    return tek_dataset_number(dataset, values, entry, order);
}

static void unpack(samples *run, int64_t row)
{
    const int orders = run->parameters.order + 1;
    const size_t size = row_size(&run->parameters);
    const double rows = (double)run->parameters.trajectories;
    for (int i = 0; i < (int)size; i++) {
        run->wilson[row * size + i] = sampled(run, "wilson", row, i / orders, i % orders);
    }
    const bool has_momenta = tek_has_momenta(&run->parameters);
    for (int order = 0; has_momenta && order < orders; order++) {
        run->energy[row * orders + order] = creal(sampled(run, "energy_violation", row, 0, order));
    }
    for (int mu = 0; orders == 1 && mu < TEK_DIM; mu++) {
        run->polyakov += creal(sampled(run, "polyakov", row, mu, 0)) / (rows * TEK_DIM);
    }
    run->acceptance +=
        (orders == 1 && has_momenta ? creal(sampled(run, "accepted", row, 0, 0)) : 1) / rows;
}

samples *sample_on(const tek_parameters *parameters, const tek_topology *topology)
{
    const int64_t rows = parameters->trajectories;
    const size_t orders = parameters->order + 1;
    samples *run = calloc(1, sizeof *run);
    *run = (samples){.parameters = *parameters,
                     .wilson = calloc(rows * row_size(parameters), sizeof(tek_complex)),
                     .energy = calloc(rows * orders, sizeof(double))};
    tek_row_format_of(&run->format, &run->parameters);
    run->rows = calloc(rows * run->format.width + 1, sizeof(double));
    tek_error error;
    tek_engine *engine = NULL;
    tek_chain *chain = NULL;
    assert_ok(tek_engine_create(&engine, parameters, topology, &error));
    assert_ok(tek_chain_create(&chain, engine, 0, &error));
    for (int64_t at = -parameters->thermalization; at < rows; at++) {
        tek_row row;
        if (tek_chain_advance(chain, at + parameters->thermalization, &row, &error) != TEK_OK) {
            ck_abort_msg("%s", error.message);
        }
        if (at >= 0) {
            memcpy(run->rows + at * run->format.width, row.values,
                   run->format.width * sizeof(double));
            unpack(run, at);
        }
    }
    tek_chain_destroy(chain);
    tek_engine_destroy(engine);
    return run;
}

samples *sample(const char *format, ...)
{
    char keys[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(keys, sizeof keys, format, arguments);
    va_end(arguments);
    const tek_parameters parameters = fixture_parameters("%s", keys);
    const tek_topology topology = tek_topology_serial();
    return sample_on(&parameters, &topology);
}

void samples_destroy(samples *run)
{
    free(run->rows);
    free(run->wilson);
    free(run->energy);
    free(run);
}

const tek_complex *wilson_row(const samples *run, int64_t row)
{
    return run->wilson + row * row_size(&run->parameters);
}

/* Entry `at` counts the planes of one row after another. */
static tek_complex entry(const samples *run, int64_t at, int loop, int order)
{
    int plane = (int)(at % TEK_PLANES);
    return wilson_row(
        run, at / TEK_PLANES)[(loop * TEK_PLANES + plane) * (run->parameters.order + 1) + order];
}

measured mean_of(const samples *run, int loop, const char *planes, int order, bool imaginary)
{
    const int64_t rows = run->parameters.trajectories;
    const bool all = strcmp(planes, "all") == 0;
    const bool second = strcmp(planes, "S2") == 0;
    double *history = calloc(rows, sizeof *history);
    double sum = 0;
    for (int64_t at = 0; at < rows * TEK_PLANES; at++) {
        if (all || second == (at % TEK_PLANES == 1 || at % TEK_PLANES == 4)) {
            tek_complex w = entry(run, at, loop, order) / (all ? 6 : second ? 2 : 4);
            history[at / TEK_PLANES] += imaginary ? cimag(w) : creal(w);
            sum += imaginary ? cimag(w) : creal(w);
        }
    }
    measured found = {sum / (double)rows, tek_gamma_method(history, &rows, 1).error};
    free(history);
    return found;
}

double rms_difference(const samples *a, const samples *b, int loop, int order)
{
    const int64_t count = a->parameters.trajectories * TEK_PLANES;
    double squares = 0;
    for (int64_t at = 0; at < count; at++) {
        squares += pow(cabs(entry(a, at, loop, order) - entry(b, at, loop, order)), 2);
    }
    return sqrt(squares / (double)count);
}

double rms_spread(const samples *run, int loop, int order)
{
    const int64_t count = run->parameters.trajectories * TEK_PLANES;
    tek_complex mean = 0;
    double squares = 0;
    for (int64_t at = 0; at < count; at++) {
        mean += entry(run, at, loop, order) / (double)count;
    }
    for (int64_t at = 0; at < count; at++) {
        squares += pow(cabs(entry(run, at, loop, order) - mean), 2);
    }
    return sqrt(squares / (double)count);
}
