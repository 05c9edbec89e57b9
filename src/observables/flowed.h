/* The key `flowed`: any result that is a function of the links can also be measured at each flow
 * time. Its observable knows nothing of that. The flowed dataset has the same observable, and an
 * axis of times before its other axes, so its entries and components are those of the unflowed one,
 * time after time. The observable's functions only ever get the dataset at one of the times. */
#ifndef TEK_OBSERVABLES_FLOWED_H
#define TEK_OBSERVABLES_FLOWED_H

#include "base/syntax.h"
#include "observables/observable.h"

#define TEK_FLOWED_PREFIX "flowed_"

/* Names of observables, or none. */
extern const tek_syntax tek_flowed_syntax;

/* Refuses a name that the run does not measure, or any name without a flow, with only the cause. */
tek_status tek_check_flowed(const tek_parameters *parameters, tek_error *cause);

/* Takes out of the key the names that this check would refuse. */
void tek_trim_flowed(tek_parameters *parameters);

/* Turns a dataset into its flowed one. False if the run does not have that. */
bool tek_describe_flowed(tek_dataset *dataset);

/* The dataset that an entry or component of a flowed one belongs to. Any other is itself. */
tek_dataset tek_dataset_at_time(const tek_dataset *dataset, int time);

/* Moves a component of the dataset at one of the times to its place in the flowed one. */
void tek_place_flowed_component(const tek_dataset *at_time, int time, tek_component *component);

#endif
