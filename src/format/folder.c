#include "format/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"

enum { LINE = NAME_MAX + 64 };

/* False for a kind of file that no report writes. */
static bool first_line(char line[LINE], const char *name, const char *extension)
{
    static const struct {
        const char *extension, *before, *after;
    } kinds[] = {{"html", "<!DOCTYPE html><!--", " -->"},
                 {"tex", "%", ""},
                 {"dat", "#", ""},
                 {"gp", "#", ""}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (strcmp(extension, kinds[i].extension) == 0) {
            return snprintf(line, LINE, "%s %s.%s, written by teknspt%s\n", kinds[i].before, name,
                            extension, kinds[i].after) < LINE;
        }
    }
    return false;
}

static FILE *open_file(const tek_folder *folder, const char *name, const char *extension, int flags)
{
    char file_name[LINE];
    snprintf(file_name, sizeof file_name, "%s.%s", name, extension);
    int descriptor = openat(folder->descriptor, file_name, flags | O_CLOEXEC, 0666);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, flags & O_CREAT ? "w" : "r");
    if (!file && descriptor >= 0) {
        close(descriptor);
    }
    return file;
}

FILE *tek_folder_read(const tek_folder *folder, const char *name, const char *extension)
{
    return open_file(folder, name, extension, O_RDONLY | O_NONBLOCK);
}

static bool is_ours(const tek_folder *folder, const char *name, const char *extension)
{
    char expected[LINE];
    char found[LINE];
    FILE *file =
        first_line(expected, name, extension) ? tek_folder_read(folder, name, extension) : NULL;
    if (!file) {
        return false;
    }
    bool ours = fgets(found, sizeof found, file) && strcmp(found, expected) == 0;
    fclose(file);
    return ours;
}

/* A picture has no first line of ours, so it belongs to the report if a script of ours draws it. */
static void remove_pictures(const tek_folder *folder, const char *name)
{
    FILE *script = tek_folder_read(folder, name, "gp");
    for (char line[LINE]; script && fgets(line, sizeof line, script);) {
        for (const char *const *kind = (const char *[]){"svg", "pdf", NULL}; *kind; kind++) {
            char picture[2 * LINE];
            snprintf(picture, sizeof picture, "%s.%s", name, *kind);
            if (strstr(line, "set output") && strstr(line, picture)) {
                unlinkat(folder->descriptor, picture, 0);
            }
        }
    }
    if (script) {
        fclose(script);
    }
}

static void remove_earlier_report(const tek_folder *folder)
{
    DIR *listing = opendir(folder->path);
    if (!listing) {
        return;
    }
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        char name[LINE];
        snprintf(name, sizeof name, "%s", entry->d_name);
        char *dot = strrchr(name, '.');
        if (!dot) {
            continue;
        }
        *dot = '\0';
        if (is_ours(folder, name, dot + 1)) {
            if (strcmp(dot + 1, "gp") == 0) {
                remove_pictures(folder, name);
            }
            unlinkat(folder->descriptor, entry->d_name, 0);
        }
    }
    closedir(listing);
}

/* Returns 0, or the errno of the last folder that could not be made. */
static int make_folders(const char *path)
{
    char part[PATH_MAX];
    if (snprintf(part, sizeof part, "%s", path) >= (int)sizeof part) {
        return ENAMETOOLONG;
    }
    for (char *slash = strchr(part, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(part, 0777);
        *slash = '/';
    }
    return mkdir(part, 0777) == 0 || errno == EEXIST ? 0 : errno;
}

static void fail_to_create(tek_folder *folder, const char *name, const char *extension, int cause)
{
    tek_error reason;
    tek_error_format(&reason, "%s.%s: %s", name, extension,
                     cause == EEXIST ? "it is not from an earlier report; choose another folder"
                                     : strerror(cause));
    bool machine = cause == ENOSPC || cause == EDQUOT || cause == EIO || cause == ENOMEM;
    tek_folder_fail(folder, machine ? TEK_FAILURE : TEK_BAD_INPUT, reason.message);
}

tek_status tek_folder_open(tek_folder *folder, const char *path, tek_error *error)
{
    int cause = make_folders(path);
    *folder = (tek_folder){path, open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC), TEK_OK, {""}};
    if (folder->descriptor < 0) {
        tek_folder_fail(folder, TEK_BAD_INPUT, strerror(cause ? cause : errno));
    } else if (faccessat(folder->descriptor, "index.html", F_OK, 0) == 0 &&
               !is_ours(folder, "index", "html")) {
        fail_to_create(folder, "index", "html", EEXIST);
    } else if (faccessat(folder->descriptor, ".", W_OK, 0) != 0) {
        tek_folder_fail(folder, TEK_BAD_INPUT, strerror(errno));
    }
    if (folder->status != TEK_OK) {
        return tek_folder_close(folder, error);
    }
    remove_earlier_report(folder);
    return TEK_OK;
}

tek_status tek_folder_close(tek_folder *folder, tek_error *error)
{
    if (folder->descriptor >= 0) {
        close(folder->descriptor);
    }
    if (folder->status != TEK_OK) {
        *error = folder->error;
    }
    return folder->status;
}

FILE *tek_folder_create(tek_folder *folder, const char *name, const char *extension)
{
    char line[LINE];
    if (folder->status != TEK_OK || !first_line(line, name, extension)) {
        return NULL;
    }
    FILE *file = open_file(folder, name, extension, O_WRONLY | O_CREAT | O_EXCL);
    if (!file) {
        fail_to_create(folder, name, extension, errno);
        return NULL;
    }
    fputs(line, file);
    if (fflush(file) != 0) { /* without its first line it would block the next report */
        fail_to_create(folder, name, extension, errno);
        fclose(file);
        snprintf(line, sizeof line, "%s.%s", name, extension);
        unlinkat(folder->descriptor, line, 0);
        return NULL;
    }
    return file;
}

void tek_folder_finish(tek_folder *folder, FILE *file)
{
    bool failed = ferror(file);
    if (fclose(file) != 0 || failed) {
        tek_folder_fail(folder, TEK_FAILURE, strerror(errno));
    }
}

void tek_folder_fail(tek_folder *folder, tek_status status, const char *reason)
{
    if (folder->status == TEK_OK) {
        folder->status = tek_fail(&folder->error, status, "cannot write the report in '%s': %s",
                                  folder->path, reason);
    }
}
