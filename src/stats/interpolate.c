#include "stats/interpolate.h"

#include <gsl/gsl_poly.h>

tek_stencil tek_stencil_around(const double *x, int count, double at, int most)
{
    const int taken = count < most ? count : most;
    int first = 0;
    while (first + taken < count && x[first + taken / 2] <= at) {
        first++;
    }
    return (tek_stencil){first, taken};
}

tek_interpolated tek_interpolate(const double *x, const double *y, int count, double at)
{
    double differences[TEK_MOST_NODES], taylor[TEK_MOST_NODES] = {0}, work[TEK_MOST_NODES];
    gsl_poly_dd_init(differences, x, y, (size_t)count);
    gsl_poly_dd_taylor(taylor, at, differences, x, (size_t)count, work);
    return (tek_interpolated){taylor[0], taylor[1]};
}
