#include <inttypes.h>
#include <math.h>

#include "base/printable.h"
#include "chain/scheme.h"
#include "format/amount.h"
#include "linalg/backend.h"
#include "parallel/topology.h"
#include "plan/plan_output.h"
#include "run/sizes.h"

static const char *plural(int count)
{
    return count == 1 ? "" : "s";
}

static void write_resources(FILE *out, const tek_plan *plan)
{
    const tek_layout *layout = &plan->parameters.layout;
    int groups = plan->ranks / tek_layout_ranks(layout);
    tek_disk_use disk = tek_disk_use_of(&plan->parameters);
    fprintf(out, "\nResources\n");
    fprintf(out, "  ranks        %d: %d group%s x %d order block%s x a %dx%d grid\n", plan->ranks,
            groups, plural(groups), layout->order_blocks, plural(layout->order_blocks),
            layout->grid_rows, layout->grid_columns);
    fprintf(out, "  memory       %s per rank\n", tek_in_bytes(plan->forecast.bytes).text);
    fprintf(out, "  disk         %s of results, %s per checkpoint, ",
            tek_in_bytes(disk.results).text, tek_in_bytes(disk.checkpoint).text);
    if (disk.links > 0) {
        fprintf(out, "%s of saved links, ", tek_in_bytes(disk.links).text);
    }
    fprintf(out, "%s in all at the peak\n", tek_in_bytes(disk.peak).text);
    if (plan->forecast.received_bytes > 0) {
        fprintf(out, "  messages     about %s received per rank and trajectory\n",
                tek_in_bytes(plan->forecast.received_bytes).text);
    }
}

static void write_bias(FILE *out, const tek_parameters *parameters)
{
    tek_row_format format;
    tek_row_format_of(&format, parameters);
    fprintf(out, "\nStep-size bias at one loop\n  %12s %16s %10s  of\n", "exact",
            "with these steps", "relative");
    for (tek_one_loop_line line = {0}; tek_next_one_loop(&format, &line);) {
        fprintf(out, "  %12.8f %16.8f %10.1e  %s\n", line.exact, line.with_bias,
                fabs(line.exact) > 1e-12 ? line.with_bias / line.exact - 1 : 0,
                line.component.name);
    }
}

static void write_time(FILE *out, const tek_plan *plan)
{
    const tek_timing *timing = &plan->timing;
    const tek_parameters *parameters = &plan->parameters;
    const tek_layout serial = tek_topology_serial().layout;
    fprintf(out, "\nForecast time\n  trajectory   %s on one core, ",
            tek_in_time(timing->seconds).text);
    if (!timing->scaled) {
        fprintf(out, "as timed");
    } else if (tek_is_perturbative(parameters)) {
        fprintf(out, "scaled from a timing at N = %d and order %d", timing->n, timing->order);
    } else {
        fprintf(out, "scaled from a timing at N = %d", timing->n);
    }
    fprintf(out, " (kernel %s)\n", tek_backend_kernel_name(&serial));
    if (tek_layout_ranks(&parameters->layout) > 1) {
        fprintf(out, "               %s on a group, assuming %s/s between ranks\n",
                tek_in_time(plan->forecast.trajectory_seconds).text,
                tek_in_bytes(TEK_ASSUMED_BYTES_PER_SECOND).text);
    }
    if (plan->resumes) {
        fprintf(out, "  done         %.0f rows, in %s\n", plan->rows_done,
                tek_printable(parameters->output).text);
    }
    fprintf(out, "  to run       %s, %s\n", tek_in_time(plan->forecast.seconds).text,
            tek_in_core_hours(plan->forecast.core_hours).text);
}

static void write_likely_bias(FILE *out, const tek_plan *plan)
{
    const tek_parameters *parameters = &plan->parameters;
    if (isnan(plan->bias)) {
        fprintf(out, "  bias         not known for these keys; compare runs at several steps\n");
    } else if (plan->bias > 0) {
        fprintf(out, "  bias         likely %.1e with steps=%d\n", plan->bias, parameters->steps);
    }
    if (plan->steps_needed > parameters->steps) {
        fprintf(out, "               too large for this error, which needs a run with steps=%d\n",
                plan->steps_needed);
    }
    if (plan->steps_for_every_order > plan->steps_needed) {
        fprintf(out,
                "               steps=%d keeps it below half the error at the lower orders too\n",
                plan->steps_for_every_order);
    }
}

static void write_error_forecast(FILE *out, const tek_plan *plan)
{
    const tek_forecast *forecast = &plan->for_error;
    fprintf(out, "\nForecast for an error of %g on the plaquette", plan->request.error);
    if (tek_is_perturbative(&plan->parameters)) {
        fprintf(out, " at order %d", tek_highest_coefficient(&plan->parameters));
    }
    fprintf(out, "\n  variance     error^2 x rows = %.2g +- %.0f%%, from %" PRId64 " rows of ",
            plan->noise.variance, 100 * plan->noise.uncertainty, plan->noise.rows);
    if (plan->noise.pilot_n == 0) {
        fprintf(out, "%s\n", tek_printable(plan->parameters.output).text);
    } else {
        fprintf(out, "a pilot at N = %d%s\n", plan->noise.pilot_n,
                plan->noise.pilot_n < plan->parameters.n ? ", scaled by 1/N^2" : "");
    }
    if (plan->noise.gain > 1) {
        fprintf(out, "               with the controls, which gain a factor of %.3g\n",
                plan->noise.gain);
    }
    write_likely_bias(out, plan);
    fprintf(out, "  needs        trajectories=%" PRId64 " chains=%d %s=%d\n",
            forecast->trajectories, forecast->chains,
            tek_has_momenta(&plan->parameters) ? "steps" : "sweeps",
            tek_mean_steps(&plan->parameters));
    fprintf(out, "  to run       %s, %s, thermalization included\n",
            tek_in_time(forecast->seconds).text, tek_in_core_hours(forecast->core_hours).text);
}

static void write_zero_step(FILE *out, const tek_plan *plan)
{
    const tek_parameters *run = &plan->zero_step.run, *twin = &plan->zero_step.twin;
    fprintf(out, "\nRecommended for zero step size, with extrapolate --in steps\n  run          ");
    if (!plan->resumes) {
        fprintf(out, "integrator=%s length=%g steps=%d gamma=%g ",
                tek_scheme_of(run->integrator)->name, run->length, run->steps, run->gamma);
    }
    fprintf(out, "trajectories=%" PRId64 " chains=%d\n", run->trajectories, run->chains);
    fprintf(out,
            "  twin         the same with substeps=%d trajectories=%" PRId64
            " chains=%d, in another output\n",
            twin->substeps, twin->trajectories, twin->chains);
    fprintf(out, "  both take    %s\n", tek_in_core_hours(plan->zero_step.core_hours).text);
}

static void write_recommendation(FILE *out, const tek_plan *plan)
{
    const tek_forecast *best = &plan->best;
    bool fits = best->bytes <= plan->rank_bytes;
    fprintf(out,
            fits ? "\nRecommended for %d rank%s of %s\n"
                 : "\nNo layout fits %d rank%s of %s; this one needs least\n",
            plan->ranks, plural(plan->ranks), tek_in_bytes(plan->rank_bytes).text);
    fprintf(out, "  keys         order_blocks=%d grid=%dx%d chains=%d trajectories=%" PRId64 "\n",
            best->layout.order_blocks, best->layout.grid_rows, best->layout.grid_columns,
            best->chains, best->trajectories);
    fprintf(out, "  memory       %s per rank\n", tek_in_bytes(best->bytes).text);
    fprintf(out, "  to run       %s, %s\n", tek_in_time(best->seconds).text,
            tek_in_core_hours(best->core_hours).text);
}

void tek_plan_write_text(FILE *out, const tek_plan *plan)
{
    write_resources(out, plan);
    if (tek_has_momenta(&plan->parameters)) {
        write_bias(out, &plan->parameters);
    }
    write_time(out, plan);
    if (plan->request.error > 0) {
        write_error_forecast(out, plan);
    }
    if (tek_is_perturbative(&plan->parameters)) {
        write_zero_step(out, plan);
    }
    if (plan->request.ranks > 0) {
        write_recommendation(out, plan);
    }
}
