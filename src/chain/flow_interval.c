#include "chain/flow_interval.h"

#include <math.h>

#include "chain/scheme.h"
#include "chain/tuning.h"
#include "model/exact.h"
#include "observables/flow_times.h"

/* The variance of E at time t comes from the modes around qhat^2 = 1 / 2t, or from the lowest ones
 * if the box has none so slow. Their squares relax at twice their own rate. */
static double slow_rate_per_row(const tek_parameters *parameters)
{
    const double omega_squared = 1 / fmax(tek_last_flow_time(parameters), 0.1);
    return 2 *
           tek_relaxation_per_row(parameters, fmax(omega_squared, tek_lowest_mode(parameters->n)));
}

/* Without the substeps, so that twins measure in the same rows. A sweep takes about as long as one
 * and a half forces, each with its drift. */
static double forces_per_row(const tek_parameters *parameters)
{
    return tek_has_momenta(parameters)
               ? parameters->steps * tek_scheme_of(parameters->integrator)->drifts
               : 1.5 * parameters->sweeps;
}

/* With a flow every n rows, the squared error times the cost goes like (n + c) coth(n rate / 2),
 * where c is the cost of a flow in rows. Both are counted in forces. A short trial run still gets a
 * few measurements. Saved links are far enough apart already. */
int64_t tek_default_flow_every(const tek_parameters *parameters)
{
    if (parameters->remeasured) {
        return 1;
    }
    const double cost = 3.0 * tek_steps_of_flow(parameters) / forces_per_row(parameters);
    const double rate = slow_rate_per_row(parameters);
    int64_t every = 1;
    for (; 4 * (every + 1) <= parameters->trajectories && every < 1000000; every++) {
        const double n = (double)every;
        if ((n + 1 + cost) / tanh((n + 1) * rate / 2) >= (n + cost) / tanh(n * rate / 2)) {
            break;
        }
    }
    return every;
}
