#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "analysis/bins.h"

enum { FEWEST_NEIGHBOURS = 5, MOST_NEIGHBOURS = 512 };

/* How often one coefficient may pass for slower than its neighbours when it is not. */
static const double chance_of_outlier = 1e-4;

static bool fluctuates(const tek_dataset_histories *histories, int component, int order)
{
    return histories->pooled->components[component].whole == component &&
           !tek_column_of(histories, component, order)->trivial;
}

bool tek_has_signal(const tek_dataset_histories *histories, int component, int order)
{
    return fluctuates(histories, component, order) &&
           (order % 2 == 0 || !histories->pooled->components[component].odd_orders_vanish);
}

static double tau_of(const tek_dataset_histories *histories, const tek_column *column)
{
    const double too_long = 2 * (double)histories->pooled->rows / TEK_FEWEST_TAUS;
    return fmax(column->gamma.tau_int.value, column->gamma.resolved ? 0 : too_long);
}

/* Appends those of one order, if there is such an order, and returns the new count. */
static size_t gather_taus(const tek_dataset_histories *histories, int order, double *taus,
                          size_t count)
{
    const bool exists = order >= 0 && order < histories->pooled->dataset->orders;
    for (int i = 0; exists && i < histories->pooled->component_count; i++) {
        if (count < MOST_NEIGHBOURS && fluctuates(histories, i, order)) {
            taus[count++] = tau_of(histories, tek_column_of(histories, i, order));
        }
    }
    return count;
}

double tek_typical_tau(const tek_dataset_histories *histories, int order)
{
    double taus[MOST_NEIGHBOURS];
    size_t count = gather_taus(histories, order, taus, 0);
    for (int distance = 2;
         count < FEWEST_NEIGHBOURS && distance < histories->pooled->dataset->orders;
         distance += 2) {
        count = gather_taus(histories, order - distance, taus, count);
        count = gather_taus(histories, order + distance, taus, count);
    }
    return count > 0 ? fmax(gsl_stats_median(taus, 1, count), 0.5) : 0.5;
}

/* tau_int is a squared error in other units, and so scatters like chi^2 / dof. */
double tek_credible_tau(const tek_dataset_histories *histories, const tek_column *column,
                        double typical)
{
    const double tau = tau_of(histories, column), dof = fmin(column->gamma.dof, 1e4);
    return tau > typical && gsl_cdf_chisq_Q(dof * tau / typical, dof) < chance_of_outlier ? tau
                                                                                          : typical;
}

/* The decay time of one order, averaged over the whole components; 1/2 where all are trivial. */
static double mean_decay(const tek_dataset_histories *histories, int order)
{
    double sum = 0;
    int count = 0;
    for (int i = 0; i < histories->pooled->component_count; i++) {
        if (fluctuates(histories, i, order)) {
            sum += tek_column_of(histories, i, order)->gamma.decay;
            count++;
        }
    }
    return count > 0 ? sum / count : 0.5;
}

double tek_slowest_decay(const tek_dataset_histories *histories)
{
    double slowest = 0.5;
    for (int order = 0; order < histories->pooled->dataset->orders; order++) {
        const double typical = tek_typical_tau(histories, order),
                     mean = mean_decay(histories, order);
        for (int i = 0; i < histories->pooled->component_count; i++) {
            const tek_column *column = tek_column_of(histories, i, order);
            if (tek_has_signal(histories, i, order)) {
                const bool stands_out = tek_credible_tau(histories, column, typical) > typical;
                slowest = fmax(slowest, fmax(mean, stands_out ? column->gamma.decay : 0));
            }
        }
    }
    return slowest;
}
