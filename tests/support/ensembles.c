#include "support/ensembles.h"

#include <check.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "chain/bias.h"
#include "model/exact.h"
#include "model/twist.h"
#include "stats/power_series.h"
#include "support/command.h"
#include "support/renormalon.h"
#include "support/synthetic.h"

typedef struct {
    gsl_rng *random;
    double one_loop[TEK_MAX_LOOPS];
} source;

static tek_complex mean_of(const tek_parameters *parameters, double one_loop, int order)
{
    double lambda = parameters->lambda;
    double small = pow(parameters->n, -2);
    switch (order) {
    case 0:
        return 1 - one_loop * lambda - 0.005 * pow(lambda, 2) - 0.0008 * pow(lambda, 3);
    case 2:
        return -one_loop;
    case 4:
        return -(0.005 + 0.3 * small + 2 * pow(tek_step_size(parameters), 4) +
                 0.001 * (parameters->flux - 1) + I * (0.001 + 0.1 * small));
    default:
        return order == 6 ? -0.0008 : 0;
    }
}

static void fill(const fixture_row *row, void *context)
{
    const source *from = context;
    const tek_parameters *parameters = row->parameters;
    int orders = parameters->order + 1;
    for (int loop = 0; loop < parameters->loop_count; loop++) {
        for (int order = 0; order < orders; order++) {
            tek_complex w = mean_of(parameters, from->one_loop[loop], order);
            if (orders == 1 ||
                !coefficient_is_trivial(parameters->n, parameters->loops[loop], order)) {
                w += gsl_ran_gaussian(from->random, 0.001 / parameters->n);
                w += I * gsl_ran_gaussian(from->random, 0.001 / parameters->n);
            }
            for (int plane = 0; plane < TEK_PLANES; plane++) {
                row->wilson[(loop * TEK_PLANES + plane) * orders + order] = w;
            }
        }
    }
}

static tek_parameters parameters_of(const char *keys)
{
    return fixture_parameters("thermalization=0 %s %s",
                              strstr(keys, "trajectories") ? "" : "trajectories=400", keys);
}

static gsl_rng *generator_of(const char *path)
{
    unsigned long seed = 1;
    for (const char *letter = path; *letter; letter++) {
        seed = 31 * seed + (unsigned char)*letter;
    }
    return seeded_generator(seed);
}

void write_ensemble_file(const char *path, const char *keys)
{
    tek_parameters parameters = parameters_of(keys);
    source from = {.random = generator_of(path)};
    for (int loop = 0; loop < parameters.loop_count; loop++) {
        from.one_loop[loop] = tek_has_metropolis_test(&parameters)
                                  ? tek_one_loop(parameters.n, parameters.loops[loop])
                                  : tek_one_loop_with_bias(&parameters, parameters.loops[loop]);
    }
    write_results(path, &parameters, NULL, fill, &from);
    gsl_rng_free(from.random);
}

typedef struct {
    gsl_rng *random;
    double w[TEK_MAX_ORDER / 2 + 1];
} plaquette_source;

static void fill_plaquette(const fixture_row *row, void *context)
{
    const plaquette_source *from = context;
    double noise = gsl_ran_gaussian(from->random, 1), bias = pow(tek_step_size(row->parameters), 4);
    for (int ell = 1; 2 * ell <= row->parameters->order; ell++) {
        noise = 0.9 * noise + gsl_ran_gaussian(from->random, sqrt(1 - 0.9 * 0.9));
        shift_row(row, 0, 2 * ell,
                  -from->w[ell] * (1 + 1e-5 * ell * noise) - bias * renormalon_limit(ell));
        shift_row(row, 0, 2 * ell - 1, ell > 1 ? gsl_ran_gaussian(from->random, from->w[ell]) : 0);
    }
}

void write_renormalon_file(const char *path, const char *keys)
{
    tek_parameters parameters = parameters_of(keys);
    plaquette_source from = {.random = generator_of(path)};
    renormalon_plaquette(from.w, parameters.order / 2, parameters.n);
    write_results(path, &parameters, NULL, fill_plaquette, &from);
    gsl_rng_free(from.random);
}

enum { EXACT_ROWS = 400 };

typedef struct {
    plaquette_source plaquette;
    double line[TEK_MOST_TERMS], noise[EXACT_ROWS][TEK_MOST_TERMS], step_bias;
} line_source;

/* P = exp(-L m) is linear in the noise of m, so that its mean stays what it should be. */
static void fill_line(const fixture_row *row, void *context)
{
    line_source *from = context;
    fill_plaquette(row, &from->plaquette);
    const int orders = row->parameters->order + 1, box = tek_box_size(row->parameters->n);
    double noise[TEK_MOST_TERMS];
    tek_multiply_series(from->line, from->noise[row->index], orders / 2 + 1, noise);
    double *values = row->values + tek_dataset_named(row->format, "winding")->offset;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        for (int ell = 0; 2 * ell < orders; ell++) {
            values[2 * (mu * orders + 2 * ell)] =
                from->line[ell] - box * noise[ell] - (ell == 1 ? from->step_bias : 0);
        }
    }
}

void write_self_energy_file(const char *path, const char *keys, const double *m, double error,
                            bool is_exact)
{
    const tek_parameters parameters = fixture_parameters(
        "thermalization=0 trajectories=%d loops=1x1 winding=yes controls=no series=direct %s",
        EXACT_ROWS, keys);
    const int loops = parameters.order / 2;
    static line_source from;
    from = (line_source){.plaquette.random = generator_of(path)};
    renormalon_plaquette(from.plaquette.w, loops, parameters.n);
    tek_row_format format;
    tek_row_format_of(&format, &parameters);
    const tek_dataset *dataset = tek_dataset_named(&format, "winding");
    double exponent[TEK_MOST_TERMS] = {0, -tek_component_one_loop(dataset, 0, NULL, NULL)};
    from.step_bias = tek_component_one_loop_with_bias(dataset, 0) + exponent[1];
    double means[TEK_MOST_TERMS] = {0};
    for (int row = 0; row < EXACT_ROWS; row++) {
        double noise = gsl_ran_gaussian(from.plaquette.random, 1);
        for (int ell = 1; ell <= loops; ell++) {
            noise = 0.9 * noise + gsl_ran_gaussian(from.plaquette.random, sqrt(1 - 0.9 * 0.9));
            from.noise[row][ell] =
                ell > 1 ? noise * error * sqrt(EXACT_ROWS) * ell * tek_typical_plaquette(ell)
                        : (row % 2 ? 1e-12 : -1e-12);
            means[ell] += from.noise[row][ell] / EXACT_ROWS;
        }
    }
    for (int ell = 2; ell <= loops; ell++) {
        exponent[ell] = -tek_box_size(parameters.n) * m[ell];
        for (int row = 0; is_exact && row < EXACT_ROWS; row++) {
            from.noise[row][ell] -= means[ell];
        }
    }
    tek_exp_of_series(exponent, loops + 1, from.line);
    write_results(path, &parameters, NULL, fill_line, &from);
    gsl_rng_free(from.plaquette.random);
}

enum { EXACT_ORDERS = 7, EXACT_LOOPS = 2 };

typedef tek_complex exact_rows[EXACT_LOOPS][EXACT_ORDERS][EXACT_ROWS];

static void fill_exact(const fixture_row *row, void *context)
{
    exact_rows *rows = context;
    for (int loop = 0; loop < row->parameters->loop_count; loop++) {
        for (int order = 0; order <= row->parameters->order; order++) {
            shift_row(row, loop, order, (*rows)[loop][order][row->index]);
        }
    }
}

static void draw_around(tek_complex *rows, tek_complex mean, double error, gsl_rng *random)
{
    tek_complex sum = 0;
    for (int row = 0; row < EXACT_ROWS; row++) {
        rows[row] = gsl_ran_gaussian(random, error * sqrt(EXACT_ROWS));
        rows[row] += I * gsl_ran_gaussian(random, error * sqrt(EXACT_ROWS));
        sum += rows[row];
    }
    for (int row = 0; row < EXACT_ROWS; row++) {
        rows[row] += mean - sum / EXACT_ROWS;
    }
}

void write_exact_file(const char *path, const char *keys, exact_law *law, double error)
{
    static exact_rows rows;
    memset(rows, 0, sizeof rows);
    const tek_parameters parameters = parameters_of(keys);
    ck_assert(parameters.order < EXACT_ORDERS && parameters.loop_count <= EXACT_LOOPS);
    gsl_rng *random = generator_of(path);
    for (int loop = 0; loop < parameters.loop_count; loop++) {
        if (parameters.order == 0) {
            draw_around(rows[loop][0], law(&parameters, loop, 0) - 1, error, random);
        }
        for (int order = 2; order <= parameters.order; order++) {
            if (!coefficient_is_trivial(parameters.n, parameters.loops[loop], order)) {
                draw_around(rows[loop][order], -law(&parameters, loop, order),
                            order > 4 ? error / 100 : error, random);
            }
        }
    }
    write_results(path, &parameters, NULL, fill_exact, rows);
    gsl_rng_free(random);
}

static const json_t *read_anew(json_t **root, const char *command, const char *arguments)
{
    json_decref(*root);
    json_error_t fault;
    *root = json_loads(shell_ok("$TEKNSPT %s --json %s", command, arguments).out, 0, &fault);
    ck_assert_msg(*root != NULL, "%s", fault.text);
    return *root;
}

const json_t *analyze(const char *arguments)
{
    static json_t *root;
    return read_anew(&root, "analyze", arguments);
}

const json_t *extrapolate(const char *arguments)
{
    static json_t *root;
    return read_anew(&root, "extrapolate", arguments);
}

static bool has_text(const json_t *object, const char *name, const char *text)
{
    return strcmp(json_string_value(json_object_get(object, name)), text) == 0;
}

bool is_marked(const json_t *entry, const char *check)
{
    const json_t *alarms = json_object_get(entry, "alarms");
    ck_assert(json_is_array(alarms));
    for (size_t i = 0; i < json_array_size(alarms); i++) {
        if (!check || strcmp(json_string_value(json_array_get(alarms, i)), check) == 0) {
            return true;
        }
    }
    return false;
}

const json_t *entry_of(const json_t *root, const char *list, const char *loop, int order)
{
    const json_t *entries = json_object_get(root, list);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        if (has_text(entry, "loop", loop) && has_text(entry, "planes", "all") &&
            number_in(entry, "order") == order) {
            return entry;
        }
    }
    return NULL;
}

const json_t *entry_named(const json_t *root, const char *list, const char *name, int order)
{
    const json_t *entries = json_object_get(root, list);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *found = json_array_get(entries, i);
        if (has_text(found, "component", name) && number_in(found, "order") == order) {
            return found;
        }
    }
    ck_abort_msg("%s has no %s at order %d", list, name, order);
    return NULL;
}

double number_in(const json_t *object, const char *name)
{
    const json_t *field = json_object_get(object, name);
    ck_assert_msg(json_is_number(field), "%s is not a number", name);
    return json_number_value(field);
}

const char *verdict_of(const json_t *root, const char *check)
{
    const json_t *lines = json_object_get(root, "health");
    for (size_t i = 0; i < json_array_size(lines); i++) {
        if (has_text(json_array_get(lines, i), "check", check)) {
            return json_string_value(json_object_get(json_array_get(lines, i), "verdict"));
        }
    }
    return "none";
}
