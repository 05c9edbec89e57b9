/* The energy density along the gradient flow. */
#ifndef TEK_OBSERVABLES_FLOW_H
#define TEK_OBSERVABLES_FLOW_H

#include "model/flow_exact.h"
#include "observables/flow_times.h"
#include "observables/observable.h"

/* Its entries are E/N as [time][definition]. Its components are t^2 E/N, in the same order. */
extern const tek_observable tek_flow_energy;

/* Of the entry or component of this number. */
double tek_flow_time_of(const tek_dataset *dataset, int index);
tek_energy_definition tek_flow_definition_of(int index);
extern const char *const tek_energy_definition_names[TEK_ENERGY_DEFINITIONS];

#endif
