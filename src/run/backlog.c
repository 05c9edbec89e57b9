#include "run/backlog.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "observables/diagnostics.h"
#include "store/links_list.h"

/* The first of one kind of finding, and how many there are. */
typedef struct {
    int count;
    tek_error first;
} findings;

typedef struct {
    tek_backlog *backlog;
    const char *output;
    tek_links_list list;
    tek_results *stored;
    int chains;
    int64_t longest; /* chain, once all is measured */
    findings gaps, empty_chains, unsettled;
} search;

static tek_status check_stored(const search *job, tek_error *error)
{
    const tek_parameters *stored = tek_results_parameters(job->stored);
    const int64_t run_id = tek_results_run_id(job->stored);
    if (!stored->remeasured) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s holds the results of a run, and not of teknspt measure; choose another "
                        "output",
                        job->output);
    }
    if (run_id != 0 && job->list.run_id != 0 && run_id != job->list.run_id) {
        return tek_fail(
            error, TEK_BAD_INPUT,
            "%s was measured on the links of another run than %s; choose another output",
            job->output, job->list.first_path);
    }
    return TEK_OK;
}

static void add_task(search *job, const tek_saved_links *links, int64_t row)
{
    tek_backlog *backlog = job->backlog;
    const size_t size = strlen(links->path) + 1;
    backlog->tasks[backlog->count++] =
        (tek_task_of_links){links->chain, links->entry, row, links->row, backlog->paths_size};
    memcpy(backlog->paths + backlog->paths_size, links->path, size);
    backlog->paths_size += size;
    if (links->row < job->list.run.thermalization && job->unsettled.count++ == 0) {
        tek_error_format(&job->unsettled.first,
                         "%s holds links from row %" PRId64 " of chain %d, before the end of the "
                         "thermalization",
                         links->path, links->row, links->chain);
    }
}

/* The interval may have changed when the run was resumed, so the longer of the two counts. */
static void look_for_gap(search *job, const tek_saved_links *before, const tek_saved_links *links)
{
    const int64_t interval =
        before->interval > links->interval ? before->interval : links->interval;
    if (before->row >= 0 && interval > 0 && links->row - before->row > interval &&
        job->gaps.count++ == 0) {
        tek_error_format(&job->gaps.first,
                         "chain %d has a gap before %s: its run saved links every %" PRId64
                         " rows, but there are none between the rows %" PRId64 " and %" PRId64
                         ". The results go on without them, as if evenly spaced",
                         links->chain, links->path, interval, before->row, links->row);
    }
}

static void note_empty_chain(search *job, int chain)
{
    if (job->empty_chains.count++ == 0) {
        tek_error_format(&job->empty_chains.first, "there are no links of chain %d", chain);
    }
}

/* measured[row] is the row of the run that a stored row is from. Those links need not be there any
 * more. Moves *next on to the next chain's. */
static tek_status add_chain(search *job, int chain, const double *measured, int64_t rows, int *next,
                            tek_error *error)
{
    tek_saved_links last = {.row = rows > 0 ? (int64_t)measured[rows - 1] : -1};
    for (int64_t passed = 0; *next < job->list.count && job->list.links[*next].chain == chain;
         ++*next) {
        const tek_saved_links *links = &job->list.links[*next];
        if (links->row > last.row) {
            look_for_gap(job, &last, links);
            add_task(job, links, rows++);
            last = *links;
            continue;
        }
        while ((int64_t)measured[passed] < links->row) {
            passed++;
        }
        if ((int64_t)measured[passed] != links->row) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s has no row for %s, and has rows for later links of that chain; "
                            "leave that file out, or choose another output",
                            job->output, links->path);
        }
        last.interval = links->interval;
    }
    if (rows == 0) {
        note_empty_chain(job, chain);
    }
    job->longest = rows > job->longest ? rows : job->longest;
    return TEK_OK;
}

static tek_status add_chains(search *job, tek_error *error)
{
    const int stored_chains = job->stored ? tek_results_parameters(job->stored)->chains : 0;
    const int listed_chains =
        job->list.count > 0 ? job->list.links[job->list.count - 1].chain + 1 : 0;
    job->chains = stored_chains > listed_chains ? stored_chains : listed_chains;
    int next = 0;
    tek_status status = TEK_OK;
    for (int chain = 0; status == TEK_OK && chain < job->chains; chain++) {
        const int64_t rows = chain < stored_chains ? tek_results_completed(job->stored, chain) : 0;
        double *measured = calloc((size_t)rows + 1, sizeof *measured);
        if (!measured) {
            return tek_fail(error, TEK_FAILURE, "out of memory");
        }
        if (rows > 0) {
            const tek_dataset *dataset =
                tek_dataset_of(tek_results_format(job->stored), &tek_links_row);
            status =
                tek_results_read_dataset(job->stored, dataset, chain, 0, rows, measured, error);
        }
        if (status == TEK_OK) {
            status = add_chain(job, chain, measured, rows, &next, error);
        }
        free(measured);
    }
    for (int chain = job->chains; chain < job->list.run.chains; chain++) {
        note_empty_chain(job, chain);
    }
    return status;
}

static int compare_tasks(const void *first, const void *second)
{
    const tek_task_of_links *a = first, *b = second;
    return a->row != b->row ? (a->row > b->row) - (a->row < b->row) : a->chain - b->chain;
}

static bool allocate(tek_backlog *backlog, int count, size_t paths_size)
{
    backlog->tasks = calloc((size_t)count + 1, sizeof *backlog->tasks);
    backlog->paths = calloc(paths_size + 1, 1);
    return backlog->tasks && backlog->paths;
}

static tek_status fill(search *job, tek_error *error)
{
    size_t paths_size = 0;
    for (int i = 0; i < job->list.count; i++) {
        paths_size += strlen(job->list.links[i].path) + 1;
    }
    if (!allocate(job->backlog, job->list.count, paths_size)) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    const tek_status status = add_chains(job, error);
    qsort(job->backlog->tasks, (size_t)job->backlog->count, sizeof(tek_task_of_links),
          compare_tasks);
    return status;
}

static void warn(tek_warnings *warnings, const findings *found)
{
    if (found->count > 0) {
        tek_error_format(&warnings->lines[warnings->count++],
                         found->count > 1 ? "%s (and %d more like it)" : "%s", found->first.message,
                         found->count - 1);
    }
}

tek_status tek_backlog_find(tek_backlog *backlog, const tek_input *input, tek_results *stored,
                            tek_parameters *of_links, tek_warnings *warnings, tek_error *error)
{
    search job = {backlog, tek_input_output(input), .stored = stored};
    tek_status status = tek_list_links(&job.list, input->links, input->link_count, error);
    if (status == TEK_OK && stored) {
        status = check_stored(&job, error);
    }
    /* All that was there may have been measured and deleted. */
    if (status == TEK_OK && job.list.count == 0 && stored) {
        job.list.run = *tek_results_parameters(stored);
    } else if (status == TEK_OK && job.list.count == 0) {
        status = tek_fail(error, TEK_BAD_INPUT, "%s holds no links", input->links[0]);
    }
    if (status == TEK_OK) {
        status = fill(&job, error);
    }
    backlog->run_id = job.list.run_id;
    *of_links = job.list.run;
    of_links->remeasured = true;
    of_links->chains = job.chains;
    of_links->trajectories = job.longest;
    of_links->thermalization = of_links->save_links = 0;
    of_links->measurements = 1;
    of_links->controls = of_links->fill_control = false;
    warn(warnings, &job.gaps);
    warn(warnings, &job.empty_chains);
    warn(warnings, &job.unsettled);
    tek_arena_destroy(&job.list.arena);
    return status;
}

tek_status tek_backlog_share(tek_backlog *backlog, MPI_Comm ranks, tek_error *error)
{
    tek_backlog first = *backlog;
    MPI_Bcast(&first, sizeof first, MPI_BYTE, 0, ranks);
    backlog->count = first.count;
    backlog->paths_size = first.paths_size;
    backlog->run_id = first.run_id;
    const tek_status status = tek_agree_on_memory(
        ranks, backlog->tasks || allocate(backlog, first.count, first.paths_size), error);
    if (status == TEK_OK) {
        MPI_Bcast(backlog->tasks, first.count * (int)sizeof *first.tasks, MPI_BYTE, 0, ranks);
        MPI_Bcast(backlog->paths, (int)first.paths_size, MPI_CHAR, 0, ranks);
    }
    return status;
}

void tek_backlog_destroy(tek_backlog *backlog)
{
    free(backlog->tasks);
    free(backlog->paths);
}
