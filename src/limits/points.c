#include "limits/points.h"

#include <limits.h>
#include <math.h>

#include "limits/steps.h"

double tek_abscissa(tek_variable variable, const tek_parameters *parameters)
{
    return variable == TEK_IN_N      ? 1.0 / parameters->n
           : variable == TEK_IN_FLUX ? parameters->flux
                                     : parameters->lambda;
}

bool tek_target_vanishes(tek_target target, int ensemble)
{
    const tek_coefficient *coefficient = tek_target_coefficient(target, ensemble);
    return target.imaginary ? coefficient->imag_trivial : coefficient->trivial;
}

bool tek_subject_winds(const tek_subject *subject, int ensemble)
{
    return fabs(subject->one_loop[ensemble]) < 1e-12 * fabs(subject->one_loop_limit);
}

static void add_empty_points(tek_curve *curve, const tek_extrapolation *extrapolation)
{
    for (int g = 0; g <= extrapolation->group_count; g++) {
        tek_group group =
            g < extrapolation->group_count ? extrapolation->groups[g] : extrapolation->series;
        for (int i = group.first; i < group.first + group.count; i++) {
            const tek_parameters *parameters = &extrapolation->ensembles[i]->parameters;
            tek_point point = tek_step_point(parameters, group.first);
            point.x = tek_abscissa(extrapolation->options.variable, parameters);
            tek_curve_add_point(curve, point);
        }
    }
}

void tek_gather_points(tek_curve *curve, const tek_extrapolation *extrapolation,
                       tek_group ensembles, tek_target target)
{
    add_empty_points(curve, extrapolation);
    for (int i = 0; i < curve->point_count; i++) {
        tek_point *point = &curve->points[i];
        point->left_out = i < ensembles.first || i >= ensembles.first + ensembles.count;
        if (point->left_out) {
            continue;
        }
        const tek_coefficient *c = tek_target_coefficient(target, i);
        if (tek_target_vanishes(target, i)) {
            point->y.value = target.order > 0 ? 0 : (target.imaginary ? c->imag : c->real).value;
        } else {
            point->y = target.imaginary ? c->imag : (tek_estimate){c->best.value, c->best.error};
            point->dof = target.imaginary ? c->dof : c->best.dof;
        }
    }
}

void tek_pose_step_limit(tek_curve *curve, tek_group group, int degree)
{
    tek_curve_add_power(curve, 0);
    tek_add_step_terms(curve, group.first, degree);
}

bool tek_group_has_step_limit(const tek_extrapolation *extrapolation, tek_group group)
{
    tek_curve curve = {0};
    add_empty_points(&curve, extrapolation);
    return tek_step_limit_exists(&curve, group.first, 1);
}

static tek_group all_groups(const tek_extrapolation *extrapolation)
{
    return (tek_group){0, extrapolation->ensemble_count - extrapolation->series.count};
}

static void add_each_groups_terms(tek_curve *curve, const tek_extrapolation *extrapolation)
{
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_add_step_terms(curve, extrapolation->groups[g].first, 1);
    }
}

void tek_pose_groups(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target)
{
    tek_gather_points(curve, extrapolation, all_groups(extrapolation), target);
    add_each_groups_terms(curve, extrapolation);
}

bool tek_point_is_fitted(const tek_curve *curve, int ensemble)
{
    const tek_point *point = &curve->points[ensemble];
    for (int a = 0; a < curve->term_count; a++) {
        if (curve->terms[a].group == point->group && curve->terms[a].step_power == 0) {
            return false;
        }
    }
    return !point->left_out;
}

/* The sizes from `smallest_n` on. Counts them, and gives the first. */
static int count_sizes(const tek_curve *curve, int smallest_n, int *first_n)
{
    int sizes = 0;
    *first_n = INT_MAX;
    for (int i = curve->point_count - 1; i >= 0; i--) {
        const int n = (int)lround(1 / curve->points[i].x);
        if (!curve->points[i].left_out && n >= smallest_n && n < *first_n) {
            *first_n = n;
            sizes++;
        }
    }
    return sizes;
}

/* Where only sizes below `smallest_n` measure the step-size bias, they go on doing so: their points
 * stay, with a constant of their own. */
static void drop_sizes(tek_curve *curve, int smallest_n, bool shares_steps)
{
    bool dropped[TEK_MAX_ENSEMBLES] = {0}, measures[TEK_MAX_ENSEMBLES] = {0}, needed = shares_steps;
    for (int i = 0; i < curve->point_count; i++) {
        const tek_point *point = &curve->points[i];
        dropped[i] = lround(1 / point->x) < smallest_n;
        measures[i] = tek_group_measures_slope(curve, point->group);
        needed &= dropped[i] || !measures[i];
    }
    for (int i = 0; i < curve->point_count; i++) {
        if (dropped[i] && !(needed && measures[i])) {
            curve->points[i].left_out = true;
        } else if (dropped[i] && curve->points[i].group == i) {
            tek_curve_add_term(curve, (tek_curve_term){.family = TEK_EVERY, .group = i});
        }
    }
}

int tek_pose_sizes(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                   bool without_smallest)
{
    const tek_extrapolation_options *options = &extrapolation->options;
    tek_gather_points(curve, extrapolation, all_groups(extrapolation), target);
    for (int i = 0; target.order != 1 && i < curve->point_count; i++) {
        curve->points[i].left_out = tek_subject_winds(target.subject, i);
    }
    for (int power = 0; power <= options->degree; power++) {
        tek_curve_add_power(curve, 2 * power);
    }
    int smallest_n;
    int sizes =
        count_sizes(curve, target.order == 1 ? 0 : target.subject->whole->smallest_n, &smallest_n);
    if (without_smallest && sizes > 0) {
        sizes = count_sizes(curve, smallest_n + 1, &smallest_n);
    }
    drop_sizes(curve, smallest_n, !options->separate_steps);
    if (options->separate_steps) {
        add_each_groups_terms(curve, extrapolation);
    } else {
        tek_share_step_terms(curve);
    }
    return sizes;
}

void tek_point_deviations(double *deviations, tek_target target, int ensemble)
{
    const tek_dataset_estimate *dataset = target.subject->in[ensemble]->parent;
    const tek_coefficient *coefficient = tek_target_coefficient(target, ensemble);
    for (int bin = 0; bin < dataset->bins.count; bin++) {
        double change = tek_best_without_bin(dataset, coefficient, bin) - coefficient->best.value;
        double rest = 1 - (double)dataset->bins.rows[bin] / (double)dataset->rows;
        deviations[target.subject->first_sample[ensemble] + bin] =
            coefficient->trivial ? 0 : sqrt(rest) * change;
    }
}
