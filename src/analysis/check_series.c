#include "analysis/check.h"

#include <math.h>

#include "chain/bias.h"
#include "chain/scheme.h"
#include "stats/notation.h"

/* A deviation from a known value, in an error that is never less than the arithmetic resolves. */
static tek_test_result compare(const tek_checked *number, tek_estimate measured, double dof,
                               double expected)
{
    const tek_inexactness *inexactness = &number->column->inexactness;
    double resolution =
        inexactness->leak + inexactness->round_off + 1e-9 * number->coefficient->rms;
    double deviation = (measured.value - expected) / (measured.error + resolution);
    return (tek_test_result){1, tek_tail_probability(deviation, dof), deviation};
}

/* Takes the wider of the two methods' errors. */
static tek_test_result compare_mean(const tek_checked *number, bool imaginary, double expected)
{
    const tek_coefficient *c = number->coefficient;
    const tek_gamma_result *gamma = &number->column[imaginary].gamma;
    tek_estimate mean = imaginary ? c->imag : c->real;
    mean.error = fmax(mean.error, gamma->error);
    return compare(number, mean, fmin(c->dof, gamma->dof), expected);
}

static tek_test_result less_likely(tek_test_result a, tek_test_result b)
{
    tek_test_result worse = b.probability < a.probability ? b : a;
    worse.tests = a.tests + b.tests;
    return worse;
}

static tek_test_result test_odd_order(const tek_checked *number)
{
    if (number->has_signal) {
        return (tek_test_result){0};
    }
    const tek_test_result real = compare_mean(number, false, 0);
    return number->coefficient->imag_trivial ? real
                                             : less_likely(real, compare_mean(number, true, 0));
}

void tek_check_odd_orders(tek_checker *checker)
{
    const tek_worst worst = tek_find_worst(checker, test_odd_order, TEK_FALSE_ALARM_RATE);
    if (worst.is_alarming) {
        /* The even order below has had no such test, and is as suspect as the one above. */
        tek_alarm(checker, "odd_orders", worst.lowest_order - 1,
                  "Odd orders do not vanish: %s is %.1f errors from zero. The errors are too "
                  "small, or the chains are not in equilibrium.",
                  tek_name_checked(worst.number).text, worst.deviation);
    } else {
        tek_say_passed(checker, "odd_orders", &worst, "the odd orders vanish",
                       "Odd orders vanish: the least likely of %d is %.1f errors from zero.",
                       worst.tests, worst.deviation);
    }
}

static tek_test_result test_one_loop(const tek_checked *number)
{
    const double expected = number->component->exact_with_bias;
    if (number->order != 2 || isnan(expected)) {
        return (tek_test_result){0};
    }
    const tek_test_result plain = compare_mean(number, false, expected);
    const tek_number *best = number->coefficient->best;
    return number->coefficient->regressor_count == 0
               ? plain
               : less_likely(plain, compare(number, best->estimate, best->dof, expected));
}

/* The largest step-size bias at one loop, in errors. */
static double one_loop_bias(const tek_checker *checker)
{
    double largest = 0;
    for (int i = 0; i < checker->count; i++) {
        const tek_checked *number = &checker->numbers[i];
        if (number->order == 2) {
            const double bias =
                number->component->exact_with_bias - number->component->result->one_loop;
            largest = fmax(largest, fabs(bias) / number->coefficient->best->error);
        }
    }
    return largest;
}

void tek_check_one_loop(tek_checker *checker)
{
    const tek_worst worst = tek_find_worst(checker, test_one_loop, TEK_FALSE_ALARM_RATE);
    if (worst.is_alarming) {
        tek_alarm(checker, "one_loop", 0,
                  "One loop misses its exact value: %s is %s, %.1f errors from %.8f, which "
                  "includes the step-size bias.",
                  worst.number->component->component.name,
                  tek_notate(worst.number->coefficient->best->estimate).text, worst.deviation,
                  worst.number->component->exact_with_bias);
    } else {
        tek_say_passed(
            checker, "one_loop", &worst, "one loop has its exact value",
            "One loop is within %.1f errors of exact, with a step-size bias of up to %.2f errors.",
            worst.deviation, one_loop_bias(checker));
    }
}

typedef struct {
    int count; /* of coefficients whose likely bias exceeds their error */
    double ratio;
    tek_checked worst;
} bias_summary;

static void add_biases(bias_summary *summary, const tek_component_estimate *component,
                       int lowest_order)
{
    const tek_dataset *dataset = component->parent->dataset;
    double values[TEK_MAX_ORDER + 1], bias[TEK_MAX_ORDER + 1];
    for (int order = 0; order < dataset->orders; order++) {
        values[order] = component->coefficients[order].best->value;
    }
    tek_likely_step_bias(dataset, component->result->index, values, bias);
    for (int order = lowest_order; order < dataset->orders; order += 2) {
        const tek_coefficient *c = &component->coefficients[order];
        const double ratio = !c->trivial && c->best->error > 0 ? bias[order] / c->best->error : 0;
        summary->count += ratio > 1;
        if (ratio > summary->ratio) {
            summary->ratio = ratio;
            summary->worst = (tek_checked){.component = component, .order = order};
        }
    }
}

static bias_summary summarise_biases(const tek_analysis *analysis, int lowest_order)
{
    bias_summary summary = {0};
    for (int d = 0; d < analysis->dataset_count; d++) {
        const tek_dataset_estimate *dataset = &analysis->datasets[d];
        for (int i = 0; tek_is_result(dataset->dataset) && i < dataset->component_count; i++) {
            if (tek_is_whole(dataset->components[i].result)) {
                add_biases(&summary, &dataset->components[i], lowest_order);
            }
        }
    }
    return summary;
}

/* One loop is known exactly, so its bias is no reason for more steps, unless it is all there is. */
void tek_check_step_size(tek_checker *checker)
{
    const tek_parameters *parameters = &checker->analysis->parameters;
    const bias_summary bias = summarise_biases(checker->analysis, parameters->order >= 4 ? 4 : 2);
    if (bias.count > 0 && bias.worst.component) {
        const int power = tek_scheme_of(parameters->integrator)->order;
        tek_say(checker->health, "step_size", TEK_NOTE,
                "The step-size bias is likely to exceed the statistical error of %d coefficient%s, "
                "most of all for %s, where it is about %.2g errors. "
                "With steps = %.0f it would be half an error. It is cheaper to add a short twin "
                "with substeps = 4, and to use extrapolate --in steps.",
                bias.count, bias.count > 1 ? "s" : "", tek_name_checked(&bias.worst).text,
                bias.ratio, ceil(parameters->steps * pow(2 * bias.ratio, 1.0 / power)));
    } else if (one_loop_bias(checker) > 1) {
        tek_say(checker->health, "step_size", TEK_NOTE,
                "The step-size bias exceeds the statistical error at ℓ = 1, where the exact value "
                "is known. At higher orders it is likely to be smaller than the error.");
    }
}

/* n k2^2 / (k4 + 3 k2^2) counts the rows that carry the variance: n/3 of normal rows, and 1 when
 * a single one outweighs all others. */
void tek_check_tails(tek_checker *checker)
{
    for (int i = 0; i < checker->count; i++) {
        const tek_checked *number = &checker->numbers[i];
        const tek_estimate *cumulants = number->coefficient->cumulants;
        const double kurtosis = 3 + cumulants[3].value / pow(cumulants[1].value, 2);
        if (number->has_signal && kurtosis > 15 &&
            (double)number->component->parent->rows / kurtosis < 10) {
            tek_say(checker->health, "tails", TEK_NOTE,
                    "Heavy tails: from %s a few rows carry the variance, so the errors are rough "
                    "and often too small. More rows or a larger N help.",
                    tek_name_order(number->order).text);
            return;
        }
    }
}

static void say_caveat(const tek_checker *checker)
{
    const tek_pool *pool = checker->histories->pool;
    for (int file = 0; file < pool->file_count; file++) {
        const char *caveat = tek_guard_caveat(&pool->parameters[file]);
        if (caveat) {
            tek_say(checker->health, "spectral_range", TEK_NOTE, "Caveat: %s", caveat);
            return;
        }
    }
}

void tek_check_spectral_ring(tek_checker *checker)
{
    const tek_histories *histories = checker->histories;
    int inexact = 0, lowest = 0, unjudged = 0;
    double leak = 0, round_off = 0;
    for (int i = checker->count - 1; i >= 0; i--) {
        const tek_checked *number = &checker->numbers[i];
        leak = fmax(leak, number->column->inexactness.leak / number->coefficient->gamma_error);
        round_off = fmax(round_off,
                         number->column->inexactness.round_off / number->coefficient->gamma_error);
        unjudged += isnan(number->coefficient->gamma_error) != 0;
        if (number->coefficient->best->marks & TEK_MARK_INEXACT) {
            tek_mark_checked(number, "spectral");
            lowest = number->order;
            inexact++;
        }
    }
    if (histories->datasets[0].spectral_rows == 0) {
        return;
    }
    if (inexact > 0 && histories->unsettled_rows > 0 && round_off >= leak) {
        tek_alarm(
            checker, "spectral", TEK_NO_ORDER,
            "The spectral ring leaves %d coefficients inexact, from %s. So early in a chain the "
            "high orders have yet to grow above its round-off; run the whole thermalization.",
            inexact, tek_name_order(lowest).text);
    } else if (inexact > 0) {
        tek_alarm(checker, "spectral", TEK_NO_ORDER,
                  "The spectral ring leaves %d coefficients inexact, from %s: its leak reaches "
                  "%.2g statistical errors and its round-off %.2g. Run with more points, another "
                  "radius, or series = direct.",
                  inexact, tek_name_order(lowest).text, leak, round_off);
    } else if (*histories->pool->guard_failure.message) {
        tek_alarm(checker, "spectral", 0, "The run was stopped because %s.",
                  histories->pool->guard_failure.message);
    } else if (unjudged > 0) {
        tek_say(checker->health, "spectral", TEK_NOTE,
                "A single row has no error against which to judge the spectral leak.");
    } else {
        tek_say(checker->health, "spectral", TEK_HEALTHY,
                "The spectral leak is at most %.1g of the statistical error, and round-off %.1g.",
                leak, round_off);
    }
    say_caveat(checker);
}
