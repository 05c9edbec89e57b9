#include "store/shared_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "store/checksum.h"

/* A node may go on finding the file that last had a name, as NFS allows. So no two drafts have the
 * same: that of the results, a dot, r or c for results or checkpoint, and these many hex digits. */
enum { DRAFT_DIGITS = 9, PAGE_BYTES = 4096 };

struct tek_shared_file {
    const tek_job_context *context;
    tek_path path, draft;
    tek_file_mark mark;
    MPI_File handle;
    bool has_failed, is_published;
};

static uint64_t new_stamp(const tek_job_context *context)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t stamp = tek_checksum_seed(getpid(), (int64_t)now.tv_sec * 1000000000 + now.tv_nsec);
    MPI_Bcast(&stamp, 1, MPI_UINT64_T, 0, context->ranks);
    return stamp;
}

static tek_path draft_of(const char *results_path, const char *path, uint64_t stamp)
{
    char middle[24];
    snprintf(middle, sizeof middle, ".%c%0*" PRIx64, strcmp(path, results_path) == 0 ? 'r' : 'c',
             DRAFT_DIGITS, stamp >> (64 - 4 * DRAFT_DIGITS));
    return tek_path_draft(tek_path_with(results_path, middle).text);
}

void tek_shared_remove_drafts(const char *results_path)
{
    /* As versions up to 1.1 named them. */
    unlink(tek_path_draft(results_path).text);
    unlink(tek_path_draft(tek_path_with(results_path, ".checkpoint").text).text);

    const char *slash = strrchr(results_path, '/');
    const char *name = slash ? slash + 1 : results_path;
    const size_t length = strlen(name);
    DIR *folder = opendir(tek_path_folder(results_path).text);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        const char *rest = strncmp(entry->d_name, name, length) == 0 ? entry->d_name + length : "";
        if (rest[0] == '.' && (rest[1] == 'r' || rest[1] == 'c') &&
            strspn(rest + 2, "0123456789abcdef") == DRAFT_DIGITS &&
            strcmp(rest + 2 + DRAFT_DIGITS, tek_path_draft("").text) == 0) {
            unlinkat(dirfd(folder), entry->d_name, 0);
        }
    }
    if (folder) {
        closedir(folder);
    }
}

/* Past the end and on a page of its own, so that no rank caches bytes that another will write. */
static off_t place_of_stamp(int64_t size)
{
    return (size / PAGE_BYTES + 1) * PAGE_BYTES;
}

/* On rank 0. The mark is that of the draft without its stamp. */
static tek_status make_draft(tek_shared_file *file, const tek_h5_plan *plan, uint64_t stamp,
                             tek_error *error)
{
    const char *path = file->draft.text;
    tek_status status = tek_h5_create(path, plan, error);
    if (status != TEK_OK) {
        const tek_error cause = *error;
        return tek_fail(error, status, "%s (a draft of %s)", cause.message, file->path.text);
    }
    file->mark = tek_mark_of(path);
    const int draft = open(path, O_WRONLY | O_CLOEXEC);
    const bool written =
        draft >= 0 && tek_disk_write(draft, place_of_stamp(file->mark.size), &stamp, sizeof stamp);
    if ((draft >= 0 && close(draft) != 0) || !written) {
        return tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
    }
    return TEK_OK;
}

/* Each rank must find the stamp in the file that it has opened, before any writes to it. */
static tek_status check_stamp(tek_shared_file *file, uint64_t stamp, tek_error *error)
{
    const tek_job_context *context = file->context;
    const char *path = file->draft.text;
    int64_t size = file->mark.size;
    MPI_Bcast(&size, 1, MPI_INT64_T, 0, context->ranks);
    uint64_t found = ~stamp;
    MPI_File_read_at(file->handle, place_of_stamp(size), &found, sizeof found, MPI_BYTE,
                     MPI_STATUS_IGNORE);
    tek_status status =
        found == stamp ? TEK_OK : tek_fail(error, TEK_FAILURE, TEK_RANKS_DIFFER, path);
    status = tek_agree(context->ranks, status, error);
    if (status == TEK_OK && context->rank == 0 && truncate(path, size) != 0) {
        status = tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
    }
    status = tek_agree(context->ranks, status, error);
    file->mark = tek_mark_of(path);
    return status;
}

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
        char cause[MPI_MAX_ERROR_STRING] = "";
        int kind = code;
        int length = 0;
        MPI_Error_class(code, &kind);
        MPI_Error_string(kind, cause, &length);
        status = tek_fail(error, TEK_FAILURE, "MPI-IO cannot open %s: %s", path, cause);
    }
    status = tek_agree(ranks, status, error);
    if (status != TEK_OK) {
        /* Closing is collective too. */
        file->handle = MPI_FILE_NULL;
    }
    return status;
}

tek_status tek_shared_create(tek_shared_file **file, const tek_job_context *context,
                             const char *path, const tek_h5_plan *plan, tek_error *error)
{
    const uint64_t stamp = new_stamp(context);
    tek_shared_file *made = *file = malloc(sizeof *made);
    if (made) {
        *made = (tek_shared_file){.context = context,
                                  .path = tek_path_with(path, ""),
                                  .draft = draft_of(context->path.text, path, stamp),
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
        status = make_draft(made, plan, stamp, error);
    }
    status = tek_agree(context->ranks, status, error);
    if (status != TEK_OK) {
        return status;
    }
    for (int i = 0; i < plan->count; i++) {
        MPI_Bcast(&plan->arrays[i].offset, 1, MPI_INT64_T, 0, context->ranks);
    }
    status = open_on_all_ranks(made, error);
    return status == TEK_OK ? check_stamp(made, stamp, error) : status;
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
    if (file->context->rank == 0 && !file->is_published) {
        unlink(file->draft.text);
    }
    if (file->handle != MPI_FILE_NULL) {
        MPI_File_close(&file->handle);
    }
    free(file);
}
