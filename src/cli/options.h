/* The arguments of a command: its options and its operands. */
#ifndef TEK_CLI_OPTIONS_H
#define TEK_CLI_OPTIONS_H

#include <stdio.h>
#include <teknspt/input.h>

#include "base/values.h"
#include "cli/usage.h"

/* Takes "--bin 10" and "--bin=10" anywhere before a "--", and leaves only the operands in *argc
 * and argv. Prints nothing. */
tek_status tek_options_parse(const tek_usage *usage, int *argc, char **argv, tek_error *error);

/* Reads the operands [INPUT.ini] [key=value ...]. The caller destroys *input, also on failure. */
tek_status tek_options_input(tek_input **input, int argc, char **argv, tek_error *error);

/* The keys that apply, an indented "key = value" line each: valid as an input file. */
void tek_print_keys(FILE *stream, const tek_parameters *parameters);

#endif
