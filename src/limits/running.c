/* Neighbouring orders are strongly correlated, but a covariance matrix of dozens of orders from
 * about as many bins cannot be inverted with any trust. So each point is weighed by its own error
 * alone, and every error of the result comes from the jackknife samples, which know the
 * correlations. */
#include "limits/running.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stats/few_bins.h"

static const double exact_f1 = 0.125;

/* b2 is that of Alles, Feo and Panagopoulos, hep-lat/9609025. */
tek_beta_function tek_lattice_beta_function(void)
{
    double x = 16 * M_PI * M_PI;
    return (tek_beta_function){11 / (3 * x), 34 / (3 * x * x), -366.2 / (x * x * x)};
}

double tek_renormalon_growth(int ell)
{
    tek_beta_function beta = tek_lattice_beta_function();
    return pow(beta.b0 / 2, ell) * tgamma(ell + 2 * beta.b1 / (beta.b0 * beta.b0));
}

/* The coefficient of lambda^l is at l + 2, so that the two below lambda^0 can be read as zeros. */
typedef struct {
    double at[TEK_MAX_ELL + 3];
} series;

/* The j-th power of the coupling after running by ln L = t. That is exp(t d/dt) lambda^j, which
 * ends because each derivative raises the power of lambda. */
static series running_power(tek_beta_function beta, int j, double t, int loops)
{
    series sum = {{0}};
    sum.at[j + 2] = 1;
    series term = sum;
    for (int n = 1; j + n <= loops; n++) {
        for (int l = loops; l >= 1; l--) {
            const double *lower = &term.at[l + 1];
            term.at[l + 2] = 2 * t / n *
                             (beta.b0 * (l - 1) * lower[0] + beta.b1 * (l - 2) * lower[-1] +
                              beta.b2 * (l - 3) * lower[-2]);
            sum.at[l + 2] += term.at[l + 2];
        }
    }
    return sum;
}

static series times_wilson_coefficient(tek_beta_function beta, series s, int loops)
{
    for (int l = 1; l <= loops; l++) {
        s.at[l + 2] -= (beta.b1 * s.at[l + 1] + beta.b2 * s.at[l]) / beta.b0;
    }
    return s;
}

/* At high orders the logarithms of L = 1 cancel by many digits. The unknowns are therefore the f_l
 * of a coupling that starts to run at a size among the data. */
struct tek_running_fit {
    tek_running_data data;
    tek_beta_function beta;
    double reference; /* that ln L */

    int points, used; /* of one order: all, and those not left out */
    int place[TEK_MAX_ENSEMBLES];
    int rows, columns; /* the used points of all orders, and the unknowns */
    int first_column[TEK_MAX_ELL + 2];
    tek_estimate *y; /* [row], less the term with f_1 */
    double *design, *response;
    double *leverage; /* [row] */
    double *weights;  /* [row]: room for one linear combination */
    double *terms;    /* [column]: likewise */
};

/* Order 1 has no column for f_1. */
static int column_of(const tek_running_fit *fit, int ell, int term)
{
    return fit->first_column[ell] + term - (ell == 1 && term > 1);
}

static int row_of(const tek_running_fit *fit, int ell, int used_point)
{
    return (ell - 1) * fit->used + used_point;
}

/* What f_j adds to each order at x = 1/N, for j >= 2. */
static series finite_size_term(const tek_running_fit *fit, int j, double x, int loops)
{
    series s = running_power(fit->beta, j, -0.5 * log(x) - fit->reference, loops);
    s = times_wilson_coefficient(fit->beta, s, loops);
    for (int l = 1; l <= loops; l++) {
        s.at[l + 2] *= -x * x;
    }
    return s;
}

static void pose_point(tek_running_fit *fit, int i)
{
    int loops = fit->data.loops;
    for (int j = 1; j <= loops; j++) {
        const tek_curve *curve = &fit->data.curves[j];
        const tek_point *point = &curve->points[fit->place[i]];
        int row = row_of(fit, j, i);
        fit->y[row] = point->y;
        for (int a = 0; a < curve->term_count; a += a == 0 ? 2 : 1) {
            fit->design[row * fit->columns + column_of(fit, j, a)] =
                tek_curve_term_at(&curve->terms[a], point);
        }
        if (j == 1) {
            fit->y[row].value += exact_f1 * point->x * point->x;
            continue;
        }
        series term = finite_size_term(fit, j, point->x, loops);
        for (int l = j; l <= loops; l++) {
            fit->design[row_of(fit, l, i) * fit->columns + column_of(fit, j, 1)] = term.at[l + 2];
        }
    }
}

static bool lay_out(tek_running_fit *fit)
{
    const tek_curve *first = &fit->data.curves[1];
    fit->points = first->point_count;
    for (int i = 0; i < fit->points; i++) {
        if (!first->points[i].left_out) {
            fit->place[fit->used++] = i;
        }
    }
    for (int i = 0; i < fit->used; i++) {
        fit->reference -= 0.5 * log(first->points[fit->place[i]].x) / fit->used;
    }
    for (int l = 1; l <= fit->data.loops; l++) {
        fit->first_column[l] = fit->columns;
        fit->columns += fit->data.curves[l].term_count - (l == 1);
    }
    fit->rows = fit->data.loops * fit->used;
    size_t rows = (size_t)fit->rows, columns = (size_t)fit->columns;
    fit->y = calloc(rows + 1, sizeof *fit->y);
    fit->design = calloc(2 * rows * columns + 2 * rows + columns + 1, sizeof *fit->design);
    if (!fit->y || !fit->design) {
        return false;
    }
    fit->response = fit->design + rows * columns;
    fit->leverage = fit->response + rows * columns;
    fit->weights = fit->leverage + rows;
    fit->terms = fit->weights + rows;
    return true;
}

tek_running_fit *tek_running_fit_create(const tek_running_data *data, tek_beta_function beta)
{
    tek_running_fit *fit = calloc(1, sizeof *fit);
    if (!fit) {
        return NULL;
    }
    fit->data = *data;
    fit->beta = beta;
    bool laid_out = lay_out(fit);
    for (int i = 0; laid_out && i < fit->used; i++) {
        pose_point(fit, i);
    }
    tek_error ignored;
    if (!laid_out || tek_fit_response(fit->response, fit->rows, fit->columns, fit->design, fit->y,
                                      &ignored) != TEK_OK) {
        tek_running_fit_destroy(fit);
        return NULL;
    }
    for (int row = 0; row < fit->rows; row++) {
        for (int a = 0; a < fit->columns; a++) {
            fit->leverage[row] +=
                fit->design[row * fit->columns + a] * fit->response[a * fit->rows + row];
        }
    }
    return fit;
}

void tek_running_fit_destroy(tek_running_fit *fit)
{
    if (fit) {
        free(fit->y);
        free(fit->design);
    }
    free(fit);
}

static double *cleared_terms(const tek_running_fit *fit)
{
    return memset(fit->terms, 0, (size_t)fit->columns * sizeof *fit->terms);
}

/* Turns a combination of the unknowns into one of the points. */
static void find_weights(const tek_running_fit *fit, const double *terms)
{
    for (int row = 0; row < fit->rows; row++) {
        fit->weights[row] = 0;
        for (int a = 0; a < fit->columns; a++) {
            fit->weights[row] += terms[a] * fit->response[a * fit->rows + row];
        }
    }
}

/* The combination in fit->weights, with the error that a result of order ell gets. */
static tek_estimate combine(const tek_running_fit *fit, int ell, double *deviations)
{
    const tek_running_data *data = &fit->data;
    size_t samples = (size_t)data->first_sample[fit->points];
    tek_error_source sources[TEK_MAX_ENSEMBLES];
    double value = 0;
    for (int row = 0; row < fit->rows; row++) {
        value += fit->weights[row] * fit->y[row].value;
    }
    for (int i = 0; i < fit->used; i++) {
        const int *first = &data->first_sample[fit->place[i]];
        sources[i] =
            (tek_error_source){0, fit->leverage[row_of(fit, ell, i)], first[1] - first[0] - 1};
        for (int sample = first[0]; sample < first[1]; sample++) {
            double deviation = 0;
            for (int l = 1; l <= data->loops; l++) {
                deviation += fit->weights[row_of(fit, l, i)] *
                             data->deviations[(size_t)l * samples + (size_t)sample];
            }
            sources[i].variance += deviation * deviation;
            if (deviations) {
                deviations[sample] = deviation;
            }
        }
    }
    return (tek_estimate){value, tek_few_bins_error(sources, fit->used)};
}

/* known + sum_a terms[a] * unknown[a]. */
static tek_estimate evaluate(const tek_running_fit *fit, int ell, double known, double *deviations)
{
    find_weights(fit, fit->terms);
    tek_estimate result = combine(fit, ell, deviations);
    result.value += known;
    return result;
}

tek_estimate tek_running_fit_at(const tek_running_fit *fit, int ell, double x, double *deviations)
{
    double *terms = cleared_terms(fit);
    terms[column_of(fit, ell, 0)] = 1;
    for (int j = 2; x > 0 && j <= ell; j++) {
        terms[column_of(fit, j, 1)] = finite_size_term(fit, j, x, ell).at[ell + 2];
    }
    if (deviations) {
        memset(deviations, 0, (size_t)fit->data.first_sample[fit->points] * sizeof *deviations);
    }
    return evaluate(fit, ell, ell == 1 ? -exact_f1 * x * x : 0, deviations);
}

tek_estimate tek_running_fit_term(const tek_running_fit *fit, int ell, int term)
{
    cleared_terms(fit)[column_of(fit, ell, term)] = 1;
    return evaluate(fit, ell, 0, NULL);
}

/* Runs the unknowns back to L = 1. */
static tek_estimate slope_of(const tek_running_fit *fit, int ell)
{
    double *terms = cleared_terms(fit);
    for (int j = 2; j <= ell; j++) {
        terms[column_of(fit, j, 1)] =
            -running_power(fit->beta, j, -fit->reference, ell).at[ell + 2];
    }
    return evaluate(fit, ell, ell == 1 ? -exact_f1 : 0, NULL);
}

/* The points' correlations leave their chi2 without the usual distribution, so each residual is
 * compared with its own jackknife error. */
static void judge_residuals(tek_running_order *order, const tek_running_fit *fit, int ell)
{
    double least = 1, fewest_dof = INFINITY;
    for (int i = 0; i < fit->used; i++) {
        const int *first = &fit->data.first_sample[fit->place[i]];
        fewest_dof = fmin(fewest_dof, first[1] - first[0] - 1);
    }
    for (int i = 0; order->dof > 0 && i < fit->used; i++) {
        int row = row_of(fit, ell, i);
        find_weights(fit, &fit->design[row * fit->columns]);
        fit->weights[row] -= 1;
        tek_estimate residual = combine(fit, ell, NULL);
        order->chi2 += pow(residual.value / fit->y[row].error, 2);
        if (fit->leverage[row] < 1 - 1e-9) {
            least = fmin(least, tek_few_bins_tail(residual.value / residual.error, fewest_dof));
        }
    }
    order->probability = order->dof > 0 ? fmin(1, least * fit->used) : (double)NAN;
}

tek_running_order tek_running_fit_order(const tek_running_fit *fit, int ell)
{
    tek_running_order order = {.slope = slope_of(fit, ell),
                               .dof = fit->used - fit->data.curves[ell].term_count + (ell == 1)};
    judge_residuals(&order, fit, ell);
    order.limit = tek_running_fit_at(fit, ell, 0, NULL);
    for (int i = 0; i < fit->used; i++) {
        order.weights[fit->place[i]] = fit->weights[row_of(fit, ell, i)];
        order.leverage[fit->place[i]] = fit->leverage[row_of(fit, ell, i)];
        for (int l = 1; l <= fit->data.loops; l++) {
            int row = row_of(fit, l, i);
            order.depends_on[l] |=
                l == ell || fabs(fit->weights[row]) * fit->y[row].error > 0.1 * order.limit.error;
        }
    }
    return order;
}
