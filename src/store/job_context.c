#include "store/job_context.h"

static tek_status disown(const tek_job_context *context, const char *what, tek_error *error)
{
    return tek_fail(error, TEK_FAILURE,
                    "%s has been %s by another program or job, so this job stops and changes "
                    "nothing more",
                    context->path.text, what);
}

tek_status tek_check_results_in_place(const tek_job_context *context, tek_error *error)
{
    const char *path = context->path.text;
    if (tek_has_mark(path, context->mark)) {
        return TEK_OK;
    }
    if (context->stored_chains == 0) {
        return disown(context, "created", error);
    }
    return disown(context, tek_path_exists(path) ? "replaced or changed" : "moved or removed",
                  error);
}

/* Copying an older version over the file can leave its mark as it was. */
tek_status tek_open_own_results(const tek_job_context *context, tek_results **results,
                                tek_error *error)
{
    if (context->rank != 0) {
        tek_path_refresh(context->path.text);
    }
    tek_status status = tek_results_open(results, context->path.text, error);
    if (status != TEK_OK) {
        const tek_error cause = *error;
        return tek_fail(error, TEK_FAILURE, "%s, so this job stops and changes nothing more",
                        cause.message);
    }
    bool same = tek_results_run_id(*results) == context->run_id &&
                tek_results_parameters(*results)->chains == context->stored_chains;
    for (int chain = 0; same && chain < context->stored_chains; chain++) {
        same = tek_results_completed(*results, chain) == context->completed[chain];
    }
    if (same) {
        return TEK_OK;
    }
    return context->rank == 0 ? disown(context, "replaced or changed", error)
                              : tek_fail(error, TEK_FAILURE, TEK_RANKS_DIFFER, context->path.text);
}

static tek_status check_on_first_rank(const tek_job_context *context, tek_error *error)
{
    tek_claim_beat(context->claim);
    tek_status status = tek_claim_check(context->claim, error);
    if (status == TEK_OK) {
        status = tek_check_results_in_place(context, error);
    }
    if (status == TEK_OK && context->stored_chains > 0) {
        tek_results *results = NULL;
        status = tek_open_own_results(context, &results, error);
        tek_results_close(results);
    }
    return status;
}

tek_status tek_check_ownership(const tek_job_context *context, tek_error *error)
{
    tek_status status = context->rank == 0 ? check_on_first_rank(context, error) : TEK_OK;
    return tek_agree(context->ranks, status, error);
}
