#include "analysis/health.h"

#include <stdlib.h>

#include "analysis/check_chains.h"
#include "analysis/check_diagnostics.h"
#include "analysis/check_planes.h"
#include "analysis/check_series.h"
#include "analysis/flow_scales.h"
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
    {tek_check_flow_scales, NONPERTURBATIVE, &tek_flow_energy},
    {tek_check_what_is_common, ALL_RUNS, NULL},
};

tek_status tek_check_health(tek_analysis *analysis, const tek_survey *survey, tek_error *error)
{
    tek_examination exam = {.analysis = analysis, .survey = survey, .error = error};
    exam.status = tek_list_subjects(&exam) ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
    const run_kind kind = tek_is_perturbative(&analysis->parameters) ? NSPT : NONPERTURBATIVE;
    for (size_t i = 0; exam.status == TEK_OK && i < sizeof checks / sizeof *checks; i++) {
        if ((checks[i].runs == ALL_RUNS || checks[i].runs == kind) &&
            (!checks[i].observable || tek_estimates_of(analysis, checks[i].observable))) {
            checks[i].check(&exam);
        }
    }
    free(exam.subjects);
    return exam.status;
}
