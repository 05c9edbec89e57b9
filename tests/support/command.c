#include "support/command.h"

#include <check.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/runs.h"

static char source[PATH_MAX], scratch[PATH_MAX];

void enter_scratch_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/teknspt-test-XXXXXX", parent ? parent : "/tmp");
    ck_assert_ptr_nonnull(getcwd(source, sizeof source));
    ck_assert_ptr_nonnull(mkdtemp(scratch));
    ck_assert_int_eq(setenv("SOURCE", source, 1), 0);
    ck_assert_int_eq(chdir(scratch), 0);
}

void leave_scratch_folder(void)
{
    ck_assert_int_eq(chdir(source), 0);
    shell_ok("rm -rf '%s'", scratch);
}

static const char *read_and_close(FILE *file, char **text)
{
    fseek(file, 0, SEEK_END);
    size_t size = (size_t)ftell(file);
    rewind(file);
    free(*text);
    *text = calloc(size + 1, 1);
    ck_assert_uint_eq(fread(*text, 1, size, file), size);
    fclose(file);
    return *text;
}

static command_result run(const char *format, va_list arguments, int must_succeed)
{
    static char *out_text, *err_text;
    char *command = NULL;
    ck_assert_int_ge(vasprintf(&command, format, arguments), 0);
    FILE *out = tmpfile();
    FILE *err = tmpfile();
    ck_assert(out && err);
    pid_t child = fork();
    if (child == 0) {
        dup2(fileno(out), STDOUT_FILENO);
        dup2(fileno(err), STDERR_FILENO);
        execlp("bash", "bash", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    command_result result = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                             read_and_close(out, &out_text), read_and_close(err, &err_text)};
    ck_assert_msg(!must_succeed || result.status == 0, "%.500s exited %d: %.1500s", command,
                  result.status, result.err);
    free(command);
    return result;
}

command_result shell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    command_result result = run(format, arguments, 0);
    va_end(arguments);
    return result;
}

command_result shell_ok(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    command_result result = run(format, arguments, 1);
    va_end(arguments);
    return result;
}

void assert_refusal(command_result result, const char *reason)
{
    assert_contains(result.err, reason);
    ck_assert_int_eq(result.status, 2);
    ck_assert_int_eq(count_occurrences(result.err, "\n"), 1);
    ck_assert_str_eq(result.out, "");
}
