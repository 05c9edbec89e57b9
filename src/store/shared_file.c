#include "store/shared_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct tek_shared_file {
    const tek_job_context *context;
    tek_path path, draft;
    tek_file_mark mark;
    MPI_File handle;
    bool has_failed, is_published;
};

static tek_status open_on_all_ranks(tek_shared_file *file, tek_error *error)
{
    /* An open that fails on some ranks only can hang the others, so ask first. */
    const char *path = file->draft.text;
    MPI_Comm ranks = file->context->ranks;
    tek_status status = TEK_OK;
    if (access(path, R_OK | W_OK) != 0) {
        status = tek_fail(error, TEK_FAILURE,
                          "a rank cannot open %s: %s; all nodes must share its file system", path,
                          strerror(errno));
    }
    status = tek_agree(ranks, status, error);
    if (status != TEK_OK) {
        return status;
    }
    int code = MPI_File_open(ranks, path, MPI_MODE_RDWR, MPI_INFO_NULL, &file->handle);
    if (code != MPI_SUCCESS && strchr(path, ':')) {
        /* ROMIO reads what precedes a colon as the kind of file system. */
        char prefixed[sizeof(tek_path) + 4];
        snprintf(prefixed, sizeof prefixed, "ufs:%s", path);
        code = MPI_File_open(ranks, prefixed, MPI_MODE_RDWR, MPI_INFO_NULL, &file->handle);
    }
    if (code != MPI_SUCCESS) {
        status = tek_fail(error, TEK_FAILURE, "MPI-IO cannot open %s", path);
    }
    status = tek_agree(ranks, status, error);
    if (status != TEK_OK) {
        /* Closing is collective too. */
        file->handle = MPI_FILE_NULL;
    }
    return status;
}

/* The draft's name may be another job's by now, so ownership is checked before that name is used
 * and again before the file behind it is written. */
tek_status tek_shared_create(tek_shared_file **file, const tek_job_context *context,
                             const char *path, const tek_h5_plan *plan, tek_error *error)
{
    tek_shared_file *made = *file = malloc(sizeof *made);
    if (made) {
        *made = (tek_shared_file){.context = context,
                                  .path = tek_path_with(path, ""),
                                  .draft = tek_path_draft(path),
                                  .handle = MPI_FILE_NULL};
    }
    tek_status status = tek_agree_on_memory(context->ranks, made != NULL, error);
    if (status == TEK_OK) {
        status = tek_check_ownership(context, error);
    }
    if (status != TEK_OK) {
        return status;
    }
    if (context->rank == 0) {
        status = tek_h5_create(made->draft.text, plan, error);
    }
    status = tek_agree(context->ranks, status, error);
    if (status != TEK_OK) {
        return status;
    }
    for (int i = 0; i < plan->count; i++) {
        MPI_Bcast(&plan->arrays[i].offset, 1, MPI_INT64_T, 0, context->ranks);
    }
    made->mark = tek_mark_of(made->draft.text);
    status = open_on_all_ranks(made, error);
    return status == TEK_OK ? tek_check_ownership(context, error) : status;
}

/* Open MPI reports a failed write only by its count. */
void tek_shared_write(tek_shared_file *file, int64_t offset, const void *data, size_t bytes)
{
    if (file->has_failed || bytes == 0) {
        return;
    }
    MPI_Status outcome;
    int written = 0;
    if (MPI_File_write_at(file->handle, offset, data, (int)bytes, MPI_BYTE, &outcome) ==
        MPI_SUCCESS) {
        MPI_Get_count(&outcome, MPI_BYTE, &written);
    }
    file->has_failed = written != (int)bytes;
}

tek_status tek_shared_sync(tek_shared_file *file, tek_error *error)
{
    tek_status status = TEK_OK;
    if (MPI_File_sync(file->handle) != MPI_SUCCESS || file->has_failed) {
        status = tek_fail(error, TEK_FAILURE,
                          "cannot write %s: is the disk full? The completed rows and the older "
                          "checkpoints are intact",
                          file->path.text);
    }
    return tek_agree(file->context->ranks, status, error);
}

static tek_status take_name(const tek_shared_file *file, const char *old_path, tek_error *error)
{
    const char *path = file->path.text;
    if (!tek_has_mark(file->draft.text, file->mark)) {
        return tek_fail(error, TEK_FAILURE, "%s was removed or replaced while it was written",
                        file->draft.text);
    }
    struct stat old;
    if (stat(path, &old) == 0) {
        chmod(file->draft.text, (old.st_mode & 07777) | S_IRUSR | S_IWUSR);
        if (old_path && rename(path, old_path) != 0) {
            return tek_fail(error, TEK_FAILURE, "cannot write %s: %s", old_path, strerror(errno));
        }
    }
    return tek_disk_rename(file->draft.text, path, error);
}

tek_status tek_shared_publish(tek_shared_file *file, const char *old_path, tek_error *error)
{
    tek_status status = tek_shared_sync(file, error);
    if (status == TEK_OK) {
        status = tek_check_ownership(file->context, error);
    }
    if (status == TEK_OK && file->context->rank == 0) {
        status = take_name(file, old_path, error);
    }
    status = tek_agree(file->context->ranks, status, error);
    file->is_published = status == TEK_OK;
    return status;
}

tek_file_mark tek_shared_mark(const tek_shared_file *file)
{
    return file->mark;
}

void tek_shared_close(tek_shared_file *file)
{
    if (!file) {
        return;
    }
    if (file->context->rank == 0 && !file->is_published &&
        tek_has_mark(file->draft.text, file->mark)) {
        unlink(file->draft.text);
    }
    if (file->handle != MPI_FILE_NULL) {
        MPI_File_close(&file->handle);
    }
    free(file);
}
