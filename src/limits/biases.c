#include "limits/biases.h"

#include "chain/bias.h"
#include "chain/scheme.h"
#include "limits/running.h"
#include "model/flux.h"
#include "model/twist.h"

/* The exact values are no more precise than this. */
static const double resolution = 1e-11;

static const tek_bias unknown = {.size = NAN, .errors = NAN};

/* effects[i] is what ensemble i holds of the effect. */
static tek_bias put_through(const tek_fitting *fitting, const double *effects, double error)
{
    tek_bias bias = {0};
    double largest = -1;
    for (int i = 0; i < fitting->extrapolation->ensemble_count; i++) {
        if (fitting->weights[i] != 0) {
            const double part = fitting->weights[i] * effects[i];
            bias.size += part;
            bias.ensemble = fabs(part) > largest ? i : bias.ensemble;
            largest = fmax(largest, fabs(part));
        }
    }
    bias.errors = error > 0 ? fabs(bias.size) / error : (double)NAN;
    return bias;
}

static int fitted_order(const tek_fitting *fitting)
{
    return tek_fitted_target(fitting->extrapolation, fitting->target).order;
}

/* At finite coupling a loop is 1 - W_1 lambda. */
static double one_loop_factor(const tek_fitting *fitting, int ensemble)
{
    const tek_parameters *parameters = &fitting->extrapolation->ensembles[ensemble].parameters;
    return tek_is_perturbative(parameters)
               ? 1
               : tek_series_sign(fitting->target.result, 1) * parameters->lambda;
}

/* From an exact bias at one loop to the target's order. The controls gain far more at one loop
 * than above it, so the plain error at one loop stands for the noise of the higher orders. And if
 * W_l were a product of l one-loop factors, it would have l times their relative bias. The larger
 * of the two estimates counts. */
static tek_bias from_one_loop(const tek_fitting *fitting, tek_bias bias, tek_estimate limit)
{
    const tek_fits *fits = fitting->target.result->fits;
    const int order = fitted_order(fitting);
    double plain_error = 0, one_loop = 0;
    for (int i = 0; i < fitting->extrapolation->ensemble_count; i++) {
        if (fitting->weights[i] != 0) {
            const tek_coefficient *lowest = &fits->in[i]->rows->coefficients[order < 2 ? 0 : 2];
            plain_error = hypot(plain_error, fitting->weights[i] * lowest->real.error);
            one_loop = fmax(one_loop, fabs(fits->one_loop[i]));
        }
    }
    const double size = fabs(bias.size) <= resolution ? 0 : fabs(bias.size);
    bias.errors = limit.error > 0 ? size / limit.error : (double)NAN;
    bias.plain_errors = isnan(bias.errors) || size == 0 ? bias.errors : size / plain_error;
    if (order == 2) {
        bias.errors = fmin(bias.errors, bias.plain_errors);
    } else if (order > 2 && one_loop > 0) {
        bias.errors =
            fmax(bias.plain_errors, bias.errors * 0.5 * order * fabs(limit.value) / one_loop);
    }
    return bias;
}

/* From the exact bias at one loop, and beyond it also the likely one of chain/bias.h. That has no
 * sign, so those of different integrators must not cancel. */
static tek_bias step_bias(const tek_fitting *fitting, tek_estimate limit)
{
    const tek_extrapolation *extrapolation = fitting->extrapolation;
    const tek_result *result = fitting->target.result;
    double effects[TEK_MAX_ENSEMBLES];
    tek_bias bias = unknown;
    if (result->list->is_measured) {
        for (int i = 0; i < extrapolation->ensemble_count; i++) {
            effects[i] = result->fits->one_loop_bias[i] * one_loop_factor(fitting, i);
        }
        bias = from_one_loop(fitting, put_through(fitting, effects, 0), limit);
    }
    if (fitted_order(fitting) == 2 && !isnan(bias.size)) {
        return bias;
    }
    double likely = 0;
    for (int integrator = 0; integrator < tek_integrator_count(); integrator++) {
        for (int i = 0; i < extrapolation->ensemble_count; i++) {
            effects[i] = (int)extrapolation->ensembles[i].parameters.integrator == integrator
                             ? result->whole->fits->likely_bias[i][fitted_order(fitting)]
                             : 0;
        }
        const tek_bias own = put_through(fitting, effects, limit.error);
        bias.ensemble = own.errors > fmax(likely, bias.errors) ? own.ensemble : bias.ensemble;
        likely += own.errors;
    }
    bias.errors = fmax(bias.errors, likely);
    return bias;
}

/* From the exact one-loop values. */
tek_bias tek_size_bias(const tek_fitting *fitting, tek_estimate limit)
{
    const tek_result *result = fitting->target.result;
    tek_bias bias = put_through(fitting, result->fits->one_loop, 0);
    bias.size = (bias.size - result->one_loop) * one_loop_factor(fitting, 0);
    for (int i = 0; limit.error > 0 && i < fitting->curve.point_count; i++) {
        bias.is_certain |=
            tek_point_is_fitted(&fitting->curve, i) &&
            tek_result_outgrows(result, fitting->extrapolation->ensembles[i].parameters.n);
    }
    return from_one_loop(fitting, bias, limit);
}

/* The plaquette's finite-size term at l loops over that at two: f_l / W_l grows about like l. */
static double finite_size_growth(int ell)
{
    return ell < 2 ? 0 : ell / 2.0 * tek_typical_plaquette(ell) / tek_typical_plaquette(2);
}

/* This is exact for the plaquette at two loops. Any other result is taken to feel the flux in
 * proportion to its finite-size term at one loop, which for the plaquette is 1/8N^2. */
static tek_bias flux_bias(const tek_fitting *fitting, tek_estimate limit)
{
    const tek_extrapolation *extrapolation = fitting->extrapolation;
    const tek_result *result = fitting->target.result;
    const tek_parameters *common = &extrapolation->common;
    const int order = fitting->target.order;
    double growth = order % 2 == 0 ? finite_size_growth(order / 2) : 0;
    for (int ell = 2; !tek_is_perturbative(common) && ell <= TEK_TRUSTED_LOOPS; ell++) {
        growth += finite_size_growth(ell) * pow(common->lambda, ell);
    }
    double effects[TEK_MAX_ENSEMBLES] = {0};
    for (int i = 0; growth > 0 && i < extrapolation->ensemble_count; i++) {
        const tek_parameters *parameters = &extrapolation->ensembles[i].parameters;
        effects[i] = growth * 8 * (result->one_loop - result->fits->one_loop[i]) *
                     tek_flux_effect(tek_box_size(parameters->n), parameters->flux);
    }
    return growth > 0 ? put_through(fitting, effects, limit.error) : unknown;
}

static double total_error(const tek_limit *limit)
{
    return hypot(limit->number->error, isnan(limit->systematic) ? 0 : limit->systematic);
}

/* The running model's limit differs from this one by more than its errors, and by more than noise
 * explains. Data that reject the logarithms do not need them. */
static tek_bias logarithm_bias(const tek_fitting *fitting, tek_estimate limit)
{
    const tek_sampling *sampling = &fitting->extrapolation->table.sampling;
    const tek_running_fit *fit = fitting->target.result->fits->running;
    const int order = fitting->target.order;
    double *changes = fit && order >= 6 && order % 2 == 0 ? tek_new_changes(sampling, 1) : NULL;
    if (!changes) {
        return unknown;
    }
    const tek_running_order running = tek_running_fit_order(fit, order / 2, changes);
    const double noise = sqrt(pow(running.limit.error, 2) + pow(limit.error, 2) -
                              2 * tek_covariance(sampling, &running.limit, fitting->limit->number));
    tek_bias bias = unknown;
    bias.is_certain =
        fabs(running.limit.value - limit.value) > fmax(total_error(fitting->limit), 3 * noise) &&
        !(running.probability < 1e-4 && fitting->curve.probability > 1e-4);
    return bias;
}

/* A larger loop is taken to have the plaquette's series, scaled by its one-loop coefficient. The
 * systematic error is meant to cover the truncation, but needs a coupling to spare. */
static tek_bias truncation_bias(const tek_fitting *fitting, tek_estimate limit)
{
    enum { MEASURED_LOOPS = 35 };
    const tek_extrapolation *extrapolation = fitting->extrapolation;
    double rest[TEK_MAX_ENSEMBLES] = {0};
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        for (int ell = extrapolation->options.degree + 1; ell <= MEASURED_LOOPS; ell++) {
            rest[i] += fmax(8 * fitting->target.result->fits->one_loop[i], 1) *
                       tek_typical_plaquette(ell) *
                       pow(extrapolation->ensembles[i].parameters.lambda, ell);
        }
    }
    tek_bias bias = put_through(fitting, rest, total_error(fitting->limit));
    bias.is_certain = limit.error != 0 && isnan(fitting->limit->systematic);
    return bias;
}

/* The alarm says "FAULT the marked numbers ... ADVICE", and the line without one "PASSED at most so
 * many errors". */
static const struct {
    const char *check;
    unsigned flag; /* of tek_fit's biases; 0 for every fit */
    tek_bias (*judge)(const tek_fitting *fitting, tek_estimate limit);
    const char *fault, *advice, *passed;
} biases[] = {
    {"step_bias", 0, step_bias, "The step size leaves a bias in",
     "Add a second step size there, best as a twin: the same run for a few rows, with substeps=4.",
     "Judged by the exact bias at one loop and the typical one beyond, the step size leaves"},
    {"size_law", TEK_SIZE_BIAS, tek_size_bias,
     "Judged by the exact one-loop values, or since a loop reaches round the smallest box, these N "
     "are too small for",
     "Add a larger N.", "Given the exact one-loop values, this fit misses their limit by"},
    {"flux", TEK_FLUX_BIAS, flux_bias,
     "The flux changes the term in 1/N^2 from size to size. Judged by the two-loop plaquette, that "
     "moves",
     "Leave those runs out, or add a larger N.",
     "Judged by the two-loop plaquette, the fluxes move a limit by"},
    {"logarithms", TEK_LOGARITHM_BIAS, logarithm_bias,
     "The logarithms of the running coupling, which this fit lacks, may exceed the errors of",
     "The systematic error of --model running covers both fits.", ""},
    {"truncation", TEK_TRUNCATION_BIAS, truncation_bias,
     "Judged by the plaquette's series, or since no coupling is spare to measure them, the powers "
     "of lambda beyond --degree leak into",
     "Add smaller couplings, and raise --degree. The remainders do not depend on this fit.",
     "The powers of lambda beyond --degree leak into the fitted coefficients, the highest most of "
     "all. With the systematic error counted in, that is"}};

enum { BIASES = sizeof biases / sizeof *biases };

/* The example for a health line: [bias][whether its result is hidden]. */
struct tek_bias_record {
    tek_target target; /* has no result until one was judged */
    tek_bias bias;
    bool is_alarming;
};

/* An alarm's example is of the lowest marked order, where the bias is known best. Of nearly equal
 * ones it is the first, which is a whole loop rather than its part. */
static void record(struct tek_bias_record *worst, struct tek_bias_record found)
{
    const bool is_worse = found.bias.errors > 1.001 * worst->bias.errors &&
                          (!worst->is_alarming || found.target.order <= worst->target.order);
    if (!worst->target.result || found.is_alarming > worst->is_alarming ||
        (found.is_alarming == worst->is_alarming && is_worse)) {
        *worst = found;
    }
}

double tek_judge_biases(const tek_fitting *fitting, bool counts)
{
    tek_extrapolation *extrapolation = fitting->extrapolation;
    tek_number *number = fitting->limit->number;
    if (!extrapolation->biases) {
        extrapolation->biases =
            tek_arena_take(&extrapolation->table.arena, 2 * BIASES, sizeof *extrapolation->biases);
    }
    double size = 0, signed_size = 0;
    for (int b = 0; extrapolation->biases && b < BIASES; b++) {
        if (biases[b].flag && !(biases[b].flag & fitting->biases)) {
            continue;
        }
        const tek_bias bias = biases[b].judge(fitting, number->estimate);
        const bool is_alarming = bias.is_certain || bias.errors > 1;
        number->marks |= is_alarming ? tek_alarm_mark(biases[b].check) : 0;
        if (counts && (is_alarming || !isnan(bias.errors))) {
            record(&extrapolation->biases[2 * b + fitting->target.result->is_hidden],
                   (struct tek_bias_record){fitting->target, bias, is_alarming});
        }
        if (bias.errors <= 1 && (!biases[b].flag || biases[b].flag == TEK_SIZE_BIAS)) {
            size += fabs(bias.size);
            signed_size += bias.size;
        }
    }
    return copysign(size, signed_size);
}

/* A hidden loop is spoken of only if its mark has reached something that is shown. */
void tek_check_biases(tek_extrapolation *extrapolation)
{
    tek_result_table *table = &extrapolation->table;
    const tek_marks shown = tek_shown_marks(table);
    for (int b = 0; extrapolation->biases && b < BIASES; b++) {
        const struct tek_bias_record *worst = &extrapolation->biases[2 * b];
        worst +=
            !worst->is_alarming && worst[1].is_alarming && tek_has_alarm(shown, biases[b].check);
        if (worst->is_alarming) {
            const tek_parameters *cause =
                &extrapolation->ensembles[worst->bias.ensemble].parameters;
            const tek_phrase example = tek_name_number(worst->target.result, worst->target.order);
            const char *how = worst->target.result->is_hidden
                                  ? ", through a loop that --loops hides"
                              : worst->bias.errors > 1
                                  ? tek_arena_text(&table->arena, ": by %.1f errors for %s",
                                                   worst->bias.errors, example.text)
                                  : tek_arena_text(&table->arena, ", such as %s", example.text);
            const bool names_runs = !biases[b].flag || biases[b].flag == TEK_FLUX_BIAS;
            tek_say(&table->health, biases[b].check, TEK_ALARM, "%s the marked numbers%s%s%s. %s",
                    biases[b].fault, how, names_runs ? ", mostly from the runs at " : "",
                    names_runs ? tek_describe_theory(cause).text : "", biases[b].advice);
        } else if (worst->target.result) {
            tek_say(&table->health, biases[b].check,
                    biases[b].flag == TEK_TRUNCATION_BIAS ? TEK_NOTE : TEK_HEALTHY,
                    "%s at most %.2f errors.", biases[b].passed, worst->bias.errors);
        }
    }
}
