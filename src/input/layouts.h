/* Which layouts fit a number of ranks. */
#ifndef TEK_INPUT_LAYOUTS_H
#define TEK_INPUT_LAYOUTS_H

#include <teknspt/status.h>

#include "base/parameters.h"

/* Whether the ranks divide into whole groups, and every order block has work. */
bool tek_layout_fits(const tek_parameters *parameters, int ranks);

/* Says why the layout does not fit, and lists the nearest ones that do. */
void tek_layout_explain_misfit(const tek_parameters *parameters, int ranks, tek_error *cause);

/* Steps *layout through all that fit, each grid as square as its size allows. Start from a zeroed
 * one; false after the last. The block size is left to the caller. */
bool tek_layout_next(const tek_parameters *parameters, int ranks, tek_layout *layout);

#endif
