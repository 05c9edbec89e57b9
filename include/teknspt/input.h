/* The keys of a run as the user gave them, before defaults are filled in. */
#ifndef TEKNSPT_INPUT_H
#define TEKNSPT_INPUT_H

#include <teknspt/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tek_input tek_input;

/* NULL when memory runs out. */
tek_input *tek_input_create(void);
void tek_input_destroy(tek_input *input);

/* Reads an input file. Keys given with tek_input_set() win over it, before or after. */
tek_status tek_input_read(tek_input *input, const char *path, tek_error *error);

/* Takes one "key=value", as on the command line. */
tek_status tek_input_set(tek_input *input, const char *assignment, tek_error *error);

/* Takes [INPUT.ini] [key=value ...] as `teknspt run` does: pass argc - 1 and argv + 1. It also
 * takes the word measure and then LINKS... [key=value ...], as `teknspt measure` does. */
tek_status tek_input_arguments(tek_input *input, int count, char *const *arguments,
                               tek_error *error);

/* Adds a folder or file of saved links. With an input that has any, tek_run() and tek_launch() run
 * no chain, but measure on those links as `teknspt measure` does. */
tek_status tek_input_links(tek_input *input, const char *path, tek_error *error);

#ifdef __cplusplus
}
#endif

#endif
