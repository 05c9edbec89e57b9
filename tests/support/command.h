/* Running the program as a user would. Tests start in the top of the source tree. */
#ifndef TESTS_SUPPORT_COMMAND_H
#define TESTS_SUPPORT_COMMAND_H

/* A checked fixture: each test gets an empty folder as its working directory.
 *   tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
 * $SOURCE then holds the top of the source tree. A failed test leaves its folder behind. */
void enter_scratch_folder(void);
void leave_scratch_folder(void);

/* The texts last until the next command. */
typedef struct {
    int status; /* the exit code, or 128 + the signal */
    const char *out, *err;
} command_result;

/* Runs a shell command, in which $TEKNSPT is the program and $MPIRUN the launcher. */
command_result shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same, failing the test unless the command exits 0. */
command_result shell_ok(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Exit code 2, one line of error that has the reason in it, and no output. */
void assert_refusal(command_result result, const char *reason);

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr((text), (part)) != NULL, "\"%s\" is not in: %.1500s", (part), (text))

#endif
