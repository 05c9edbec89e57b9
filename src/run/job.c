#include "run/job.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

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
