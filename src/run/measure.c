/* In a round, each group measures on one set of links, of whichever chain. So the links of a single
 * chain keep any number of groups busy. Each row then goes to the group that writes its chain. */
#include "run/measure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "run/start.h"
#include "store/links_start.h"

typedef struct {
    tek_job *job;
    size_t width;
    double *row;
    int done; /* tasks */
    double rows_before, began, written, next_report;
} measuring;

/* What the ranks bring to the start of a round. Any one of them decides. */
typedef struct {
    int stop_file, stop_requested, out_of_time, write_is_due;
} agenda;

static void report_progress(measuring *run, bool is_last)
{
    const tek_job *job = run->job;
    const double now = tek_seconds();
    if (job->context.rank != 0 || !job->options.progress || (now < run->next_report && !is_last)) {
        return;
    }
    run->next_report = now + TEK_PROGRESS_SECONDS;
    const int left = job->backlog.count - run->done;
    const tek_progress progress = {run->rows_before + run->done,
                                   run->rows_before + job->backlog.count,
                                   left == 0        ? 0
                                   : run->done == 0 ? -1
                                                    : left * (now - run->began) / run->done};
    job->options.progress(&progress, job->options.context);
}

static tek_status write_rows(measuring *run, tek_error *error)
{
    const tek_status status = tek_job_flush(run->job, run->done == run->job->backlog.count, error);
    run->written = tek_seconds();
    return status;
}

/* Collective over the group. */
static tek_status measure(tek_job *job, const tek_task_of_links *task, tek_row *row,
                          tek_error *error)
{
    const double began = tek_seconds();
    const char *path = job->backlog.paths + task->path;
    tek_status status = tek_load_links(&job->context, tek_engine_shape(job->engine), job->chains[0],
                                       path, task->entry, job->backlog.run_id, error);
    if (status != TEK_OK) {
        return status;
    }
    const tek_dataset *spoilt = tek_chain_measure(job->chains[0], task->row, task->links_row, row);
    tek_pace_note_trajectory(&job->pace, tek_seconds() - began, 1);
    return spoilt
               ? tek_fail(error, TEK_FAILURE, "the observable %s is not finite on /links[%d] of %s",
                          spoilt->name, task->entry, path)
               : TEK_OK;
}

/* Takes run->row, which all ranks have. */
static tek_status add_row(measuring *run, const tek_task_of_links *task, tek_error *error)
{
    tek_job *job = run->job;
    const tek_topology *topology = &job->context.topology;
    const bool is_ours = task->chain % topology->groups == topology->group;
    const int slot = task->chain / topology->groups;
    enum { FILE_FULL, BATCH_FULL };
    int full[] = {[FILE_FULL] = is_ours && tek_writer_file_is_full(job->writer, slot),
                  [BATCH_FULL] = is_ours && tek_writer_batch_is_full(job->writer, slot)};
    MPI_Allreduce(MPI_IN_PLACE, full, 2, MPI_INT, MPI_LOR, job->context.ranks);
    tek_status status = full[FILE_FULL] || full[BATCH_FULL] ? write_rows(run, error) : TEK_OK;
    if (status == TEK_OK && full[FILE_FULL]) {
        status = tek_job_grow(job, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    if (is_ours) {
        tek_writer_add(job->writer, slot, run->row);
    }
    tek_guard_add_row(job->guard, task->row, run->row);
    job->guarded_rows++;
    run->done++;
    return TEK_OK;
}

/* The rows before links that fail are kept. */
static tek_status run_round(measuring *run, tek_error *error)
{
    tek_job *job = run->job;
    const tek_topology *topology = &job->context.topology;
    const tek_task_of_links *tasks = job->backlog.tasks + run->done;
    const int count = (int)fmin(topology->groups, job->backlog.count - run->done);
    tek_row own = {run->row};
    tek_error failure;
    const tek_status outcome =
        topology->group < count ? measure(job, &tasks[topology->group], &own, &failure) : TEK_OK;
    int first_failed = outcome == TEK_OK ? count : topology->group;
    MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, job->context.ranks);
    tek_status status = TEK_OK;
    for (int group = 0; status == TEK_OK && group < first_failed; group++) {
        if (group == topology->group) {
            memmove(run->row, own.values, run->width * sizeof *run->row);
        }
        MPI_Bcast(run->row, (int)run->width, MPI_DOUBLE,
                  group * tek_layout_ranks(&topology->layout), job->context.ranks);
        status = add_row(run, &tasks[group], error);
    }
    if (status != TEK_OK || first_failed == count) {
        return status;
    }
    status = write_rows(run, error);
    *error = status == TEK_OK && outcome != TEK_OK ? failure : *error;
    return status == TEK_OK ? tek_agree(job->context.ranks, outcome, error) : status;
}

static agenda meet(const measuring *run)
{
    tek_job *job = run->job;
    const double now = tek_seconds();
    tek_job_must_stop(job, now);
    agenda own = {job->stop_file, job->stop_requested,
                  !tek_pace_has_time(&job->pace, now, job->pace.growth, 1),
                  now - run->written >= tek_pace_batch_seconds(&job->pace, 1)};
    MPI_Allreduce(MPI_IN_PLACE, &own, sizeof own / sizeof(int), MPI_INT, MPI_LOR,
                  job->context.ranks);
    return own;
}

static tek_status run_rounds(measuring *run, tek_run_ending *ending, tek_error *error)
{
    tek_status status = TEK_OK;
    while (status == TEK_OK && run->done < run->job->backlog.count) {
        const agenda agreed = meet(run);
        if (agreed.stop_file || agreed.stop_requested || agreed.out_of_time) {
            *ending = agreed.stop_file        ? TEK_RUN_STOP_FILE
                      : agreed.stop_requested ? TEK_RUN_STOP_REQUESTED
                                              : TEK_RUN_OUT_OF_TIME;
            break;
        }
        status = agreed.write_is_due ? write_rows(run, error) : TEK_OK;
        if (status == TEK_OK) {
            report_progress(run, false);
            status = run_round(run, error);
        }
    }
    return status == TEK_OK ? write_rows(run, error) : status;
}

tek_status tek_job_measure(tek_job *job, tek_run_ending *ending, tek_error *error)
{
    const tek_job_context *context = &job->context;
    tek_row_format format;
    tek_row_format_of(&format, &context->parameters);
    measuring run = {job, format.width, .row = calloc(format.width, sizeof(double))};
    for (int chain = 0; chain < context->parameters.chains; chain++) {
        run.rows_before += (double)context->completed[chain];
    }
    tek_status status = tek_agree_on_memory(context->ranks, run.row != NULL, error);
    if (status == TEK_OK && (job->backlog.count > 0 || job->has_new_target)) {
        status = tek_job_start_measuring(job, error);
    }
    run.began = run.written = tek_seconds();
    if (status == TEK_OK && job->writer) {
        status = run_rounds(&run, ending, error);
    }
    if (status == TEK_OK) {
        report_progress(&run, true);
    }
    free(run.row);
    return status;
}
