#include "store/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"

tek_path tek_path_with(const char *path, const char *suffix)
{
    tek_path joined;
    snprintf(joined.text, sizeof joined.text, "%.*s%s", TEK_MAX_PATH, path, suffix);
    return joined;
}

tek_path tek_path_followed(const char *path)
{
    enum { MOST_LINKS = 40 };
    tek_path followed = tek_path_with(path, "");
    for (int link = 0; link < MOST_LINKS; link++) {
        char target[TEK_MAX_PATH] = "";
        if (readlink(followed.text, target, sizeof target - 1) <= 0) {
            break;
        }
        /* A relative target starts from the link's own folder. */
        char *slash = target[0] == '/' ? NULL : strrchr(followed.text, '/');
        *(slash ? slash + 1 : followed.text) = '\0';
        followed = tek_path_with(followed.text, target);
    }
    return followed;
}

tek_path tek_path_draft(const char *path)
{
    return tek_path_with(path, ".teknspt-draft");
}

tek_path tek_path_folder(const char *path)
{
    tek_path copy = tek_path_with(path, "");
    return tek_path_with(dirname(copy.text), "");
}

void tek_path_refresh(const char *path)
{
    int folder = open(tek_path_folder(path).text, O_RDONLY | O_CLOEXEC | O_DIRECTORY);
    if (folder >= 0) {
        close(folder);
    }
}

bool tek_path_exists(const char *path)
{
    struct stat facts;
    return lstat(path, &facts) == 0;
}

/* Opens the file, since only that makes NFS look again. */
bool tek_path_is_folder(const char *path)
{
    struct stat facts;
    return stat(path, &facts) == 0 && S_ISDIR(facts.st_mode);
}

tek_file_mark tek_mark_of(const char *path)
{
    struct stat facts = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file >= 0) {
        fstat(file, &facts);
        close(file);
    } else {
        stat(path, &facts);
    }
    return (tek_file_mark){facts.st_ino, facts.st_size};
}

bool tek_has_mark(const char *path, tek_file_mark mark)
{
    tek_file_mark found = tek_mark_of(path);
    if (found.inode != mark.inode) {
        tek_path_refresh(path);
        found = tek_mark_of(path);
    }
    return found.inode == mark.inode && found.size == mark.size;
}

bool tek_disk_write(int file, int64_t offset, const void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes;) {
        ssize_t written =
            pwrite(file, (const char *)data + done, bytes - done, (off_t)offset + (off_t)done);
        if (written < 0 && errno != EINTR) {
            return false;
        }
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

/* Not posix_fallocate(), which glibc imitates with a write to every block where the file system
 * cannot set space aside. There, one write tries the disk for a new file's first blocks, and the
 * later writes will tell about the rest. */
static bool set_aside(int file, off_t bytes)
{
    enum { TRIED_BYTES = 1 << 16 };
    while (fallocate(file, 0, 0, bytes) != 0) {
        if (errno == EOPNOTSUPP || errno == EINVAL || errno == ENOSYS) {
            static char zeros[TRIED_BYTES];
            return lseek(file, 0, SEEK_END) > 0 ||
                   (tek_disk_write(file, 0, zeros, sizeof zeros) && ftruncate(file, bytes) == 0);
        }
        if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

tek_status tek_disk_reserve(const char *path, double bytes, tek_error *error)
{
    int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) {
        return tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
    }
    errno = EFBIG;
    int cause = bytes < 0x1p62 && set_aside(file, (off_t)bytes) ? 0 : errno;
    if (close(file) != 0 && cause == 0) {
        cause = errno;
    }
    if (cause != 0) {
        return tek_fail(error, TEK_FAILURE, "no room on the disk for the %.3g MB of %s: %s",
                        bytes / 1e6, path, strerror(cause));
    }
    return TEK_OK;
}

static bool sync_path(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    bool synced = fsync(file) == 0 || errno == EINVAL;
    int cause = errno;
    close(file);
    errno = cause;
    return synced;
}

tek_status tek_disk_rename(const char *from, const char *to, tek_error *error)
{
    if (rename(from, to) != 0) {
        return tek_fail(error, TEK_FAILURE, "cannot write %s: %s", to, strerror(errno));
    }
    /* Not every file system can sync a folder, and the rename stands without it. */
    sync_path(tek_path_folder(to).text);
    return TEK_OK;
}

tek_status tek_disk_publish(const char *draft, const char *path, tek_error *error)
{
    if (!sync_path(draft)) {
        return tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
    }
    return tek_disk_rename(draft, path, error);
}
