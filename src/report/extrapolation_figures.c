/* The figures of the fits: the points, and the curve with its error band. */
#include <gsl/gsl_sort.h>

#include "chain/scheme.h"
#include "format/escape.h"
#include "input/keys.h"
#include "limits/steps.h"
#include "report/extrapolation.h"

enum { CURVE_POINTS = 40, LONGEST_Y_LABEL = 32 };

const char *tek_describe_points(tek_document *document, const tek_extrapolation *extrapolation,
                                const bool *used)
{
    const int keys[] = {TEK_KEY(n), TEK_KEY(flux), TEK_KEY(lambda), TEK_KEY(steps)};
    const char *text = "";
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        double values[TEK_MAX_ENSEMBLES];
        int count = 0;
        for (int i = 0; i < extrapolation->all_ensemble_count; i++) {
            const tek_parameters *parameters = &extrapolation->ensembles[i].parameters;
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
        if (keys[k] == TEK_KEY(lambda) && count > 0) {
            text = tek_arena_text(&document->arena,
                                  values[0] < values[count - 1] ? "%s (b = %.4g to %.4g)"
                                                                : "%s (b = %.4g)",
                                  text, 1 / values[0], 1 / values[count - 1]);
        }
    }
    return text;
}

/* One figure in the making. */
typedef struct {
    tek_document *document;
    const tek_extrapolation *extrapolation;
    tek_target target;
    const tek_limit *limit;
    tek_curve curve;
    tek_figure *figure;
    double x[CURVE_POINTS + 1];
    tek_estimate y[CURVE_POINTS + 1];
} drawing;

/* A built-in quantity shares its name with the result that it is made of, so it adds its list's. */
static const char *file_name_of(tek_document *document, const tek_result *result)
{
    return result->dataset && !result->list->is_measured
               ? tek_arena_text(&document->arena, "%s-%s", result->list->name,
                                result->component->name)
               : result->component->name;
}

/* With a group of 0 or more, it is of that group's own step limit. */
static void begin(drawing *d, const char *prefix, tek_axes axes, const char *against, int group)
{
    const tek_target target = d->target;
    const tek_result *named = group < 0 ? target.result : target.result->fits->in[0];
    const char *symbol = tek_arena_text(&d->document->arena, "%s%s",
                                        target.imaginary      ? "Im "
                                        : target.result->imag ? "Re "
                                                              : "",
                                        tek_symbol_of(d->document, named, target.order));
    axes.y_label = tek_count_characters(symbol) <= LONGEST_Y_LABEL ? symbol : "value";
    d->figure = tek_document_figure(d->document, axes, "%s-%s-order%d-%s", prefix,
                                    file_name_of(d->document, named), target.order,
                                    target.imaginary ? "im" : "re");
    tek_figure_title(d->figure, "%s against %s", symbol, against);
    tek_curve_of(&d->curve, d->extrapolation, target, group);
}

/* The band, and then the line with the chi2 in its key. */
static void add_fit(const drawing *d, int colour)
{
    d->figure->marks |= tek_signs_of(d->limit->number->marks);
    tek_figure_series(d->figure, TEK_BAND, colour, "%s", "");
    for (int i = 0; i <= CURVE_POINTS; i++) {
        tek_figure_point(d->figure, d->x[i], d->y[i].value, d->y[i].error);
    }
    tek_figure_series(d->figure, TEK_LINE, colour,
                      d->limit->dof > 0 ? "fit, χ^2/dof = %.1f/%d" : "fit", d->limit->chi2,
                      d->limit->dof);
    for (int i = 0; i <= CURVE_POINTS; i++) {
        tek_figure_point(d->figure, d->x[i], d->y[i].value, 0);
    }
}

static void add_limit(const drawing *d, bool at_zero, double one_loop)
{
    if (at_zero) {
        tek_figure_series(d->figure, TEK_POINTS, TEK_BLACK, "limit");
        tek_figure_point(d->figure, 0, d->limit->number->value, d->limit->number->error);
    }
    tek_figure_level(d->figure, "exact",
                     d->target.order == 2 && !d->target.imaginary ? one_loop : (double)NAN);
}

/* The axis shows dt^power, in which the leading term is a straight line. */
static void add_integrator(drawing *d, tek_point coarsest, int power)
{
    for (int i = 0; i <= CURVE_POINTS; i++) {
        tek_point point = coarsest;
        d->x[i] = pow(coarsest.step, power) * i / CURVE_POINTS;
        point.step = pow(d->x[i], 1.0 / power);
        d->y[i] = tek_curve_at(&d->curve, point);
    }
    add_fit(d, coarsest.family);
    tek_figure_series(d->figure, TEK_OPEN_POINTS, coarsest.family, "%s",
                      coarsest.step > 0 ? tek_scheme_of((tek_integrator)coarsest.family)->name
                                        : "without bias");
    for (int i = 0; i < d->curve.point_count; i++) {
        const tek_point *point = &d->curve.points[i];
        if (!point->left_out && point->family == coarsest.family) {
            tek_figure_point(d->figure, pow(point->step, power), point->y.value, point->y.error);
            tek_figure_tick(d->figure, pow(point->step, power), "%.3g", point->step);
        }
    }
}

static void add_points_before_twins(const drawing *d, int power)
{
    for (int i = 0, shown = 0; !d->target.imaginary && i < d->curve.point_count; i++) {
        const tek_result *in = d->target.result->fits->in[i];
        const tek_point *point = &d->curve.points[i];
        if (point->left_out || !in->rows ||
            !in->rows->coefficients[d->target.order].is_at_zero_step) {
            continue;
        }
        if (shown++ == 0) {
            tek_figure_series(d->figure, TEK_POINTS, point->family, "before the twins");
        }
        const double step = tek_step_size(in->dataset->parameters);
        tek_figure_point(d->figure, pow(step, power),
                         point->y.value + in->rows->coefficients[d->target.order].step_bias,
                         point->y.error);
        tek_figure_tick(d->figure, pow(step, power), "%.3g", step);
    }
}

static void draw_group(drawing *d, int group, const char *prefix)
{
    begin(d, prefix, (tek_axes){"", .from_zero = true}, "the step size", group);
    int power = d->curve.term_count > 1 ? d->curve.terms[1].step_power
                                        : tek_scheme_of(d->extrapolation->common.integrator)->order;
    for (int a = 2; a < d->curve.term_count; a++) {
        power = d->curve.terms[a].step_power < power ? d->curve.terms[a].step_power : power;
    }
    d->figure->axes.x_label =
        tek_arena_text(&d->document->arena, "Δt, on a scale that is linear in Δt^%d", power);
    tek_figure_tick(d->figure, 0, "0");
    for (int family = 0; family < tek_integrator_count(); family++) {
        const tek_point *coarsest = NULL;
        for (const tek_point *point = d->curve.points;
             point < d->curve.points + d->curve.point_count; point++) {
            if (!point->left_out && point->family == family &&
                (!coarsest || point->step > coarsest->step)) {
                coarsest = point;
            }
        }
        if (coarsest) {
            add_integrator(d, *coarsest, power);
        }
    }
    add_points_before_twins(d, power);
    group = group < 0 ? 0 : group;
    add_limit(d, true, d->target.result->fits->in[d->extrapolation->groups[group].first]->one_loop);
    tek_figure_subject(d->figure, "%s",
                       tek_describe_theory(tek_group_parameters(d->extrapolation, group)).text);
}

static void draw_steps(drawing *d)
{
    draw_group(d, -1, "steps");
}

void tek_draw_group_limits(tek_document *document, const tek_extrapolation *extrapolation,
                           int group, const tek_result *result)
{
    const tek_parameters *parameters = tek_group_parameters(extrapolation, group);
    const bool is_series = tek_is_perturbative(parameters);
    const char *prefix =
        tek_arena_text(&document->arena, is_series ? "steps-N%d-k%d" : "steps-N%d-k%d-lambda%.17g",
                       parameters->n, parameters->flux, parameters->lambda);
    for (int place = 0, order;
         (order = tek_order_to_plot(result, place, is_series ? TEK_MOST_PLOTTED : 1)) >= 0;
         place++) {
        drawing d = {document, extrapolation,
                     .target =
                         tek_fitted_target(extrapolation, (tek_target){result, order, false})};
        d.limit = tek_group_limit_of(extrapolation, group, d.target);
        draw_group(&d, group, prefix);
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

/* Fills in the fit from x = `from` to the last point that it has used. */
static void trace_fit(drawing *d, double from)
{
    double to = 0;
    for (int i = 0; i < d->curve.point_count; i++) {
        to = fmax(to, tek_point_is_fitted(&d->curve, i) ? d->curve.points[i].x : 0);
    }
    for (int i = 0; i <= CURVE_POINTS; i++) {
        d->x[i] = from + (to - from) * i / CURVE_POINTS;
        d->y[i] = tek_limit_at(d->extrapolation, d->target, &d->curve, d->x[i]);
    }
}

/* Begins the series of a fit's points, and names the ensembles that they are from. */
static void begin_points(const drawing *d, tek_series_style style)
{
    bool shifted = false, used[TEK_MAX_ENSEMBLES] = {0};
    for (int i = 0; i < d->curve.point_count; i++) {
        used[i] = tek_point_is_fitted(&d->curve, i);
        shifted |= used[i] && tek_point_is_corrected(&d->curve, i);
    }
    tek_figure_series(d->figure, style, 0, shifted ? "corrected for the step size" : "measured");
    tek_figure_subject(d->figure, "%s", tek_describe_points(d->document, d->extrapolation, used));
}

/* The self-energy's limit soon lies far above its points, so only these are shown. */
static void draw_sizes(drawing *d)
{
    const bool is_line = tek_is_self_energy_limit(d->target.result);
    const double power = is_line ? 0.5 : 2;
    begin(d, "N",
          (tek_axes){is_line ? "N, on a scale that is linear in 1/L"
                             : "N, on a scale that is linear in 1/N^2",
                     .from_zero = !is_line},
          "the size", -1);
    trace_fit(d, is_line ? d->curve.points[d->curve.point_count - 1].x : 0);
    for (int i = 0; i <= CURVE_POINTS; i++) {
        d->x[i] = pow(d->x[i], power);
    }
    add_fit(d, 0);
    if (!is_line) {
        tek_figure_tick(d->figure, 0, "∞");
    }
    begin_points(d, TEK_OPEN_POINTS);
    for (int i = 0; i < d->curve.point_count; i++) {
        if (tek_point_is_fitted(&d->curve, i)) {
            const tek_estimate y = at_zero_step(&d->curve, i);
            const double x = pow(d->curve.points[i].x, power);
            tek_figure_point(d->figure, x, y.value, y.error);
            tek_figure_tick(d->figure, x, "%d", d->extrapolation->ensembles[i].parameters.n);
        }
    }
    add_limit(d, !is_line, d->target.result->one_loop);
}

static void draw_fluxes(drawing *d)
{
    begin(d, "k", (tek_axes){"flux k", .whole_x = true}, "the flux", -1);
    trace_fit(d, d->curve.points[0].x);
    add_fit(d, 0);
    begin_points(d, TEK_POINTS);
    for (int g = 0; g < d->extrapolation->group_count; g++) {
        const tek_number *y = tek_group_limit_of(d->extrapolation, g, d->target)->number;
        tek_figure_point(d->figure, tek_group_parameters(d->extrapolation, g)->flux, y->value,
                         y->error);
    }
    add_limit(d, false, d->target.result->one_loop);
}

/* From a point of the curve to the quantity itself; or to what is left beyond one loop over
 * lambda^2, in which the errors can be seen. */
static tek_estimate at_coupling(const drawing *d, tek_estimate y, double lambda, bool reduced)
{
    const tek_curve_term *terms = d->curve.terms;
    const double low = terms[0].coefficient.value + terms[1].coefficient.value * lambda;
    return reduced
               ? (tek_estimate){(y.value - low) / (lambda * lambda), y.error / (lambda * lambda)}
               : (tek_estimate){tek_series_sign(d->target.result, 1) * y.value, y.error};
}

static void draw_couplings(drawing *d, bool reduced)
{
    const tek_result *result = d->target.result;
    const char *symbol = tek_symbol_of(d->document, result->fits->in[0], 0);
    const char *beyond =
        tek_series_sign(result, 1) < 0 ? "(1 − W − Ŵ_1λ) / λ^2" : "the terms from λ^2 on, over λ^2";
    d->figure = tek_document_figure(
        d->document, (tek_axes){"λ = 1/b", reduced ? beyond : symbol, .from_zero = true},
        "lambda-%s%s", file_name_of(d->document, result), reduced ? "-reduced" : "");
    tek_figure_title(d->figure, "%s %s", symbol,
                     reduced ? "beyond one loop" : "against the coupling");
    tek_curve_of(&d->curve, d->extrapolation, d->target, -1);
    trace_fit(d, 1e-3 * d->curve.points[0].x);
    for (int i = 0; i <= CURVE_POINTS; i++) {
        d->y[i] = at_coupling(d, d->y[i], d->x[i], reduced);
    }
    add_fit(d, 0);
    begin_points(d, TEK_POINTS);
    for (int i = 0; i < d->curve.point_count; i++) {
        const tek_estimate y =
            at_coupling(d, at_zero_step(&d->curve, i), d->curve.points[i].x, reduced);
        tek_figure_point(d->figure, d->curve.points[i].x, y.value, y.error);
    }
}

void tek_draw_fits(tek_document *document, const tek_extrapolation *extrapolation,
                   const tek_result *result)
{
    const tek_variable *variable = extrapolation->fit->variable;
    drawing d = {document, extrapolation, .target = {result, result->orders.highest, false}};
    d.limit = tek_limit_of(d.target);
    if (variable->varies_lambda) {
        draw_couplings(&d, false);
        if (d.curve.term_count > 2 && d.curve.terms[0].fixed && d.curve.terms[1].fixed) {
            draw_couplings(&d, true);
        }
        return;
    }
    for (int imaginary = 0; imaginary <= (result->imag != NULL); imaginary++) {
        for (int place = 0, order;
             (order = tek_order_to_plot(result, place, TEK_MOST_PLOTTED)) >= 0; place++) {
            d.target = (tek_target){result, order, imaginary};
            d.limit = tek_limit_of(d.target);
            if (!d.limit->is_fixed) {
                (variable->varies_n      ? draw_sizes
                 : variable->varies_flux ? draw_fluxes
                                         : draw_steps)(&d);
                tek_name_coupling(document, d.figure, result->list);
            }
        }
    }
}

void tek_draw_variance_law(tek_document *document, const tek_extrapolation *extrapolation,
                           const tek_result *result)
{
    const tek_axes axes = {"N", "variance of a row", .log_x = true, .log_y = true};
    tek_figure *figure =
        tek_document_figure(document, axes, "variance-%s", result->component->name);
    bool used[TEK_MAX_ENSEMBLES] = {0};
    for (int g = 0; g < extrapolation->group_count; g++) {
        const int finest = tek_finest_of(extrapolation->groups[g]),
                  n = tek_group_parameters(extrapolation, g)->n;
        used[finest] = !tek_result_winds(result, finest);
        if (used[finest]) {
            tek_figure_tick(figure, n, "%d", n);
        }
    }
    for (int place = 0, order; (order = tek_order_to_plot(result, place, TEK_MOST_PLOTTED)) >= 0;
         place++) {
        const tek_number *c = &result->fits->variances[order].c;
        const char *key = result->orders.highest > 0
                              ? tek_arena_text(&document->arena, "ℓ = %g", order / 2.0)
                              : "measured";
        for (int line = 0; line <= 1; line++) {
            tek_figure_series(figure, line ? TEK_LINE : TEK_POINTS, place, "%s", line ? "" : key);
            for (int i = 0; i < extrapolation->ensemble_count; i++) {
                const double n = extrapolation->ensembles[i].parameters.n;
                const tek_estimate variance =
                    line ? (tek_estimate){c->value / (n * n), 0}
                         : result->fits->in[i]->rows->coefficients[order].cumulants[1];
                if (used[i]) {
                    tek_plot_number(figure, n,
                                    &(tek_number){.estimate = variance, .marks = c->marks});
                }
            }
        }
    }
    tek_figure_subject(figure, "%s", tek_describe_points(document, extrapolation, used));
    tek_figure_title(figure, "Variance of %s, with fits of c/N^2", tek_label_of(document, result));
}
