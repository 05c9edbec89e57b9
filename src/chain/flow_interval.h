/* How often to flow. */
#ifndef TEK_CHAIN_FLOW_INTERVAL_H
#define TEK_CHAIN_FLOW_INTERVAL_H

#include "base/parameters.h"

/* What flow_every = auto resolves to. Reads the dynamics, flow, flow_step and trajectories. */
int64_t tek_default_flow_every(const tek_parameters *parameters);

#endif
