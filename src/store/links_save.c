#include "store/links_save.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "store/links_format.h"

/* About what a file's keys take. */
#define HEADER_BYTES 12e3

static tek_path folder_of(const char *results_path)
{
    return tek_path_with(results_path, ".links");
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

tek_status tek_saved_links_check_folder(const char *results_path, tek_error *error)
{
    const tek_path path = folder_of(results_path);
    DIR *folder = opendir(path.text);
    bool is_in_the_way = !folder && tek_path_exists(path.text);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        is_in_the_way = is_in_the_way || entry->d_name[0] != '.';
    }
    if (folder) {
        closedir(folder);
    }
    if (is_in_the_way) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s is where this run would save its links, and is not an empty folder: "
                        "move it away, or choose another output",
                        path.text);
    }
    return TEK_OK;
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
    char name[64];
    snprintf(name, sizeof name, "/chain%d-row%08" PRId64 ".h5", index, row);
    const tek_link_source source = {&context->parameters, 1,           &row,
                                    TEK_LINKS_SLAB_BYTES, gather_rows, state};
    return tek_links_write(&source, tek_path_with(folder.text, name).text, error);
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
