/* Weighted least squares for a model that is linear in its parameters. */
#ifndef TEK_STATS_FIT_H
#define TEK_STATS_FIT_H

#include <stdbool.h>

#include "stats/estimate.h"

/* Fits data[i] = sum_a parameter[a] * design[i * terms + a] to independent points, and gives the
 * linear map from the data to the parameters: parameter[a] = sum_i response[a * points + i] *
 * data[i].value. False with fewer points than terms, terms that the points cannot tell apart, an
 * error that is not positive and finite, or too little memory. */
bool tek_fit_response(double *response, int points, int terms, const double *design,
                      const tek_estimate *data);

#endif
