#include "study/job.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/error.h"
#include "linalg/backend.h"
#include "parallel/topology.h"
#include "run/pace.h"
#include "run/sizes.h"
#include "store/claim.h"
#include "study/answer.h"
#include "study/files.h"
#include "study/ledger.h"

typedef struct {
    tek_study *study;
    const tek_study_listener *listener;
    tek_lane_options lanes;
    tek_planner planner;
    tek_claim *claim;
    bool has_made_folder;
    int rounds;
    double spent_before; /* core-seconds, in earlier jobs */
    double next_ledger, fit_seconds;
} study_job;

static double spent(void *context)
{
    const study_job *job = context;
    return job->spent_before + (tek_seconds() - job->lanes.began) * job->planner.machine.ranks;
}

static tek_status write_ledger(study_job *job, tek_error *error)
{
    const double now = tek_seconds();
    job->next_ledger = now + fmin(fmax(1, (now - job->lanes.began) / 50), 60);
    job->study->spent = spent(job);
    const tek_status status = tek_claim_check(job->claim, error);
    return status == TEK_OK ? tek_write_ledger(job->study, error) : status;
}

/* So that the time of a job that is killed counts too. A failure shows at the end of the round. */
static void tick(void *context)
{
    study_job *job = context;
    tek_claim_beat(job->claim);
    if (tek_seconds() >= job->next_ledger) {
        write_ledger(job, &(tek_error){""});
    }
}

static tek_status fit(tek_study *study, void *context, tek_error *error)
{
    study_job *job = context;
    const double began = tek_seconds();
    const tek_status status = tek_fit_study(study, error);
    job->fit_seconds = tek_seconds() - began;
    if (status == TEK_OK && job->rounds > 0) {
        job->listener->has_fit(study);
    }
    if (status == TEK_OK && !study->is_finished) {
        tek_choose_twins(study, spent(job));
    }
    return status;
}

/* The keys are checked before the folder is made, and the ledger is read again under the claim. */
static tek_status take_study(study_job *job, tek_study_keys *keys, tek_error *error)
{
    tek_study *study = job->study;
    tek_status status = tek_study_open(study, keys, error);
    status = status == TEK_OK && !study->has_begun ? tek_rehearse_fit(study, error) : status;
    job->has_made_folder = status == TEK_OK && mkdir(study->folder.text, 0777) == 0;
    if (status == TEK_OK && !job->has_made_folder && errno != EEXIST) {
        return tek_refuse_key(keys, tek_study_key_named(keys, "output"), error,
                              "cannot make the folder %s: %s", study->folder.text, strerror(errno));
    }
    if (status == TEK_OK) {
        status = tek_claim_take(&job->claim, tek_ledger_path(study->folder.text).text,
                                TEK_CLAIM_PATIENCE, error);
    }
    if (status == TEK_OK) {
        tek_study_destroy(study);
        status = tek_study_open(study, keys, error);
    }
    status = status == TEK_OK ? tek_survey_files(study, error) : status;
    status = status == TEK_OK ? tek_count_rows_as_spent(study, error) : status;
    job->spent_before = study->spent;
    job->lanes.stop_file = tek_path_with(study->folder.text, ".stop");
    return status;
}

static tek_run_ending reason_to_stop(const study_job *job)
{
    const double now = tek_seconds();
    const tek_pace pace =
        tek_pace_start(&job->study->ensembles->parameters, now - job->lanes.began);
    return tek_pace_has_time(&pace, now, 2 * job->fit_seconds, 0) ? tek_reason_to_stop(&job->lanes)
                                                                  : TEK_RUN_OUT_OF_TIME;
}

/* On rank 0. Leaves the round empty when the job is to end. */
static tek_status plan_round(study_job *job, tek_round *round, tek_study_outcome *outcome,
                             tek_error *error)
{
    tek_study *study = job->study;
    tek_round_clear(round);
    tek_status status = job->rounds > 0 ? tek_survey_files(study, error) : TEK_OK;
    if (outcome->ending == TEK_RUN_FINISHED && !study->is_finished) {
        outcome->ending = reason_to_stop(job);
    }
    if (status != TEK_OK || outcome->ending != TEK_RUN_FINISHED) {
        return status == TEK_OK && study->has_begun ? write_ledger(job, error) : status;
    }
    status = tek_next_round(round, &outcome->state, study, &job->planner, error);
    if (status == TEK_OK && round->count == 0) {
        status = job->listener->ends(study, error);
    }
    if (status != TEK_OK || (study->is_finished && round->count == 0)) {
        return status;
    }
    if (round->count > 0 && job->rounds++ == 0) {
        job->listener->begins(study, job->planner.machine.ranks);
    }
    if (round->count > 0) {
        job->listener->runs(study, round);
    }
    study->has_begun = true;
    study->is_finished = round->count == 0;
    if (spent(job) + round->seconds * job->planner.machine.ranks > 1.1 * study->budget &&
        round->count > 0) {
        job->listener->warning("the answer needs these rows, which go beyond the budget", NULL);
    }
    return write_ledger(job, error);
}

static tek_machine look_at_machine(void)
{
    MPI_Comm node;
    int on_node = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &on_node);
    MPI_Comm_free(&node);
    tek_machine machine = {.rank_bytes = fmin(tek_node_bytes() / on_node, tek_process_bytes())};
    MPI_Comm_size(MPI_COMM_WORLD, &machine.ranks);
    MPI_Allreduce(MPI_IN_PLACE, &machine.rank_bytes, 1, MPI_DOUBLE, MPI_MIN, MPI_COMM_WORLD);
    return machine;
}

tek_status tek_run_study(tek_study_outcome *outcome, tek_study_keys *keys,
                         const tek_study_listener *listener, tek_error *error)
{
    *outcome = (tek_study_outcome){0};
    study_job job = {&outcome->study, listener,
                     .lanes = {listener->began, .warning = listener->warning, tick, &job},
                     .planner = {.fit = fit, spent, &job}};
    const bool is_first = tek_is_first_rank();
    tek_status status = tek_agree(MPI_COMM_WORLD, tek_backend_start(error), error);
    job.planner.machine = look_at_machine();
    if (status == TEK_OK && is_first) {
        status = take_study(&job, keys, error);
    }
    MPI_Bcast(&job.lanes.stop_file, sizeof job.lanes.stop_file, MPI_BYTE, 0, MPI_COMM_WORLD);
    tek_round round = {0};
    for (int turns = 1; turns > 0;) {
        if (status == TEK_OK && is_first) {
            status = plan_round(&job, &round, outcome, error);
        }
        status = tek_agree(MPI_COMM_WORLD, status, error);
        turns = status == TEK_OK ? round.count : 0;
        MPI_Bcast(&turns, 1, MPI_INT, 0, MPI_COMM_WORLD);
        if (turns > 0) {
            status = tek_run_round(job.study, &round, &job.lanes, &outcome->ending, error);
        }
    }
    tek_round_clear(&round);
    tek_claim_release(job.claim);
    if (job.has_made_folder && !job.study->has_begun) {
        rmdir(job.study->folder.text);
    }
    return status;
}
