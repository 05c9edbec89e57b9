#include "run/start.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "run/trial.h"
#include "store/links_start.h"
#include "store/shared_file.h"

/* The most rows of a group that a resumed job reads back for the guard. */
enum { GUARD_MEMORY_ROWS = 1000 };

static tek_status create_chains(tek_job *job, tek_error *error)
{
    tek_status status = TEK_OK;
    for (int slot = 0; status == TEK_OK && slot < job->slots; slot++) {
        tek_chain_destroy(job->chains[slot]);
        job->chains[slot] = NULL;
        status = tek_chain_create(&job->chains[slot], job->engine,
                                  tek_chain_in_slot(&job->context, slot), error);
    }
    return tek_agree(job->context.ranks, status, error);
}

static tek_status create_engine(tek_job *job, tek_error *error)
{
    const tek_job_context *context = &job->context;
    job->chains = calloc((size_t)job->slots + 1, sizeof(tek_chain *));
    job->guard = tek_guard_create(&context->parameters);
    bool labelled = tek_checkpoint_label_create(&job->checkpoint, context->parameters.chains);
    tek_status status =
        tek_agree_on_memory(context->ranks, job->chains && job->guard && labelled, error);
    if (status != TEK_OK) {
        return status;
    }
    status = tek_engine_create(&job->engine, &context->parameters, &context->topology, error);
    return tek_agree(context->ranks, status, error);
}

/* Whether every chain has this many rows. */
static bool all_have(const tek_job *job, const int64_t *rows, int64_t count)
{
    for (int chain = 0; chain < job->context.parameters.chains; chain++) {
        if (rows[chain] != count) {
            return false;
        }
    }
    return true;
}

/* New chains, as if from a checkpoint that has none. */
static tek_status reset(tek_job *job, tek_error *error)
{
    job->checkpoint.chains = 0;
    memset(job->checkpoint.rows, 0, (size_t)job->context.parameters.chains * sizeof(int64_t));
    return create_chains(job, error);
}

static tek_status load(tek_job *job, int which, tek_error *error)
{
    tek_checkpoint_label *label = &job->checkpoint;
    double began = tek_seconds();
    tek_status status = reset(job, error);
    if (status == TEK_OK) {
        status = tek_checkpoint_load(&job->context, which, tek_engine_shape(job->engine),
                                     job->chains, label, error);
    }
    if (status == TEK_OK) {
        tek_pace_note_checkpoint_read(&job->pace, tek_seconds() - began, label->step_cost);
    }
    return status;
}

/* Its label may be whole. If it stayed, it would pass for a good checkpoint and push one out. */
static tek_status set_newest_aside(const tek_job *job, const char *cause, tek_error *error)
{
    const tek_job_context *context = &job->context;
    tek_status status = tek_check_ownership(context, error);
    if (status == TEK_OK && context->rank == 0) {
        status = tek_job_set_aside(job, TEK_NEWEST_CHECKPOINT, cause, error);
    }
    return tek_agree(context->ranks, status, error);
}

/* TEK_BAD_INPUT if the run has rows and neither checkpoint is of any use. */
static tek_status restore(tek_job *job, tek_error *error)
{
    tek_error newest;
    tek_status status = load(job, TEK_NEWEST_CHECKPOINT, error);
    if (status != TEK_BAD_INPUT) {
        return status;
    }
    newest = *error;
    status = load(job, TEK_PREVIOUS_CHECKPOINT, error);
    if (status == TEK_OK) {
        tek_job_warn(job, "%s; falling back to the checkpoint before it", newest.message);
        return set_newest_aside(job, "the newest checkpoint is of no use", error);
    }
    if (status != TEK_BAD_INPUT) {
        return status;
    }
    if (all_have(job, job->context.completed, 0)) {
        status = set_newest_aside(job, newest.message, error);
        return status == TEK_OK ? reset(job, error) : status;
    }
    const tek_error previous = *error;
    return tek_fail(error, TEK_BAD_INPUT, TEK_NO_CHECKPOINT, job->context.path.text, newest.message,
                    previous.message);
}

/* The chains that no checkpoint holds begin from the file of links, if the run has one. */
static tek_status start_new_chains(tek_job *job, tek_error *error)
{
    const tek_job_context *context = &job->context;
    const int restored = job->checkpoint.chains;
    if (context->parameters.start != TEK_FROM_LINKS || restored == context->parameters.chains) {
        return TEK_OK;
    }
    bool repeats = false;
    tek_status status = tek_start_links_load(context, tek_engine_shape(job->engine), job->chains,
                                             restored, &repeats, error);
    if (status == TEK_OK && repeats) {
        tek_job_warn(job,
                     "%s is from a run with the same seed = %" PRIu64 " and the same update, so "
                     "this run has the same noise and will soon repeat that run's rows; the two "
                     "cannot be pooled. For new rows, choose another seed and output",
                     context->parameters.start_file, context->parameters.seed);
    }
    if (status == TEK_BAD_INPUT && restored > 0) {
        const tek_error cause = *error;
        tek_error_format(error, "the chains that are added need the run's start: %s",
                         cause.message);
    }
    return status;
}

/* Damaged rows are passed over here, and reported when the file is copied. */
static void recall_chain(tek_job *job, tek_results *results, int chain, double *row)
{
    const int64_t end = job->checkpoint.rows[chain];
    const int64_t first = end - (GUARD_MEMORY_ROWS + job->slots - 1) / job->slots;
    const int64_t thermalization = job->context.parameters.thermalization;
    tek_error ignored;
    for (int64_t index = first > thermalization ? first : thermalization; index < end; index++) {
        if (tek_results_read_row(results, chain, index, row, &ignored) == TEK_OK) {
            tek_guard_add_row(job->guard, index, row);
            job->guarded_rows++;
        }
    }
}

/* Without the earlier rows, a series of short jobs would never give the guard enough to judge. */
static tek_status remind_guard(tek_job *job, tek_error *error)
{
    const tek_job_context *context = &job->context;
    tek_status status = TEK_OK;
    if (context->parameters.series == TEK_SPECTRAL && context->topology.group_rank == 0) {
        tek_results *results = NULL;
        status = tek_open_own_results(context, &results, error);
        double *row =
            status == TEK_OK ? malloc(tek_results_format(results)->width * sizeof *row) : NULL;
        if (status == TEK_OK && !row) {
            status = tek_fail(error, TEK_FAILURE, "out of memory");
        }
        for (int slot = 0; row && slot < job->slots; slot++) {
            recall_chain(job, results, tek_chain_in_slot(context, slot), row);
        }
        tek_results_close(results);
        free(row);
    }
    return tek_agree(context->ranks, status, error);
}

static tek_status open_results(tek_job *job, const int64_t *next_rows, tek_error *error)
{
    tek_status status = tek_check_ownership(&job->context, error);
    if (status == TEK_OK && job->context.rank == 0) {
        tek_shared_remove_drafts(job->context.path.text);
        status = tek_job_check_checkpoints(job, error);
    }
    status = tek_agree(job->context.ranks, status, error);
    if (status == TEK_OK) {
        status = tek_writer_create(&job->writer, &job->context, next_rows, error);
    }
    return status == TEK_OK ? tek_job_grow(job, error) : status;
}

/* A finished run's file changes only to record a target that has fallen to its rows. */
static tek_status leave_finished(tek_job *job, tek_error *error)
{
    tek_status status =
        job->has_new_target ? open_results(job, job->context.completed, error) : TEK_OK;
    tek_writer_destroy(job->writer);
    job->writer = NULL;
    return status;
}

static tek_status do_without_checkpoints(tek_job *job, tek_error *error)
{
    const tek_error cause = *error;
    if (tek_job_is_finished(job)) {
        tek_job_warn(job, "%s. Without them this finished run cannot be extended", cause.message);
        return leave_finished(job, error);
    }
    return tek_fail(error, TEK_FAILURE,
                    "%s. It is unchanged and can be analysed; if they are lost, start a run with "
                    "another seed and output for more rows",
                    cause.message);
}

/* With no trajectory to go by, a small one is timed and scaled up. That takes seconds itself, so it
 * is done only for a long trajectory that a slow core, of 20 GFlop/s, might not finish in time. */
static void forecast_first_trajectory(tek_job *job)
{
    const tek_parameters *parameters = &job->context.parameters;
    double terms =
        parameters->series == TEK_SPECTRAL ? parameters->points : pow(parameters->order + 1, 2);
    double products =
        250 * terms * fmax(parameters->substeps, 1) * tek_trajectory_steps(parameters, 0, 0);
    double slow_seconds = products * 8 * pow(parameters->n, 3) / 20e9;
    if (job->pace.earlier_step_cost > 0 || slow_seconds < fmax(20, parameters->walltime)) {
        return;
    }
    tek_timing timing;
    tek_error ignored;
    if (job->context.rank == 0 && tek_time_trajectory(parameters, &timing, &ignored) == TEK_OK) {
        job->pace.earlier_step_cost = timing.seconds / tek_mean_steps(parameters);
    }
    MPI_Bcast(&job->pace.earlier_step_cost, 1, MPI_DOUBLE, 0, job->context.ranks);
}

tek_status tek_job_start(tek_job *job, tek_error *error)
{
    const tek_job_context *context = &job->context;
    tek_status status = create_engine(job, error);
    if (status == TEK_OK) {
        status = job->resumes ? restore(job, error) : reset(job, error);
    }
    if (status == TEK_BAD_INPUT) {
        return do_without_checkpoints(job, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    if (all_have(job, job->checkpoint.rows, tek_rows_wanted(&context->parameters))) {
        return leave_finished(job, error);
    }
    status = start_new_chains(job, error);
    if (status == TEK_OK) {
        forecast_first_trajectory(job);
        status = open_results(job, job->checkpoint.rows, error);
    }
    if (status == TEK_OK) {
        status = remind_guard(job, error);
    }
    /* Even the start is saved: it shows at once that a checkpoint fits on the disk, and how long
     * one takes. */
    return status == TEK_OK ? tek_job_save(job, error) : status;
}

tek_status tek_job_start_measuring(tek_job *job, tek_error *error)
{
    tek_status status = create_engine(job, error);
    if (status == TEK_OK) {
        status = create_chains(job, error);
    }
    return status == TEK_OK ? open_results(job, job->context.completed, error) : status;
}
