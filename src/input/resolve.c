#include "input/resolve.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "chain/tuning.h"
#include "input/layouts.h"
#include "observables/flow_times.h"
#include "observables/flowed.h"
#include "parallel/topology.h"

typedef struct {
    const tek_input *input;
    const tek_parameters *stored;   /* NULL for a new run */
    const tek_parameters *of_links; /* NULL unless it measures on saved links */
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
                         "or set algorithm to overrelax, hmc, ghmc, hmd or ghmd");
    } else if (tek_key_table[key].scope == TEK_FLOW_ONLY) {
        tek_error_format(cause, TEK_NEEDS_FLOW);
    } else if (tek_key_table[key].scope == TEK_OVERRELAX_ONLY) {
        tek_error_format(cause,
                         "means nothing with algorithm = %s, only with overrelax; remove this key",
                         algorithm.text);
    } else if (tek_key_table[key].scope == TEK_MOMENTA_ONLY) {
        tek_error_format(cause,
                         "means nothing with algorithm = %s, which has no integrator and no "
                         "momenta; remove this key, and use sweeps",
                         algorithm.text);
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

static bool is_fixed_by_links(const resolution *run, int key)
{
    return run->of_links && tek_key_table[key].on_measure == TEK_OF_THE_LINKS;
}

/* An `auto` ring or flow step is found afresh, since it depends on what is measured. */
static bool follows_run(const resolution *run, int key)
{
    if (!run->of_links || tek_key_table[key].on_measure != TEK_LIKE_THE_RUN) {
        return false;
    }
    if (key == TEK_KEY(series) || key == TEK_KEY(points) || key == TEK_KEY(radius)) {
        return !has_value(run->input, TEK_KEY(series)) && !has_value(run->input, TEK_KEY(points)) &&
               !has_value(run->input, TEK_KEY(radius)) && !tek_is_default_ring(run->of_links);
    }
    return key != TEK_KEY(flow_step) ||
           !tek_key_differs(tek_key_find("flow"), run->parameters, run->of_links);
}

/* The value of a key that is omitted or auto. False for a required key. */
static bool fill_in(const resolution *run, int key)
{
    tek_parameters *parameters = run->parameters;
    const tek_key_row *row = &tek_key_table[key];
    /* A results file may have moved, and a block size belongs to its grid. */
    if (is_fixed_by_links(run, key) || (!run->stored && follows_run(run, key))) {
        tek_key_copy(key, parameters, run->of_links);
        if (key == tek_key_find("flowed")) {
            tek_trim_flowed(parameters);
        }
    } else if (run->stored && key != TEK_KEY(output) &&
               (key != TEK_KEY(layout.block_size) ||
                same_grid(&parameters->layout, &run->stored->layout))) {
        tek_key_copy(key, parameters, run->stored);
    } else if (key == TEK_KEY(output)) {
        snprintf(parameters->output, sizeof parameters->output, "%s", tek_input_output(run->input));
    } else if (key == TEK_KEY(chains)) {
        parameters->chains = ranks_of(run) / tek_layout_ranks(&parameters->layout);
    } else if (key == TEK_KEY(series) &&
               (has_value(run->input, TEK_KEY(points)) || has_value(run->input, TEK_KEY(radius)))) {
        parameters->series = TEK_SPECTRAL;
    } else if (row->older_with && tek_input_has(run->input, row->older_with)) {
        tek_key_parse(key, row->in_older_files, parameters, &(tek_error){""});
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

static tek_status check_against_links(const resolution *run, int key, tek_error *cause)
{
    if (!run->of_links) {
        return key == TEK_KEY(remeasured) && run->parameters->remeasured
                   ? tek_fail(cause, TEK_BAD_INPUT,
                              "%s is for teknspt measure, and has no chains to run; for a new run, "
                              "choose another output",
                              run->stored ? tek_input_output(run->input) : "this key")
                   : TEK_OK;
    }
    tek_value fixed;
    tek_key_format(key, run->of_links, &fixed);
    if (key == TEK_KEY(order) && run->parameters->order > run->of_links->order) {
        return tek_fail(cause, TEK_BAD_INPUT, "the links are only of order %s", fixed.text);
    }
    if (is_fixed_by_links(run, key) && tek_key_differs(key, run->parameters, run->of_links)) {
        return tek_fail(
            cause, TEK_BAD_INPUT,
            "measuring on these links has %s = %.200s, which cannot change; remove this key",
            tek_key_name(key), fixed.text);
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
    const bool is_new = !run->stored && !run->of_links;
    if (check_against_links(run, key, error) != TEK_OK ||
        (row->check && row->check(parameters, error) != TEK_OK) ||
        (run->stored && check_against_stored(run, key, error) != TEK_OK) ||
        (is_new && row->stability && row->stability(parameters, error) != TEK_OK)) {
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
    return tek_input_resolve_measuring(input, stored, NULL, ranks, parameters, error);
}

tek_status tek_input_resolve_measuring(const tek_input *input, const tek_parameters *stored,
                                       const tek_parameters *of_links, int ranks,
                                       tek_parameters *parameters, tek_error *error)
{
    const resolution run = {input, stored, of_links, ranks, parameters};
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
