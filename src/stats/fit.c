#include "stats/fit.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/error.h"

/* Divides each row by its error and each column by its length, which goes to `scale`. Powers of a
 * small variable and data near 1e-20 then need no care. */
static void weigh(gsl_matrix *matrix, double *scale, const double *design, const tek_estimate *data)
{
    for (size_t a = 0; a < matrix->size2; a++) {
        scale[a] = 0;
        for (size_t i = 0; i < matrix->size1; i++) {
            scale[a] = hypot(scale[a], design[i * matrix->size2 + a] / data[i].error);
        }
        for (size_t i = 0; i < matrix->size1; i++) {
            double entry = design[i * matrix->size2 + a] / data[i].error;
            gsl_matrix_set(matrix, i, a, scale[a] > 0 ? entry / scale[a] : 0);
        }
    }
}

/* With the weighted design U S V^T, the parameters are V S^-1 U^T times the weighted data. */
static bool invert(double *response, gsl_matrix *u, double *room, const double *design,
                   const tek_estimate *data)
{
    size_t points = u->size1, terms = u->size2;
    double *scale = room, *s = room + terms, *v = room + 3 * terms;
    gsl_matrix_view v_view = gsl_matrix_view_array(v, terms, terms);
    gsl_vector_view s_view = gsl_vector_view_array(s, terms);
    gsl_vector_view work = gsl_vector_view_array(room + 2 * terms, terms);
    weigh(u, scale, design, data);
    if (gsl_linalg_SV_decomp(u, &v_view.matrix, &s_view.vector, &work.vector) != GSL_SUCCESS ||
        !(s[terms - 1] > 1e-13 * s[0])) {
        return false;
    }
    for (size_t a = 0; a < terms; a++) {
        for (size_t i = 0; i < points; i++) {
            double sum = 0;
            for (size_t k = 0; k < terms; k++) {
                sum += v[a * terms + k] * gsl_matrix_get(u, i, k) / s[k];
            }
            response[a * points + i] = sum / scale[a] / data[i].error;
        }
    }
    return true;
}

tek_status tek_fit_response(double *response, int points, int terms, const double *design,
                            const tek_estimate *data, tek_error *error)
{
    if (points < terms) {
        return tek_fail(error, TEK_BAD_INPUT, "%d points are too few to fit %d parameters", points,
                        terms);
    }
    for (int i = 0; i < points; i++) {
        double weighted = data[i].value / data[i].error;
        for (int a = 0; a < terms; a++) {
            weighted += design[i * terms + a] / data[i].error;
        }
        if (!(data[i].error > 0 && isfinite(data[i].error) && isfinite(weighted))) {
            return tek_fail(error, TEK_BAD_INPUT, "cannot fit a point %g with the error %g",
                            data[i].value, data[i].error);
        }
    }
    size_t rows = (size_t)points, columns = (size_t)terms;
    double *room = calloc((rows + columns + 3) * columns, sizeof *room);
    if (!room) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    gsl_matrix_view u = gsl_matrix_view_array(room, rows, columns);
    bool inverted = invert(response, &u.matrix, room + rows * columns, design, data);
    free(room);
    return inverted ? TEK_OK
                    : tek_fail(error, TEK_BAD_INPUT,
                               "the points do not fix all %d parameters of the fit", terms);
}

static void apply_response(tek_fit *fit, int points, const double *response, const double *design,
                           const tek_estimate *data)
{
    for (int a = 0; a < fit->terms; a++) {
        for (int i = 0; i < points; i++) {
            double weight = response[a * points + i];
            fit->parameter[a].value += weight * data[i].value;
            for (int b = 0; b < fit->terms; b++) {
                fit->covariance[a][b] += weight * response[b * points + i] * pow(data[i].error, 2);
            }
        }
        fit->parameter[a].error = sqrt(fit->covariance[a][a]);
    }
    for (int i = 0; i < points; i++) {
        double model = tek_fit_evaluate(fit, &design[i * fit->terms]).value;
        fit->chi2 += pow((data[i].value - model) / data[i].error, 2);
    }
}

tek_status tek_fit_linear(tek_fit *fit, int points, int terms, const double *design,
                          const tek_estimate *data, tek_error *error)
{
    if (terms < 1 || terms > TEK_MAX_FIT_TERMS) {
        return tek_fail(error, TEK_BAD_INPUT, "a fit has 1 to %d parameters, not %d",
                        TEK_MAX_FIT_TERMS, terms);
    }
    double *response = calloc((size_t)points * (size_t)terms + 1, sizeof *response);
    if (!response) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    tek_status status = tek_fit_response(response, points, terms, design, data, error);
    if (status == TEK_OK) {
        *fit = (tek_fit){.terms = terms, .dof = points - terms};
        apply_response(fit, points, response, design, data);
    }
    free(response);
    return status;
}

tek_status tek_fit_line(tek_fit *fit, int points, const double *x, const tek_estimate *data,
                        tek_error *error)
{
    double *design = calloc(2 * (size_t)points + 1, sizeof *design);
    if (!design) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    for (int i = 0; i < points; i++) {
        design[2 * i] = 1;
        design[2 * i + 1] = x[i];
    }
    tek_status status = tek_fit_linear(fit, points, 2, design, data, error);
    free(design);
    return status;
}

tek_estimate tek_fit_evaluate(const tek_fit *fit, const double *terms)
{
    double value = 0, variance = 0;
    for (int a = 0; a < fit->terms; a++) {
        value += fit->parameter[a].value * terms[a];
        for (int b = 0; b < fit->terms; b++) {
            variance += terms[a] * fit->covariance[a][b] * terms[b];
        }
    }
    return (tek_estimate){value, sqrt(fmax(variance, 0))};
}
