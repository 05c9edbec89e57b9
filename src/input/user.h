/* Handing a run the functions that a user's program registered. */
#ifndef TEK_INPUT_USER_H
#define TEK_INPUT_USER_H

#include <teknspt/input.h>

#include "base/parameters.h"

/* Gives each of the run's observables the function that this process registered for it, or refuses
 * the run. A NULL input has registered none. Call it on every rank. */
tek_status tek_input_bind(const tek_input *input, tek_parameters *parameters, tek_error *error);

#endif
