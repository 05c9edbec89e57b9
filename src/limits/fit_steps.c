/* The limit of zero step size: a + b dt^p + ..., with terms of its own for each integrator. */
#include "base/error.h"
#include "limits/fit.h"
#include "limits/steps.h"

static int pose(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                int variation)
{
    (void)target;
    (void)variation;
    tek_curve_add_power(curve, 0);
    tek_add_step_terms(curve, 0, extrapolation->options.degree);
    return 0;
}

static tek_status check(tek_extrapolation *extrapolation, tek_error *error)
{
    if (extrapolation->options.may_have_one_step) {
        return TEK_OK;
    }
    tek_curve curve;
    tek_gather_points(&curve, extrapolation, (tek_target){0});
    return (curve.point_count > 1 || extrapolation->ensembles->is_at_zero_step) &&
                   tek_step_limit_exists(&curve, 0, extrapolation->options.degree)
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT,
                          "this fit in steps needs %d different step sizes (length/steps) of one "
                          "integrator, or a twin: the same run for fewer rows, with substeps=4",
                          extrapolation->options.degree + 1);
}

static const char *finish(tek_extrapolation *extrapolation)
{
    tek_arena *arena = &extrapolation->table.arena;
    tek_curve curve;
    tek_gather_points(&curve, extrapolation, (tek_target){0});
    pose(&curve, extrapolation, (tek_target){0}, TEK_MAIN_FIT);
    const char *terms = "";
    bool several = false, metropolis = false, sweeps = false;
    for (int a = 1; a < curve.term_count; a++) {
        terms = tek_arena_text(arena, "%s + %c dt^%d", terms, 'a' + a, curve.terms[a].step_power);
        several |= curve.terms[a].family != curve.terms[1].family;
    }
    for (int i = 0; i < curve.point_count; i++) {
        metropolis |= tek_has_metropolis_test(&extrapolation->ensembles[i].parameters);
        sweeps |= !tek_has_momenta(&extrapolation->ensembles[i].parameters);
    }
    return tek_arena_text(arena, "Limit of zero step size at %s%s%s%s%s%s.",
                          tek_describe_theory(&extrapolation->common).text,
                          curve.point_count > 1 ? ", from a fit of a" : "", terms,
                          several ? ", each integrator with its own terms" : "",
                          metropolis ? "; a Metropolis test leaves no bias" : "",
                          sweeps ? "; over-relaxation has no step" : "");
}

const tek_fit tek_step_fit = {&tek_in_steps, .slope = "",    .most_degree = 3,
                              .pose = pose,  .check = check, .finish = finish};
