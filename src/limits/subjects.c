#include "limits/subjects.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "chain/bias.h"
#include "limits/limit.h"
#include "limits/plaquette.h"
#include "limits/points.h"

/* The fit in lambda is of the form 1 - W_1 lambda - ..., with W_1 known. */
static bool suits_the_fit(const tek_extrapolation_options *options,
                          const tek_component_estimate *estimate)
{
    if (options->model == TEK_RUNNING_MODEL) {
        return tek_is_plaquette(estimate->parent->dataset, &estimate->component);
    }
    return options->variable != TEK_IN_LAMBDA ||
           (estimate->component.negated &&
            isfinite(
                tek_component_one_loop(estimate->parent->dataset, estimate->index, NULL, NULL)));
}

static void find_one_loop(tek_subject *subject, const tek_extrapolation *extrapolation)
{
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const tek_dataset *dataset = subject->in[i]->parent->dataset;
        int index = subject->in[i]->index;
        subject->one_loop[i] = tek_component_one_loop(dataset, index, NULL, NULL);
        subject->one_loop_bias[i] =
            tek_has_metropolis_test(dataset->parameters)
                ? 0
                : tek_component_one_loop_with_bias(dataset, index) - subject->one_loop[i];
    }
    subject->one_loop_limit =
        extrapolation->options.variable == TEK_IN_N
            ? tek_component_one_loop_at_infinite_n(subject->dataset, subject->in[0]->index)
            : (double)NAN;
}

static bool find_likely_bias(tek_subject *subject, const tek_extrapolation *extrapolation)
{
    subject->likely_bias =
        calloc((size_t)extrapolation->ensemble_count, sizeof *subject->likely_bias);
    for (int i = 0; subject->likely_bias && i < extrapolation->ensemble_count; i++) {
        const tek_dataset *dataset = subject->in[i]->parent->dataset;
        double values[TEK_MAX_ORDER + 1];
        for (int order = 0; order < dataset->orders; order++) {
            values[order] = subject->in[i]->coefficients[order].best.value;
        }
        tek_likely_step_bias(dataset, subject->in[i]->index, values, subject->likely_bias[i]);
    }
    return subject->likely_bias != NULL;
}

static void add_if_common(tek_extrapolation *extrapolation, const tek_component_estimate *first)
{
    tek_subject *subject = &extrapolation->subjects[extrapolation->subject_count];
    const tek_dataset *dataset = first->parent->dataset;
    *subject = (tek_subject){
        .dataset = dataset, .component = &first->component, .whole = subject, .in = {first}};
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const tek_dataset_estimate *same =
            tek_estimates_named(extrapolation->ensembles[i], dataset->name);
        subject->in[i] = tek_component_named(same, first->component.name);
        if (!subject->in[i]) {
            return;
        }
        subject->first_sample[i + 1] = subject->first_sample[i] + same->bins.count;
    }
    for (const tek_subject *other = extrapolation->subjects; other < subject; other++) {
        if (other->in[0] == &first->parent->components[first->component.whole]) {
            subject->whole = other;
        }
    }
    find_one_loop(subject, extrapolation);
    extrapolation->subject_count++;
}

/* The smallest N above this one that the fit would use, or 0. */
static int next_size(const tek_extrapolation *extrapolation, const tek_subject *subject, int n)
{
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        if (extrapolation->ensembles[i]->parameters.n > n && !tek_subject_winds(subject, i)) {
            return extrapolation->ensembles[i]->parameters.n;
        }
    }
    return 0;
}

/* Drops the smallest size while the exact one-loop values show that it biases the limit, and the
 * fit can do without it. Controls make one loop far more precise than the other orders, so they
 * have no say here. */
static void choose_sizes(const tek_extrapolation *extrapolation, tek_subject *subject)
{
    tek_target target = {.subject = subject, .order = subject->dataset->orders > 1 ? 2 : 0};
    for (int n = next_size(extrapolation, subject, 0); n > 0;) {
        tek_limit limit = tek_extrapolation_limit(extrapolation, target);
        tek_curve rest = {0};
        if (!(limit.size_effect.plain_errors > 1 || tek_subject_outgrows(subject, n)) ||
            tek_pose_sizes(&rest, extrapolation, target, true) <= extrapolation->options.degree) {
            return;
        }
        subject->smallest_n = n = next_size(extrapolation, subject, n);
    }
}

/* Whether the running model's limit differs from the power model's by more than the errors of the
 * second, and by more than noise explains. Data that reject the logarithms do not need them. */
static bool needs_logarithms(const tek_extrapolation *extrapolation, tek_target target,
                             double *room)
{
    const tek_running_fit *fit = target.subject->plaquette->full;
    const int samples = tek_sample_count(extrapolation, target.subject), ell = target.order / 2;
    const tek_limit power = tek_extrapolation_limit(extrapolation, target);
    tek_limit_deviations(room, extrapolation, target, &power);
    const double shift =
        tek_running_fit_at(fit, ell, 0, room + samples).value - power.estimate.value;
    double noise = 0;
    for (int s = 0; s < samples; s++) {
        noise = hypot(noise, room[s] - room[samples + s]);
    }
    return fabs(shift) > fmax(tek_total_error(&power), 3 * noise) &&
           !(tek_running_fit_order(fit, ell).probability < 1e-4 && power.probability > 1e-4);
}

/* The power model has the running fit too, to be compared with. */
static tek_status prepare_fit_in_n(const tek_extrapolation *extrapolation, tek_subject *subject,
                                   tek_error *error)
{
    const tek_extrapolation_options *options = &extrapolation->options;
    const int order = extrapolation->common.order;
    bool running = options->model == TEK_RUNNING_MODEL;
    if (tek_subject_is_whole(subject) && !running && !options->all_sizes && order != 1) {
        choose_sizes(extrapolation, subject);
    }
    if (running || (order >= 6 && tek_is_plaquette(subject->dataset, subject->component))) {
        subject->plaquette = tek_plaquette_fit_create(extrapolation, subject);
    }
    if (!running && subject->plaquette) {
        double *room = calloc(2 * (size_t)tek_sample_count(extrapolation, subject), sizeof *room);
        if (!room) {
            return tek_fail(error, TEK_FAILURE, "out of memory");
        }
        for (int ell = 3; 2 * ell <= order; ell++) {
            subject->plaquette->needs_logarithms[ell] =
                needs_logarithms(extrapolation, (tek_target){subject, 2 * ell, false}, room);
        }
        free(room);
    }
    return running && !subject->plaquette
               ? tek_fail(error, TEK_BAD_INPUT,
                          "these files do not fix the running model: some order of the plaquette "
                          "has no error to weigh it by, or there are too many bins for the memory")
               : TEK_OK;
}

static tek_status check_fixed_names(const tek_extrapolation *extrapolation, tek_error *error)
{
    for (int i = 0; i < extrapolation->options.fixed_count; i++) {
        const tek_fixed_coefficient *fixed = &extrapolation->options.fixed[i];
        bool found = false;
        for (int s = 0; s < extrapolation->subject_count; s++) {
            found |= strcmp(extrapolation->subjects[s].component->name, fixed->name) == 0;
        }
        if (!found) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "cannot fix %s:%d: that loop is not in every file, or not in --loops",
                            fixed->name, fixed->ell);
        }
    }
    return TEK_OK;
}

tek_status tek_find_subjects(tek_extrapolation *extrapolation, tek_error *error)
{
    const tek_analysis *first = extrapolation->ensembles[0];
    size_t most = 1;
    for (int d = 0; d < first->dataset_count; d++) {
        most += (size_t)first->datasets[d].component_count;
    }
    extrapolation->subject_count = 0;
    extrapolation->subjects = calloc(most, sizeof *extrapolation->subjects);
    if (!extrapolation->subjects) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    for (int d = 0; d < first->dataset_count; d++) {
        const tek_dataset_estimate *dataset = &first->datasets[d];
        for (int c = 0; tek_is_result(dataset->dataset) && c < dataset->component_count; c++) {
            if (suits_the_fit(&extrapolation->options, &dataset->components[c])) {
                add_if_common(extrapolation, &dataset->components[c]);
            }
        }
    }
    for (int s = 0; s < extrapolation->subject_count; s++) {
        tek_subject *subject = &extrapolation->subjects[s];
        if (tek_subject_is_whole(subject) && !find_likely_bias(subject, extrapolation)) {
            return tek_fail(error, TEK_FAILURE, "out of memory");
        }
    }
    tek_status status = check_fixed_names(extrapolation, error);
    for (int s = 0; status == TEK_OK && extrapolation->options.variable == TEK_IN_N &&
                    s < extrapolation->subject_count;
         s++) {
        status = prepare_fit_in_n(extrapolation, &extrapolation->subjects[s], error);
    }
    return status;
}

void tek_subjects_clear(tek_extrapolation *extrapolation)
{
    for (int s = 0; s < extrapolation->subject_count; s++) {
        tek_plaquette_fit_destroy(extrapolation->subjects[s].plaquette);
        free(extrapolation->subjects[s].likely_bias);
    }
    free(extrapolation->subjects);
}
