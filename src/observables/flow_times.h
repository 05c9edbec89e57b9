/* The keys flow and flow_step: the times at which the gradient flow is measured, and its steps. */
#ifndef TEK_OBSERVABLES_FLOW_TIMES_H
#define TEK_OBSERVABLES_FLOW_TIMES_H

#include "base/syntax.h"

enum { TEK_MAX_FLOW_TIMES = 128 };

/* Flow times, or none. */
extern const tek_syntax tek_flow_syntax;

bool tek_has_flow(const tek_parameters *parameters);
#define TEK_NEEDS_FLOW "means nothing without a flow; give its times, as in flow = 0.5 1"

/* The run's flow times, in the order given. Returns how many there are. */
int tek_flow_times(const tek_parameters *parameters, double times[TEK_MAX_FLOW_TIMES]);

/* The number of the earliest of them after `now`, or -1. */
int tek_next_flow_time(const double *times, int count, double now);

/* The last of them, and the steps that the flow takes to get there. Both are 0 without a flow. */
double tek_last_flow_time(const tek_parameters *parameters);
int tek_steps_of_flow(const tek_parameters *parameters);

/* Refuses a flow_step at which the integrator is unstable, with only the cause. */
tek_status tek_check_flow_step(const tek_parameters *parameters, tek_error *cause);

/* The flow_step that keeps the integrator's error under 1e-4 of the value at every flow time. */
double tek_default_flow_step(const tek_parameters *parameters);

#endif
