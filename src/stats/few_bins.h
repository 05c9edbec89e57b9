/* What changes in a fit when the errors of its points were themselves estimated from few bins.
 * Such an error is often too small by chance, and the fit then gives that point too much weight. */
#ifndef TEK_STATS_FEW_BINS_H
#define TEK_STATS_FEW_BINS_H

/* One of the independent sources of a fitted number's error. */
typedef struct {
    double variance; /* what it adds to the squared error, if its own error is taken as exact */
    double leverage; /* how far the fit follows this source when it moves, from 0 to 1 */
    double dof;      /* the degrees of freedom of its squared error; INFINITY if that is exact */
} tek_error_source;

/* The error that covers the truth 68% of the time. */
double tek_few_bins_error(const tek_error_source *sources, int count);

/* The chance of a deviation of at least this many estimated errors, to either side. */
double tek_few_bins_tail(double deviation, double dof);

/* A point's term of a chi2 that has the usual distribution, or a smaller one. The residual is in
 * units of the point's error. */
double tek_few_bins_chi2(double residual, double leverage, double dof);

#endif
