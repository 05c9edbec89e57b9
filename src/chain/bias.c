#include "chain/bias.h"

#include <math.h>

#include "chain/scheme.h"
#include "model/exact.h"

enum { LISTED = 4, MOST_LOOPS = TEK_MAX_ORDER / 2 };

/* The relative bias of the plaquette's W_l, over dt^order: listed from l = 2 to 4, and from there
 * on offset + slope l. These are fits to docs/results/step_bias.csv. */
typedef struct {
    double listed[LISTED - 1], offset, slope;
} measured_bias;

static const measured_bias measured[] = {[TEK_OMF4] = {{-0.180, 0.610, 0.188}, 0.078, 0.0253},
                                         [TEK_OMF2] = {{1.67, 0.82, 1.03}, 0.23, 0.197},
                                         [TEK_LEAPFROG] = {{-2.30, 2.46, 4.08}, -1.9, 1.48}};

/* A step keeps p^2 - (c/b) x^2 fixed, so <x^2> is -b/c instead of 1/omega^2. */
static double variance_ratio(double omega_squared, const void *context)
{
    const tek_parameters *parameters = context;
    tek_oscillator_step step = tek_scheme_on_oscillator(tek_scheme_of(parameters->integrator),
                                                        tek_step_size(parameters), omega_squared);
    return -omega_squared * step.b / step.c;
}

static tek_mode_weight *weight_of(const tek_parameters *parameters)
{
    return tek_has_step_bias(parameters) ? variance_ratio : NULL;
}

double tek_component_one_loop_with_bias(const tek_dataset *dataset, int index)
{
    return tek_component_one_loop(dataset, index, weight_of(dataset->parameters),
                                  dataset->parameters);
}

double tek_one_loop_with_bias(const tek_parameters *parameters, tek_loop loop)
{
    return tek_one_loop_weighted(parameters->n, loop, weight_of(parameters), parameters);
}

double tek_relative_step_bias(const tek_parameters *parameters, int l)
{
    if ((size_t)parameters->integrator >= sizeof measured / sizeof *measured) {
        return NAN;
    }
    const measured_bias *fit = &measured[parameters->integrator];
    return (l <= LISTED ? fit->listed[l - 2] : fit->offset + fit->slope * l) *
           pow(tek_step_size(parameters), tek_scheme_of(parameters->integrator)->order);
}

double tek_typical_plaquette(int l)
{
    static const double listed[LISTED] = {0.125, 0.0051069297, 0.000794223, 0.0001605};
    double value = listed[(l < LISTED ? l : LISTED) - 1];
    for (int k = LISTED + 1; k <= l; k++) {
        value *= 0.3465 * (1 - 1.68 / k);
    }
    return value;
}

static double one_loop_bias_of_plaquette(const tek_parameters *parameters)
{
    const tek_loop plaquette = {1, 1};
    return tek_one_loop_with_bias(parameters, plaquette) - tek_one_loop(parameters->n, plaquette);
}

/* The bias of -ln W for the plaquette, as a series in lambda. */
static void bias_of_logarithm(const tek_parameters *parameters, double *series)
{
    series[1] = one_loop_bias_of_plaquette(parameters);
    for (int l = 2; 2 * l <= parameters->order; l++) {
        series[l] = tek_relative_step_bias(parameters, l) * tek_typical_plaquette(l);
        for (int k = 1; k < l; k++) {
            series[l] += tek_typical_plaquette(k) * series[l - k];
        }
    }
}

/* The bias comes from the fastest modes, so that of ln W goes with a loop's perimeter. That gives
 * the low orders. At high orders its terms cancel, and what remains is a bias like the plaquette's.
 */
static double bias_of_loop(const tek_parameters *parameters, int links, const double *logarithm,
                           const double *w, int l)
{
    double sum = logarithm[l];
    for (int k = 1; k < l; k++) {
        sum -= w[k] * logarithm[l - k];
    }
    const double size = fmax(tek_typical_plaquette(l), l > LISTED ? fabs(w[l]) : 0);
    return fmax(fabs(sum) * links / 4, fabs(tek_relative_step_bias(parameters, l)) * size);
}

/* The plaquette's bias over its distance from 1, from the first terms of their series. */
static double relative_bias_at_coupling(const tek_parameters *parameters, double *distance)
{
    double bias = one_loop_bias_of_plaquette(parameters) * parameters->lambda;
    *distance = tek_typical_plaquette(1) * parameters->lambda;
    for (int l = 2; l <= TEK_TRUSTED_LOOPS; l++) {
        const double term = tek_typical_plaquette(l) * pow(parameters->lambda, l);
        bias += tek_relative_step_bias(parameters, l) * term;
        *distance += term;
    }
    return fabs(bias) / *distance;
}

void tek_likely_step_bias(const tek_dataset *dataset, int index, const double *values, double *bias)
{
    const tek_parameters *parameters = dataset->parameters;
    const tek_component component = tek_component_of(dataset, index);
    for (int order = 0; order < dataset->orders; order++) {
        const bool vanishes =
            order < component.fixed_orders || (order % 2 == 1 && component.odd_orders_vanish);
        bias[order] = vanishes || !tek_has_step_bias(parameters) ? 0 : NAN;
    }
    const bool is_unknown = values && isnan(tek_component_one_loop(dataset, index, NULL, NULL));
    /* The flow takes out the fastest modes, so a flowed loop's bias does not go with its length. */
    const bool is_relative = is_unknown || (values && dataset->flow_times > 0);
    if (!tek_is_perturbative(parameters) && tek_has_step_bias(parameters)) {
        double distance;
        const double relative = relative_bias_at_coupling(parameters, &distance);
        bias[0] = tek_has_contours(dataset) ? relative * distance * component.links / 4
                  : is_relative ? relative * fabs(values[0] - (component.negated ? 1 : 0))
                                : (double)NAN;
    }
    if (dataset->orders <= 2) {
        return;
    }
    bias[2] = fabs(is_unknown ? 8 * one_loop_bias_of_plaquette(parameters) * values[2]
                              : tek_component_one_loop_with_bias(dataset, index) -
                                    tek_component_one_loop(dataset, index, NULL, NULL));
    for (int l = 2; is_relative && 2 * l < dataset->orders; l++) {
        bias[2 * l] = fabs(tek_relative_step_bias(parameters, l) * values[2 * l]);
    }
    if (tek_has_contours(dataset)) {
        double logarithm[MOST_LOOPS + 1] = {0}, w[MOST_LOOPS + 1];
        bias_of_logarithm(parameters, logarithm);
        for (int l = 1; 2 * l < dataset->orders; l++) {
            w[l] = values ? values[2 * l] : tek_typical_plaquette(l);
        }
        for (int l = 2; 2 * l < dataset->orders; l++) {
            bias[2 * l] = bias_of_loop(parameters, component.links, logarithm, w, l);
        }
    }
}
