/* A new HDF5 file that all ranks of a job fill through MPI-IO. It begins as a draft, and gets its
 * name when it is whole. A function is collective unless it says otherwise. */
#ifndef TEK_STORE_SHARED_FILE_H
#define TEK_STORE_SHARED_FILE_H

#include "store/h5.h"
#include "store/job_context.h"

typedef struct tek_shared_file tek_shared_file;

/* Lays out a draft for `path`, which is that of the results or of a checkpoint, and gives every
 * rank the offsets of the plan's arrays. Close the file after a failure too. The context must
 * outlive it. */
tek_status tek_shared_create(tek_shared_file **file, const tek_job_context *context,
                             const char *path, const tek_h5_plan *plan, tek_error *error);

/* Each rank writes on its own, since a collective write that fails on some ranks only can leave the
 * others hanging. The next sync reports a failure. */
void tek_shared_write(tek_shared_file *file, int64_t offset, const void *data, size_t bytes);
tek_status tek_shared_sync(tek_shared_file *file, tek_error *error);

/* Syncs the draft and, if the job still owns its results, renames it. The file that had the name
 * is replaced, or goes to `old_path` if that is not NULL. Writing can go on afterwards. */
tek_status tek_shared_publish(tek_shared_file *file, const char *old_path, tek_error *error);

tek_file_mark tek_shared_mark(const tek_shared_file *file);

/* Removes a draft that was not published. Takes NULL too. */
void tek_shared_close(tek_shared_file *file);

/* Removes the drafts that killed jobs have left beside the results. Not collective. */
void tek_shared_remove_drafts(const char *results_path);

#endif
