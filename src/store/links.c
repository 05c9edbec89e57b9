#include "store/links.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "store/checkpoint_format.h"
#include "store/checksum.h"
#include "store/results.h"

typedef struct {
    const tek_parameters *parameters;
    int64_t run_id;
    hid_t checkpoint;
    tek_checkpoint_label label;
    int slab_rows;
    tek_complex *stored; /* a slab as the checkpoint holds it */
} link_export;

/* Reads rows of a matrix as [column][row], or columns of it. */
static bool read_stored(const link_export *job, const tek_link_slab *part, int matrix, bool columns)
{
    tek_h5_array state = tek_state_array(job->parameters, job->label.chains);
    tek_h5_box box = {{(hsize_t)part->entry, (hsize_t)matrix},
                      {1, 1, state.extent[2], state.extent[3]}};
    box.start[columns ? 2 : 3] = (hsize_t)part->first;
    box.count[columns ? 2 : 3] = (hsize_t)part->count;
    return tek_h5_read(job->checkpoint, &state, &box, job->stored);
}

static tek_status verify(const link_export *job, const char *path, int chain, tek_error *error)
{
    int n = job->parameters->n;
    int matrices = (int)tek_state_array(job->parameters, 1).extent[1];
    uint64_t sum = tek_checksum_seed(chain, job->label.rows[chain]);
    for (int matrix = 0; matrix < matrices; matrix++) {
        for (int first = 0; first < n; first += job->slab_rows) {
            tek_link_slab part = {chain, 0, first, (int)fmin(job->slab_rows, n - first)};
            if (!read_stored(job, &part, matrix, true)) {
                return tek_h5_blame(path, error, "truncated or damaged");
            }
            for (int i = 0; i < part.count * n; i++) {
                sum += tek_checksum_term(n, matrix, first + i / n, i % n, job->stored[i]);
            }
        }
    }
    return sum == job->label.checksums[chain]
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT, TEK_WRONG_CHECKSUM, path);
}

static tek_status open_checkpoint(link_export *job, const char *path, tek_error *error)
{
    tek_h5_close(job->checkpoint);
    tek_status status = tek_checkpoint_open(&job->checkpoint, path, job->parameters, job->run_id,
                                            &job->label, error);
    for (int chain = 0; status == TEK_OK && chain < job->label.chains; chain++) {
        status = verify(job, path, chain, error);
    }
    return status;
}

static tek_status open_last_checkpoint(link_export *job, const char *results_path,
                                       tek_error *warning, tek_error *error)
{
    tek_path base = tek_path_followed(results_path);
    tek_error causes[TEK_CHECKPOINTS_KEPT];
    for (int which = 0; which < TEK_CHECKPOINTS_KEPT; which++) {
        tek_path path = tek_checkpoint_path(base.text, which);
        const tek_status status = open_checkpoint(job, path.text, &causes[which]);
        if (status == TEK_FAILURE) {
            *error = causes[which];
            return status;
        }
        if (status != TEK_OK) {
            continue;
        }
        if (which != TEK_NEWEST_CHECKPOINT) {
            tek_error_format(warning, "%s; these are the links of the checkpoint before it",
                             causes[0].message);
        }
        for (int chain = 0; chain < job->label.chains; chain++) {
            if (job->label.rows[chain] > 0) {
                return TEK_OK;
            }
        }
        return tek_fail(error, TEK_BAD_INPUT, "%s has no rows up to its last usable checkpoint",
                        results_path);
    }
    return tek_fail(error, TEK_BAD_INPUT, TEK_NO_CHECKPOINT, results_path, causes[0].message,
                    causes[1].message);
}

static bool read_rows(void *context, const tek_link_slab *part, int matrix, bool dagger,
                      tek_complex *rows)
{
    const link_export *job = context;
    int n = job->parameters->n;
    if (!read_stored(job, part, matrix, dagger)) {
        return false;
    }
    for (int row = 0; row < part->count; row++) {
        for (int column = 0; column < n; column++) {
            rows[row * n + column] = dagger ? conj(job->stored[row * n + column])
                                            : job->stored[column * part->count + row];
        }
    }
    return true;
}

static tek_status write_links(link_export *job, const char *output, double slab_bytes,
                              tek_error *error)
{
    if (tek_path_exists(output)) {
        return tek_fail(error, TEK_BAD_INPUT, "%s exists, and is never overwritten", output);
    }
    if (access(tek_path_folder(output).text, W_OK | X_OK) != 0) {
        return tek_fail(error, TEK_BAD_INPUT, "cannot write %s: %s", output, strerror(errno));
    }
    int64_t *last_rows = job->label.rows;
    for (int chain = 0; chain < job->label.chains; chain++) {
        last_rows[chain]--;
    }
    const tek_link_source source = {job->parameters, job->run_id, 0,         job->label.chains,
                                    last_rows,       slab_bytes,  read_rows, job};
    return tek_links_write(&source, output, error);
}

static bool allocate(link_export *job, double slab_bytes)
{
    job->slab_rows = tek_link_slab_rows(job->parameters, slab_bytes);
    job->stored = calloc((size_t)job->slab_rows * (size_t)job->parameters->n, sizeof(tek_complex));
    return job->stored && tek_checkpoint_label_create(&job->label, job->parameters->chains);
}

tek_status tek_export_links(const char *results_path, const char *output, double slab_bytes,
                            tek_error *warning, tek_error *error)
{
    warning->message[0] = '\0';
    tek_results *results = NULL;
    tek_status status = tek_results_open(&results, results_path, error);
    if (status != TEK_OK) {
        return status;
    }
    link_export job = {.parameters = tek_results_parameters(results),
                       .run_id = tek_results_run_id(results),
                       .checkpoint = H5I_INVALID_HID};
    if (tek_results_guard_failure(results)) {
        status = tek_fail(error, TEK_BAD_INPUT, "%s: %s", results_path,
                          tek_results_guard_failure(results));
    } else if (job.parameters->remeasured) {
        status = tek_fail(
            error, TEK_BAD_INPUT,
            "%s is from teknspt measure, and has no links but those that it was measured on",
            results_path);
    } else if (!allocate(&job, slab_bytes)) {
        status = tek_fail(error, TEK_FAILURE, "out of memory");
    } else {
        status = open_last_checkpoint(&job, results_path, warning, error);
    }
    if (status == TEK_OK) {
        status = write_links(&job, output, slab_bytes, error);
    }
    tek_h5_close(job.checkpoint);
    tek_checkpoint_label_destroy(&job.label);
    free(job.stored);
    tek_results_close(results);
    return status;
}
