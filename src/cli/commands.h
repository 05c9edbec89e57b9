/* The commands. Each gets the arguments after its own name and returns the exit code. */
#ifndef TEK_CLI_COMMANDS_H
#define TEK_CLI_COMMANDS_H

#include <teknspt/status.h>

#include "input/resolve.h"

int tek_command_study(int argc, char **argv);
int tek_command_run(int argc, char **argv);
int tek_command_measure(int argc, char **argv);
int tek_command_plan(int argc, char **argv);
int tek_command_status(int argc, char **argv);
int tek_command_analyze(int argc, char **argv);
int tek_command_extrapolate(int argc, char **argv);
int tek_command_export(int argc, char **argv);
int tek_command_bench(int argc, char **argv);

/* Prints "teknspt: MESSAGE" to standard error unless the status is TEK_OK. Returns the exit code.
 */
int tek_exit_code(tek_status status, const tek_error *error);

/* Prints "teknspt: warning: TEXT" to standard error, unless the text is NULL or empty. */
void tek_warn(const char *text);
void tek_warn_of_all(const tek_warnings *warnings);

#endif
