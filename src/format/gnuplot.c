#include "format/gnuplot.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"

enum { NOT_FOUND = 127 }; /* as in a shell */

static void read_last_line(int descriptor, char *last, size_t size)
{
    FILE *messages = fdopen(descriptor, "r");
    if (!messages) {
        close(descriptor);
        return;
    }
    char line[256];
    while (fgets(line, sizeof line, messages)) {
        line[strcspn(line, "\n")] = '\0';
        const char *words = line + strspn(line, " \t");
        if (*words) {
            snprintf(last, size, "%s", words);
        }
    }
    fclose(messages);
}

tek_status tek_run_gnuplot(const tek_folder *folder, const char *name, tek_error *error)
{
    char script[TEK_MAX_NAME + 8];
    snprintf(script, sizeof script, "%s.gp", name);
    int messages[2];
    if (pipe2(messages, O_CLOEXEC) != 0) {
        return tek_fail(error, TEK_FAILURE, "cannot start gnuplot: %s", strerror(errno));
    }
    pid_t child = fork();
    if (child == 0) {
        if (fchdir(folder->descriptor) == 0 && dup2(messages[1], STDOUT_FILENO) >= 0 &&
            dup2(messages[1], STDERR_FILENO) >= 0) {
            execlp("gnuplot", "gnuplot", "--default-settings", script, (char *)NULL);
        }
        _exit(NOT_FOUND);
    }
    int cause = errno;
    close(messages[1]);
    char last[256] = "";
    read_last_line(messages[0], last, sizeof last);
    if (child < 0) {
        return tek_fail(error, TEK_FAILURE, "cannot start gnuplot: %s", strerror(cause));
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_FOUND && !*last) {
        return tek_fail(error, TEK_FAILURE, "gnuplot was not found (Debian's is gnuplot-nox)");
    }
    if (status != 0) {
        return tek_fail(error, TEK_FAILURE, "gnuplot failed on %s (%s)", script,
                        *last ? last : "it gave no reason");
    }
    return TEK_OK;
}
