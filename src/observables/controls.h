/* Controls: series with a mean of exactly zero, which explain much of a loop's fluctuation.
 * docs/controls.md derives them. The dataset is [control][l - 1], for the order lambda^l. */
#ifndef TEK_OBSERVABLES_CONTROLS_H
#define TEK_OBSERVABLES_CONTROLS_H

#include "observables/observable.h"

extern const tek_observable tek_controls;

/* These serve every loop, and come first in the dataset. The order is part of the file format. */
typedef enum {
    TEK_CONTROL_PLAQUETTE,
    TEK_CONTROL_SLOW_MODES,
    TEK_CONTROL_MOMENTUM,
    TEK_CONTROL_FORCE,
    TEK_CONTROL_SLOW_FORCE,
    TEK_CONTROL_COMMUTATOR,
    TEK_CONTROL_CHANGE_OF_TRACE,
    TEK_CONTROL_CHANGE_OF_VIRIAL,
    TEK_SHARED_CONTROLS
} tek_shared_control;

/* Each whole loop or path has a control of its own, which its parts and its flowed forms share.
 * Gives its number in the dataset, or -1 for any other component. The plaquette's is
 * TEK_CONTROL_PLAQUETTE. */
int tek_own_control(const tek_row_format *format, const tek_dataset *dataset, int component);

/* The fill control is the plaquette's mean over all steps, less its mean over the measured ones.
 * The plaquette comes free with each force, and this gives the analysis what it would have from
 * measuring after every step. It is the last in the dataset. */
static inline bool tek_can_fill_in_steps(const tek_parameters *parameters)
{
    return parameters->controls && parameters->refresh == TEK_REFRESH_STEP &&
           parameters->measurements < parameters->steps;
}

static inline bool tek_has_fill_control(const tek_parameters *parameters)
{
    return parameters->fill_control && tek_can_fill_in_steps(parameters);
}

/* Its number in the dataset of the controls, or -1. */
static inline int tek_fill_control(const tek_dataset *controls)
{
    return tek_has_fill_control(controls->parameters) ? controls->axes[0].length - 1 : -1;
}

/* Whether a run computes its controls. On a grid it does not, and they are stored as zeros. */
static inline bool tek_controls_are_on(const tek_parameters *parameters)
{
    return parameters->controls &&
           parameters->layout.grid_rows * parameters->layout.grid_columns == 1;
}

#endif
