/* Where a job writes, and which ranks take part. */
#ifndef TEK_STORE_JOB_CONTEXT_H
#define TEK_STORE_JOB_CONTEXT_H

#include "base/error.h"
#include "parallel/topology.h"
#include "store/claim.h"
#include "store/disk.h"
#include "store/results.h"

typedef struct {
    tek_path path; /* of the results file, symbolic links followed */
    int64_t run_id;
    tek_parameters parameters;
    tek_topology topology;
    MPI_Comm ranks; /* all of the job's, with no Cartesian topology attached */
    int rank;

    /* The results file as this job found it or last left it. A new run has none at first. */
    tek_file_mark mark;
    int stored_chains;  /* 0 without a file */
    int64_t *completed; /* [chain], for all of the job's chains */
    tek_claim *claim;   /* on rank 0 */
} tek_job_context;

/* Fails unless the results are still this job's own: no other job has the claim, and the file is
 * as the context describes it. People move, remove and restore files under a running job, and a
 * suspended one can lose its claim, so this comes before anything is written, replaced or reported.
 * Collective. */
tek_status tek_check_ownership(const tek_job_context *context, tek_error *error);

/* The part of that which any one rank can do on its own. */
tek_status tek_check_results_in_place(const tek_job_context *context, tek_error *error);

/* Opens the results on any rank, and fails unless that rank finds the job's own under their name.
 * Close them after a failure too. */
tek_status tek_open_own_results(const tek_job_context *context, tek_results **results,
                                tek_error *error);

/* Takes a path, for a file in which the ranks differ. */
#define TEK_RANKS_DIFFER                                                                           \
    "the ranks find different files under the name %s; all nodes must share its file system, and " \
    "NFS may need a minute to show them a new file"

/* A group keeps its chains in slots. The first group has the most. */
static inline int tek_most_slots(int chains, int groups)
{
    return (chains - 1) / groups + 1;
}

static inline int tek_slot_count(const tek_job_context *context)
{
    int from_here = context->parameters.chains - context->topology.group;
    return from_here > 0 ? tek_most_slots(from_here, context->topology.groups) : 0;
}

static inline int tek_chain_in_slot(const tek_job_context *context, int slot)
{
    return context->topology.group + slot * context->topology.groups;
}

/* Fails on all ranks unless each got its memory. Collective. */
static inline tek_status tek_agree_on_memory(MPI_Comm ranks, bool allocated, tek_error *error)
{
    if (!allocated) {
        tek_agree(ranks, tek_fail(error, TEK_FAILURE, "out of memory"), error);
        return TEK_FAILURE;
    }
    return tek_agree(ranks, TEK_OK, error);
}

#endif
