#include "store/results_writer.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "store/checksum.h"
#include "store/results_format.h"
#include "store/shared_file.h"

enum { BATCH_BYTES = 8 << 20, LEAST_CAPACITY = 64 };

/* A results file that is open for writing. */
typedef struct {
    tek_shared_file *shared;
    tek_results_layout layout;
} results_file;

struct tek_writer {
    tek_job_context *context;
    tek_row_format format;
    results_file *file;
    tek_arena arena;
    int slots;          /* this group's chains */
    int64_t batch_rows; /* room per slot */
    int64_t *flushed;   /* [chain] */
    int64_t *kept;      /* [chain]: the completed rows of a copy, or those after a flush */
    int64_t *bounds;    /* [chains + 1] */
    int64_t *pending;   /* [slot] */

    /* On a group's first rank. A batch is a run of measurements for each slot. */
    double *batch[TEK_MAX_DATASETS];
    uint64_t *checksums;
    bool *damaged;
};

static int64_t smaller(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Halving down from the final size, so that the last copy is of half the rows and not of nearly
 * all. */
int64_t tek_writer_capacity_for(const tek_parameters *parameters, int64_t rows)
{
    int64_t capacity = tek_rows_wanted(parameters);
    while ((capacity + 1) / 2 >= larger(rows, LEAST_CAPACITY)) {
        capacity = (capacity + 1) / 2;
    }
    return capacity;
}

/* The most measurements in the rows of one slot's batch. */
static int64_t batch_measurements(const tek_writer *writer, const tek_dataset *dataset)
{
    return (writer->batch_rows + dataset->every - 1) / dataset->every;
}

static void take_batch(tek_writer *writer, const tek_parameters *parameters, bool holds_rows)
{
    tek_arena *arena = &writer->arena;
    const int slots = writer->slots;
    const double rows = BATCH_BYTES / tek_row_bytes(parameters) / (slots > 0 ? slots : 1);
    writer->batch_rows = smaller(larger((int64_t)rows, 1), tek_rows_wanted(parameters));
    tek_row_format_of(&writer->format, parameters);
    if (!holds_rows) {
        return;
    }
    for (int i = 0; i < writer->format.count; i++) {
        const tek_dataset *dataset = &writer->format.datasets[i];
        writer->batch[i] =
            tek_arena_take(arena, (size_t)(slots * batch_measurements(writer, dataset)),
                           dataset->width * sizeof(double));
    }
    writer->checksums =
        tek_arena_take(arena, (size_t)(slots * writer->batch_rows), sizeof(uint64_t));
    writer->damaged = tek_arena_take(arena, (size_t)(slots * writer->batch_rows), sizeof(bool));
}

double tek_writer_bytes(const tek_parameters *parameters, int slots)
{
    tek_writer writer = {.arena.count_only = true, .slots = slots};
    take_batch(&writer, parameters, true);
    return writer.arena.bytes;
}

static bool holds_rows(const tek_writer *writer, int slot)
{
    return writer->context->topology.group_rank == 0 && slot < writer->slots;
}

tek_status tek_writer_create(tek_writer **writer, tek_job_context *context, const int64_t *next,
                             tek_error *error)
{
    const size_t chains = (size_t)context->parameters.chains;
    tek_writer *made = calloc(1, sizeof *made);
    if (made) {
        made->context = context;
        made->slots = tek_slot_count(context);
        made->flushed = tek_arena_take(&made->arena, chains, sizeof(int64_t));
        made->kept = tek_arena_take(&made->arena, chains, sizeof(int64_t));
        made->bounds = tek_arena_take(&made->arena, chains + 1, sizeof(int64_t));
        made->pending = tek_arena_take(&made->arena, (size_t)made->slots + 1, sizeof(int64_t));
        take_batch(made, &context->parameters, holds_rows(made, 0));
    }
    *writer = made;
    tek_status status = tek_agree_on_memory(context->ranks, made && !made->arena.failed, error);
    if (status == TEK_OK) {
        memcpy(made->flushed, next, chains * sizeof *next);
    }
    return status;
}

static void close_file(results_file *file)
{
    if (file) {
        tek_shared_close(file->shared);
        free(file);
    }
}

void tek_writer_destroy(tek_writer *writer)
{
    if (writer) {
        close_file(writer->file);
        tek_arena_destroy(&writer->arena);
        free(writer);
    }
}

/* Some neighbouring measurements of one dataset and chain. */
typedef struct {
    int dataset, chain;
    int64_t first, count;
    double *values;
} stretch;

/* A measurement that is `damaged` gets a checksum that does not fit it. */
static void write_stretch(const tek_writer *writer, const results_file *file, const stretch *part,
                          const bool *damaged)
{
    const size_t width = writer->format.datasets[part->dataset].width;
    for (int64_t i = 0; i < part->count; i++) {
        writer->checksums[i] = tek_measurement_checksum(part->chain, part->first + i,
                                                        part->values + (size_t)i * width, width) +
                               (damaged && damaged[i]);
    }
    const tek_results_layout *layout = &file->layout;
    tek_shared_write(file->shared,
                     tek_h5_offset(layout->values[part->dataset], part->chain, part->first),
                     part->values, (size_t)part->count * width * sizeof(double));
    tek_shared_write(file->shared,
                     tek_h5_offset(layout->checksums[part->dataset], part->chain, part->first),
                     writer->checksums, (size_t)part->count * sizeof(uint64_t));
}

static void write_completed(const tek_writer *writer, const results_file *file)
{
    if (writer->context->rank == 0) {
        tek_shared_write(file->shared, file->layout.completed->offset, writer->kept,
                         (size_t)writer->context->parameters.chains * sizeof *writer->kept);
    }
}

static void write_bounds(const tek_writer *writer, const results_file *file, tek_bounds side,
                         const char *guard_failure)
{
    const tek_parameters *parameters = &writer->context->parameters;
    if (writer->context->rank == 0) {
        tek_bounds_of(parameters, side, writer->kept, guard_failure, writer->bounds);
        tek_shared_write(file->shared, file->layout.bounds[side]->offset, writer->bounds,
                         ((size_t)parameters->chains + 1) * sizeof *writer->bounds);
    }
}

/* What copying the completed rows has come upon. */
typedef struct {
    tek_results *source;
    tek_status status;
    tek_error *warning, *error;
    bool keeps_damage;
} copying;

static void note_damage(tek_writer *writer, copying *copy, int chain, int64_t row)
{
    const bool is_kept = row < writer->flushed[chain];
    if (!is_kept) {
        writer->kept[chain] = smaller(writer->kept[chain], row);
    }
    if (!copy->keeps_damage && (is_kept || !copy->warning->message[0])) {
        tek_error_format(copy->warning, "%s is damaged in row %" PRId64 " of chain %d; %s",
                         writer->context->path.text, row, chain,
                         is_kept ? "the run goes on, but the analysis will refuse the damaged "
                                   "rows. Restore the file from a copy, or skip them"
                                 : "that is past the checkpoint, so the rows from there on are "
                                   "computed again");
    }
    copy->keeps_damage = copy->keeps_damage || is_kept;
}

/* One chain's completed measurements from the present file, then NaN, by way of the empty batch. */
static void copy_dataset(tek_writer *writer, const results_file *draft, copying *copy, int index,
                         int chain)
{
    const tek_dataset *dataset = &writer->format.datasets[index];
    const int64_t slab = writer->slots * batch_measurements(writer, dataset);
    const int64_t stored = tek_dataset_measurements(dataset, writer->context->completed[chain]);
    const int64_t room = tek_dataset_measurements(dataset, draft->layout.capacity);
    stretch part = {.dataset = index, .chain = chain, .values = writer->batch[index]};
    for (; copy->status == TEK_OK && part.first < room; part.first += part.count) {
        part.count = smaller(slab, (part.first < stored ? stored : room) - part.first);
        if (part.first < stored) {
            copy->status = tek_results_salvage(copy->source, dataset, chain, part.first, part.count,
                                               part.values, writer->damaged, copy->error);
        } else {
            for (size_t i = 0; i < (size_t)part.count * dataset->width; i++) {
                part.values[i] = (double)NAN;
            }
            memset(writer->damaged, true, (size_t)part.count);
        }
        for (int64_t i = 0; part.first < stored && i < part.count; i++) {
            if (writer->damaged[i]) {
                note_damage(writer, copy, chain, tek_row_of_measurement(dataset, part.first + i));
            }
        }
        write_stretch(writer, draft, &part, writer->damaged);
    }
}

/* Of the groups' warnings, one about damage that stays comes first. */
static void agree_on_warning(const tek_writer *writer, const copying *copy)
{
    MPI_Comm ranks = writer->context->ranks;
    if (tek_agree(ranks, copy->keeps_damage ? TEK_FAILURE : TEK_OK, copy->warning) == TEK_OK) {
        tek_agree(ranks, copy->warning->message[0] ? TEK_FAILURE : TEK_OK, copy->warning);
    }
}

static tek_status fill_draft(tek_writer *writer, const results_file *draft, tek_error *warning,
                             tek_error *error)
{
    const tek_job_context *context = writer->context;
    const int chains = context->parameters.chains;
    memcpy(writer->kept, context->completed, (size_t)chains * sizeof(int64_t));
    copying copy = {.warning = warning, .error = error};
    if (holds_rows(writer, 0) && context->stored_chains > 0) {
        copy.status = tek_open_own_results(context, &copy.source, error);
    }
    for (int slot = 0; holds_rows(writer, slot); slot++) {
        for (int index = 0; index < writer->format.count; index++) {
            copy_dataset(writer, draft, &copy, index, tek_chain_in_slot(context, slot));
        }
    }
    tek_results_close(copy.source);
    agree_on_warning(writer, &copy);
    MPI_Allreduce(MPI_IN_PLACE, writer->kept, chains, MPI_INT64_T, MPI_MIN, context->ranks);
    write_completed(writer, draft);
    write_bounds(writer, draft, TEK_LOWER_BOUNDS, "");
    write_bounds(writer, draft, TEK_UPPER_BOUNDS, "");
    return tek_agree(context->ranks, copy.status == TEK_OK ? TEK_OK : TEK_FAILURE, error);
}

/* On rank 0. */
static tek_status check_all_is_known(const tek_job_context *context, tek_error *error)
{
    tek_results *results = NULL;
    tek_unknown unknown;
    tek_status status = tek_open_own_results(context, &results, error);
    if (status == TEK_OK) {
        status = tek_results_find_unknown(results, &unknown, error);
    }
    tek_results_close(results);
    return status == TEK_OK ? tek_refuse_unknown(context->path.text, &unknown, error) : status;
}

tek_status tek_writer_grow(tek_writer *writer, tek_error *warning, tek_error *error)
{
    tek_job_context *context = writer->context;
    const int chains = context->parameters.chains;
    int64_t longest = 0;
    for (int chain = 0; chain < chains; chain++) {
        longest = larger(longest, context->completed[chain]);
    }
    warning->message[0] = '\0';
    results_file *draft = calloc(1, sizeof *draft);
    tek_status status = tek_agree_on_memory(context->ranks, draft != NULL, error);
    if (status == TEK_OK && context->stored_chains > 0) {
        status = tek_agree(context->ranks,
                           context->rank == 0 ? check_all_is_known(context, error) : TEK_OK, error);
    }
    if (status == TEK_OK) {
        tek_h5_plan plan =
            tek_results_plan(&draft->layout, &writer->format, context->run_id,
                             tek_writer_capacity_for(&context->parameters, longest + 1));
        status = tek_shared_create(&draft->shared, context, context->path.text, &plan, error);
    }
    if (status == TEK_OK) {
        status = fill_draft(writer, draft, warning, error);
    }
    if (status == TEK_OK) {
        status = tek_shared_publish(draft->shared, NULL, error);
    }
    if (status != TEK_OK) {
        close_file(draft);
        return status;
    }
    close_file(writer->file);
    writer->file = draft;
    context->mark = tek_shared_mark(draft->shared);
    context->stored_chains = chains;
    memcpy(context->completed, writer->kept, (size_t)chains * sizeof(int64_t));
    return TEK_OK;
}

const int64_t *tek_writer_flushed(const tek_writer *writer)
{
    return writer->flushed;
}

int64_t tek_writer_next(const tek_writer *writer, int slot)
{
    return writer->flushed[tek_chain_in_slot(writer->context, slot)] + writer->pending[slot];
}

bool tek_writer_batch_is_full(const tek_writer *writer, int slot)
{
    return writer->pending[slot] == writer->batch_rows;
}

bool tek_writer_file_is_full(const tek_writer *writer, int slot)
{
    return tek_writer_next(writer, slot) >= writer->file->layout.capacity;
}

/* The measurements in a slot's batch that the file lacks. */
static stretch new_measurements(const tek_writer *writer, int index, int slot)
{
    const tek_dataset *dataset = &writer->format.datasets[index];
    const int chain = tek_chain_in_slot(writer->context, slot);
    const int64_t first = tek_dataset_measurements(dataset, writer->context->completed[chain]);
    const int64_t end = tek_dataset_measurements(dataset, tek_writer_next(writer, slot));
    const size_t start = (size_t)(slot * batch_measurements(writer, dataset)) * dataset->width;
    return (stretch){index, chain, first, larger(end - first, 0), writer->batch[index] + start};
}

void tek_writer_add(tek_writer *writer, int slot, const double *row)
{
    const int64_t row_index = tek_writer_next(writer, slot);
    writer->pending[slot]++;
    for (int index = 0; holds_rows(writer, slot) && index < writer->format.count; index++) {
        const tek_dataset *dataset = &writer->format.datasets[index];
        const stretch part = new_measurements(writer, index, slot);
        if (part.count > 0 && tek_dataset_is_due(dataset, row_index)) {
            memcpy(part.values + (size_t)(part.count - 1) * dataset->width, row + dataset->offset,
                   dataset->width * sizeof(double));
        }
    }
}

/* Sets `kept` to the completed rows as they will be after the flush. */
static void count_batch(tek_writer *writer)
{
    const tek_job_context *context = writer->context;
    const int chains = context->parameters.chains;
    memcpy(writer->kept, context->completed, (size_t)chains * sizeof(int64_t));
    for (int slot = 0; slot < writer->slots; slot++) {
        const int chain = tek_chain_in_slot(context, slot);
        writer->kept[chain] = larger(writer->kept[chain], tek_writer_next(writer, slot));
    }
    MPI_Allreduce(MPI_IN_PLACE, writer->kept, chains, MPI_INT64_T, MPI_MAX, context->ranks);
}

static tek_status write_batch(const tek_writer *writer, const char *guard_failure, tek_error *error)
{
    const results_file *file = writer->file;
    for (int slot = 0; holds_rows(writer, slot); slot++) {
        for (int index = 0; index < writer->format.count; index++) {
            const stretch part = new_measurements(writer, index, slot);
            write_stretch(writer, file, &part, NULL);
        }
    }
    write_bounds(writer, file, TEK_UPPER_BOUNDS, guard_failure);
    tek_status status = tek_shared_sync(file->shared, error);
    if (status != TEK_OK || !*guard_failure) {
        return status;
    }
    if (writer->context->rank == 0) {
        tek_shared_write(file->shared, file->layout.guard_failure->offset, guard_failure,
                         strlen(guard_failure));
    }
    return tek_shared_sync(file->shared, error);
}

tek_status tek_writer_flush(tek_writer *writer, const tek_error *guard_failure, tek_error *error)
{
    tek_job_context *context = writer->context;
    const char *failure = guard_failure ? guard_failure->message : "";
    count_batch(writer);
    tek_status status = tek_check_ownership(context, error);
    if (status == TEK_OK) {
        status = write_batch(writer, failure, error);
    }
    /* A sync can take long. */
    if (status == TEK_OK) {
        status = tek_check_ownership(context, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    for (int slot = 0; slot < writer->slots; slot++) {
        writer->flushed[tek_chain_in_slot(context, slot)] += writer->pending[slot];
        writer->pending[slot] = 0;
    }
    const int chains = context->parameters.chains;
    MPI_Allreduce(MPI_IN_PLACE, writer->flushed, chains, MPI_INT64_T, MPI_MAX, context->ranks);
    memcpy(context->completed, writer->kept, (size_t)chains * sizeof(int64_t));
    write_completed(writer, writer->file);
    status = tek_shared_sync(writer->file->shared, error);
    /* These need no sync of their own, since the old ones hold too. */
    if (status == TEK_OK) {
        write_bounds(writer, writer->file, TEK_LOWER_BOUNDS, failure);
    }
    return status;
}
