/* The key `observables`, which lists what a user's program registered as NAME:COUNT. Files keep it,
 * and so can be read without that program. */
#ifndef TEK_OBSERVABLES_USER_LIST_H
#define TEK_OBSERVABLES_USER_LIST_H

#include <stddef.h>

#include "base/syntax.h"

extern const tek_syntax tek_observables_syntax;

/* NULL if there is none of this name. */
const tek_user_function *tek_find_user_function(const tek_user_observables *list, const char *name);

/* Adds the entry under the first `length` characters of `name`. The list is kept sorted, so that
 * the order of registering does not matter to a resume. */
tek_status tek_add_user_function(tek_user_observables *list, const char *name, size_t length,
                                 tek_user_function entry, tek_error *cause);

#endif
