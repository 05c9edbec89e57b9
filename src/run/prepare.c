#include "run/prepare.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "input/user.h"
#include "linalg/backend.h"
#include "run/sizes.h"
#include "store/links_save.h"
#include "store/links_start.h"

/* Names the line that set the key, in a refusal whose cause is in `error`. */
static tek_status blame(const tek_input *input, const char *key, tek_status status,
                        tek_error *error)
{
    if (status != TEK_BAD_INPUT) {
        return status;
    }
    tek_error cause = *error;
    return tek_input_blame(input, key, cause.message, error);
}

static tek_status open_stored(tek_results **stored, const char *path, tek_error *error)
{
    tek_error cause;
    tek_status status = tek_results_open(stored, path, &cause);
    if (status != TEK_OK) {
        return tek_fail(error, status, "%s; it is left as it is%s", cause.message,
                        status == TEK_BAD_INPUT ? ", so choose another output" : "");
    }
    if (access(path, W_OK) != 0) {
        return tek_fail(error, TEK_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    }
    return TEK_OK;
}

/* Unique enough to tell the files of two runs apart, and never part of the physics. */
static int64_t new_run_id(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return ((int64_t)now.tv_sec * 1000000000 + now.tv_nsec) ^ ((int64_t)getpid() << 40);
}

/* Leaves *stored NULL for a new run. */
static tek_status claim_output(tek_job *job, const char *output, tek_results **stored,
                               tek_error *error)
{
    tek_job_context *context = &job->context;
    context->path = tek_path_followed(output);
    const char *path = context->path.text;
    if (access(output, F_OK) != 0 && errno == ELOOP) {
        return tek_fail(error, TEK_BAD_INPUT, "its symbolic links go round in a circle");
    }
    tek_status status = tek_claim_take(&context->claim, path, TEK_CLAIM_PATIENCE, error);
    job->resumes = tek_path_exists(path);
    context->mark = tek_mark_of(path);
    if (status == TEK_OK) {
        status = job->resumes ? open_stored(stored, path, error)
                              : tek_checkpoint_check_names(path, error);
    }
    if (status != TEK_OK && strcmp(path, output) != 0) {
        const tek_error cause = *error;
        tek_error_format(error, "%s is a link to %s: %s", output, path, cause.message);
    }
    return status;
}

/* A run's target may fall, but not below the rows that it has. */
static tek_status check_target(const tek_job_context *context, const tek_results *stored,
                               tek_error *error)
{
    int64_t longest = 0;
    for (int chain = 0; chain < tek_results_parameters(stored)->chains; chain++) {
        int64_t rows = tek_results_completed(stored, chain);
        longest = rows > longest ? rows : longest;
    }
    if (longest <= tek_rows_wanted(&context->parameters)) {
        return TEK_OK;
    }
    return tek_fail(error, TEK_BAD_INPUT,
                    "%s already has a chain of %" PRId64
                    " production rows, so trajectories cannot fall below that",
                    context->path.text, longest - context->parameters.thermalization);
}

static tek_status check_resumed_run(tek_job *job, const tek_input *input, const tek_results *stored,
                                    tek_error *error)
{
    tek_job_context *context = &job->context;
    if (tek_results_guard_failure(stored)) {
        return tek_fail(error, TEK_FAILURE, "%s cannot go on, so choose another output: %s",
                        context->path.text, tek_results_guard_failure(stored));
    }
    const tek_parameters *before = tek_results_parameters(stored);
    context->run_id = tek_results_run_id(stored);
    context->stored_chains = before->chains;
    job->has_new_target = context->parameters.trajectories != before->trajectories;
    return blame(input, "trajectories", check_target(context, stored, error), error);
}

/* What is measured on saved links belongs to their run. */
static tek_status check_new_run(tek_job *job, const tek_input *input, tek_error *error)
{
    const tek_parameters *parameters = &job->context.parameters;
    job->context.run_id = parameters->remeasured ? job->backlog.run_id : new_run_id();
    return parameters->start == TEK_FROM_LINKS && !parameters->remeasured
               ? blame(input, "start", tek_start_links_check(parameters, error), error)
               : TEK_OK;
}

/* On rank 0. */
static tek_status resolve(tek_job *job, const tek_input *input, tek_results **stored,
                          tek_error *error)
{
    tek_job_context *context = &job->context;
    tek_status status = claim_output(job, tek_input_output(input), stored, error);
    if (status != TEK_OK) {
        return blame(input, "output", status, error);
    }
    int ranks = 1;
    MPI_Comm_size(context->ranks, &ranks);
    const tek_parameters *before = *stored ? tek_results_parameters(*stored) : NULL;
    tek_parameters of_links;
    const bool measures = input->link_count > 0;
    if (measures) {
        status = tek_backlog_find(&job->backlog, input, *stored, &of_links, &job->warnings, error);
    }
    if (status == TEK_OK) {
        status = tek_input_resolve_measuring(input, before, measures ? &of_links : NULL, ranks,
                                             &context->parameters, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    tek_input_warnings(input, before, ranks, &context->parameters, &job->warnings);
    return *stored ? check_resumed_run(job, input, *stored, error)
                   : check_new_run(job, input, error);
}

static void share_resolved(tek_job *job)
{
    tek_job_context *context = &job->context;
    MPI_Bcast(&context->parameters, sizeof context->parameters, MPI_BYTE, 0, context->ranks);
    MPI_Bcast(&context->path, sizeof context->path, MPI_BYTE, 0, context->ranks);
    MPI_Bcast(&context->run_id, 1, MPI_INT64_T, 0, context->ranks);
    MPI_Bcast(&context->stored_chains, 1, MPI_INT, 0, context->ranks);
    MPI_Bcast(&job->resumes, 1, MPI_C_BOOL, 0, context->ranks);
    MPI_Bcast(&job->has_new_target, 1, MPI_C_BOOL, 0, context->ranks);
}

static tek_status share_stored_rows(tek_job *job, const tek_results *stored, tek_error *error)
{
    tek_job_context *context = &job->context;
    int chains = context->parameters.chains;
    context->completed = calloc((size_t)chains, sizeof *context->completed);
    tek_status status = tek_agree_on_memory(context->ranks, context->completed != NULL, error);
    if (status != TEK_OK) {
        return status;
    }
    for (int chain = 0; stored && chain < context->stored_chains; chain++) {
        context->completed[chain] = tek_results_completed(stored, chain);
    }
    MPI_Bcast(context->completed, chains, MPI_INT64_T, 0, context->ranks);
    return TEK_OK;
}

static tek_status check_links_folder(const tek_job *job, const tek_input *input, tek_error *error)
{
    const tek_job_context *context = &job->context;
    tek_status status = TEK_OK;
    if (context->rank == 0 && context->parameters.save_links > 0 && !tek_job_is_finished(job)) {
        status = blame(input, "save_links", tek_saved_links_check_folder(context, error), error);
    }
    return tek_agree(context->ranks, status, error);
}

static tek_status check_memory(const tek_job *job, const tek_input *input, tek_error *error)
{
    const tek_job_context *context = &job->context;
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(context->ranks, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    int ranks = 1;
    MPI_Comm_size(node, &ranks);
    double on_rank = tek_rank_bytes(&context->parameters, job->slots);
    double on_node = 0;
    MPI_Allreduce(&on_rank, &on_node, 1, MPI_DOUBLE, MPI_SUM, node);
    MPI_Comm_free(&node);

    tek_status status =
        tek_agree(context->ranks, tek_check_memory(on_rank, on_node, ranks, error), error);
    if (context->rank == 0) {
        status = blame(input, "N", status, error);
    }
    return tek_agree(context->ranks, status, error);
}

tek_status tek_job_prepare(tek_job *job, const tek_input *input, tek_error *error)
{
    tek_job_context *context = &job->context;
    tek_results *stored = NULL;
    tek_status status = tek_agree(context->ranks, tek_backend_start(error), error);
    if (status == TEK_OK && context->rank == 0) {
        status = resolve(job, input, &stored, error);
    }
    status = tek_agree(context->ranks, status, error);
    if (status == TEK_OK) {
        share_resolved(job);
        tek_topology_create(&context->topology, &context->parameters.layout, context->ranks);
        job->slots = context->parameters.remeasured ? 1 : tek_slot_count(context);
        status =
            tek_agree(context->ranks, tek_input_bind(input, &context->parameters, error), error);
    }
    if (status == TEK_OK) {
        status = check_memory(job, input, error);
    }
    if (status == TEK_OK) {
        status = share_stored_rows(job, stored, error);
    }
    if (status == TEK_OK && context->parameters.remeasured) {
        status = tek_backlog_share(&job->backlog, context->ranks, error);
    }
    tek_results_close(stored);
    return status == TEK_OK ? check_links_folder(job, input, error) : status;
}
