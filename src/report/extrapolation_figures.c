#include "report/extrapolation_figures.h"

#include <gsl/gsl_sort.h>
#include <math.h>

#include "chain/scheme.h"
#include "input/keys.h"
#include "limits/findings.h"
#include "limits/limit.h"
#include "limits/points.h"
#include "limits/remainder.h"
#include "limits/steps.h"
#include "limits/variance_law.h"
#include "report/common.h"

enum { CURVE_POINTS = 40, MOST_SERIES = 6 };

const char *tek_describe_points(tek_document *document, const tek_extrapolation *extrapolation,
                                const bool *used)
{
    const int keys[] = {TEK_KEY(n), TEK_KEY(flux), TEK_KEY(lambda), TEK_KEY(steps)};
    const char *text = "";
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        double values[TEK_MAX_ENSEMBLES];
        int count = 0;
        for (int i = 0; i < extrapolation->ensemble_count; i++) {
            const tek_parameters *parameters = &extrapolation->ensembles[i]->parameters;
            const double of_key[] = {parameters->n, parameters->flux, parameters->lambda,
                                     parameters->steps};
            values[count] = of_key[k];
            count += tek_key_applies(keys[k], parameters) && (!used || used[i]);
        }
        gsl_sort(values, 1, (size_t)count);
        for (int i = 0, shown = 0; i < count; i++) {
            if (i == 0) {
                text = tek_arena_text(&document->arena, "%s%s%s = %g", text, *text ? "; " : "",
                                      tek_key_name(keys[k]), values[i]);
            } else if (values[i] != values[i - 1] &&
                       (++shown < 4 || values[i] == values[count - 1])) {
                text = tek_arena_text(&document->arena, "%s, %s%g", text, shown > 4 ? "…, " : "",
                                      values[i]);
            }
        }
    }
    return text;
}

/* The order to draw in this place, or -1 past the last. */
static int plotted_order(tek_orders orders, int place)
{
    int count = (orders.highest - orders.lowest + orders.stride) / orders.stride;
    return tek_order_to_plot((tek_order_range){orders.lowest, orders.stride, count}, place,
                             TEK_MOST_PLOTTED);
}

static const char *symbol_of(tek_document *document, tek_target target)
{
    return tek_arena_text(&document->arena, "%s %s", target.imaginary ? "Im" : "Re",
                          tek_component_symbol(document, target.subject->dataset,
                                               target.subject->component, target.order));
}

static tek_figure *begin(tek_document *document, const char *prefix, tek_axes axes,
                         tek_target target)
{
    axes.y_label = symbol_of(document, target);
    return tek_document_figure(document, axes, "%s-%s-order%d-%s", prefix,
                               target.subject->component->name, target.order,
                               target.imaginary ? "im" : "re");
}

/* The band, and then the line with the chi2 in its key. */
static void add_fit(tek_figure *figure, const tek_limit *limit, int colour, const double *x,
                    const tek_estimate *y)
{
    figure->marks |= tek_marks_of(limit->inexact, &limit->alarms);
    tek_figure_series(figure, TEK_BAND, colour, "%s", "");
    for (int i = 0; i <= CURVE_POINTS; i++) {
        tek_figure_point(figure, x[i], y[i].value, y[i].error);
    }
    tek_figure_series(figure, TEK_LINE, colour, limit->dof > 0 ? "fit, χ^2/dof = %.1f/%d" : "fit",
                      limit->chi2, limit->dof);
    for (int i = 0; i <= CURVE_POINTS; i++) {
        tek_figure_point(figure, x[i], y[i].value, 0);
    }
}

static void add_limit(tek_figure *figure, const tek_limit *limit, double exact)
{
    tek_figure_series(figure, TEK_POINTS, TEK_BLACK, "limit");
    tek_figure_point(figure, 0, limit->estimate.value, limit->estimate.error);
    tek_figure_level(figure, "exact", exact);
}

/* The axis shows dt^power, in which the leading term is a straight line. */
static void add_integrator(tek_figure *figure, const tek_limit *limit, tek_point coarsest,
                           int power)
{
    double x[CURVE_POINTS + 1];
    tek_estimate y[CURVE_POINTS + 1];
    for (int i = 0; i <= CURVE_POINTS; i++) {
        tek_point point = coarsest;
        x[i] = pow(coarsest.step, power) * i / CURVE_POINTS;
        point.step = pow(x[i], 1.0 / power);
        y[i] = tek_curve_at(&limit->curve, point);
    }
    add_fit(figure, limit, coarsest.family, x, y);
    tek_figure_series(figure, TEK_OPEN_POINTS, coarsest.family, "%s",
                      tek_scheme_of((tek_integrator)coarsest.family)->name);
    for (int i = 0; i < limit->curve.point_count; i++) {
        const tek_point *point = &limit->curve.points[i];
        if (!point->left_out && point->family == coarsest.family) {
            tek_figure_point(figure, pow(point->step, power), point->y.value, point->y.error);
            tek_figure_tick(figure, pow(point->step, power), "%.3g", point->step);
        }
    }
}

static void draw_steps(tek_document *document, const tek_extrapolation *extrapolation,
                       tek_group group, tek_target target, const char *prefix)
{
    tek_limit limit = tek_group_limit(extrapolation, group, target);
    if (limit.fixed) {
        return;
    }
    int power = limit.curve.term_count > 1 ? limit.curve.terms[1].step_power : 2;
    for (int a = 2; a < limit.curve.term_count; a++) {
        power = limit.curve.terms[a].step_power < power ? limit.curve.terms[a].step_power : power;
    }
    const char *label =
        tek_arena_text(&document->arena, "Δt, on a scale that is linear in Δt^%d", power);
    tek_figure *figure =
        begin(document, prefix, (tek_axes){.x_label = label, .from_zero = true}, target);
    tek_figure_tick(figure, 0, "0");
    for (int family = 0; family < tek_integrator_count(); family++) {
        int i = group.first;
        while (i < group.first + group.count && limit.curve.points[i].family != family) {
            i++;
        }
        if (i < group.first + group.count) {
            add_integrator(figure, &limit, limit.curve.points[i], power);
        }
    }
    bool known = target.order == 2 && !target.imaginary;
    add_limit(figure, &limit, known ? target.subject->one_loop[group.first] : (double)NAN);
    tek_figure_title(figure, "%s against the step size", symbol_of(document, target));
    tek_figure_subject(figure, "%s",
                       tek_describe_theory(tek_group_parameters(extrapolation, group)).text);
}

void tek_draw_group_limits(tek_document *document, const tek_extrapolation *extrapolation,
                           tek_group group, const tek_subject *subject)
{
    const tek_parameters *parameters = tek_group_parameters(extrapolation, group);
    const char *prefix = tek_arena_text(
        &document->arena,
        tek_is_perturbative(parameters) ? "steps-N%d-k%d" : "steps-N%d-k%d-lambda%.17g",
        parameters->n, parameters->flux, parameters->lambda);
    tek_orders orders = tek_is_perturbative(parameters) ? tek_shown_orders(extrapolation, subject)
                                                        : (tek_orders){0, 0, 1};
    for (int place = 0, order; (order = plotted_order(orders, place)) >= 0; place++) {
        draw_steps(document, extrapolation, group, (tek_target){subject, order, false}, prefix);
    }
}

/* An ensemble's number, less what the fit puts down to its step size. */
static tek_estimate at_zero_step(const tek_curve *curve, int ensemble)
{
    tek_estimate y = curve->points[ensemble].y;
    for (int a = 0; a < curve->term_count; a++) {
        const tek_curve_term *term = &curve->terms[a];
        if (term->step_power > 0) {
            y.value -= term->coefficient.value * tek_curve_term_at(term, &curve->points[ensemble]);
        }
    }
    return y;
}

/* Begins the series of a fit's points, and names the ensembles that they are from. */
static void begin_points(tek_document *document, const tek_extrapolation *extrapolation,
                         tek_figure *figure, tek_series_style style, const tek_curve *curve)
{
    bool shifted = false, used[TEK_MAX_ENSEMBLES] = {0};
    for (int i = 0; i < curve->point_count; i++) {
        used[i] = tek_point_is_fitted(curve, i);
        shifted |= used[i] && tek_point_is_corrected(curve, i);
    }
    tek_figure_series(figure, style, 0, shifted ? "corrected for the step size" : "measured");
    tek_figure_subject(figure, "%s", tek_describe_points(document, extrapolation, used));
}

static void draw_sizes(tek_document *document, const tek_extrapolation *extrapolation,
                       tek_target target)
{
    tek_limit limit = tek_extrapolation_limit(extrapolation, target);
    if (limit.fixed) {
        return;
    }
    const tek_curve *curve = &limit.curve;
    tek_figure *figure = begin(
        document, "N",
        (tek_axes){.x_label = "N, on a scale that is linear in 1/N^2", .from_zero = true}, target);
    double largest = 0, x[CURVE_POINTS + 1];
    tek_estimate y[CURVE_POINTS + 1];
    for (int i = 0; i < curve->point_count; i++) {
        largest = fmax(largest, tek_point_is_fitted(curve, i) ? curve->points[i].x : 0);
    }
    for (int i = 0; i <= CURVE_POINTS; i++) {
        double inverse_n = largest * i / CURVE_POINTS;
        x[i] = inverse_n * inverse_n;
        y[i] = tek_limit_at(extrapolation, target, &limit, inverse_n);
    }
    add_fit(figure, &limit, 0, x, y);
    tek_figure_tick(figure, 0, "∞");
    begin_points(document, extrapolation, figure, TEK_OPEN_POINTS, curve);
    for (int i = 0; i < curve->point_count; i++) {
        if (tek_point_is_fitted(curve, i)) {
            tek_estimate point = at_zero_step(curve, i);
            tek_figure_point(figure, pow(curve->points[i].x, 2), point.value, point.error);
            tek_figure_tick(figure, pow(curve->points[i].x, 2), "%d",
                            extrapolation->ensembles[i]->parameters.n);
        }
    }
    add_limit(figure, &limit,
              target.imaginary ? (double)NAN : tek_extrapolation_exact(extrapolation, target));
    tek_figure_title(figure, "%s against the size", symbol_of(document, target));
}

static void draw_fluxes(tek_document *document, const tek_extrapolation *extrapolation,
                        tek_target target)
{
    tek_limit mean = tek_extrapolation_limit(extrapolation, target);
    if (mean.fixed) {
        return;
    }
    tek_figure *figure =
        begin(document, "k", (tek_axes){.x_label = "flux k", .whole_x = true}, target);
    const tek_point *first = mean.curve.points, *last = first + mean.curve.point_count - 1;
    double x[CURVE_POINTS + 1];
    tek_estimate y[CURVE_POINTS + 1];
    for (int i = 0; i <= CURVE_POINTS; i++) {
        x[i] = first->x + (last->x - first->x) * i / CURVE_POINTS;
        y[i] = mean.estimate;
    }
    add_fit(figure, &mean, 0, x, y);
    begin_points(document, extrapolation, figure, TEK_POINTS, &mean.curve);
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_estimate point =
            tek_group_limit(extrapolation, extrapolation->groups[g], target).estimate;
        tek_figure_point(figure, first[extrapolation->groups[g].first].x, point.value, point.error);
    }
    tek_figure_level(figure, "exact",
                     target.imaginary ? (double)NAN
                                      : tek_extrapolation_exact(extrapolation, target));
    tek_figure_title(figure, "%s against the flux", symbol_of(document, target));
}

/* From y = 1 - W to W, or to (1 - W - W_1 lambda) / lambda^2 = W_2 + W_3 lambda + ..., in which the
 * errors can be seen. */
static tek_estimate shown_loop(tek_estimate y, double lambda, double one_loop, bool reduced)
{
    return reduced ? (tek_estimate){(y.value - one_loop * lambda) / (lambda * lambda),
                                    y.error / (lambda * lambda)}
                   : (tek_estimate){1 - y.value, y.error};
}

static void draw_couplings(tek_document *document, const tek_extrapolation *extrapolation,
                           const tek_subject *subject, bool reduced)
{
    tek_target target = {subject, 2 * extrapolation->options.degree, false};
    tek_limit limit = tek_extrapolation_limit(extrapolation, target);
    const char *symbol = tek_component_symbol(document, subject->dataset, subject->component, 0);
    tek_axes axes = {
        .x_label = "λ", .y_label = reduced ? "(1 − W − Ŵ_1λ) / λ^2" : symbol, .from_zero = true};
    tek_figure *figure = tek_document_figure(document, axes, "lambda-%s%s",
                                             subject->component->name, reduced ? "-reduced" : "");
    int last = extrapolation->groups[extrapolation->group_count - 1].first;
    double one_loop = subject->one_loop[0], x[CURVE_POINTS + 1];
    tek_estimate y[CURVE_POINTS + 1];
    for (int i = 0; i <= CURVE_POINTS; i++) {
        x[i] = limit.curve.points[last].x * fmax(i, 1e-2) / CURVE_POINTS;
        y[i] =
            shown_loop(tek_limit_at(extrapolation, target, &limit, x[i]), x[i], one_loop, reduced);
    }
    add_fit(figure, &limit, 0, x, y);
    begin_points(document, extrapolation, figure, TEK_POINTS, &limit.curve);
    for (int i = 0; i < limit.curve.point_count; i++) {
        if (!limit.curve.points[i].left_out) {
            double lambda = limit.curve.points[i].x;
            tek_estimate point =
                shown_loop(at_zero_step(&limit.curve, i), lambda, one_loop, reduced);
            tek_figure_point(figure, lambda, point.value, point.error);
        }
    }
    tek_figure_title(figure, "%s %s", symbol, reduced ? "beyond one loop" : "against the coupling");
}

void tek_draw_fits(tek_document *document, const tek_extrapolation *extrapolation,
                   const tek_subject *subject)
{
    tek_variable variable = extrapolation->options.variable;
    if (variable == TEK_IN_LAMBDA) {
        draw_couplings(document, extrapolation, subject, false);
        draw_couplings(document, extrapolation, subject, true);
        return;
    }
    tek_orders orders = tek_shown_orders(extrapolation, subject);
    for (int imaginary = 0; imaginary <= 1; imaginary++) {
        for (int place = 0, order; (order = plotted_order(orders, place)) >= 0; place++) {
            tek_target target = {subject, order, imaginary};
            if (variable == TEK_IN_STEPS) {
                draw_steps(document, extrapolation, extrapolation->groups[0], target, "steps");
            } else {
                (variable == TEK_IN_N ? draw_sizes : draw_fluxes)(document, extrapolation, target);
            }
        }
    }
}

static void add_variance_law(tek_figure *figure, const tek_variance_law *law, int colour)
{
    const tek_point *end = law->curve.points + law->curve.point_count;
    for (const tek_point *point = law->curve.points; point < end; point++) {
        if (!point->left_out) {
            tek_figure_point(figure, 1 / point->x, point->y.value, point->y.error);
        }
    }
    tek_figure_series(figure, TEK_LINE, colour, "%s", "");
    for (const tek_point *point = law->curve.points; point < end; point++) {
        if (!point->left_out) {
            tek_figure_point(figure, 1 / point->x, tek_curve_at(&law->curve, *point).value, 0);
        }
    }
    figure->marks |= tek_marks_of(false, &law->alarms);
}

void tek_draw_variance_law(tek_document *document, const tek_extrapolation *extrapolation,
                           const tek_subject *subject)
{
    tek_axes axes = {.x_label = "N", .y_label = "variance of a row", .log_x = true, .log_y = true};
    tek_figure *figure =
        tek_document_figure(document, axes, "variance-%s", subject->component->name);
    tek_orders orders = tek_shown_orders(extrapolation, subject);
    for (int place = 0, order; (order = plotted_order(orders, place)) >= 0; place++) {
        tek_variance_law law =
            tek_fit_variance_law(extrapolation, (tek_target){subject, order, false});
        if (!law.inexact) {
            tek_figure_series(figure, TEK_POINTS, place, orders.highest > 0 ? "ℓ = %g" : "measured",
                              order / 2.0);
            add_variance_law(figure, &law, place);
        }
    }
    bool used[TEK_MAX_ENSEMBLES] = {0};
    for (int g = 0; g < extrapolation->group_count; g++) {
        const int finest = tek_finest_of(extrapolation->groups[g]);
        const int n = extrapolation->ensembles[finest]->parameters.n;
        used[finest] = !tek_subject_winds(subject, finest);
        if (used[finest]) {
            tek_figure_tick(figure, n, "%d", n);
        }
    }
    tek_figure_subject(figure, "%s", tek_describe_points(document, extrapolation, used));
    tek_figure_title(figure, "Variance of %s, with fits of c/N^2",
                     tek_component_label(document, subject->component));
}

static void add_remainder(tek_figure *figure, double x, tek_remainder remainder)
{
    if (!remainder.inexact) {
        tek_figure_point(figure, x, fabs(remainder.difference.value), remainder.difference.error);
        figure->marks |= tek_marks_of(false, &remainder.alarms);
    }
}

void tek_draw_remainders(tek_document *document, const tek_extrapolation *extrapolation,
                         const tek_subject *subject)
{
    const char *name = subject->component->name,
               *symbol = tek_component_label(document, subject->component);
    int loops = extrapolation->series_order / 2;
    tek_axes axes = {
        .x_label = "ℓ", .y_label = "|W − series up to λ^{ℓ}|", .log_y = true, .whole_x = true};
    tek_figure *figure = tek_document_figure(document, axes, "remainder-%s-order", name);
    for (int place = 0, g; (g = tek_spread(place, MOST_SERIES, extrapolation->group_count)) >= 0;
         place++) {
        tek_group group = extrapolation->groups[g];
        tek_figure_series(figure, TEK_POINTS, place, "λ = %g",
                          tek_group_parameters(extrapolation, group)->lambda);
        for (int ell = 1; ell <= loops; ell++) {
            add_remainder(figure, ell, tek_remainder_of(extrapolation, group, subject, ell));
        }
    }
    tek_figure_title(figure, "Remainder of %s, order by order", symbol);

    axes = (tek_axes){.x_label = "λ", .y_label = axes.y_label, .log_y = true};
    figure = tek_document_figure(document, axes, "remainder-%s-lambda", name);
    for (int place = 0; place < MOST_SERIES && place < loops; place++) {
        int ell = place + 1 < MOST_SERIES ? place + 1 : loops;
        tek_figure_series(figure, TEK_POINTS, place, "ℓ = %d", ell);
        for (int g = 0; g < extrapolation->group_count; g++) {
            tek_group group = extrapolation->groups[g];
            add_remainder(figure, tek_group_parameters(extrapolation, group)->lambda,
                          tek_remainder_of(extrapolation, group, subject, ell));
        }
    }
    tek_figure_title(figure, "Remainder of %s against the coupling", symbol);
}
