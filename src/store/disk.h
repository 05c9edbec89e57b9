/* Replacing a file so that a kill or a full disk leaves either the old one or the new one. */
#ifndef TEK_STORE_DISK_H
#define TEK_STORE_DISK_H

#include <stddef.h>
#include <teknspt/status.h>

#include "base/parameters.h"

typedef struct {
    char text[TEK_MAX_PATH + 32];
} tek_path;

tek_path tek_path_with(const char *path, const char *suffix);

/* The name at the end of any symbolic links, whether or not a file has it yet. A rename must
 * replace the file and not the link. Links that go in a circle give one of them. */
tek_path tek_path_followed(const char *path);

/* The name under which a file is written before it gets its own. No other program would use it. */
tek_path tek_path_draft(const char *path);

tek_path tek_path_folder(const char *path);

/* NFS remembers which file had a name. This makes it look at the folder again. */
void tek_path_refresh(const char *path);

/* True for a dangling link too. */
bool tek_path_exists(const char *path);

/* True for a link to one too. */
bool tek_path_is_folder(const char *path);

/* Tells a file from another that takes its name. Both numbers are 0 where there is no file. */
typedef struct {
    uint64_t inode;
    int64_t size;
} tek_file_mark;
tek_file_mark tek_mark_of(const char *path);
bool tek_has_mark(const char *path, tek_file_mark mark);

/* Has the file system set aside the file's first `bytes`, if it can, so that writing them cannot
 * fail for want of space. Creates the file if need be. */
tek_status tek_disk_reserve(const char *path, double bytes, tek_error *error);

/* Writes all the bytes to an open file, or sets errno. */
bool tek_disk_write(int file, int64_t offset, const void *data, size_t bytes);

/* Renames a file that is already synced, and syncs the folder. */
tek_status tek_disk_rename(const char *from, const char *to, tek_error *error);

/* The same for a draft that has yet to be synced. */
tek_status tek_disk_publish(const char *draft, const char *path, tek_error *error);

#endif
