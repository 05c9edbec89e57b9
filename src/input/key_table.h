/* The rows of the table of keys. A new key is a field in tek_parameters and a row in
 * input/key_table.c. */
#ifndef TEK_INPUT_KEY_TABLE_H
#define TEK_INPUT_KEY_TABLE_H

#include <stddef.h>

#include "base/syntax.h"
#include "input/key_rules.h"

enum { TEK_MOST_KEYS = 64 };

/* What a resumed run may do with a key. */
typedef enum { TEK_FIXED, TEK_MAY_RISE, TEK_MAY_CHANGE } tek_resume_rule;

/* Where `teknspt measure` takes a key from. */
typedef enum {
    TEK_OF_THE_LINKS, /* they fix it */
    TEK_LIKE_THE_RUN, /* that saved them, unless it is given */
    TEK_OF_THE_JOB    /* as for a new run */
} tek_measure_rule;

typedef enum {
    TEK_ANY_RUN,
    TEK_NSPT_ONLY,
    TEK_SPECTRAL_ONLY,
    TEK_NONPERTURBATIVE_ONLY,
    TEK_MOMENTA_ONLY,
    TEK_OVERRELAX_ONLY,
    TEK_FLOW_ONLY
} tek_scope;

struct tek_key_row {
    const char *name;
    size_t offset; /* of its field in tek_parameters */
    const tek_syntax *syntax;
    double least, most;
    const char *(*choice)(int); /* the names of an enumeration, and NULL after the last */
    const char *never;          /* a word for an infinite number, or for 0 rows */

    const char *fixed_default;           /* a key with neither this ... */
    void (*automatic)(tek_parameters *); /* ... nor this is required */
    const char *in_older_files;          /* its value in a file written before the key existed */
    const char
        *older_with; /* auto is that value too when this key is given, as it always has been */

    tek_key_rule *check;     /* refuses a value that means nothing, such as N = 50 */
    tek_key_rule *stability; /* the same for a new run only: stored rows can always be read */
    const char *meaning;
    tek_scope scope;
    tek_resume_rule on_resume;
    tek_measure_rule on_measure;
    bool free_in_pool; /* the files of one ensemble may differ in it */
};

extern const tek_key_row tek_key_table[];
int tek_key_count(void);

/* The common syntaxes, with the types of their fields. */
extern const tek_syntax tek_int_syntax;      /* int */
extern const tek_syntax tek_rows_syntax;     /* int64_t */
extern const tek_syntax tek_seed_syntax;     /* uint64_t */
extern const tek_syntax tek_positive_syntax; /* double */
extern const tek_syntax tek_duration_syntax; /* double, in seconds */
extern const tek_syntax tek_switch_syntax;   /* bool */
extern const tek_syntax tek_choice_syntax;   /* an enumeration */
extern const tek_syntax tek_file_syntax;     /* char[TEK_MAX_PATH] */

/* Those of one key each. */
extern const tek_syntax tek_start_syntax, tek_loops_syntax, tek_grid_syntax;

#endif
