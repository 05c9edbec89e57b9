#include "run/job.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"

enum { LEAST_GUARDED_ROWS = 16 };

void tek_job_begin(tek_job *job, MPI_Comm ranks, const tek_run_options *options)
{
    *job = (tek_job){.context.topology = tek_topology_serial()};
    if (options) {
        job->options = *options;
    }
    job->pace = tek_pace_start(&job->context.parameters, job->options.seconds_spent);
    /* A split, unlike a duplicate, drops a Cartesian topology, on which MPI-IO can fail. */
    MPI_Comm_rank(ranks, &job->context.rank);
    MPI_Comm_split(ranks, 0, job->context.rank, &job->context.ranks);
}

void tek_job_end(tek_job *job)
{
    tek_writer_destroy(job->writer);
    tek_claim_release(job->context.claim);
    for (int slot = 0; job->chains && slot < job->slots; slot++) {
        tek_chain_destroy(job->chains[slot]);
    }
    free(job->chains);
    tek_engine_destroy(job->engine);
    tek_guard_destroy(job->guard);
    tek_checkpoint_label_destroy(&job->checkpoint);
    tek_backlog_destroy(&job->backlog);
    free(job->context.completed);
    tek_topology_destroy(&job->context.topology);
    MPI_Comm_free(&job->context.ranks);
}

void tek_job_warn(const tek_job *job, const char *format, ...)
{
    if (job->context.rank != 0 || !job->options.warning) {
        return;
    }
    char message[2 * sizeof(tek_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    job->options.warning(message, job->options.context);
}

bool tek_job_is_finished(const tek_job *job)
{
    const tek_job_context *context = &job->context;
    for (int chain = 0; chain < context->parameters.chains; chain++) {
        if (context->completed[chain] < tek_rows_wanted(&context->parameters)) {
            return false;
        }
    }
    return true;
}

static bool has_stop_file(const char *results_path)
{
    return access(tek_path_with(results_path, ".stop").text, F_OK) == 0;
}

/* All groups together look for the stop file at most a hundred times a second: beside the output as
 * it was given, and behind its links. */
bool tek_job_must_stop(tek_job *job, double now)
{
    const tek_job_context *context = &job->context;
    tek_claim_beat(context->claim);
    if (job->options.stop_requested && job->options.stop_requested(job->options.context)) {
        job->stop_requested = true;
    }
    if (context->topology.group_rank == 0 && now >= job->next_stop_file_look) {
        job->stop_file = job->stop_file || has_stop_file(context->parameters.output) ||
                         has_stop_file(context->path.text);
        job->next_stop_file_look = now + fmax(0.1, 0.01 * context->topology.groups);
    }
    return job->stop_requested || job->stop_file;
}

/* The verdict ends the run for good, so it waits until a spread means something. */
tek_status tek_job_flush(tek_job *job, bool is_last, tek_error *error)
{
    tek_error verdict;
    const bool can_judge = job->guarded_rows >= LEAST_GUARDED_ROWS || is_last;
    const tek_status guard = tek_agree(
        job->context.ranks, can_judge ? tek_guard_check(job->guard, &verdict) : TEK_OK, &verdict);
    const double began = tek_seconds();
    const tek_status status =
        tek_writer_flush(job->writer, guard == TEK_OK ? NULL : &verdict, error);
    job->pace.flush = tek_seconds() - began;
    if (status == TEK_OK && guard != TEK_OK) {
        *error = verdict;
        return TEK_FAILURE;
    }
    return status;
}

tek_status tek_job_grow(tek_job *job, tek_error *error)
{
    const double began = tek_seconds();
    tek_error damage;
    tek_status status = tek_writer_grow(job->writer, &damage, error);
    job->pace.growth = tek_seconds() - began;
    if (status == TEK_OK && damage.message[0] && strcmp(damage.message, job->damage.message) != 0) {
        tek_job_warn(job, "%s", damage.message);
        job->damage = damage;
    }
    return status;
}

tek_status tek_job_set_aside(const tek_job *job, int which, const char *cause, tek_error *error)
{
    const tek_path path = tek_checkpoint_path(job->context.path.text, which);
    const tek_path aside = tek_checkpoint_aside_path(job->context.path.text, which);
    if (!tek_path_exists(path.text)) {
        return TEK_OK;
    }
    tek_status status = tek_disk_rename(path.text, aside.text, error);
    if (status == TEK_OK) {
        tek_job_warn(job, "%s; it is now %s, which you may remove", cause, aside.text);
    }
    return status;
}

tek_status tek_job_check_checkpoints(const tek_job *job, tek_error *error)
{
    const tek_job_context *context = &job->context;
    tek_status status = TEK_OK;
    for (int which = 0; status == TEK_OK && which < TEK_CHECKPOINTS_KEPT; which++) {
        status = tek_checkpoint_refuse_unknown(tek_checkpoint_path(context->path.text, which).text,
                                               &context->parameters, context->run_id, error);
    }
    return status;
}

/* Looks at the files and not at what the job remembers, since people remove and replace them. Only
 * the run's own checkpoints stay, to be replaced in their turn. On rank 0. */
static tek_status survey_checkpoints(tek_job *job, const int64_t *rows, bool *is_saved,
                                     tek_error *error)
{
    const int chains = job->context.parameters.chains;
    tek_checkpoint_label *label = &job->checkpoint;
    tek_status status = tek_job_check_checkpoints(job, error);
    for (int which = 0; status == TEK_OK && which < TEK_CHECKPOINTS_KEPT; which++) {
        status = tek_checkpoint_examine(&job->context, which, label, error);
        if (status == TEK_BAD_INPUT) {
            const tek_error cause = *error;
            status = tek_job_set_aside(job, which, cause.message, error);
        } else if (status == TEK_OK && which == TEK_NEWEST_CHECKPOINT) {
            *is_saved = label->chains == chains &&
                        memcmp(label->rows, rows, (size_t)chains * sizeof *rows) == 0;
        }
    }
    return status;
}

tek_status tek_job_save(tek_job *job, tek_error *error)
{
    const tek_job_context *context = &job->context;
    const double began = tek_seconds();
    const int64_t *rows = tek_writer_flushed(job->writer);
    bool is_saved = false;
    tek_status status = tek_check_ownership(context, error);
    if (status == TEK_OK && context->rank == 0) {
        status = survey_checkpoints(job, rows, &is_saved, error);
    }
    status = tek_agree(context->ranks, status, error);
    MPI_Bcast(&is_saved, 1, MPI_C_BOOL, 0, context->ranks);
    if (status != TEK_OK || is_saved) {
        return status;
    }
    tek_checkpoint_label *label = &job->checkpoint;
    label->chains = context->parameters.chains;
    memcpy(label->rows, rows, (size_t)label->chains * sizeof *rows);
    label->step_cost = tek_pace_step_cost(&job->pace);
    status = tek_checkpoint_save(context, tek_engine_shape(job->engine), job->chains, label, error);
    tek_pace_note_checkpoint(&job->pace, tek_seconds() - began);
    return status;
}
