/* `teknspt status` for a study, a folder or many files: a line for each file. */
#ifndef TEK_CLI_STATUS_LIST_H
#define TEK_CLI_STATUS_LIST_H

#include "store/results.h"

enum { TEK_EXIT_ROWS_REMAIN = 3 };

/* The exit code of `status` for this run, and the word for it. */
int tek_status_of_run(const tek_results *results);
const char *tek_name_of_status(int code);

/* Whether the operands are a study's input, with or without key=value. */
bool tek_names_a_study(int argc, char **argv);

/* Prints, and returns the exit code. */
int tek_status_of_many(int argc, char **argv, bool as_json);

#endif
