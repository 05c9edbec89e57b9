/* The energy density along the gradient flow, for the keys flow, flow_step and flow_every. */
#ifndef TEK_OBSERVABLES_FLOW_H
#define TEK_OBSERVABLES_FLOW_H

#include "base/syntax.h"
#include "model/flow_exact.h"
#include "observables/observable.h"

enum { TEK_MAX_FLOW_TIMES = 128 };

/* Its entries are E/N as [time][definition]. Its components are t^2 E/N, in the same order. */
extern const tek_observable tek_flow_energy;

/* Of the entry or component of this number. */
double tek_flow_time_of(const tek_dataset *dataset, int index);
tek_energy_definition tek_flow_definition_of(int index);
extern const char *const tek_energy_definition_names[TEK_ENERGY_DEFINITIONS];

/* Flow times, or none. */
extern const tek_syntax tek_flow_syntax;

bool tek_has_flow(const tek_parameters *parameters);
#define TEK_NEEDS_FLOW "means nothing without a flow; give its times, as in flow = 0.5 1"

/* The run's flow times, in the order given. Returns how many there are. */
int tek_flow_times(const tek_parameters *parameters, double times[TEK_MAX_FLOW_TIMES]);

/* The number of the earliest of them after `now`, or -1. */
int tek_next_flow_time(const double *times, int count, double now);

/* Marks a component as flowed for this time, and adds t=TIME to its name. */
void tek_tag_flow_time(tek_component *component, double time);

/* The last of them, and the steps that the flow takes to get there. Both are 0 without a flow. */
double tek_last_flow_time(const tek_parameters *parameters);
int tek_steps_of_flow(const tek_parameters *parameters);

/* Refuses a flow_step at which the integrator is unstable, with only the cause. */
tek_status tek_check_flow_step(const tek_parameters *parameters, tek_error *cause);

/* The flow_step that keeps the integrator's error under 1e-4 of the value at every flow time. */
double tek_default_flow_step(const tek_parameters *parameters);

#endif
