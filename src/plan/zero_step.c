#include "plan/zero_step.h"

#include <math.h>

#include "chain/tuning.h"
#include "input/keys.h"

/* A twin with this share of the rows raises the squared error by up to a tenth. */
static const double share_of_rows = 0.01, raise_of_variance = 1.1;
enum { FEWEST_TWIN_FLOWS = 10, TWIN_SUBSTEPS = 4 };

static void set_defaults(tek_parameters *parameters, const int *keys, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (tek_key_applies(keys[i], parameters)) {
            tek_key_set_default(keys[i], parameters);
        }
    }
}

void tek_choose_cheapest_update(tek_parameters *parameters)
{
    const bool has_default_ring = parameters->series == TEK_DIRECT
                                      ? tek_default_series(parameters) == TEK_DIRECT
                                      : tek_is_default_ring(parameters);
    parameters->integrator = TEK_OMF4;
    parameters->length = 1;
    parameters->refresh = TEK_REFRESH_STEP;
    parameters->steps = TEK_CHEAPEST_STEPS;
    parameters->substeps = 1;
    parameters->gamma = TEK_CHEAPEST_GAMMA;
    const int ring[] = {TEK_KEY(series), TEK_KEY(points), TEK_KEY(radius)};
    const int others[] = {TEK_KEY(alpha),          TEK_KEY(fourier),    TEK_KEY(measurements),
                          TEK_KEY(thermalization), TEK_KEY(flow_every), TEK_KEY(fill_control)};
    set_defaults(parameters, ring, has_default_ring ? sizeof ring / sizeof *ring : 0);
    set_defaults(parameters, others, sizeof others / sizeof *others);
}

/* Each chain has a thermalization to pay for, so the twin has as few as it can. */
tek_parameters tek_twin_for(const tek_parameters *run)
{
    const double all_rows = (double)run->trajectories * run->chains;
    const double fewest = fmax(TEK_FEWEST_TWIN_ROWS, FEWEST_TWIN_FLOWS * (double)run->flow_every);
    const double rows = fmin(all_rows, fmax(fewest, share_of_rows * all_rows));
    tek_parameters twin = *run;
    twin.substeps = (int)fmin(TWIN_SUBSTEPS * run->substeps, TEK_MAX_SUBSTEPS);
    twin.chains = (int)ceil(rows / (double)run->trajectories);
    twin.trajectories = (int64_t)ceil(rows / twin.chains);
    return twin;
}

void tek_plan_zero_step(tek_zero_step_plan *plan, tek_outlook outlook)
{
    outlook.rows_needed *= raise_of_variance;
    const tek_forecast run = tek_forecast_of(&plan->run, &outlook);
    plan->run.trajectories = run.trajectories;
    plan->twin = tek_twin_for(&plan->run);
    const double twin_rows =
        (double)(plan->twin.thermalization + plan->twin.trajectories) * plan->twin.chains;
    plan->core_hours = run.core_hours + twin_rows * TWIN_SUBSTEPS * run.trajectory_seconds *
                                            tek_layout_ranks(&plan->run.layout) / 3600;
}
