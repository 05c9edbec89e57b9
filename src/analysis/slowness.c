#include "analysis/slowness.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { FEWEST_NEIGHBOURS = 5, MOST_NEIGHBOURS = 512 };

/* How often one coefficient may pass for slower than its neighbours when it is not. */
static const double chance_of_outlier = 1e-4;

static bool fluctuates(const tek_dataset_survey *survey, int component, int order)
{
    return survey->pooled->components[component].whole == component &&
           !tek_survey_column(survey, component, order)->trivial;
}

bool tek_has_signal(const tek_dataset_survey *survey, int component, int order)
{
    return fluctuates(survey, component, order) &&
           (order % 2 == 0 || !survey->pooled->components[component].odd_orders_vanish);
}

static double tau_of(const tek_dataset_survey *survey, const tek_column *column)
{
    const double too_long = 2 * (double)survey->pooled->rows / TEK_FEWEST_TAUS;
    return fmax(column->gamma.tau_int.value, column->gamma.resolved ? 0 : too_long);
}

/* Appends those of one order, if there is such an order, and returns the new count. */
static size_t gather_taus(const tek_dataset_survey *survey, int order, double *taus, size_t count)
{
    const bool exists = order >= 0 && order < survey->pooled->dataset->orders;
    for (int i = 0; exists && i < survey->pooled->component_count; i++) {
        if (count < MOST_NEIGHBOURS && fluctuates(survey, i, order)) {
            taus[count++] = tau_of(survey, tek_survey_column(survey, i, order));
        }
    }
    return count;
}

double tek_typical_tau(const tek_dataset_survey *survey, int order)
{
    double taus[MOST_NEIGHBOURS];
    size_t count = gather_taus(survey, order, taus, 0);
    for (int distance = 2; count < FEWEST_NEIGHBOURS && distance < survey->pooled->dataset->orders;
         distance += 2) {
        count = gather_taus(survey, order - distance, taus, count);
        count = gather_taus(survey, order + distance, taus, count);
    }
    return count > 0 ? fmax(gsl_stats_median(taus, 1, count), 0.5) : 0.5;
}

/* tau_int is a squared error in other units, and so scatters like chi^2 / dof. */
double tek_credible_tau(const tek_dataset_survey *survey, const tek_column *column, double typical)
{
    const double tau = tau_of(survey, column), dof = fmin(column->gamma.dof, 1e4);
    return tau > typical && gsl_cdf_chisq_Q(dof * tau / typical, dof) < chance_of_outlier ? tau
                                                                                          : typical;
}

/* The decay time of one order, averaged over the whole components; 1/2 where all are trivial. */
static double mean_decay(const tek_dataset_survey *survey, int order)
{
    double sum = 0;
    int count = 0;
    for (int i = 0; i < survey->pooled->component_count; i++) {
        if (fluctuates(survey, i, order)) {
            sum += tek_survey_column(survey, i, order)->gamma.decay;
            count++;
        }
    }
    return count > 0 ? sum / count : 0.5;
}

double tek_slowest_decay(const tek_dataset_survey *survey)
{
    double slowest = 0.5;
    for (int order = 0; order < survey->pooled->dataset->orders; order++) {
        const double typical = tek_typical_tau(survey, order), mean = mean_decay(survey, order);
        for (int i = 0; i < survey->pooled->component_count; i++) {
            const tek_column *column = tek_survey_column(survey, i, order);
            if (tek_has_signal(survey, i, order)) {
                const bool stands_out = tek_credible_tau(survey, column, typical) > typical;
                slowest = fmax(slowest, fmax(mean, stands_out ? column->gamma.decay : 0));
            }
        }
    }
    return slowest;
}
