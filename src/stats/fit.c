#include "stats/fit.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>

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

bool tek_fit_response(double *response, int points, int terms, const double *design,
                      const tek_estimate *data)
{
    for (int i = 0; i < points; i++) {
        double weighted = data[i].value / data[i].error;
        for (int a = 0; a < terms; a++) {
            weighted += design[i * terms + a] / data[i].error;
        }
        if (!(data[i].error > 0 && isfinite(data[i].error) && isfinite(weighted))) {
            return false;
        }
    }
    size_t rows = (size_t)points, columns = (size_t)terms;
    double *room = points < terms ? NULL : calloc((rows + columns + 3) * columns, sizeof *room);
    if (!room) {
        return false;
    }
    gsl_matrix_view u = gsl_matrix_view_array(room, rows, columns);
    bool inverted = invert(response, &u.matrix, room + rows * columns, design, data);
    free(room);
    return inverted;
}
