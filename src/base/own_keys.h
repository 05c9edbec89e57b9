/* The value of a key that belongs to one observable. It is kept as text, under the key's name, so
 * that a new observable needs no field in tek_parameters. */
#ifndef TEK_BASE_OWN_KEYS_H
#define TEK_BASE_OWN_KEYS_H

#include "base/syntax.h"

/* "" for a key that has not been set. */
const char *tek_own_key(const tek_parameters *parameters, const char *name);

/* Refuses a text that is too long to be stored. */
tek_status tek_set_own_key(tek_parameters *parameters, const char *name, const char *text,
                           tek_error *cause);

#endif
