#include "input/key_rules.h"

#include <math.h>

#include "base/error.h"
#include "chain/scheme.h"
#include "chain/tuning.h"
#include "model/flux.h"
#include "model/twist.h"

static tek_status refuse_if(bool wrong, const char *message, tek_error *cause)
{
    return wrong ? tek_fail(cause, TEK_BAD_INPUT, "%s", message) : TEK_OK;
}

tek_status tek_check_size(const tek_parameters *parameters, tek_error *cause)
{
    if (tek_box_size(parameters->n) > 0) {
        return TEK_OK;
    }
    int box = (int)sqrt(parameters->n);
    return tek_fail(cause, TEK_BAD_INPUT, "not a square L^2; the nearest are %d and %d", box * box,
                    (box + 1) * (box + 1));
}

tek_status tek_check_flux(const tek_parameters *parameters, tek_error *cause)
{
    int box = tek_box_size(parameters->n);
    if (parameters->flux < box && tek_flux_is_coprime(parameters->flux, box)) {
        return TEK_OK;
    }
    return tek_fail(cause, TEK_BAD_INPUT,
                    "the flux must be coprime to L = %d and less than it; the best is k = %d", box,
                    tek_best_flux(box));
}

tek_status tek_check_start(const tek_parameters *parameters, tek_error *cause)
{
    return refuse_if(
        tek_is_perturbative(parameters) && parameters->start == TEK_HOT,
        "NSPT expands about the vacuum; a hot start needs a non-perturbative algorithm", cause);
}

tek_status tek_check_refresh(const tek_parameters *parameters, tek_error *cause)
{
    return refuse_if(!tek_is_perturbative(parameters) && parameters->refresh == TEK_REFRESH_STEP,
                     "a non-perturbative algorithm refreshes once per trajectory; remove this key",
                     cause);
}

tek_status tek_check_gamma(const tek_parameters *parameters, tek_error *cause)
{
    return refuse_if(isinf(tek_update_of(parameters->algorithm)->gamma) &&
                         isfinite(parameters->gamma),
                     "hmd and hmc refresh fully; remove this key, or use ghmd or ghmc", cause);
}

tek_status tek_check_order_blocks(const tek_parameters *parameters, tek_error *cause)
{
    return refuse_if(!tek_is_perturbative(parameters) && parameters->layout.order_blocks > 1,
                     "a non-perturbative run has no series to split; use grid instead", cause);
}

tek_status tek_check_controls(const tek_parameters *parameters, tek_error *cause)
{
    return refuse_if(!tek_is_perturbative(parameters) && parameters->controls,
                     "only NSPT has controls; remove this key", cause);
}

tek_status tek_check_points(const tek_parameters *parameters, tek_error *cause)
{
    if (parameters->points % 2 != 0 || parameters->points < parameters->order) {
        return tek_fail(cause, TEK_BAD_INPUT, "must be even and at least order = %d",
                        parameters->order);
    }
    return TEK_OK;
}

tek_status tek_check_measurements(const tek_parameters *parameters, tek_error *cause)
{
    if (!tek_has_momenta(parameters)) {
        return refuse_if(parameters->measurements > 1,
                         "must be 1 with overrelax; to measure more often, lower sweeps", cause);
    }
    if (parameters->refresh == TEK_REFRESH_TRAJECTORY && parameters->measurements > 1) {
        return tek_fail(cause, TEK_BAD_INPUT, "must be 1 with one refresh per trajectory");
    }
    if (parameters->measurements > parameters->steps) {
        return tek_fail(cause, TEK_BAD_INPUT, "must not exceed steps = %d", parameters->steps);
    }
    return TEK_OK;
}

tek_status tek_check_stable_steps(const tek_parameters *parameters, tek_error *cause)
{
    if (parameters->steps < tek_fewest_stable_steps(parameters)) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "%s is unstable at the step size %g; length = %g needs steps = %d or more",
                        tek_scheme_of(parameters->integrator)->name, tek_step_size(parameters),
                        parameters->length, tek_fewest_stable_steps(parameters));
    }
    return TEK_OK;
}

tek_status tek_check_stable_alpha(const tek_parameters *parameters, tek_error *cause)
{
    if (parameters->alpha >= tek_alpha_limit(parameters)) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "gauge damping is unstable from alpha = %.4g on at the step size %g; lower "
                        "alpha, set it to auto, or raise steps",
                        tek_alpha_limit(parameters), tek_step_time(parameters));
    }
    return TEK_OK;
}
