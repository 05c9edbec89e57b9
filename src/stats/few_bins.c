#include "stats/few_bins.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static double usable(double dof)
{
    return fmin(fmax(dof, 1), 1e6);
}

/* To first order in 1/dof, noisy weights add 4 (1 - leverage)/dof of each source's variance (Meier,
 * 1953). An error that came out low also raises the leverage, so that is taken at a wider error.
 * This form of the higher orders was chosen by simulation. */
static double widened_variance(const tek_error_source *source)
{
    double dof = usable(source->dof);
    double rest = pow(1 + 2 / dof, 2) * fmax(1 - source->leverage, 0);
    return source->variance * pow(1 + 2 * rest / (source->leverage + rest) / dof, 2);
}

/* The sum follows Student's distribution, with the degrees of freedom of Welch and Satterthwaite.
 */
double tek_few_bins_error(const tek_error_source *sources, int count)
{
    double variance = 0;
    for (int i = 0; i < count; i++) {
        variance += sources[i].variance;
    }
    if (!(variance > 0 && isfinite(variance))) {
        return variance;
    }
    double widened = 0, inverse_dof = 0;
    for (int i = 0; i < count; i++) {
        widened += widened_variance(&sources[i]);
        inverse_dof += pow(sources[i].variance / variance, 2) / fmax(sources[i].dof, 1);
    }
    return inverse_dof == 0 ? sqrt(variance)
                            : sqrt(widened) * gsl_cdf_tdist_Qinv(gsl_cdf_ugaussian_Q(1),
                                                                 usable(1 / inverse_dof));
}

double tek_few_bins_tail(double deviation, double dof)
{
    return 2 * gsl_cdf_tdist_Q(fmin(fabs(deviation), 1e100), usable(dof));
}

/* A residual has 1 - leverage of its point's variance. It is replaced by the normal deviate that is
 * as unlikely. */
double tek_few_bins_chi2(double residual, double leverage, double dof)
{
    double share = fmax(1 - leverage, 1e-12);
    double tail = tek_few_bins_tail(residual / sqrt(share), dof);
    return share * pow(gsl_cdf_ugaussian_Qinv(fmax(tail / 2, 1e-300)), 2);
}
