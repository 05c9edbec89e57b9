/* Preloaded into one rank, this stands in for a node whose NFS client remembers names. A name that
 * matches $STALE_NAMES leads to $STALE_FILE, or else to the first file that was found under it. */
#include <dlfcn.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int open(const char *path, int flags, ...)
{
    int (*real_open)(const char *, int, ...) = dlsym(RTLD_NEXT, "open");
    va_list arguments;
    va_start(arguments, flags);
    const int mode = flags & O_CREAT ? va_arg(arguments, int) : 0;
    va_end(arguments);
    const char *names = getenv("STALE_NAMES");
    if (!names || fnmatch(names, path, 0) != 0) {
        return real_open(path, flags, mode);
    }
    char remembered[4096];
    snprintf(remembered, sizeof remembered, "remembered/%s", path);
    const char *other = getenv("STALE_FILE");
    if (!other && link(path, remembered) != 0 && access(remembered, F_OK) != 0) {
        return -1;
    }
    return real_open(other ? other : remembered, flags, mode);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int open64(const char *path, int flags, ...) __attribute__((alias("open")));
