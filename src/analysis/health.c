/* The table of an ensemble's health checks. A new one is a tek_check, and a row here. */
#include <stdlib.h>

#include "analysis/check.h"
#include "base/error.h"
#include "observables/diagnostics.h"
#include "observables/wilson.h"

typedef enum { ALL_RUNS, NSPT, NONPERTURBATIVE } run_kind;

/* In the order of the lines. A check of one observable is run where the ensemble has that. */
static const struct {
    tek_check *check;
    run_kind runs;
    const tek_observable *observable;
} checks[] = {
    {tek_check_odd_orders, NSPT, NULL},
    {tek_check_one_loop, NSPT, NULL},
    {tek_check_step_size, NSPT, NULL},
    {tek_check_energy_by_order, NSPT, &tek_energy_violation},
    {tek_check_spectral_ring, NSPT, NULL},
    {tek_check_tails, NSPT, NULL},
    {tek_check_acceptance, NONPERTURBATIVE, &tek_acceptance},
    {tek_check_boltzmann_factor, NONPERTURBATIVE, &tek_energy_violation},
    {tek_check_centre_symmetry, NONPERTURBATIVE, &tek_polyakov_loops},
    {tek_check_planes, NONPERTURBATIVE, &tek_wilson_loops},
    {tek_check_drift, ALL_RUNS, NULL},
    {tek_check_thermalization, ALL_RUNS, NULL},
    {tek_check_chains, ALL_RUNS, NULL},
    {tek_check_length, ALL_RUNS, NULL},
    {tek_check_chosen_bin, ALL_RUNS, NULL},
    {tek_check_what_is_common, ALL_RUNS, NULL},
};

tek_status tek_check_health(tek_analysis *analysis, const tek_histories *histories,
                            tek_error *error)
{
    tek_checker checker = {.analysis = analysis,
                           .health = &analysis->table.health,
                           .histories = histories,
                           .error = error};
    checker.status =
        tek_list_numbers(&checker) ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
    const run_kind kind = tek_is_perturbative(&analysis->parameters) ? NSPT : NONPERTURBATIVE;
    for (size_t i = 0; checker.status == TEK_OK && i < sizeof checks / sizeof *checks; i++) {
        if ((checks[i].runs == ALL_RUNS || checks[i].runs == kind) &&
            (!checks[i].observable || tek_estimates_of(analysis, checks[i].observable))) {
            checks[i].check(&checker);
        }
    }
    free(checker.numbers);
    return checker.status;
}
