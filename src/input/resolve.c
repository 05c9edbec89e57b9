#include "input/resolve.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "input/layouts.h"
#include "model/flux.h"
#include "model/twist.h"
#include "observables/flow.h"
#include "parallel/topology.h"

typedef struct {
    const tek_input *input;
    const tek_parameters *stored; /* NULL for a new run */
    int ranks;
    tek_parameters *parameters;
} resolution;

static bool has_value(const tek_input *input, int key)
{
    return tek_input_has(input, tek_key_name(key));
}

static int ranks_of(const resolution *run)
{
    return run->ranks > 0 ? run->ranks : tek_layout_ranks(&run->parameters->layout);
}

/* The cause is in `error`. */
static tek_status blame(const resolution *run, int key, tek_error *error)
{
    return tek_input_blame(run->input, tek_key_name(key), error->message, error);
}

static void explain_inapplicable(int key, const tek_parameters *parameters, tek_error *cause)
{
    tek_value algorithm;
    tek_key_format(TEK_KEY(algorithm), parameters, &algorithm);
    if (key == TEK_KEY(lambda)) {
        tek_error_format(cause,
                         "NSPT expands in lambda and takes no value for it; remove this key, "
                         "or set algorithm to hmd, ghmd, hmc or ghmc");
    } else if (tek_key_table[key].scope == TEK_FLOW_ONLY) {
        tek_error_format(cause, TEK_NEEDS_FLOW);
    } else if (tek_is_perturbative(parameters)) {
        tek_error_format(cause, "means nothing with series = direct; remove this key");
    } else {
        tek_error_format(cause, "means nothing with algorithm = %s, only in NSPT; remove this key",
                         algorithm.text);
    }
}

static bool same_grid(const tek_layout *a, const tek_layout *b)
{
    return a->grid_rows == b->grid_rows && a->grid_columns == b->grid_columns;
}

/* The value of a key that is omitted or auto. False for a required key. */
static bool fill_in(const resolution *run, int key)
{
    tek_parameters *parameters = run->parameters;
    /* A results file may have moved, and a block size belongs to its grid. */
    if (run->stored && key != TEK_KEY(output) &&
        (key != TEK_KEY(layout.block_size) ||
         same_grid(&parameters->layout, &run->stored->layout))) {
        tek_key_copy(key, parameters, run->stored);
    } else if (key == TEK_KEY(chains)) {
        parameters->chains = ranks_of(run) / tek_layout_ranks(&parameters->layout);
    } else if (key == TEK_KEY(series) &&
               (has_value(run->input, TEK_KEY(points)) || has_value(run->input, TEK_KEY(radius)))) {
        parameters->series = TEK_SPECTRAL;
    } else {
        return tek_key_set_default(key, parameters);
    }
    return true;
}

static tek_status check_against_stored(const resolution *run, int key, tek_error *cause)
{
    tek_resume_rule rule = tek_key_resume_rule(key);
    tek_value now;
    tek_value before;
    tek_key_format(key, run->parameters, &now);
    tek_key_format(key, run->stored, &before);
    const char *output = tek_input_output(run->input);
    if (rule == TEK_FIXED && tek_key_differs(key, run->parameters, run->stored)) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "%s holds a run with %s = %.200s, which cannot change on resuming; for a "
                        "new run, choose another output",
                        output, tek_key_name(key), before.text);
    }
    if (rule == TEK_MAY_RISE && now.integer < before.integer) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "%s holds a run with %s = %s, which may rise on resuming but not fall",
                        output, tek_key_name(key), before.text);
    }
    return TEK_OK;
}

static tek_status resolve_key(const resolution *run, int key, tek_error *error)
{
    tek_parameters *parameters = run->parameters;
    const char *name = tek_key_name(key);
    bool given = has_value(run->input, key);
    if (!tek_key_applies(key, parameters)) {
        if (!given) {
            return TEK_OK;
        }
        explain_inapplicable(key, parameters, error);
        return blame(run, key, error);
    }

    if (given) {
        tek_key_copy(key, parameters,
                     &run->input->values[tek_input_setting(run->input, key)->source]);
    } else if (!fill_in(run, key)) {
        tek_error_format(error,
                         "the key %s is required: add it to the input file, or give %s=VALUE",
                         key == TEK_KEY(lambda) ? "lambda (or b)" : name, name);
        return blame(run, key, error);
    }

    const tek_key_row *row = &tek_key_table[key];
    if ((row->check && row->check(parameters, error) != TEK_OK) ||
        (run->stored && check_against_stored(run, key, error) != TEK_OK) ||
        (!run->stored && row->stability && row->stability(parameters, error) != TEK_OK)) {
        return blame(run, key == TEK_KEY(steps) && !given ? TEK_KEY(length) : key, error);
    }
    return TEK_OK;
}

/* A stored layout gives way to the default where it does not fit this job's ranks. */
static tek_status fit_layout(const resolution *run, tek_error *error)
{
    if (tek_layout_fits(run->parameters, ranks_of(run))) {
        return TEK_OK;
    }
    const int keys[] = {TEK_KEY(layout.grid_rows), TEK_KEY(layout.order_blocks)};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        if (!has_value(run->input, keys[i])) {
            tek_key_set_default(keys[i], run->parameters);
        }
        if (tek_layout_fits(run->parameters, ranks_of(run))) {
            return TEK_OK;
        }
    }
    tek_layout_explain_misfit(run->parameters, ranks_of(run), error);
    bool has_blocks = run->parameters->layout.order_blocks > 1;
    return blame(run, has_blocks ? TEK_KEY(layout.order_blocks) : TEK_KEY(layout.grid_rows), error);
}

tek_status tek_input_resolve(const tek_input *input, const tek_parameters *stored, int ranks,
                             tek_parameters *parameters, tek_error *error)
{
    const resolution run = {input, stored, ranks, parameters};
    memset(parameters, 0, sizeof *parameters);
    parameters->series = TEK_REAL;
    tek_status status = TEK_OK;
    for (int key = 0; key < tek_key_count() && status == TEK_OK; key++) {
        status = resolve_key(&run, key, error);
        if (status == TEK_OK && key == TEK_KEY(layout.grid_rows)) {
            status = fit_layout(&run, error);
        }
    }
    return status;
}

static void warn_of_idle_ranks(const tek_parameters *parameters, int ranks, tek_warnings *warnings)
{
    int group_size = tek_layout_ranks(&parameters->layout);
    int groups = ranks / group_size;
    if (parameters->chains < groups) {
        tek_error_format(&warnings->lines[warnings->count++],
                         "chains = %d leaves %d of the %d ranks idle; chains = %d would use them",
                         parameters->chains, (groups - parameters->chains) * group_size, ranks,
                         groups);
    }
}

static void warn_of_stored_keys(const tek_input *input, const tek_parameters *stored,
                                const tek_parameters *parameters, tek_warnings *warnings)
{
    const tek_layout *before = &stored->layout;
    const tek_layout *now = &parameters->layout;
    if ((!has_value(input, TEK_KEY(layout.order_blocks)) &&
         now->order_blocks != before->order_blocks) ||
        (!has_value(input, TEK_KEY(layout.grid_rows)) && !same_grid(now, before))) {
        tek_error_format(&warnings->lines[warnings->count++],
                         "the stored order_blocks = %d and grid = %dx%d do not fit these ranks; "
                         "going on with order_blocks = %d and grid = %dx%d",
                         before->order_blocks, before->grid_rows, before->grid_columns,
                         now->order_blocks, now->grid_rows, now->grid_columns);
    }
    if (!has_value(input, TEK_KEY(walltime)) && isfinite(parameters->walltime)) {
        tek_value walltime;
        tek_key_format(TEK_KEY(walltime), parameters, &walltime);
        tek_error_format(&warnings->lines[warnings->count++],
                         "the stored walltime = %s still holds; walltime=none lifts it",
                         walltime.text);
    }
}

static void warn_of_bare_walltime(const tek_input *input, const tek_parameters *parameters,
                                  tek_warnings *warnings)
{
    if (tek_input_setting(input, TEK_KEY(walltime))->has_no_unit) {
        double seconds = parameters->walltime;
        tek_error_format(&warnings->lines[warnings->count++],
                         "walltime = %.10g is taken as seconds, although Slurm would mean minutes; "
                         "write %.10gs or %.10gmin",
                         seconds, seconds, seconds);
    }
}

static void warn_of_decimal_comma(const tek_input *input, const tek_parameters *parameters,
                                  tek_warnings *warnings)
{
    const int key = tek_key_find("flow");
    const tek_setting *setting = tek_input_setting(input, key);
    if (setting->may_have_decimal_comma) {
        tek_value times;
        tek_key_format(key, parameters, &times);
        tek_error_format(&warnings->lines[warnings->count++],
                         "%s is taken as the times %.200s, since a comma separates them; write "
                         "decimals with a point, as in 0.5",
                         setting->typed, times.text);
    }
}

static void warn_of_controls(const tek_input *input, const tek_parameters *parameters,
                             tek_warnings *warnings)
{
    const bool are_wanted = parameters->controls || !has_value(input, TEK_KEY(controls));
    if (parameters->order >= 2 && are_wanted &&
        parameters->layout.grid_rows * parameters->layout.grid_columns > 1) {
        tek_error_format(&warnings->lines[warnings->count++],
                         "the controls are off on a grid, so an error takes more rows than on "
                         "order blocks alone");
    }
}

static void warn_of_flux(const tek_parameters *parameters, bool is_new, tek_warnings *warnings)
{
    const int box = tek_box_size(parameters->n), flux = parameters->flux, best = tek_best_flux(box);
    if (!tek_is_perturbative(parameters) && (9 * flux < box || 9 * (box - flux) < box)) {
        tek_error_format(
            &warnings->lines[warnings->count++],
            "k/L = %d/%d is within 1/9 of a whole number, where centre symmetry breaks "
            "at intermediate coupling; the best flux is k = %d",
            flux, box, best);
    } else if (is_new && !tek_flux_is_good(box, best)) {
        tek_error_format(&warnings->lines[warnings->count++],
                         "N = %d has no good flux, so its results lie off the line in 1/N^2 that "
                         "other sizes follow; for a limit of infinite N, choose another size",
                         parameters->n);
    } else if (is_new && !tek_flux_is_good(box, flux)) {
        tek_error_format(
            &warnings->lines[warnings->count++],
            "k = %d is a poor flux at N = %d, so its results lie off the line in 1/N^2 "
            "that other sizes follow; the best flux is k = %d",
            flux, parameters->n, best);
    }
}

void tek_input_warnings(const tek_input *input, const tek_parameters *stored, int ranks,
                        const tek_parameters *parameters, tek_warnings *warnings)
{
    warnings->count = 0;
    warn_of_flux(parameters, !stored, warnings);
    warn_of_idle_ranks(parameters, ranks, warnings);
    warn_of_bare_walltime(input, parameters, warnings);
    warn_of_decimal_comma(input, parameters, warnings);
    warn_of_controls(input, parameters, warnings);
    if (stored) {
        warn_of_stored_keys(input, stored, parameters, warnings);
    }
}
