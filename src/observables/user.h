/* The observables that a user's program brings, each in a dataset of its own. */
#ifndef TEK_OBSERVABLES_USER_H
#define TEK_OBSERVABLES_USER_H

#include <teknspt/status.h>

#include "observables/observable.h"

extern const tek_observable tek_user_observable;

/* One of its components, with the value's index in its name even if the value has a name. */
tek_component tek_user_name_by_index(const tek_component *component);

/* Tries a function on matrices near the twist eaters, and refuses one that cannot give a series:
 * it would give wrong coefficients without any other sign. */
tek_status tek_check_user_function(const tek_parameters *parameters, const tek_user_function *user,
                                   tek_error *error);

#endif
