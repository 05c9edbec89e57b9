/* The keys of a study as they were typed: those of a run, in which N, k and the coupling may be
 * lists, the options of the fit, and a few of its own. */
#ifndef TEK_STUDY_KEYS_H
#define TEK_STUDY_KEYS_H

#include "input/input.h"
#include "request/request.h"

typedef struct {
    const char *name; /* in lower case, unless it is N */
    const char *value;
    tek_setting setting;
} tek_study_key;

/* It must not be moved while its input lives. */
typedef struct {
    tek_arena arena;
    tek_input *input; /* has the keys that a single run would take */
    int count;
    tek_study_key *of; /* without those that the command line overrides */
    bool is_study;     /* something in them means nothing to a single run */
} tek_study_keys;

/* The keys that only a study has, beside the options of the fit. Ends with {0}. */
typedef struct {
    const char *name, *argument, *meaning;
} tek_study_key_row;
extern const tek_study_key_row tek_study_key_table[];

/* Destroy the keys also after a failure of either. The second reads the operands
 * [STUDY.ini | FOLDER] [key=value ...], where a folder stands for output=FOLDER. */
tek_status tek_study_keys_create(tek_study_keys *keys, tek_error *error);
tek_status tek_study_keys_read(tek_study_keys *keys, int count, char *const *operands,
                               tek_error *error);
void tek_study_keys_destroy(tek_study_keys *keys);

/* The first key of this name, or NULL. b and lambda are one key. */
const tek_study_key *tek_study_key_named(const tek_study_keys *keys, const char *name);

/* Adds those of `stored` whose names the keys lack. */
void tek_study_keys_fill_in(tek_study_keys *keys, const tek_study_keys *stored);

/* Whether the key says how one job runs, as walltime does, and so is not stored. */
bool tek_is_key_of_job(const char *name);

/* The option of the fit that a key stands for, as all_sizes does for --all-sizes; or NULL. */
const tek_request_option *tek_option_of_key(const char *name);

/* Names the line that set the key. */
tek_status tek_refuse_key(const tek_study_keys *keys, const tek_study_key *key, tek_error *error,
                          const char *format, ...) TEK_FORMATTED(4);

#endif
