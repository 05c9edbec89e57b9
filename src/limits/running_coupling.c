#include "limits/running_coupling.h"

#include <math.h>

#include "chain/bias.h"
#include "stats/power_series.h"

/* 1/lambda_MSbar(1/a) = 1/lambda + this + ..., from Lüscher and Weisz. */
static const double msbar_l0 = -0.16995599;

tek_lambda_series tek_lambda_itself(int loops)
{
    return (tek_lambda_series){loops, {0, 1}};
}

tek_lambda_series tek_lambda_series_product(const tek_lambda_series *a, const tek_lambda_series *b)
{
    tek_lambda_series product = {.loops = a->loops};
    tek_multiply_series(a->at, b->at, a->loops + 1, product.at);
    return product;
}

tek_lambda_series tek_polynomial_in(const tek_lambda_series *x, const double *c, int degree)
{
    tek_lambda_series sum = {.loops = x->loops};
    for (int power = degree; power >= 1; power--) {
        sum.at[0] += c[power];
        sum = tek_lambda_series_product(&sum, x);
    }
    return sum;
}

static tek_lambda_series derivative(const tek_lambda_series *series)
{
    tek_lambda_series slope = {.loops = series->loops};
    for (int l = 1; l <= series->loops; l++) {
        slope.at[l - 1] = l * series->at[l];
    }
    return slope;
}

/* b2 is that of Alles, Feo and Panagopoulos, hep-lat/9609025. */
tek_beta_function tek_lattice_beta_function(void)
{
    const double x = 16 * M_PI * M_PI;
    return (tek_beta_function){11 / (3 * x), 34 / (3 * x * x), -366.2 / (x * x * x)};
}

/* With 1/X = 1/lambda + l0 + l1 lambda + ... */
static tek_coupling coupling_of(tek_lambda_series x, double l0, double l1)
{
    tek_beta_function beta = tek_lattice_beta_function();
    beta.b2 += beta.b1 * l0 - beta.b0 * l1;
    return (tek_coupling){x, beta, exp((msbar_l0 - l0) / (2 * beta.b0))};
}

tek_coupling tek_bare_coupling(int loops)
{
    return coupling_of(tek_lambda_itself(loops), 0, 0);
}

tek_coupling tek_boosted_coupling(int loops)
{
    tek_lambda_series plaquette = {loops, {1}}, x = {.loops = loops};
    for (int l = 1; l <= loops; l++) {
        plaquette.at[l] = -tek_typical_plaquette(l);
    }
    tek_divide_series(tek_lambda_itself(loops).at, plaquette.at, loops + 1, x.at);
    return coupling_of(x, -tek_typical_plaquette(1), -tek_typical_plaquette(2));
}

tek_coupling tek_energy_coupling(int loops)
{
    tek_lambda_series x = {.loops = loops};
    const double w1 = tek_typical_plaquette(1), x2 = tek_typical_plaquette(2) / w1;
    for (int l = 1; l <= loops; l++) {
        x.at[l] = tek_typical_plaquette(l) / w1;
    }
    return coupling_of(x, -x2, x2 * x2 - tek_typical_plaquette(3) / w1);
}

tek_lambda_series tek_rate_of(const tek_coupling *coupling)
{
    const tek_lambda_series *x = &coupling->x;
    const double b[] = {0, 0, 2 * coupling->beta.b0, 2 * coupling->beta.b1, 2 * coupling->beta.b2};
    const tek_lambda_series of_x = tek_polynomial_in(x, b, 4);
    tek_lambda_series rate = {.loops = x->loops};
    tek_divide_series(of_x.at, derivative(x).at, x->loops + 1, rate.at);
    return rate;
}

tek_lambda_series tek_derivative_in_size(const tek_lambda_series *series,
                                         const tek_lambda_series *rate)
{
    const tek_lambda_series slope = derivative(series);
    return tek_lambda_series_product(&slope, rate);
}

/* Taylor's series in ln L ends, because each derivative raises the power of lambda. */
tek_lambda_series tek_run_series(const tek_lambda_series *series, const tek_lambda_series *rate,
                                 double log_size)
{
    tek_lambda_series sum = *series, term = *series;
    for (int n = 1; n < series->loops; n++) {
        term = tek_derivative_in_size(&term, rate);
        for (int l = 0; l <= series->loops; l++) {
            term.at[l] *= log_size / n;
            sum.at[l] += term.at[l];
        }
    }
    return sum;
}

double tek_renormalon_growth(int ell)
{
    const tek_beta_function beta = tek_lattice_beta_function();
    return pow(beta.b0 / 2, ell) * tgamma(ell + 2 * beta.b1 / (beta.b0 * beta.b0));
}

/* N_m is the usual normalisation in MS-bar, where C_F alpha = lambda / 8 pi. */
double tek_self_energy_growth(const tek_coupling *coupling, int ell)
{
    const double b0 = coupling->beta.b0, b1 = coupling->beta.b1, b = b1 / (2 * b0 * b0);
    const double next = (b1 * b1 - b0 * coupling->beta.b2) / (4 * pow(b0, 4));
    return pow(2 * b0, ell - 1) * tgamma(ell + b) / tgamma(1 + b) * (1 + next / (ell - 1 + b)) /
           (8 * M_PI * coupling->scale);
}
