/* Neighbouring orders are strongly correlated, but a covariance matrix of dozens of orders from
 * about as many bins cannot be inverted with any trust. So each point is weighed by its own error
 * alone, and every error of the result comes from the jackknife samples, which know the
 * correlations. */
#include "limits/running.h"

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
} polynomial;

/* The j-th power of the coupling after running by ln L = t. That is exp(t d/dt) lambda^j, which
 * ends because each derivative raises the power of lambda. */
static polynomial running_power(tek_beta_function beta, int j, double t, int loops)
{
    polynomial sum = {{0}};
    sum.at[j + 2] = 1;
    polynomial term = sum;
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

static polynomial times_wilson_coefficient(tek_beta_function beta, polynomial s, int loops)
{
    for (int l = 1; l <= loops; l++) {
        s.at[l + 2] -= (beta.b1 * s.at[l + 1] + beta.b2 * s.at[l]) / beta.b0;
    }
    return s;
}

/* At high orders the logarithms of L = 1 cancel by many digits. The unknowns are therefore the f_l
 * of a coupling that starts to run at a size among the data. */
struct tek_running_fit {
    const tek_sampling *sampling;
    tek_beta_function beta;
    double reference; /* that ln L */

    int loops, used;   /* the second counts the points of one order that are not left out */
    int rows, columns; /* the used points of all orders, and the unknowns */
    int first_column[TEK_MAX_ELL + 2];
    tek_term *points; /* [row]; their weights are those of the latest combination */
    tek_estimate *y;  /* [row], less the term with f_1 */
    double *design, *response;
    double *leverage;        /* [row] */
    double *terms, *changes; /* room for one combination: [column], and its samples */
};

/* Order 1 has no column for f_1. */
static int column_of(const tek_running_fit *fit, int ell, int term)
{
    return fit->first_column[ell] + term - (ell == 1 && term > 1);
}

static int row_of(const tek_running_fit *fit, int ell, int used_point)
{
    return used_point * fit->loops + ell - 1;
}

/* What f_j adds to each order at x = 1/N, for j >= 2. */
static polynomial finite_size_term(const tek_running_fit *fit, int j, double x, int loops)
{
    polynomial s = running_power(fit->beta, j, -0.5 * log(x) - fit->reference, loops);
    s = times_wilson_coefficient(fit->beta, s, loops);
    for (int l = 1; l <= loops; l++) {
        s.at[l + 2] *= -x * x;
    }
    return s;
}

static void pose_point(tek_running_fit *fit, const tek_curve *curves, int i, int ensemble,
                       const tek_number *numbers)
{
    for (int j = 1; j <= fit->loops; j++) {
        const tek_point *point = &curves[j].points[ensemble];
        int row = row_of(fit, j, i);
        fit->points[row] = (tek_term){&numbers[2 * j], ensemble, 0};
        fit->y[row] = point->y;
        for (int a = 0; a < curves[j].term_count; a += a == 0 ? 2 : 1) {
            fit->design[row * fit->columns + column_of(fit, j, a)] =
                tek_curve_term_at(&curves[j].terms[a], point);
        }
        if (j == 1) {
            fit->y[row].value += exact_f1 * point->x * point->x;
            continue;
        }
        polynomial term = finite_size_term(fit, j, point->x, fit->loops);
        for (int l = j; l <= fit->loops; l++) {
            fit->design[row_of(fit, l, i) * fit->columns + column_of(fit, j, 1)] = term.at[l + 2];
        }
    }
}

static bool lay_out(tek_running_fit *fit, const tek_curve *curves)
{
    for (int i = 0; i < curves[1].point_count; i++) {
        if (!curves[1].points[i].left_out) {
            fit->used++;
            fit->reference -= 0.5 * log(curves[1].points[i].x);
        }
    }
    fit->reference /= fit->used;
    for (int l = 1; l <= fit->loops; l++) {
        fit->columns += curves[l].term_count - (l == 1);
        fit->first_column[l + 1] = fit->columns;
    }
    fit->rows = fit->loops * fit->used;
    tek_arena *arena = fit->sampling->arena;
    size_t rows = (size_t)fit->rows, columns = (size_t)fit->columns;
    fit->points = tek_arena_take(arena, rows, sizeof *fit->points);
    fit->y = tek_arena_take(arena, rows, sizeof *fit->y);
    fit->design = tek_arena_take(arena, rows * columns, sizeof(double));
    fit->response = tek_arena_take(arena, rows * columns, sizeof(double));
    fit->leverage = tek_arena_take(arena, rows, sizeof(double));
    fit->terms = tek_arena_take(arena, columns, sizeof(double));
    fit->changes = tek_new_changes(fit->sampling, 1);
    return !arena->failed;
}

tek_running_fit *tek_running_fit_create(const tek_sampling *sampling, int loops,
                                        const tek_curve *curves, const tek_number *const *series,
                                        tek_beta_function beta)
{
    const tek_running_fit start = {.sampling = sampling, .beta = beta, .loops = loops};
    tek_running_fit *fit = tek_arena_copy(sampling->arena, &start, sizeof start);
    if (!fit || !lay_out(fit, curves)) {
        return NULL;
    }
    for (int ensemble = 0, i = 0; ensemble < curves[1].point_count; ensemble++) {
        if (!curves[1].points[ensemble].left_out) {
            pose_point(fit, curves, i++, ensemble, series[ensemble]);
        }
    }
    if (!tek_fit_response(fit->response, fit->rows, fit->columns, fit->design, fit->y)) {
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

static double *cleared_terms(const tek_running_fit *fit)
{
    return memset(fit->terms, 0, (size_t)fit->columns * sizeof *fit->terms);
}

/* known + sum_a terms[a] * unknown[a], less the point in row `less` unless that is -1. It gets the
 * error of a result of order ell. */
static tek_number combine(const tek_running_fit *fit, int ell, double known, const double *terms,
                          int less, double *changes)
{
    double leverage[TEK_MAX_ENSEMBLES];
    for (int row = 0; row < fit->rows; row++) {
        tek_term *point = &fit->points[row];
        point->weight = row == less ? -1 : 0;
        for (int a = 0; a < fit->columns; a++) {
            point->weight += terms[a] * fit->response[a * fit->rows + row];
        }
        known += point->weight * fit->y[row].value;
        leverage[point->ensemble] = fit->leverage[row_of(fit, ell, row / fit->loops)];
    }
    tek_number sum = tek_weighted_sum(fit->sampling, fit->points, fit->rows, leverage, changes);
    sum.value = known;
    return sum;
}

static tek_estimate evaluate(const tek_running_fit *fit, int ell, double known)
{
    return combine(fit, ell, known, fit->terms, -1, fit->changes).estimate;
}

tek_estimate tek_running_fit_at(const tek_running_fit *fit, int ell, double x)
{
    double *terms = cleared_terms(fit);
    terms[column_of(fit, ell, 0)] = 1;
    for (int j = 2; x > 0 && j <= ell; j++) {
        terms[column_of(fit, j, 1)] = finite_size_term(fit, j, x, ell).at[ell + 2];
    }
    return evaluate(fit, ell, ell == 1 ? -exact_f1 * x * x : 0);
}

tek_estimate tek_running_fit_term(const tek_running_fit *fit, int ell, int term)
{
    cleared_terms(fit)[column_of(fit, ell, term)] = 1;
    return evaluate(fit, ell, 0);
}

/* Runs the unknowns back to L = 1. */
static tek_estimate slope_of(const tek_running_fit *fit, int ell)
{
    double *terms = cleared_terms(fit);
    for (int j = 2; j <= ell; j++) {
        terms[column_of(fit, j, 1)] =
            -running_power(fit->beta, j, -fit->reference, ell).at[ell + 2];
    }
    return evaluate(fit, ell, ell == 1 ? -exact_f1 : 0);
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
    cleared_terms(fit)[column_of(fit, ell, 0)] = 1;
    order.limit = combine(fit, ell, 0, fit->terms, -1, changes);
    for (int row = 0; row < fit->rows; row++) {
        const tek_term *point = &fit->points[row];
        if (row % fit->loops == ell - 1) {
            order.weights[point->ensemble] = point->weight;
        }
        if (fabs(point->weight) * point->number->error > 0.1 * order.limit.error) {
            order.limit.marks |= point->number->marks;
        }
    }
    return order;
}
