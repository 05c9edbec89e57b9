/* Neighbouring orders are strongly correlated, but a covariance matrix of dozens of orders from
 * about as many bins cannot be inverted with any trust. So each point is weighed by its own error
 * alone, and every error of the result comes from the jackknife samples, which know the
 * correlations. */
#include "limits/running.h"

#include <string.h>

#include "stats/few_bins.h"

/* At high orders the logarithms of L = 1 cancel by many digits. The unknowns are therefore the f_l
 * of a coupling that starts to run at a size among the data. */
struct tek_running_fit {
    const tek_sampling *sampling;
    tek_running_model model;
    double reference; /* that ln L */
    double beta_size; /* 1, until it is left free */

    int loops, orders; /* the second counts those that are fitted */
    int used;          /* the points of one order that are not left out */
    int rows, columns; /* the used points of all orders, and the unknowns */
    int first_column[TEK_MAX_ELL + 2];
    tek_term *points; /* [row]; their weights are those of the latest combination */
    tek_estimate *y;  /* [row], less what is known of it */
    double *design, *response;
    double *leverage; /* [row] */
    /* Room for one combination: [column], and its samples; and for the rows of one more size. */
    double *terms, *changes, *block;
};

/* Order 1 has no column for f_1. */
static int column_of(const tek_running_fit *fit, int ell, int term)
{
    return fit->first_column[ell] + term - (ell == 1 && term > 1);
}

static int row_of(const tek_running_fit *fit, int ell, int used_point)
{
    return used_point * fit->orders + ell - fit->model.lowest;
}

static tek_lambda_series run_to(const tek_running_fit *fit, const tek_lambda_series *series,
                                double log_size)
{
    return tek_run_series(series, &fit->model.rate, fit->beta_size * (log_size - fit->reference));
}

/* Fills in what the c_j and f_j add to each order at one size, and returns what is known. */
static tek_lambda_series pose_size(const tek_running_fit *fit, const tek_running_shape *shape,
                                   double *rows)
{
    const tek_lambda_series lambda = tek_lambda_itself(fit->loops);
    const tek_lambda_series coupling = run_to(fit, &lambda, shape->log_size);
    tek_lambda_series known = shape->rest, term = shape->of_term;
    for (int j = 1; j <= fit->loops; j++) {
        term = tek_lambda_series_product(&term, &coupling);
        for (int l = j > 1 ? j : fit->model.lowest; l <= fit->loops; l++) {
            double *row = rows + row_of(fit, l, 0) * fit->columns;
            if (j >= fit->model.lowest) {
                row[column_of(fit, j, 0)] = shape->of_limit.at[l - j];
            }
            if (j > 1) {
                row[column_of(fit, j, 1)] = term.at[l];
            } else {
                known.at[l] += fit->model.f1 * term.at[l];
            }
        }
    }
    return known;
}

static const tek_running_shape *shape_of(const tek_running_fit *fit, int used_point)
{
    return &fit->model.shapes[fit->points[used_point * fit->orders].ensemble];
}

static bool solve(tek_running_fit *fit)
{
    for (int i = 0; i < fit->used; i++) {
        const tek_lambda_series known =
            pose_size(fit, shape_of(fit, i), fit->design + i * fit->orders * fit->columns);
        for (int l = fit->model.lowest; l <= fit->loops; l++) {
            const int row = row_of(fit, l, i);
            fit->y[row] = fit->points[row].number->estimate;
            fit->y[row].value -= known.at[l];
        }
    }
    if (!tek_fit_response(fit->response, fit->rows, fit->columns, fit->design, fit->y)) {
        return false;
    }
    for (int row = 0; row < fit->rows; row++) {
        fit->leverage[row] = 0;
        for (int a = 0; a < fit->columns; a++) {
            fit->leverage[row] +=
                fit->design[row * fit->columns + a] * fit->response[a * fit->rows + row];
        }
    }
    return true;
}

static void take_points(tek_running_fit *fit, const tek_curve *curves, int i, int ensemble,
                        const tek_number *numbers)
{
    for (int l = fit->model.lowest; l <= fit->loops; l++) {
        const int row = row_of(fit, l, i);
        fit->points[row] = (tek_term){&numbers[2 * l], ensemble, 0};
        for (int a = 2; a < curves[l].term_count; a++) {
            fit->design[row * fit->columns + column_of(fit, l, a)] =
                tek_curve_term_at(&curves[l].terms[a], &curves[l].points[ensemble]);
        }
    }
}

static bool lay_out(tek_running_fit *fit, const tek_curve *curves)
{
    const tek_curve *top = &curves[fit->loops];
    for (int i = 0; i < top->point_count; i++) {
        if (!top->points[i].left_out) {
            fit->used++;
            fit->reference += fit->model.shapes[i].log_size;
        }
    }
    fit->reference /= fit->used;
    for (int l = fit->model.lowest; l <= fit->loops; l++) {
        fit->columns += curves[l].term_count - (l == 1);
        fit->first_column[l + 1] = fit->columns;
        fit->orders++;
    }
    fit->rows = fit->orders * fit->used;
    tek_arena *arena = fit->sampling->arena;
    const size_t rows = (size_t)fit->rows, columns = (size_t)fit->columns;
    fit->points = tek_arena_take(arena, rows, sizeof *fit->points);
    fit->y = tek_arena_take(arena, rows, sizeof *fit->y);
    fit->design = tek_arena_take(arena, rows * columns, sizeof(double));
    fit->response = tek_arena_take(arena, rows * columns, sizeof(double));
    fit->leverage = tek_arena_take(arena, rows, sizeof(double));
    fit->terms = tek_arena_take(arena, columns, sizeof(double));
    fit->block = tek_arena_take(arena, (size_t)fit->orders * columns, sizeof(double));
    fit->changes = tek_new_changes(fit->sampling, 1);
    return !arena->failed && fit->rows > 0;
}

tek_running_fit *tek_running_fit_create(const tek_sampling *sampling,
                                        const tek_running_model *model, const tek_curve *curves,
                                        const tek_number *const *series)
{
    const tek_running_fit start = {sampling, *model, .beta_size = 1, .loops = model->rate.loops};
    tek_running_fit *fit = tek_arena_copy(sampling->arena, &start, sizeof start);
    if (!fit || !lay_out(fit, curves)) {
        return NULL;
    }
    for (int ensemble = 0, i = 0; i < fit->used; ensemble++) {
        if (!curves[fit->loops].points[ensemble].left_out) {
            take_points(fit, curves, i++, ensemble, series[ensemble]);
        }
    }
    return solve(fit) ? fit : NULL;
}

static double *cleared_terms(const tek_running_fit *fit)
{
    return memset(fit->terms, 0, (size_t)fit->columns * sizeof *fit->terms);
}

/* known + the points times their weights. It gets the error of a result of order ell. */
static tek_number add_points(const tek_running_fit *fit, int ell, double known, double *changes)
{
    double leverage[TEK_MAX_ENSEMBLES];
    for (int row = 0; row < fit->rows; row++) {
        known += fit->points[row].weight * fit->y[row].value;
        leverage[fit->points[row].ensemble] = fit->leverage[row_of(fit, ell, row / fit->orders)];
    }
    tek_number sum = tek_weighted_sum(fit->sampling, fit->points, fit->rows, leverage, changes);
    sum.value = known;
    return sum;
}

/* known + sum_a terms[a] * unknown[a], less the point in row `less` unless that is -1. */
static tek_number combine(const tek_running_fit *fit, int ell, double known, const double *terms,
                          int less, double *changes)
{
    for (int row = 0; row < fit->rows; row++) {
        tek_term *point = &fit->points[row];
        point->weight = row == less ? -1 : 0;
        for (int a = 0; a < fit->columns; a++) {
            point->weight += terms[a] * fit->response[a * fit->rows + row];
        }
    }
    return add_points(fit, ell, known, changes);
}

/* Those of the points that the latest combination has, and that move it by a tenth of its error. */
static void take_marks(tek_number *number, const tek_running_fit *fit)
{
    for (const tek_term *point = fit->points; point < fit->points + fit->rows; point++) {
        if (fabs(point->weight) * point->number->error > 0.1 * number->error) {
            number->marks |= point->number->marks;
        }
    }
}

tek_estimate tek_running_fit_at(const tek_running_fit *fit, int ell, const tek_running_shape *shape)
{
    const tek_lambda_series known = pose_size(fit, shape, fit->block);
    const double *terms = fit->block + row_of(fit, ell, 0) * fit->columns;
    return combine(fit, ell, known.at[ell], terms, -1, fit->changes).estimate;
}

tek_number tek_running_fit_limit(const tek_running_fit *fit, int ell, double *changes)
{
    cleared_terms(fit)[column_of(fit, ell, 0)] = 1;
    tek_number limit = combine(fit, ell, 0, fit->terms, -1, changes);
    take_marks(&limit, fit);
    return limit;
}

tek_estimate tek_running_fit_term(const tek_running_fit *fit, int ell, int term)
{
    cleared_terms(fit)[column_of(fit, ell, term)] = 1;
    return combine(fit, ell, 0, fit->terms, -1, fit->changes).estimate;
}

/* The finite-size term alone, run back to L = 1. */
static tek_estimate slope_of(const tek_running_fit *fit, int ell)
{
    return tek_running_fit_at(fit, ell, &(tek_running_shape){.of_term = {fit->loops, {-1}}});
}

/* The points' correlations leave their chi2 without the usual distribution, so each residual is
 * compared with its own jackknife error. */
static void judge_residuals(tek_running_order *order, const tek_running_fit *fit, int ell)
{
    double least = 1, fewest_dof = INFINITY;
    for (int i = 0; i < fit->used; i++) {
        fewest_dof = fmin(fewest_dof, fit->points[row_of(fit, ell, i)].number->dof);
    }
    for (int i = 0; order->dof > 0 && i < fit->used; i++) {
        int row = row_of(fit, ell, i);
        const tek_number residual =
            combine(fit, ell, 0, &fit->design[row * fit->columns], row, fit->changes);
        order->chi2 += pow(residual.value / fit->y[row].error, 2);
        if (fit->leverage[row] < 1 - 1e-9) {
            least = fmin(least, tek_few_bins_tail(residual.value / residual.error, fewest_dof));
        }
    }
    order->probability = order->dof > 0 ? fmin(1, least * fit->used) : (double)NAN;
}

tek_running_order tek_running_fit_order(const tek_running_fit *fit, int ell, double *changes)
{
    tek_running_order order = {.slope = slope_of(fit, ell),
                               .dof = fit->used -
                                      (fit->first_column[ell + 1] - fit->first_column[ell])};
    judge_residuals(&order, fit, ell);
    order.limit = tek_running_fit_limit(fit, ell, changes);
    for (int i = 0; i < fit->used; i++) {
        const tek_term *point = &fit->points[row_of(fit, ell, i)];
        order.weights[point->ensemble] = point->weight;
    }
    return order;
}

/* How the fitted curve moves with the size of the beta function, into moves[row]. */
static void vary_beta(const tek_running_fit *fit, double *moves)
{
    tek_lambda_series f = {fit->loops, {0, fit->model.f1}};
    for (int j = 2; j <= fit->loops; j++) {
        for (int row = 0; row < fit->rows; row++) {
            f.at[j] += fit->response[column_of(fit, j, 1) * fit->rows + row] * fit->y[row].value;
        }
    }
    for (int i = 0; i < fit->used; i++) {
        const tek_running_shape *shape = shape_of(fit, i);
        tek_lambda_series term = run_to(fit, &f, shape->log_size);
        term = tek_derivative_in_size(&term, &fit->model.rate);
        term = tek_lambda_series_product(&term, &shape->of_term);
        for (int l = fit->model.lowest; l <= fit->loops; l++) {
            moves[row_of(fit, l, i)] = (shape->log_size - fit->reference) * term.at[l];
        }
    }
}

/* Takes out of values[row] what the unknowns can mimic. A second pass removes the round-off. */
static void keep_residuals(const tek_running_fit *fit, double *values)
{
    for (int pass = 0; pass < 2; pass++) {
        double *mimic = cleared_terms(fit);
        for (int a = 0; a < fit->columns; a++) {
            for (int row = 0; row < fit->rows; row++) {
                mimic[a] += fit->response[a * fit->rows + row] * values[row];
            }
        }
        for (int row = 0; row < fit->rows; row++) {
            for (int a = 0; a < fit->columns; a++) {
                values[row] -= fit->design[row * fit->columns + a] * mimic[a];
            }
        }
    }
}

/* A step of Gauss and Newton, which leaves its weights in the points. `room` is for two columns. */
static double step_in_beta(const tek_running_fit *fit, double *room)
{
    double *moves = room, *residuals = room + fit->rows, norm = 0, step = 0;
    vary_beta(fit, moves);
    keep_residuals(fit, moves);
    for (int row = 0; row < fit->rows; row++) {
        residuals[row] = fit->y[row].value;
        norm += pow(moves[row] / fit->y[row].error, 2);
    }
    keep_residuals(fit, residuals);
    for (int row = 0; row < fit->rows; row++) {
        fit->points[row].weight = moves[row] / (norm * pow(fit->y[row].error, 2));
        step += fit->points[row].weight * residuals[row];
    }
    return step;
}

/* Far from the minimum a step may overshoot, so one that turns back goes at most half as far. */
tek_number tek_running_fit_free_beta(tek_running_fit *fit)
{
    enum { MOST_STEPS = 60 };
    double *changes = tek_new_changes(fit->sampling, 1), longest = 1, last = 0;
    double *room = tek_arena_take(fit->sampling->arena, 2 * (size_t)fit->rows, sizeof *room);
    for (int i = 0; room && fit->rows > fit->columns && i < MOST_STEPS && solve(fit); i++) {
        const double step = step_in_beta(fit, room);
        tek_number size = add_points(fit, fit->loops, 0, changes);
        if (fabs(step) < 0.01 * size.error) {
            size.value = fit->beta_size + step;
            take_marks(&size, fit);
            return size;
        }
        longest = step * last < 0 ? fabs(last) / 2 : longest;
        fit->beta_size += last = copysign(fmin(fabs(step), longest), step);
    }
    return tek_exact(NAN);
}
