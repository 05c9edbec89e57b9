/* What is allowed in an input, but probably not wanted. */
#include <inttypes.h>
#include <math.h>

#include "base/error.h"
#include "input/resolve.h"
#include "model/flux.h"
#include "model/twist.h"
#include "observables/observable.h"
#include "parallel/topology.h"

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
    if ((!tek_input_has(input, "order_blocks") && now->order_blocks != before->order_blocks) ||
        (!tek_input_has(input, "grid") &&
         tek_key_differs(TEK_KEY(layout.grid_rows), parameters, stored))) {
        tek_error_format(&warnings->lines[warnings->count++],
                         "the stored order_blocks = %d and grid = %dx%d do not fit these ranks; "
                         "going on with order_blocks = %d and grid = %dx%d",
                         before->order_blocks, before->grid_rows, before->grid_columns,
                         now->order_blocks, now->grid_rows, now->grid_columns);
    }
    if (!tek_input_has(input, "walltime") && isfinite(parameters->walltime)) {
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
    const bool are_wanted = parameters->controls || !tek_input_has(input, "controls");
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

static void warn_of_long_interval(const tek_parameters *parameters, tek_warnings *warnings)
{
    tek_row_format format;
    tek_row_format_of(&format, parameters);
    const int64_t rows = parameters->thermalization + parameters->trajectories;
    for (const tek_dataset *dataset = format.datasets; dataset < format.datasets + format.count;
         dataset++) {
        if (dataset->every > rows) {
            tek_error_format(&warnings->lines[warnings->count++],
                             "/%s is measured every %" PRId64
                             " rows, and a chain has only %" PRId64,
                             dataset->name, dataset->every, rows);
            return;
        }
    }
}

void tek_input_warnings(const tek_input *input, const tek_parameters *stored, int ranks,
                        const tek_parameters *parameters, tek_warnings *warnings)
{
    if (!parameters->remeasured) {
        warn_of_flux(parameters, !stored, warnings);
        warn_of_idle_ranks(parameters, ranks, warnings);
        warn_of_controls(input, parameters, warnings);
    }
    warn_of_bare_walltime(input, parameters, warnings);
    warn_of_decimal_comma(input, parameters, warnings);
    warn_of_long_interval(parameters, warnings);
    if (stored) {
        warn_of_stored_keys(input, stored, parameters, warnings);
    }
}
