#include "stats/curve.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stats/few_bins.h"

void tek_curve_add_point(tek_curve *curve, tek_point point)
{
    curve->points[curve->point_count++] = point;
}

void tek_curve_add_term(tek_curve *curve, tek_curve_term term)
{
    curve->terms[curve->term_count++] = term;
}

void tek_curve_add_power(tek_curve *curve, int power)
{
    tek_curve_add_term(curve,
                       (tek_curve_term){.power = power, .family = TEK_EVERY, .group = TEK_EVERY});
}

double tek_curve_term_at(const tek_curve_term *term, const tek_point *point)
{
    bool applies = (term->family == TEK_EVERY || term->family == point->family) &&
                   (term->group == TEK_EVERY || term->group == point->group);
    return applies ? pow(point->x, term->power) * pow(point->step, term->step_power) : 0;
}

/* The linear problem: the points in use less the fixed terms, and the free terms at each. */
typedef struct {
    int points, terms;
    int place[TEK_MAX_ENSEMBLES]; /* of each point in the curve */
    tek_estimate data[TEK_MAX_ENSEMBLES];
    double *design, *response;
} problem;

static void pose(problem *posed, const tek_curve *curve)
{
    double *design = posed->design;
    for (int i = 0; i < curve->point_count; i++) {
        const tek_point *point = &curve->points[i];
        if (point->left_out) {
            continue;
        }
        tek_estimate y = point->y;
        for (int a = 0; a < curve->term_count; a++) {
            const tek_curve_term *term = &curve->terms[a];
            if (term->fixed) {
                y.value -= term->coefficient.value * tek_curve_term_at(term, point);
            } else {
                *design++ = tek_curve_term_at(term, point);
            }
        }
        posed->place[posed->points] = i;
        posed->data[posed->points++] = y;
    }
}

/* Some coefficients vanish in every row, or up to round-off. Their errors are raised to a size
 * that the fit can still weigh against the others. */
static void floor_errors(tek_estimate *data, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++) {
        largest = fmax(largest, data[i].error);
    }
    double least = largest > 0 ? 1e-8 * largest : 1;
    for (int i = 0; i < count; i++) {
        if (data[i].error < least) {
            data[i].error = least;
        }
    }
}

/* Of sum_i weights[i] y_i. */
static double error_of(const tek_curve *curve, const double *weights)
{
    tek_error_source sources[TEK_MAX_ENSEMBLES];
    int count = 0;
    for (int i = 0; i < curve->point_count; i++) {
        const tek_point *point = &curve->points[i];
        if (!point->left_out) {
            sources[count++] = (tek_error_source){pow(weights[i] * point->y.error, 2),
                                                  curve->leverage[i], point->dof};
        }
    }
    return tek_few_bins_error(sources, count);
}

static void find_coefficients(tek_curve *curve, const problem *posed)
{
    for (int i = 0; i < posed->points; i++) {
        for (int a = 0; a < posed->terms; a++) {
            curve->leverage[posed->place[i]] +=
                posed->design[i * posed->terms + a] * posed->response[a * posed->points + i];
        }
    }
    const double *response = posed->response;
    for (int a = 0; a < curve->term_count; a++) {
        if (curve->terms[a].fixed) {
            continue;
        }
        double value = 0, weights[TEK_MAX_ENSEMBLES] = {0};
        for (int i = 0; i < posed->points; i++) {
            weights[posed->place[i]] = *response;
            value += *response++ * posed->data[i].value;
        }
        curve->terms[a].coefficient = (tek_estimate){value, error_of(curve, weights)};
        if (a < TEK_MAX_FIT_TERMS) {
            memcpy(curve->response[a], weights, sizeof weights);
        }
    }
}

static double value_at(const tek_curve *curve, const tek_point *point)
{
    double sum = 0;
    for (int a = 0; a < curve->term_count; a++) {
        sum += curve->terms[a].coefficient.value * tek_curve_term_at(&curve->terms[a], point);
    }
    return sum;
}

static void find_chi2(tek_curve *curve, const problem *posed)
{
    curve->dof = posed->points - posed->terms;
    curve->chi2 = 0;
    double normal_chi2 = 0;
    for (int i = 0; curve->dof > 0 && i < posed->points; i++) {
        const tek_point *point = &curve->points[posed->place[i]];
        double residual = (point->y.value - value_at(curve, point)) / posed->data[i].error;
        curve->chi2 += residual * residual;
        normal_chi2 += tek_few_bins_chi2(residual, curve->leverage[posed->place[i]], point->dof);
    }
    if (curve->chi2 > 0) {
        curve->probability = gsl_cdf_chisq_Q(normal_chi2, curve->dof);
    }
}

void tek_curve_fit(tek_curve *curve)
{
    problem posed = {0};
    for (int a = 0; a < curve->term_count; a++) {
        if (!curve->terms[a].fixed) {
            curve->terms[a].coefficient = (tek_estimate){NAN, NAN};
            posed.terms++;
        }
    }
    curve->chi2 = curve->probability = NAN;
    curve->dof = 0;
    memset(curve->response, 0, sizeof curve->response);
    memset(curve->leverage, 0, sizeof curve->leverage);
    size_t size = (size_t)curve->point_count * (size_t)posed.terms;
    posed.design = calloc(2 * size + 1, sizeof *posed.design);
    if (!posed.design) {
        return;
    }
    posed.response = posed.design + size;
    pose(&posed, curve);
    floor_errors(posed.data, posed.points);
    if (posed.terms == 0 ||
        tek_fit_response(posed.response, posed.points, posed.terms, posed.design, posed.data)) {
        find_coefficients(curve, &posed);
        find_chi2(curve, &posed);
    }
    free(posed.design);
}

tek_estimate tek_curve_at(const tek_curve *curve, tek_point point)
{
    tek_estimate result = {value_at(curve, &point), NAN};
    double weights[TEK_MAX_ENSEMBLES] = {0};
    for (int a = 0; a < curve->term_count; a++) {
        double term = tek_curve_term_at(&curve->terms[a], &point);
        if (term != 0 && a >= TEK_MAX_FIT_TERMS) {
            return result;
        }
        for (int i = 0; term != 0 && i < curve->point_count; i++) {
            weights[i] += term * curve->response[a][i];
        }
    }
    result.error = isnan(result.value) ? result.value : error_of(curve, weights);
    return result;
}
