/* Working with the table of keys, which drives parsing, defaults, help, the log and the files'
 * attributes. */
#ifndef TEK_INPUT_KEYS_H
#define TEK_INPUT_KEYS_H

#include <stddef.h>

#include "input/key_table.h"

/* A key is the number of its row. Code names it by its field: TEK_KEY(steps), TEK_KEY(n). */
#define TEK_KEY(field) tek_key_at(offsetof(tek_parameters, field))
int tek_key_at(size_t offset);

const char *tek_key_name(int key);
const char *tek_key_meaning(int key);
tek_resume_rule tek_key_resume_rule(int key);

/* A value, "auto" or "(required)". */
const char *tek_key_default(int key);

/* The key of this name, in any letter case, or -1. */
int tek_key_find(const char *name);

/* False for a key that means nothing in this run, such as lambda in NSPT. */
bool tek_key_applies(int key, const tek_parameters *parameters);

/* Gives the key its default, from the keys before it. False for a required key. */
bool tek_key_set_default(int key, tek_parameters *parameters);

/* Sets the key from its value as typed. The message holds only the cause. */
tek_status tek_key_parse(int key, const char *text, tek_parameters *parameters, tek_error *error);

void tek_key_format(int key, const tek_parameters *parameters, tek_value *value);

bool tek_key_differs(int key, const tek_parameters *a, const tek_parameters *b);
void tek_key_copy(int key, tek_parameters *to, const tek_parameters *from);

/* Rebuilds the parameters from stored values. `load` gets value->type, fills in the value and
 * returns false if it has none. A key that is newer than the file gets the value that its row gives
 * for older files. Any other missing or impossible value is TEK_BAD_INPUT. */
tek_status tek_keys_load(tek_parameters *parameters,
                         bool (*load)(const char *name, tek_value *value, void *context),
                         void *context, tek_error *error);

/* The first key that differs although files of one ensemble must share it, or -1. */
int tek_keys_forbid_pooling(const tek_parameters *a, const tek_parameters *b);

/* The first key that differs although no run can change it, or -1. */
int tek_keys_tell_runs_apart(const tek_parameters *a, const tek_parameters *b);

#endif
