/* Taking an ensemble's numbers to zero step size with the differences of twins. */
#include <string.h>

#include "chain/scheme.h"
#include "limits/twins.h"
#include "stats/few_bins.h"

/* The bias is b dt^p (1 + c dt^2), with |c| up to about this, as twins of several substeps show. */
static const double next_power = 8;

static int power_of(const tek_twin *twin)
{
    return tek_scheme_of(twin->parameters.integrator)->order;
}

/* What a term dt^power adds to the twin's differences. */
static double span(const tek_twin *twin, int power)
{
    return pow(tek_step_size(&twin->parameters), power) - pow(tek_step_size(&twin->partner), power);
}

/* How a twin's difference becomes the bias of one number. */
typedef struct {
    const tek_number *real, *imag; /* the differences; NULL if the twin cannot tell */
    double scale;                  /* the bias over the difference */
    double widening;               /* of its noise, for the twin's few bins */
    double doubt[TEK_TWIN_DOUBTS];
} correction;

static correction correction_by(const tek_twin *twin, const tek_carried *difference,
                                const tek_result *result, int order)
{
    if (isnan(difference->real[order].error)) {
        return (correction){0};
    }
    const int power = power_of(twin);
    const double step = tek_step_size(result->dataset->parameters);
    correction by = {&difference->real[order], difference->imag ? &difference->imag[order] : NULL,
                     .scale = pow(step, power) / span(twin, power)};
    const double bias = by.scale * by.real->value;
    by.widening = tek_few_bins_error(&(tek_error_source){1, 1, by.real->dof}, 1);
    by.doubt[TEK_TWIN_NOISE] = by.scale * by.widening * by.real->error;
    by.doubt[TEK_TWIN_LAW] =
        bias * next_power * (step * step - span(twin, power + 2) / span(twin, power));
    by.doubt[TEK_TWIN_SIZE] = by.scale * difference->way[order];
    return by;
}

static double error_of(const correction *by)
{
    return hypot(by->doubt[TEK_TWIN_NOISE],
                 hypot(by->doubt[TEK_TWIN_LAW], by->doubt[TEK_TWIN_SIZE]));
}

/* One twin serves all orders of a result and its parts, so that their errors cancel in a formula as
 * they should. It is the one that has most of the orders, and then leaves the least in the errors.
 */
static tek_twin *best_twin(const tek_twins *twins, const tek_result *whole, bool own_size_only)
{
    tek_twin *best = NULL;
    int most_orders = 0;
    double least_cost = 0;
    for (tek_twin *twin = twins->of; twin < twins->of + twins->count; twin++) {
        if (!tek_twin_serves(twin, whole->dataset->parameters, own_size_only)) {
            continue;
        }
        int orders = 0;
        double cost = 0;
        tek_carried difference;
        tek_carry_differences(&difference, twin, whole);
        for (int order = 1; order <= whole->orders.highest; order++) {
            const correction by = correction_by(twin, &difference, whole, order);
            orders += by.real && whole->at[order].changes;
            cost += by.real && order > 2 ? pow(error_of(&by) / whole->at[order].error, 2) : 0;
        }
        if (orders > most_orders || (orders == most_orders && cost < least_cost)) {
            best = twin;
            most_orders = orders;
            least_cost = cost;
        }
    }
    return best;
}

static int bins_of(const tek_twin *twin)
{
    return twin->differences.analysis->table.sampling.samples;
}

/* Makes room for the twins' samples after the ensemble's own. */
static void share_samples(tek_result_table *table, const tek_twins *twins)
{
    tek_sampling *sampling = &table->sampling;
    const size_t own = (size_t)sampling->samples;
    sampling->shared = twins->samples;
    sampling->samples += twins->samples;
    double *weights = tek_new_changes(sampling, 1);
    if (!weights) {
        return;
    }
    sampling->weights = memcpy(weights, sampling->weights, own * sizeof *weights);
    for (const tek_twin *twin = twins->of; twin < twins->of + twins->count; twin++) {
        const double *of_bins = twin->differences.analysis->table.sampling.weights;
        for (int s = 0; s < bins_of(twin) + TEK_TWIN_DOUBTS - 1; s++) {
            weights[own + (size_t)(twin->first_sample + s)] = s < bins_of(twin) ? of_bins[s] : 1;
        }
    }
    for (tek_result *result = NULL; (result = tek_next_result(table, result));) {
        for (tek_number *at = result->at; at <= result->at + result->orders.highest; at++) {
            double *changes = at->changes ? tek_new_changes(sampling, 1) : NULL;
            at->changes = changes ? memcpy(changes, at->changes, own * sizeof *changes) : NULL;
        }
    }
}

static void correct(const tek_sampling *sampling, const tek_twin *twin, const correction *by,
                    tek_number *real, tek_number *imag)
{
    double *changes = real->changes + sampling->samples - sampling->shared + twin->first_sample;
    for (int s = 0; by->real->changes && s < bins_of(twin); s++) {
        changes[s] = -by->scale * by->widening * by->real->changes[s];
    }
    for (int doubt = TEK_TWIN_LAW; doubt < TEK_TWIN_DOUBTS; doubt++) {
        changes[bins_of(twin) + doubt - TEK_TWIN_LAW] = by->doubt[doubt];
    }
    real->marks |= by->real->marks;
    real->value -= by->scale * by->real->value;
    real->error = hypot(real->error, error_of(by));
    if (by->imag && !tek_is_exact(imag)) {
        imag->value -= by->scale * by->imag->value;
        imag->error = hypot(imag->error, by->scale * by->widening * by->imag->error);
    }
}

/* Where the bias of one loop is known exactly, that is better than any twin's. */
static void correct_result(const tek_sampling *sampling, tek_result *result, tek_twin *twin)
{
    tek_carried difference;
    tek_carry_differences(&difference, twin, result);
    for (int order = 1; order <= result->orders.highest; order++) {
        tek_coefficient *coefficient = &result->rows->coefficients[order];
        const correction by =
            twin ? correction_by(twin, &difference, result, order) : (correction){0};
        const double exact = result->rows->exact_with_bias - result->one_loop;
        tek_number *number = &result->at[order];
        const double biased = number->value;
        if (order == 2 && !isnan(exact) && number->changes) {
            number->value -= exact;
            coefficient->is_at_zero_step = true;
        } else if (by.real && number->changes) {
            correct(sampling, twin, &by, number, &result->imag[order]);
            coefficient->is_at_zero_step = true;
        }
        coefficient->step_bias = biased - number->value;
        coefficient->twin = by.real ? twin : NULL;
    }
}

void tek_take_to_zero_step(const tek_ensemble *ensemble, const tek_twins *twins, bool own_size_only)
{
    tek_result_table *table = &ensemble->analysis->table;
    if (twins->count == 0 || !tek_is_perturbative(&ensemble->parameters)) {
        return;
    }
    share_samples(table, twins);
    if (!ensemble->is_at_zero_step || table->arena.failed) {
        return;
    }
    tek_twin *twin = NULL;
    for (tek_result *result = NULL; (result = tek_next_result(table, result));) {
        twin = tek_is_whole(result) ? best_twin(twins, result, own_size_only) : twin;
        correct_result(&table->sampling, result, twin);
        if (twin) {
            twin->is_used = true;
        }
    }
}

tek_curve_term tek_twin_slope(const tek_twin *twin, const tek_result *result, int order)
{
    const tek_number *difference =
        &tek_same_result(&twin->differences.analysis->table, result)->at[order];
    const double steps = span(twin, power_of(twin));
    return (tek_curve_term){
        .step_power = power_of(twin),
        .family = (int)twin->parameters.integrator,
        .coefficient = {difference->value / steps, difference->error / fabs(steps)}};
}

double tek_twin_variance(const tek_twins *twins, const tek_sampling *sampling,
                         const tek_number *number, tek_twin_doubt doubt)
{
    double variance = 0;
    for (int t = 0; number->changes && sampling->shared > 0 && t < twins->count; t++) {
        const int bins = bins_of(&twins->of[t]);
        const int first = tek_first_shared_sample(sampling) + twins->of[t].first_sample;
        const int end = first + bins + (int)doubt;
        for (int s = doubt == TEK_TWIN_NOISE ? first : end - 1; s < end; s++) {
            variance += sampling->weights[s] * pow(number->changes[s], 2);
        }
    }
    return variance;
}
