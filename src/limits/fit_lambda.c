/* The coefficients of a series from runs at finite coupling: W = 1 - sum W_l lambda^l. */
#include <string.h>

#include "base/error.h"
#include "limits/fit.h"

/* A loop's curve is -W, whose coefficients are the W_l. The orders that are exact stay fixed. */
static int pose(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                int variation)
{
    const tek_result *result = target.result;
    const int degree = result->fits->highest_order / 2;
    const double sign = tek_series_sign(result, 1);
    for (int i = 0; i < curve->point_count; i++) {
        curve->points[i].y.value *= sign;
    }
    for (int ell = 0; ell <= degree; ell++) {
        const tek_number *known = &(target.imaginary ? result->imag : result->at)[2 * ell];
        tek_curve_add_power(curve, ell);
        curve->terms[ell].fixed = tek_is_exact(known);
        curve->terms[ell].coefficient.value = (ell == 0 ? sign : 1) * known->value;
    }
    tek_add_groups_step_terms(curve, extrapolation);
    if (variation != TEK_MAIN_FIT) {
        tek_curve_add_power(curve, degree + 1);
    }
    return variation != TEK_MAIN_FIT && curve->terms[target.order / 2].fixed ? -1
                                                                             : target.order / 2;
}

static int count_fixed(const tek_extrapolation_options *options, const char *name, int ell)
{
    int count = 0;
    for (int i = 0; i < options->fixed_count; i++) {
        count +=
            strcmp(options->fixed[i].name, name) == 0 && (!ell || options->fixed[i].ell == ell);
    }
    return count;
}

/* At least one loop must have as many couplings as free coefficients. */
static tek_status check(tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_extrapolation_options *options = &extrapolation->options;
    if (tek_is_perturbative(&extrapolation->common)) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "--in lambda needs non-perturbative runs, and these all have algorithm = "
                        "nspt");
    }
    int needed = options->degree - 1;
    for (int i = 0; i < options->fixed_count; i++) {
        const tek_fixed_coefficient *fixed = &options->fixed[i];
        const char *fault =
            fixed->ell < 2                 ? "one loop is always fixed to its exact value"
            : fixed->ell > options->degree ? "that is beyond the degree of the fit; raise --degree"
            : count_fixed(options, fixed->name, fixed->ell) > 1 ? "it is given twice"
                                                                : NULL;
        if (fault) {
            return tek_fail(error, TEK_BAD_INPUT, "cannot fix %s:%d: %s", fixed->name, fixed->ell,
                            fault);
        }
        const int free = options->degree - 1 - count_fixed(options, fixed->name, 0);
        needed = free < needed ? free : needed;
    }
    extrapolation->table.order = 2 * options->degree;
    return extrapolation->group_count >= needed
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT,
                          "a fit of degree %d needs %d values of lambda, and the files have %d; "
                          "lower --degree, or use --fix",
                          options->degree, needed, extrapolation->group_count);
}

static bool suits(const tek_result *measured)
{
    return measured->component->negated && measured->dataset->observable->contour;
}

static tek_status prepare(tek_extrapolation *extrapolation, tek_result *result, tek_error *error)
{
    (void)error;
    if (!result->list->is_measured) {
        return TEK_OK;
    }
    result->orders = (tek_orders){2, extrapolation->table.order, 2};
    result->at[0] = tek_exact(1);
    result->at[2] = tek_exact(result->one_loop);
    result->imag[0] = result->imag[2] = tek_exact(0);
    for (int i = 0; i < extrapolation->options.fixed_count; i++) {
        const tek_fixed_coefficient *fixed = &extrapolation->options.fixed[i];
        if (strcmp(fixed->name, result->component->name) == 0) {
            result->at[2 * fixed->ell] = tek_exact(fixed->value);
        }
    }
    return TEK_OK;
}

static const char *finish(tek_extrapolation *extrapolation)
{
    return tek_arena_text(&extrapolation->table.arena,
                          "Fit of W = 1 - sum of W_l lambda^l up to l = %d at N = %d, k = %d. The "
                          "systematic error is the shift when one more power is fitted.",
                          extrapolation->options.degree, extrapolation->common.n,
                          extrapolation->common.flux);
}

const tek_fit tek_lambda_fit = {&tek_in_lambda,  .most_degree = TEK_MAX_LAMBDA_DEGREE,
                                .variations = 1, .biases = TEK_TRUNCATION_BIAS,
                                .pose = pose,    .check = check,
                                .suits = suits,  .prepare = prepare,
                                .finish = finish};
