#include "run/run.h"

#include "run/header.h"
#include "run/measure.h"
#include "run/prepare.h"
#include "run/produce.h"
#include "run/start.h"

static void report_all_done(const tek_job *job)
{
    const tek_parameters *parameters = &job->context.parameters;
    double rows = (double)tek_rows_wanted(parameters) * parameters->chains;
    if (job->context.rank == 0 && job->options.progress) {
        job->options.progress(&(tek_progress){rows, rows, 0}, job->options.context);
    }
}

static tek_status run_chains(tek_job *job, tek_run_ending *ending, tek_error *error)
{
    const tek_status status = tek_job_start(job, error);
    return status == TEK_OK && job->writer ? tek_job_produce(job, ending, error) : status;
}

static tek_status run(const tek_input *input, MPI_Comm ranks, const tek_run_options *options,
                      bool has_header, tek_run_ending *ending, tek_error *error)
{
    tek_job job;
    tek_job_begin(&job, ranks, options);
    tek_run_ending how = TEK_RUN_FINISHED;
    tek_status status = tek_job_prepare(&job, input, error);
    const bool measures = job.context.parameters.remeasured;
    if (status == TEK_OK && has_header) {
        tek_job_report_header(&job);
    }
    if (status == TEK_OK) {
        status = (measures ? tek_job_measure : run_chains)(&job, &how, error);
    }
    /* What the caller now reports must be true of the file that has the name. */
    if (status == TEK_OK) {
        status = tek_check_ownership(&job.context, error);
    }
    if (status == TEK_OK && !job.writer && !measures) {
        report_all_done(&job);
    }
    tek_job_end(&job);
    if (ending) {
        *ending = how;
    }
    return status;
}

tek_status tek_run(const tek_input *input, MPI_Comm ranks, const tek_run_options *options,
                   tek_run_ending *ending, tek_error *error)
{
    return run(input, ranks, options, true, ending, error);
}

tek_status tek_run_without_header(const tek_input *input, MPI_Comm ranks,
                                  const tek_run_options *options, tek_run_ending *ending,
                                  tek_error *error)
{
    return run(input, ranks, options, false, ending, error);
}
