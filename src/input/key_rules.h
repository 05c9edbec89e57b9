/* What the values of keys must satisfy beyond their ranges. The table of keys names these. */
#ifndef TEK_INPUT_KEY_RULES_H
#define TEK_INPUT_KEY_RULES_H

#include <teknspt/status.h>

#include "base/parameters.h"

/* Returns TEK_BAD_INPUT and only the cause. It may look at its own key and those above it. */
typedef tek_status tek_key_rule(const tek_parameters *parameters, tek_error *cause);

tek_key_rule tek_check_size, tek_check_flux, tek_check_start, tek_check_refresh, tek_check_gamma,
    tek_check_points, tek_check_measurements, tek_check_order_blocks, tek_check_controls;

tek_key_rule tek_check_stable_steps, tek_check_stable_alpha;

#endif
