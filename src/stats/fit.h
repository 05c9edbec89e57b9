/* Weighted least squares for a model that is linear in its parameters. */
#ifndef TEK_STATS_FIT_H
#define TEK_STATS_FIT_H

#include <teknspt/status.h>

#include "stats/estimate.h"

enum { TEK_MAX_FIT_TERMS = 16 };

/* The errors follow from those of the data; they are not rescaled by chi2. */
typedef struct {
    int terms;
    tek_estimate parameter[TEK_MAX_FIT_TERMS];
    double covariance[TEK_MAX_FIT_TERMS][TEK_MAX_FIT_TERMS];
    double chi2;
    int dof;
} tek_fit;

/* Fits data[i] = sum_a parameter[a] * design[i * terms + a] to independent points. Fewer points
 * than terms, terms that the points cannot tell apart, or an error that is not positive and finite
 * is TEK_BAD_INPUT. */
tek_status tek_fit_linear(tek_fit *fit, int points, int terms, const double *design,
                          const tek_estimate *data, tek_error *error);

/* The same fit, for any positive number of terms, as the linear map from the data to the
 * parameters: parameter[a] = sum_i response[a * points + i] * data[i].value. */
tek_status tek_fit_response(double *response, int points, int terms, const double *design,
                            const tek_estimate *data, tek_error *error);

/* The fit of data[i] = parameter[0] + parameter[1] * x[i]. */
tek_status tek_fit_line(tek_fit *fit, int points, const double *x, const tek_estimate *data,
                        tek_error *error);

/* The fitted model and its error where its terms have these values. */
tek_estimate tek_fit_evaluate(const tek_fit *fit, const double *terms);

#endif
