/* What an input holds, for the code that reads and resolves it. */
#ifndef TEK_INPUT_INPUT_H
#define TEK_INPUT_INPUT_H

#include <teknspt/input.h>

#include "input/keys.h"

/* A later source wins. */
typedef enum { TEK_FROM_FILE, TEK_FROM_COMMAND_LINE, TEK_SOURCES } tek_source;

typedef struct {
    bool given;
    bool automatic; /* given as auto */
    bool has_no_unit, may_have_decimal_comma;
    tek_source source;
    int line;       /* 0 for a key that the program has set or stored */
    char typed[96]; /* "key = value", shortened for messages */
} tek_setting;

/* Sees each setting before the table of keys does, and may take it away. A refusal has only the
 * cause. */
typedef tek_status tek_setting_hook(void *context, const tek_setting *setting, const char *name,
                                    const char *value, bool *is_taken, tek_error *cause);

struct tek_input {
    char path[TEK_MAX_PATH]; /* "" without a file */
    tek_setting settings[TEK_SOURCES][TEK_MOST_KEYS];
    tek_parameters values[TEK_SOURCES];
    int link_count;         /* above 0, the input is one of `teknspt measure` */
    char **links;           /* files and folders */
    tek_setting_hook *hook; /* of an input that may be a study's */
    void *hook_context;
};

/* The key that a name sets, or -1: b sets lambda. */
int tek_input_key(const char *name);

/* Takes a value, in quotes or not, which it may overwrite. */
tek_status tek_input_assign(tek_input *input, tek_source source, int line, const char *name,
                            char *value, tek_error *error);

/* Gives every key that applies the value that it has in these parameters. */
void tek_input_give_all(tek_input *input, const tek_parameters *parameters);

/* Whether a study may list several values for this key. */
bool tek_study_may_list(int key);

/* Takes LINKS... [key=value ...] as `teknspt measure` does. */
tek_status tek_input_measure_arguments(tek_input *input, int count, char *const *arguments,
                                       tek_error *error);

/* The setting that wins. Its `given` is false when there is none. */
const tek_setting *tek_input_setting(const tek_input *input, int key);

/* The results file that the input names, or the default one. */
const char *tek_input_output(const tek_input *input);

/* Whether the file or the command line gives this key, as anything but auto. */
bool tek_input_has(const tek_input *input, const char *key);

/* Refuses an input for a cause found elsewhere, naming the file and line that set `key`. */
tek_status tek_input_blame(const tek_input *input, const char *key, const char *cause,
                           tek_error *error);

/* The same for one setting. `cause` may be the error's own message. */
tek_status tek_input_refuse(const tek_input *input, const tek_setting *setting, const char *cause,
                            tek_error *error);

#endif
