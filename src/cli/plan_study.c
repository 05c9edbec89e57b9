#include "cli/plan_study.h"

#include "base/error.h"
#include "cli/commands.h"
#include "format/amount.h"
#include "linalg/backend.h"
#include "parallel/topology.h"
#include "report/common.h"
#include "study/forecast.h"
#include "study/ledger.h"
#include "study/summary.h"

/* Thermalization included. */
static double core_hours_of(const tek_study_ensemble *ensemble)
{
    double rows = 0;
    for (int i = 0; i < ensemble->file_count; i++) {
        rows += (double)ensemble->files[i].most * ensemble->files[i].chains;
    }
    return rows * tek_row_cost(ensemble) / 3600;
}

static void print_text(const tek_study *study, const tek_study_forecast *forecast, int ranks)
{
    printf("Forecast of the study, on %d rank%s\n  %-16s %3s %10s %6s %10s %11s\n", ranks,
           ranks == 1 ? "" : "s", "ensemble", "k", "rows", "files", "a row", "core-hours");
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (ensemble->is_wanted) {
            printf("  %-16s %3d %10.0f %6d %10s %11.3g\n", ensemble->name,
                   ensemble->parameters.flux, ensemble->rows, ensemble->file_count,
                   tek_in_time(tek_row_cost(ensemble)).text, core_hours_of(ensemble));
        }
    }
    printf("\n  ends when    %s\n", tek_describe_state(forecast->state));
    for (int c = 0; tek_study_is_adaptive(study) && c < study->coupling_count; c++) {
        const tek_estimate goal = study->limits[c].goal;
        printf("  error        %.2g (%.2g%%)", goal.error, 100 * goal.error / fabs(goal.value));
        if (!study->ensembles->twin) {
            printf(" at b = %.8g", 1 / study->ensembles[c * study->size_count].parameters.lambda);
        }
        if (forecast->pilot_n > 0) {
            printf(", from a pilot at N = %d%s\n", forecast->pilot_n,
                   study->limits[c].winds_box ? "" : ", scaled by 1/N^2");
        } else {
            puts(", from the rows so far");
        }
    }
    printf("  to run       %s, %s\n", tek_in_time(forecast->seconds).text,
           tek_in_core_hours(forecast->core_hours).text);
    if (forecast->rounds > 0) {
        printf("  memory       %s per rank\n", tek_in_bytes(forecast->rank_bytes).text);
    }
    printf("  disk         %s of results, %s in all at the peak\n",
           tek_in_bytes(forecast->disk.results).text, tek_in_bytes(forecast->disk.peak).text);
}

static tek_status print_json(const tek_study *study, const tek_study_forecast *forecast, int ranks,
                             tek_error *error)
{
    tek_records records;
    const tek_record top = tek_records_begin(&records);
    tek_put_integer(top, "ranks", ranks);
    tek_put_number(top, "seconds", forecast->seconds);
    tek_put_number(top, "core_hours", forecast->core_hours);
    tek_put_number(top, "memory_per_rank", forecast->rank_bytes);
    const tek_record disk = tek_put_record(top, "disk");
    tek_put_number(disk, "results", forecast->disk.results);
    tek_put_number(disk, "links", forecast->disk.links);
    tek_put_number(disk, "peak", forecast->disk.peak);
    TEK_EACH_ENSEMBLE (ensemble, study) {
        if (ensemble->is_wanted) {
            const tek_record entry = tek_put_entry(top, "ensembles");
            tek_put_text(entry, "name", ensemble->name);
            tek_put_keys(entry, &ensemble->parameters,
                         "N k lambda algorithm steps substeps thermalization");
            tek_put_number(entry, "seconds_per_row", tek_row_cost(ensemble));
            tek_put_integer(entry, "rows", (int64_t)ensemble->rows);
            tek_put_integer(entry, "files", ensemble->file_count);
            tek_put_number(entry, "core_hours", core_hours_of(ensemble));
        }
    }
    for (int c = 0; c < study->coupling_count; c++) {
        tek_put_number(tek_put_list(top, "errors"), NULL, study->limits[c].goal.error);
    }
    const tek_status status = tek_write_json(stdout, &records, error);
    tek_records_clear(&records);
    return status;
}

tek_status tek_plan_study(tek_study_keys *keys, const tek_plan_request *request, bool as_json,
                          tek_error *error)
{
    if (request->error > 0) {
        return tek_fail(error, TEK_BAD_INPUT, "--error is for a single run; give a study error=%g",
                        request->error);
    }
    tek_study study = {0};
    tek_study_forecast forecast;
    tek_machine machine = {.ranks = request->ranks};
    tek_status status = tek_backend_start(error);
    status = status == TEK_OK ? tek_study_open(&study, keys, error) : status;
    if (status == TEK_OK) {
        machine.ranks = machine.ranks > 0 ? machine.ranks
                                          : tek_layout_ranks(&study.ensembles->parameters.layout);
        machine.rank_bytes = tek_rank_bytes_for(request, machine.ranks);
        status = tek_forecast_study(&forecast, &study, machine, request->progress, error);
    }
    if (status == TEK_OK) {
        tek_warn_of_all(&study.warnings);
        if (forecast.rank_bytes > machine.rank_bytes) {
            tek_warn("no layout of these ranks fits their memory; see --ranks and --memory");
        }
        if (as_json) {
            status = print_json(&study, &forecast, machine.ranks, error);
        } else {
            print_text(&study, &forecast, machine.ranks);
        }
    }
    tek_study_destroy(&study);
    return status;
}
