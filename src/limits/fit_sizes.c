/* The limit of infinite N as a + b/N^2 + ..., and which sizes a fit in N may use. */
#include <limits.h>

#include "limits/biases.h"
#include "limits/running_fits.h"
#include "limits/steps.h"

bool tek_result_winds(const tek_result *result, int ensemble)
{
    return (result->fits->in[ensemble]->winds_box && !tek_is_self_energy_limit(result)) ||
           (result->fits->one_loop &&
            fabs(result->fits->one_loop[ensemble]) < 1e-12 * fabs(result->one_loop));
}

bool tek_winds_at_every_size(const tek_extrapolation *extrapolation, const tek_result *first)
{
    bool winds = extrapolation->table.is_at_infinite_n && first->winds_box;
    for (int i = 1; winds && i < extrapolation->ensemble_count; i++) {
        const tek_result *same =
            tek_same_result(&extrapolation->ensembles[i].analysis->table, first);
        winds = !same || same->winds_box;
    }
    return winds;
}

bool tek_result_outgrows(const tek_result *result, int n)
{
    const tek_loop extent = result->component->extent;
    const int side = extent.r > extent.t ? extent.r : extent.t;
    return side * side >= n;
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

/* Order 1 vanishes at every size. */
bool tek_pose_sizes(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                    int variation)
{
    const int terms = curve->term_count;
    for (int i = 0; target.order != 1 && i < curve->point_count; i++) {
        curve->points[i].left_out |= tek_result_winds(target.result, i);
    }
    int smallest_n = target.order == 1 ? 0 : target.result->whole->fits->smallest_n;
    int sizes = count_sizes(curve, smallest_n, &smallest_n);
    if (variation != TEK_MAIN_FIT && sizes > 0) {
        sizes = count_sizes(curve, smallest_n + 1, &smallest_n);
    }
    drop_sizes(curve, smallest_n, !extrapolation->options.separate_steps);
    if (extrapolation->options.separate_steps) {
        tek_add_groups_step_terms(curve, extrapolation);
    } else {
        tek_share_step_terms(curve);
    }
    return variation == TEK_MAIN_FIT || sizes >= terms;
}

static int pose(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                int variation)
{
    for (int power = 0; power <= extrapolation->options.degree; power++) {
        tek_curve_add_power(curve, 2 * power);
    }
    return tek_pose_sizes(curve, extrapolation, target, variation) ? 0 : -1;
}

/* The smallest N above this one that the fit would use, or 0. */
static int next_size(const tek_extrapolation *extrapolation, const tek_result *result, int n)
{
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        if (extrapolation->ensembles[i].parameters.n > n && !tek_result_winds(result, i)) {
            return extrapolation->ensembles[i].parameters.n;
        }
    }
    return 0;
}

/* Drops the smallest size while the exact one-loop values show that it biases the limit, and the
 * fit can do without it. Controls make one loop far more precise than the other orders, so they
 * have no say here. */
static void choose_sizes(tek_extrapolation *extrapolation, const tek_result *result)
{
    tek_fitting trial = {extrapolation,
                         .target = {result, result->orders.highest > 0 ? 2 : 0, false}};
    for (int n = next_size(extrapolation, result, 0); n > 0;) {
        tek_fit_curve(&trial);
        const bool is_too_small =
            tek_size_bias(&trial, trial.curve.terms[0].coefficient).plain_errors > 1 ||
            tek_result_outgrows(result, n);
        tek_gather_points(&trial.curve, extrapolation, trial.target);
        if (!is_too_small || pose(&trial.curve, extrapolation, trial.target, 0) < 0) {
            return;
        }
        result->fits->smallest_n = n = next_size(extrapolation, result, n);
    }
}

/* The plaquette has the running fit too, to be compared with. */
static tek_status prepare(tek_extrapolation *extrapolation, tek_result *result, tek_error *error)
{
    (void)error;
    if (result->list->is_measured && tek_is_whole(result) && !extrapolation->options.all_sizes &&
        extrapolation->common.order != 1) {
        choose_sizes(extrapolation, result);
    }
    if (result->list->is_measured && extrapolation->common.order >= 6) {
        result->fits->running = tek_fit_running_plaquette(extrapolation, result);
    }
    return TEK_OK;
}

static const char *finish(tek_extrapolation *extrapolation)
{
    static const char *const terms[] = {"", "b/N^2", "b/N^2 + c/N^4", "b/N^2 + c/N^4 + d/N^6"};
    return tek_arena_text(&extrapolation->table.arena,
                          "Limit of infinite N, from a fit of a + %s. The systematic error is the "
                          "shift without the smallest N.",
                          terms[extrapolation->options.degree]);
}

const tek_fit tek_power_fit = {
    &tek_in_n,          "power",
    .slope = "of 1/N²", .most_degree = 3,
    .variations = 1,    .biases = TEK_SIZE_BIAS | TEK_FLUX_BIAS | TEK_LOGARITHM_BIAS,
    .pose = pose,       .prepare = prepare,
    .finish = finish};
