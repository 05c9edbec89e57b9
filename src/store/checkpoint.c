#include "store/checkpoint.h"

#include <stdlib.h>
#include <string.h>

#include "store/checksum.h"
#include "store/columns.h"
#include "store/shared_file.h"

/* A rank's way through the matrices of its order block, in the first `chain_count` chains. */
typedef struct {
    const tek_job_context *context;
    tek_chain *const *chains;
    int chain_count;
    int slot, chain, matrix;
    tek_complex *entries;
} cursor;

static cursor before_first(const tek_job_context *context, tek_chain *const *chains,
                           int chain_count)
{
    return (cursor){context, chains, chain_count, .matrix = -1};
}

static bool advance(cursor *at)
{
    do {
        if (++at->matrix == tek_state_matrix_count(&at->context->parameters)) {
            at->matrix = 0;
            at->slot++;
        }
        at->chain = tek_chain_in_slot(at->context, at->slot);
        if (at->chain >= at->chain_count) {
            return false;
        }
        at->entries = tek_chain_matrix(at->chains[at->slot], at->matrix);
    } while (!at->entries);
    return true;
}

/* Fills in sums[chain] from the states in memory. Collective. */
static void compute_checksums(cursor at, const tek_shape *shape, const int64_t *rows,
                              uint64_t *sums)
{
    memset(sums, 0, (size_t)at.chain_count * sizeof *sums);
    while (advance(&at)) {
        for (int j = 0; j < shape->columns.count; j++) {
            int column = tek_global_index(&shape->columns, j);
            for (int i = 0; i < shape->rows.count; i++) {
                sums[at.chain] += tek_checksum_term(shape->n, at.matrix, column,
                                                    tek_global_index(&shape->rows, i),
                                                    at.entries[i + j * shape->stride]);
            }
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, sums, at.chain_count, MPI_UINT64_T, MPI_SUM, at.context->ranks);
    for (int chain = 0; chain < at.chain_count; chain++) {
        sums[chain] += tek_checksum_seed(chain, rows[chain]);
    }
}

/* How many of this rank's columns, from its j-th on, are neighbours in the whole matrix. The first
 * of them is column *first there. */
static int neighbours(const tek_columns *columns, int j, int *first)
{
    const tek_axis *axis = &columns->shape.columns;
    *first = tek_global_index(axis, columns->first + j);
    int count = 1;
    while (j + count < columns->count &&
           tek_global_index(axis, columns->first + j + count) == *first + count) {
        count++;
    }
    return count;
}

static void write_state(tek_shared_file *file, const tek_h5_array *state, cursor at,
                        tek_columns *columns)
{
    const int n = columns->shape.n;
    const size_t column_bytes = (size_t)n * sizeof(tek_complex);
    while (advance(&at)) {
        tek_columns_gather(columns, at.entries);
        for (int j = 0, first = 0, count = 0; j < columns->count; j += count) {
            count = neighbours(columns, j, &first);
            tek_shared_write(
                file, tek_h5_offset(state, at.chain, at.matrix) + first * (int64_t)column_bytes,
                columns->entries + j * n, (size_t)count * column_bytes);
        }
    }
}

/* Fails unless this rank finds the checkpoint whose label rank 0 has read. */
static tek_status open_again(hid_t *file, const char *path, const tek_job_context *context,
                             const tek_checkpoint_label *label, tek_error *error)
{
    tek_path_refresh(path);
    tek_checkpoint_label found;
    tek_status status =
        tek_checkpoint_label_create(&found, context->parameters.chains)
            ? tek_checkpoint_open(file, path, &context->parameters, context->run_id, &found, error)
            : tek_fail(error, TEK_FAILURE, "out of memory");
    if (status == TEK_BAD_INPUT) {
        const tek_error cause = *error;
        status = tek_fail(error, TEK_FAILURE, TEK_RANKS_DIFFER " (%s)", path, cause.message);
    } else if (status == TEK_OK && (found.chains != label->chains ||
                                    memcmp(found.checksums, label->checksums,
                                           (size_t)label->chains * sizeof(uint64_t)) != 0)) {
        status = tek_fail(error, TEK_FAILURE, TEK_RANKS_DIFFER, path);
    }
    tek_checkpoint_label_destroy(&found);
    return status;
}

/* A rank that has failed still goes through its matrices, since the grid exchanges each. */
static tek_status read_state(const char *path, const tek_checkpoint_label *label, cursor at,
                             tek_columns *columns, tek_error *error)
{
    const tek_h5_array state = tek_state_array(&at.context->parameters, at.chain_count);
    hid_t file = H5I_INVALID_HID;
    tek_status status = open_again(&file, path, at.context, label, error);
    while (advance(&at)) {
        for (int j = 0, first = 0, count = 0; status == TEK_OK && j < columns->count; j += count) {
            count = neighbours(columns, j, &first);
            tek_h5_box box = {{(hsize_t)at.chain, (hsize_t)at.matrix, (hsize_t)first, 0},
                              {1, 1, (hsize_t)count, state.extent[3]}};
            if (!tek_h5_read(file, &state, &box, columns->entries + j * columns->shape.n)) {
                status = tek_h5_blame(path, error, "truncated or damaged");
            }
        }
        tek_columns_scatter(columns, at.entries);
    }
    tek_h5_close(file);
    return tek_agree(at.context->ranks, status, error);
}

static tek_status verify(const char *path, cursor start, const tek_shape *shape,
                         const tek_checkpoint_label *label, tek_error *error)
{
    size_t bytes = (size_t)label->chains * sizeof(uint64_t);
    uint64_t *sums = malloc(bytes);
    tek_status status = tek_agree_on_memory(start.context->ranks, sums != NULL, error);
    if (status == TEK_OK) {
        compute_checksums(start, shape, label->rows, sums);
        if (memcmp(sums, label->checksums, bytes) != 0) {
            status = tek_fail(error, TEK_BAD_INPUT, TEK_WRONG_CHECKSUM, path);
        }
    }
    free(sums);
    return status;
}

tek_status tek_checkpoint_save(const tek_job_context *context, const tek_shape *shape,
                               tek_chain *const *chains, tek_checkpoint_label *label,
                               tek_error *error)
{
    const tek_path newest = tek_checkpoint_path(context->path.text, TEK_NEWEST_CHECKPOINT);
    const tek_path previous = tek_checkpoint_path(context->path.text, TEK_PREVIOUS_CHECKPOINT);
    cursor start = before_first(context, chains, label->chains);
    compute_checksums(start, shape, label->rows, label->checksums);
    tek_checkpoint_layout layout;
    tek_h5_plan plan = tek_checkpoint_plan(&layout, &context->parameters, context->run_id, label);

    tek_columns columns;
    tek_shared_file *file = NULL;
    tek_status status = tek_columns_create(&columns, shape, &context->topology, error);
    status = tek_agree(context->ranks, status, error);
    if (status == TEK_OK) {
        status = tek_shared_create(&file, context, newest.text, &plan, error);
    }
    if (status == TEK_OK) {
        write_state(file, &layout.arrays[TEK_STATE_ARRAY], start, &columns);
        status = tek_shared_publish(file, previous.text, error);
    }
    tek_shared_close(file);
    tek_columns_destroy(&columns);
    return status;
}

tek_status tek_checkpoint_examine(const tek_job_context *context, int which,
                                  tek_checkpoint_label *label, tek_error *error)
{
    const tek_path path = tek_checkpoint_path(context->path.text, which);
    hid_t file = H5I_INVALID_HID;
    tek_status status =
        tek_checkpoint_open(&file, path.text, &context->parameters, context->run_id, label, error);
    tek_h5_close(file);
    for (int chain = 0; status == TEK_OK && chain < label->chains; chain++) {
        if (label->rows[chain] > context->completed[chain]) {
            status = tek_fail(error, TEK_BAD_INPUT, "%s is ahead of the rows in %s", path.text,
                              context->path.text);
        }
    }
    return status;
}

tek_status tek_checkpoint_load(const tek_job_context *context, int which, const tek_shape *shape,
                               tek_chain *const *chains, tek_checkpoint_label *label,
                               tek_error *error)
{
    /* One rank examines the file first, so that damage cannot send the ranks different ways. */
    const tek_path path = tek_checkpoint_path(context->path.text, which);
    tek_status status =
        context->rank == 0 ? tek_checkpoint_examine(context, which, label, error) : TEK_OK;
    status = tek_agree(context->ranks, status, error);
    if (status != TEK_OK) {
        return status;
    }
    MPI_Bcast(&label->chains, 1, MPI_INT, 0, context->ranks);
    MPI_Bcast(label->rows, label->chains, MPI_INT64_T, 0, context->ranks);
    MPI_Bcast(label->checksums, label->chains, MPI_UINT64_T, 0, context->ranks);
    MPI_Bcast(&label->step_cost, 1, MPI_DOUBLE, 0, context->ranks);

    cursor start = before_first(context, chains, label->chains);
    tek_columns columns;
    status = tek_columns_create(&columns, shape, &context->topology, error);
    status = tek_agree(context->ranks, status, error);
    if (status == TEK_OK) {
        status = read_state(path.text, label, start, &columns, error);
    }
    tek_columns_destroy(&columns);
    if (status == TEK_OK) {
        status = verify(path.text, start, shape, label, error);
    }
    for (int slot = 0; status == TEK_OK && tek_chain_in_slot(context, slot) < label->chains;
         slot++) {
        tek_chain_state_changed(chains[slot]);
    }
    return status;
}
