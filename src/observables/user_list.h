/* The key `observables`, which lists what a user's program registered. Each is NAME:COUNT, then
 * maybe @ROWS between two measurements, and then maybe the names of its values, as in
 * moments:3@10:x/y/z. Files keep the key, and so can be read without that program. */
#ifndef TEK_OBSERVABLES_USER_LIST_H
#define TEK_OBSERVABLES_USER_LIST_H

#include <stddef.h>

#include "base/syntax.h"

#define TEK_NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

extern const tek_syntax tek_observables_syntax;

/* NULL if there is none of this name. */
const tek_user_function *tek_find_user_function(const tek_user_observables *list, const char *name);

/* Adds the entry under the first `length` characters of `name`. The list is kept sorted, so that
 * the order of registering does not matter to a resume. */
tek_status tek_add_user_function(tek_user_observables *list, const char *name, size_t length,
                                 tek_user_function entry, tek_error *cause);

/* For an entry of the list. The names are `length` characters, with a / between two of them. */
tek_status tek_set_user_interval(tek_user_function *entry, int64_t every, tek_error *cause);
tek_status tek_name_user_values(tek_user_observables *list, tek_user_function *entry,
                                const char *names, size_t length, tek_error *cause);

/* Gives the name of one of its values, and returns its length, which is 0 if it has none. */
int tek_user_value_name(const tek_user_observables *list, const tek_user_function *entry, int index,
                        const char **name);

#endif
