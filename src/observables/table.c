/* The table of observables. A new one needs a file that describes it, and a line here. */
#include "observables/controls.h"
#include "observables/diagnostics.h"
#include "observables/flow.h"
#include "observables/user.h"
#include "observables/wilson.h"
#include "observables/winding.h"

extern const tek_observable tek_path_loops, tek_open_paths;

// clang-format off
const tek_observable *const tek_observables[] = {
    &tek_wilson_loops,
    &tek_energy_violation,
    &tek_acceptance,
    &tek_polyakov_loops,
    &tek_links_row,
    &tek_path_loops,
    &tek_winding,
    &tek_open_paths,
    &tek_flow_energy,
    &tek_user_observable,
    &tek_controls,
    NULL
};
// clang-format on
