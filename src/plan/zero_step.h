/* The cheapest way to zero step size: coarse steps, and a short twin that takes out their bias. */
#ifndef TEK_PLAN_ZERO_STEP_H
#define TEK_PLAN_ZERO_STEP_H

#include "plan/forecast.h"

/* The update that docs/results/scan.csv finds cheapest. */
enum { TEK_CHEAPEST_STEPS = 3, TEK_CHEAPEST_GAMMA = 7 };

enum { TEK_FEWEST_TWIN_ROWS = 30 };

typedef struct {
    tek_parameters run, twin;
    double core_hours; /* of both */
} tek_zero_step_plan;

/* Gives an NSPT run that update,
 * and the automatic value of all that follows from them. A ring of the user's choice stays. */
void tek_choose_cheapest_update(tek_parameters *parameters);

/* The keys of a twin for this run. */
tek_parameters tek_twin_for(const tek_parameters *run);

/* For plan->run, which is set. Its `trajectories` are chosen too unless the outlook needs no rows.
 * The outlook's timing is that of this run. */
void tek_plan_zero_step(tek_zero_step_plan *plan, tek_outlook outlook);

#endif
