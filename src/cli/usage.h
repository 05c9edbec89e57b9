/* A command describes itself once. Its --help, its part of the man page and its bash completion are
 * all written from that description and from the table of keys. */
#ifndef TEK_CLI_USAGE_H
#define TEK_CLI_USAGE_H

#include <stdbool.h>

typedef struct {
    const char *name;     /* "--bin" */
    const char *argument; /* "ROWS", or NULL for a flag */
    const char *help;
    const char **value; /* starts as NULL; gets the argument, or a flag's own name */
    int repeats;        /* how many more times it may be given; `value` is then an array */
} tek_option;

typedef struct {
    const char *command;       /* "analyze" */
    const char *operands;      /* "FILE..." */
    const char *description;   /* lines of at most 80 columns, without the last newline */
    const tek_option *options; /* ends with {0}; may be NULL */
    bool takes_keys;           /* the help then lists them */
    bool takes_links;          /* and then only those that the links do not fix */
    bool takes_study;          /* and first those that only a study has */
} tek_usage;

/* If --help or -h is among the arguments, prints the help to standard output and returns true. */
bool tek_options_help(const tek_usage *usage, int argc, char **argv);

typedef struct {
    const char *name;
    int (*function)(int argc, char **argv);
    const char *summary;
} tek_command;

/* Each takes a list that ends with {0}, and prints to standard output. */
void tek_print_man_page(const tek_command *commands);
void tek_print_completion(const tek_command *commands);

#endif
