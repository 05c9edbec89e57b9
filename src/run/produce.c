#include "run/produce.h"

#include <math.h>

#include "base/clock.h"
#include "store/links_save.h"

/* What the ranks bring to a meeting. The largest of each counts. */
typedef struct {
    double busy, stop_requested, stop_file, out_of_time, file_is_full, checkpoint_is_due;
    double batch_seconds, seconds_left;
} agenda;

typedef struct {
    tek_job *job;
    double began, next_report;

    /* As of the last meeting. */
    agenda agreed;
    double met, rows_done, own_trajectories;
} production;

/* The chain with the fewest rows goes next. -1 when all are finished. */
static int next_slot(const tek_job *job)
{
    int next = -1;
    int64_t fewest = tek_rows_wanted(&job->context.parameters);
    for (int slot = 0; slot < job->slots; slot++) {
        if (tek_writer_next(job->writer, slot) < fewest) {
            fewest = tek_writer_next(job->writer, slot);
            next = slot;
        }
    }
    return next;
}

static int next_steps(const tek_job *job, int slot)
{
    return tek_trajectory_steps(&job->context.parameters, tek_chain_in_slot(&job->context, slot),
                                tek_writer_next(job->writer, slot));
}

/* Whether the walltime has room for `seconds` of other work, and then for the chain's next row. */
static bool has_time(const tek_job *job, double now, double seconds, int slot)
{
    if (tek_links_are_due(&job->context.parameters, tek_writer_next(job->writer, slot))) {
        seconds += 2 * fmax(job->pace.links, job->pace.checkpoint);
    }
    return tek_pace_has_time(&job->pace, now, seconds, next_steps(job, slot));
}

static double own_seconds_left(const production *run, double now)
{
    const tek_job *job = run->job;
    double left = 0;
    for (int slot = 0; slot < job->slots; slot++) {
        int64_t rows =
            tek_rows_wanted(&job->context.parameters) - tek_writer_next(job->writer, slot);
        left += fmax(0, (double)rows);
    }
    return job->pace.trajectories > 0 ? left * (now - run->began) / job->pace.trajectories : -1;
}

/* Between meetings, the other groups are taken to keep up with the first. */
static void report_progress(production *run, double now)
{
    const tek_job *job = run->job;
    if (job->context.rank != 0 || !job->options.progress || now < run->next_report) {
        return;
    }
    run->next_report = now + TEK_PROGRESS_SECONDS;
    const tek_parameters *parameters = &job->context.parameters;
    double wanted = (double)tek_rows_wanted(parameters) * parameters->chains;
    double groups = fmin(job->context.topology.groups, parameters->chains);
    double guessed = groups * (job->pace.trajectories - run->own_trajectories);
    tek_progress progress = {
        .rows_done = fmax(run->rows_done, fmin(run->rows_done + guessed, wanted - 1)),
        .rows_wanted = wanted,
        .seconds_left =
            fmax(own_seconds_left(run, now), run->agreed.seconds_left - now + run->met)};
    job->options.progress(&progress, job->options.context);
}

static void count_rows(production *run)
{
    const tek_job *job = run->job;
    run->rows_done = 0;
    for (int chain = 0; chain < job->context.parameters.chains; chain++) {
        run->rows_done += (double)job->context.completed[chain];
    }
    run->own_trajectories = job->pace.trajectories;
}

static void meet(production *run)
{
    tek_job *job = run->job;
    double now = tek_seconds();
    tek_job_must_stop(job, now);
    int slot = next_slot(job);
    agenda own = {.busy = slot >= 0,
                  .stop_requested = job->stop_requested,
                  .stop_file = job->stop_file,
                  .checkpoint_is_due = tek_pace_checkpoint_is_due(&job->pace, now),
                  .batch_seconds = tek_pace_batch_seconds(&job->pace, job->context.topology.groups),
                  .seconds_left = own_seconds_left(run, now)};
    if (slot >= 0) {
        /* A growth that might not fit is left to the start of the next job. */
        bool full = tek_writer_file_is_full(job->writer, slot);
        double growth = full && run->met > 0 ? 3 * job->pace.growth : 0;
        own.file_is_full = full;
        own.out_of_time = !has_time(job, now, growth, slot);
    }
    MPI_Allreduce(&own, &run->agreed, sizeof own / sizeof own.busy, MPI_DOUBLE, MPI_MAX,
                  job->context.ranks);
    run->met = now;
    count_rows(run);
    report_progress(run, now);
}

static bool is_over(const agenda *agreed, tek_run_ending *ending)
{
    if (agreed->busy == 0) {
        *ending = TEK_RUN_FINISHED;
    } else if (agreed->stop_file > 0) {
        *ending = TEK_RUN_STOP_FILE;
    } else if (agreed->stop_requested > 0) {
        *ending = TEK_RUN_STOP_REQUESTED;
    } else if (agreed->out_of_time > 0) {
        *ending = TEK_RUN_OUT_OF_TIME;
    } else {
        return false;
    }
    return true;
}

/* The ranks of a group have their own clocks and signals, but must end the batch together. */
static bool batch_goes_on(production *run, int slot, double deadline)
{
    tek_job *job = run->job;
    double now = tek_seconds();
    bool is_first = job->pace.trajectories == run->own_trajectories;
    int ends = tek_job_must_stop(job, now) || tek_writer_batch_is_full(job->writer, slot) ||
               tek_writer_file_is_full(job->writer, slot) || !has_time(job, now, 0, slot) ||
               (!is_first && (now >= deadline || tek_pace_checkpoint_is_due(&job->pace, now)));
    MPI_Allreduce(MPI_IN_PLACE, &ends, 1, MPI_INT, MPI_LOR, job->context.topology.group_ranks);
    return !ends;
}

/* The links are on the disk before their row can count as completed. So a chain that catches up
 * with completed rows has none to save. */
static tek_status save_links_if_due(tek_job *job, int slot, int64_t index, tek_error *error)
{
    const tek_job_context *context = &job->context;
    const int chain = tek_chain_in_slot(context, slot);
    if (!tek_links_are_due(&context->parameters, index) || index < context->completed[chain]) {
        return TEK_OK;
    }
    const double began = tek_seconds();
    tek_status status = tek_save_links(context, tek_engine_shape(job->engine), job->chains[slot],
                                       chain, index, error);
    job->pace.links = tek_seconds() - began;
    return status;
}

static tek_status run_batch(production *run, tek_error *error)
{
    tek_job *job = run->job;
    double deadline = tek_seconds() + run->agreed.batch_seconds;
    for (int slot; (slot = next_slot(job)) >= 0 && batch_goes_on(run, slot, deadline);) {
        int64_t index = tek_writer_next(job->writer, slot);
        double began = tek_seconds();
        tek_row row;
        tek_status status = tek_chain_advance(job->chains[slot], index, &row, error);
        double now = tek_seconds();
        if (status == TEK_OK) {
            status = save_links_if_due(job, slot, index, error);
        }
        if (status != TEK_OK) {
            return status;
        }
        tek_pace_note_trajectory(&job->pace, now - began, next_steps(job, slot));
        tek_writer_add(job->writer, slot, row.values);
        if (index >= job->context.parameters.thermalization) {
            tek_guard_add_row(job->guard, index, row.values);
            job->guarded_rows++;
        }
        report_progress(run, now);
    }
    return TEK_OK;
}

/* Whatever stopped a chain, the rows before it are written. The last checkpoint stays. */
static tek_status run_and_write_batch(production *run, tek_error *error)
{
    tek_job *job = run->job;
    tek_error failure;
    const tek_status chains = tek_agree(job->context.ranks, run_batch(run, &failure), &failure);
    const tek_status status = tek_job_flush(job, next_slot(job) < 0, error);
    if (chains != TEK_OK) {
        *error = failure;
        return TEK_FAILURE;
    }
    return status;
}

/* A disk too full for the larger file may still have room for a checkpoint. */
static tek_status grow(tek_job *job, tek_error *error)
{
    tek_status status = tek_job_grow(job, error);
    if (status != TEK_OK) {
        tek_error ignored;
        tek_job_save(job, &ignored);
    }
    return status;
}

tek_status tek_job_produce(tek_job *job, tek_run_ending *ending, tek_error *error)
{
    production run = {.job = job, .began = tek_seconds()};
    meet(&run);
    bool has_begun = false;
    for (; !is_over(&run.agreed, ending); meet(&run)) {
        has_begun = true;
        tek_status status = run.agreed.checkpoint_is_due > 0 ? tek_job_save(job, error) : TEK_OK;
        if (status == TEK_OK && run.agreed.file_is_full > 0) {
            status = grow(job, error);
        }
        if (status == TEK_OK) {
            status = run_and_write_batch(&run, error);
        }
        if (status != TEK_OK) {
            return status;
        }
    }
    run.next_report = 0;
    report_progress(&run, tek_seconds());
    /* Chains that were only catching up leave a finished run finished. */
    if (tek_job_is_finished(job)) {
        *ending = TEK_RUN_FINISHED;
    }
    if (*ending == TEK_RUN_OUT_OF_TIME && !has_begun) {
        tek_job_warn(job, "the walltime left no room for a single trajectory");
    }
    return tek_job_save(job, error);
}
