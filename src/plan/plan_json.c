#include "format/record.h"
#include "parallel/topology.h"
#include "plan/plan_output.h"
#include "report/common.h"
#include "run/sizes.h"

static void put_one_loop(tek_record top, const tek_parameters *parameters)
{
    tek_row_format format;
    tek_row_format_of(&format, parameters);
    for (tek_one_loop_line line = {0}; tek_next_one_loop(&format, &line);) {
        const tek_record entry = tek_put_entry(top, "one_loop");
        for (int i = 0; i < TEK_MAX_TAGS && line.component.tags[i].field; i++) {
            tek_put_text(entry, line.component.tags[i].field, line.component.tags[i].text);
        }
        tek_put_number(entry, "exact", line.exact);
        tek_put_number(entry, "with_bias", line.with_bias);
    }
}

static void put_forecast(tek_record record, const tek_forecast *forecast)
{
    char grid[32];
    snprintf(grid, sizeof grid, "%dx%d", forecast->layout.grid_rows, forecast->layout.grid_columns);
    tek_put_integer(record, "order_blocks", forecast->layout.order_blocks);
    tek_put_text(record, "grid", grid);
    tek_put_integer(record, "chains", forecast->chains);
    tek_put_integer(record, "trajectories", forecast->trajectories);
    tek_put_number(record, "memory_per_rank", forecast->bytes);
    tek_put_number(record, "received_per_trajectory", forecast->received_bytes);
    tek_put_number(record, "seconds_per_trajectory", forecast->trajectory_seconds);
    tek_put_number(record, "seconds", forecast->seconds);
    tek_put_number(record, "core_hours", forecast->core_hours);
}

static void put_disk(tek_record record, const tek_parameters *parameters)
{
    const tek_disk_use disk = tek_disk_use_of(parameters);
    tek_put_number(record, "results", disk.results);
    tek_put_number(record, "checkpoint", disk.checkpoint);
    tek_put_number(record, "links", disk.links);
    tek_put_number(record, "peak", disk.peak);
}

static void put_timing(tek_record record, const tek_timing *timing)
{
    tek_put_number(record, "seconds", timing->seconds);
    tek_put_flag(record, "scaled", timing->scaled);
    tek_put_integer(record, "N", timing->n);
    tek_put_integer(record, "order", timing->order);
}

static void put_error_forecast(tek_record record, const tek_plan *plan)
{
    const tek_noise_level *noise = &plan->noise;
    tek_put_number(record, "error", plan->request.error);
    tek_put_integer(record, "order", tek_highest_coefficient(&plan->parameters));
    tek_put_number(record, "variance", noise->variance);
    tek_put_number(record, "uncertainty", noise->uncertainty);
    tek_put_text(record, "source", noise->pilot_n ? "pilot" : "results");
    tek_put_integer(record, "source_rows", noise->rows);
    tek_put_number(record, "gain", noise->gain);
    if (tek_has_momenta(&plan->parameters)) {
        tek_put_integer(record, "steps", plan->steps_needed);
        tek_put_integer(record, "steps_for_every_order", plan->steps_for_every_order);
    }
    tek_put_number(record, "bias", plan->bias);
    put_forecast(record, &plan->for_error);
}

static void put_recommendation(tek_record record, const tek_plan *plan)
{
    put_forecast(record, &plan->best);
    tek_put_number(record, "memory_limit", plan->rank_bytes);
    tek_put_flag(record, "fits", plan->best.bytes <= plan->rank_bytes);
}

static void put_zero_step(tek_record record, const tek_zero_step_plan *plan)
{
    tek_put_keys(record, &plan->run, "integrator length steps gamma trajectories chains");
    tek_put_keys(tek_put_record(record, "twin"), &plan->twin, "substeps trajectories chains");
    tek_put_number(record, "core_hours", plan->core_hours);
}

tek_status tek_plan_write_json(FILE *out, const tek_plan *plan, tek_error *error)
{
    const tek_parameters *parameters = &plan->parameters;
    tek_records records;
    const tek_record top = tek_records_begin(&records);
    tek_put_keys(tek_put_record(top, "keys"), parameters, NULL);
    tek_put_integer(top, "ranks", plan->ranks);
    tek_put_integer(top, "groups", plan->ranks / tek_layout_ranks(&parameters->layout));
    tek_put_integer(top, "rows_done", (int64_t)plan->rows_done);
    put_forecast(top, &plan->forecast);
    put_disk(tek_put_record(top, "disk"), parameters);
    put_timing(tek_put_record(top, "timing"), &plan->timing);
    put_one_loop(top, parameters);
    if (plan->request.error > 0) {
        put_error_forecast(tek_put_record(top, "for_error"), plan);
    }
    if (tek_is_perturbative(parameters)) {
        put_zero_step(tek_put_record(top, "zero_step"), &plan->zero_step);
    }
    if (plan->request.ranks > 0) {
        put_recommendation(tek_put_record(top, "recommended"), plan);
    }
    const tek_status status = tek_write_json(out, &records, error);
    tek_records_clear(&records);
    return status;
}
