#include "store/links_save.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "input/keys.h"
#include "store/links_format.h"

/* About what a file's keys take. */
#define HEADER_BYTES 15e3

/* Of the files that a job will not touch, it looks at this many to see whose folder it is. */
enum { SAMPLED_FILES = 16 };

static tek_path folder_of(const char *results_path)
{
    return tek_path_with(results_path, ".links");
}

static tek_path file_of(const char *results_path, int chain, int64_t row)
{
    char name[64];
    snprintf(name, sizeof name, "/chain%d-row%08" PRId64 ".h5", chain, row);
    return tek_path_with(folder_of(results_path).text, name);
}

bool tek_read_links_name(const char *name, int *chain, int64_t *row)
{
    char *rest = NULL;
    const long number = strncmp(name, "chain", 5) == 0 ? strtol(name + 5, &rest, 10) : -1;
    if (number < 0 || number > INT_MAX || strncmp(rest, "-row", 4) != 0) {
        return false;
    }
    *chain = (int)number;
    *row = strtoll(rest + 4, &rest, 10);
    return strcmp(rest, ".h5") == 0;
}

bool tek_links_are_due(const tek_parameters *parameters, int64_t row)
{
    const int64_t production = row + 1 - parameters->thermalization;
    return parameters->save_links > 0 && production > 0 && production % parameters->save_links == 0;
}

double tek_saved_links_bytes(const tek_parameters *parameters)
{
    const int64_t files =
        parameters->save_links > 0 ? parameters->trajectories / parameters->save_links : 0;
    return (double)files * parameters->chains * (tek_links_entry_bytes(parameters) + HEADER_BYTES);
}

double tek_saving_links_bytes(const tek_parameters *parameters)
{
    return parameters->save_links > 0 ? tek_link_slab_bytes(parameters, TEK_LINKS_SLAB_BYTES) : 0;
}

/* Links of format 2 do not name their run, but the keys that cannot change fix its chains. */
static tek_status find_owner(const tek_job_context *context, hid_t file, const char *path,
                             bool *is_another_runs, tek_error *error)
{
    tek_file_label label;
    tek_parameters its;
    tek_status status = tek_read_label(file, path, &label, error);
    if (status == TEK_OK && label.format >= TEK_CHECKED_FORMAT) {
        *is_another_runs = label.run_id != context->run_id;
    } else if (status == TEK_OK) {
        status = tek_read_keys(file, path, &label, &its, error);
        *is_another_runs =
            status == TEK_OK && tek_keys_tell_runs_apart(&its, &context->parameters) >= 0;
    }
    return status;
}

/* Only a file that may be replaced must be readable, and hold nothing that would be lost. */
static tek_status check_file(const tek_job_context *context, const char *path, bool may_be_replaced,
                             tek_error *error)
{
    hid_t file = H5I_INVALID_HID;
    bool is_another_runs = false;
    tek_unknown unknown = {0};
    tek_status status = tek_h5_open(&file, path, "file of links", error);
    if (status == TEK_OK) {
        status = find_owner(context, file, path, &is_another_runs, error);
    }
    if (status == TEK_OK && may_be_replaced) {
        tek_links_layout layout;
        const tek_h5_plan plan = tek_links_plan(&layout, &context->parameters, 0, 1);
        status = tek_h5_find_unknown(file, path, &plan, &unknown, error);
    }
    tek_h5_close(file);
    if (is_another_runs) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s holds the links of another run: move that run's links away, or go on "
                        "with save_links=none",
                        path);
    }
    if (status == TEK_BAD_INPUT && may_be_replaced) {
        const tek_error cause = *error;
        return tek_fail(error, status,
                        "%s; this run would save links under that name, so move it away",
                        cause.message);
    }
    return status == TEK_FAILURE ? status : tek_refuse_unknown(path, &unknown, error);
}

static tek_status check_entry(const tek_job_context *context, const char *name, int *sampled,
                              tek_error *error)
{
    int chain = 0;
    int64_t row = 0;
    if (!tek_read_links_name(name, &chain, &row)) {
        return TEK_OK;
    }
    const bool may_be_replaced =
        chain < context->parameters.chains && row >= context->completed[chain];
    if (!may_be_replaced && ++*sampled > SAMPLED_FILES) {
        return TEK_OK;
    }
    const tek_path folder = tek_path_with(folder_of(context->path.text).text, "/");
    return check_file(context, tek_path_with(folder.text, name).text, may_be_replaced, error);
}

tek_status tek_saved_links_check_folder(const tek_job_context *context, tek_error *error)
{
    const tek_path path = folder_of(context->path.text);
    DIR *folder = opendir(path.text);
    const int cause = errno;
    if (!folder) {
        return tek_path_exists(path.text)
                   ? tek_fail(error, TEK_BAD_INPUT,
                              "%s is where this run would save its links, and cannot be opened: %s",
                              path.text, strerror(cause))
                   : TEK_OK;
    }
    tek_status status = TEK_OK;
    int sampled = 0;
    for (const struct dirent *entry; status == TEK_OK && (entry = readdir(folder));) {
        if (context->stored_chains > 0) {
            status = check_entry(context, entry->d_name, &sampled, error);
        } else if (entry->d_name[0] != '.') {
            status = tek_fail(error, TEK_BAD_INPUT,
                              "%s is where this run would save its links, and is not an empty "
                              "folder: move it away, or choose another output",
                              path.text);
        }
    }
    closedir(folder);
    return status;
}

/* The group's first rank writes the file, and asks the others for their entries of each slab. */
typedef struct {
    tek_link_slab slab;
    int matrix; /* -1 when it needs no more */
    bool dagger;
} request;

typedef struct {
    const tek_topology *topology;
    const tek_shape *shape;
    tek_chain *chain;
} group_state;

/* Each entry is held by one rank, so the sum over the group is exact. */
static void add_up(const group_state *state, const request *asked, tek_complex *rows)
{
    const tek_shape *shape = state->shape;
    const tek_axis *along = asked->dagger ? &shape->rows : &shape->columns;
    const tek_axis *across = asked->dagger ? &shape->columns : &shape->rows;
    const tek_complex *matrix = tek_chain_matrix(state->chain, asked->matrix);
    const int size = asked->slab.count * shape->n;
    memset(rows, 0, (size_t)size * sizeof *rows);
    for (int row = 0; matrix && row < asked->slab.count; row++) {
        const int i = tek_local_index(across, asked->slab.first + row);
        for (int j = 0; i >= 0 && j < along->count; j++) {
            rows[row * shape->n + tek_global_index(along, j)] =
                asked->dagger ? conj(matrix[j + i * shape->stride]) : matrix[i + j * shape->stride];
        }
    }
    const bool is_first = state->topology->group_rank == 0;
    MPI_Reduce(is_first ? MPI_IN_PLACE : rows, is_first ? rows : NULL, 2 * size, MPI_DOUBLE,
               MPI_SUM, 0, state->topology->group_ranks);
}

static bool pass_on(const group_state *state, request *asked)
{
    MPI_Bcast(asked, sizeof *asked, MPI_BYTE, 0, state->topology->group_ranks);
    return asked->matrix >= 0;
}

static bool gather_rows(void *context, const tek_link_slab *slab, int matrix, bool dagger,
                        tek_complex *rows)
{
    request asked = {*slab, matrix, dagger};
    pass_on(context, &asked);
    add_up(context, &asked, rows);
    return true;
}

static tek_status write_file(const tek_job_context *context, group_state *state, int index,
                             int64_t row, tek_error *error)
{
    tek_status status = tek_check_results_in_place(context, error);
    if (status != TEK_OK) {
        return status;
    }
    const tek_path folder = folder_of(context->path.text);
    if (mkdir(folder.text, 0777) != 0 && errno != EEXIST) {
        return tek_fail(error, TEK_FAILURE, "cannot make %s: %s", folder.text, strerror(errno));
    }
    const tek_path path = file_of(context->path.text, index, row);
    status = tek_path_exists(path.text) ? check_file(context, path.text, true, error) : TEK_OK;
    const tek_link_source source = {&context->parameters, context->run_id, index, 1, &row,
                                    TEK_LINKS_SLAB_BYTES, gather_rows,     state};
    return status == TEK_OK ? tek_links_write(&source, path.text, error) : status;
}

tek_status tek_save_links(const tek_job_context *context, const tek_shape *shape, tek_chain *chain,
                          int index, int64_t row, tek_error *error)
{
    const tek_topology *topology = &context->topology;
    group_state state = {topology, shape, chain};
    const int slab_rows = tek_link_slab_rows(&context->parameters, TEK_LINKS_SLAB_BYTES);
    tek_complex *rows = malloc((size_t)slab_rows * (size_t)shape->n * sizeof *rows);
    tek_status status = tek_agree_on_memory(topology->group_ranks, rows != NULL, error);
    request asked = {.matrix = -1};
    if (status == TEK_OK && topology->group_rank == 0) {
        status = write_file(context, &state, index, row, error);
        pass_on(&state, &asked);
    } else if (status == TEK_OK) {
        while (pass_on(&state, &asked)) {
            add_up(&state, &asked, rows);
        }
    }
    free(rows);
    return tek_agree(topology->group_ranks, status, error);
}
