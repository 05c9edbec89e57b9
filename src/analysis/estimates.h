/* Everything that is known about one ensemble once its rows have been read.
 *
 * An analysis has datasets, a dataset has components, and a component has a coefficient for each
 * order, as in observables/observable.h. Signs are the components': for a loop, a coefficient of
 * order j >= 1 is -w_j, so that order 2l is its W_l. A non-perturbative run has the one order 0.
 * What the rows cannot give is NaN. Where a dataset is measured only every n-th row, its
 * measurements take the place of rows. */
#ifndef TEK_ANALYSIS_ESTIMATES_H
#define TEK_ANALYSIS_ESTIMATES_H

#include <teknspt/analysis.h>

#include "analysis/verdict.h"
#include "observables/observable.h"
#include "stats/jackknife.h"
#include "stats/regression.h"

enum {
    TEK_PLANE_SETS = 3,
    TEK_HISTOGRAM_CELLS = 60,
    TEK_PLOTTED_LAGS = 64,
    TEK_MOST_FLOW_REFERENCES = 8
};

typedef struct {
    int64_t bin;  /* rows per jackknife bin; 0 takes it from each coefficient's autocorrelation */
    int64_t skip; /* rows of each chain to leave out beyond the thermalization */
    bool plain;   /* leave the controls out: every best estimate is the plain mean */
    bool plots;   /* also gather the tek_plot_data */
    /* Unless there are none, the result has only these Wilson loops. That changes no number. */
    int loop_count;
    tek_loop loops[TEK_MAX_LOOPS];
    /* The values of t^2 E / N that define the flow scales; none for the usual one. */
    int flow_reference_count;
    double flow_references[TEK_MOST_FLOW_REFERENCES];
} tek_analysis_options;

/* The most precise estimate of a coefficient's real part. */
typedef struct {
    double value, error;
    double dof; /* the degrees of freedom of error^2, which is uncertain by sqrt(2/dof) of itself */
    double gain; /* the plain mean's squared error over this one's */
} tek_best_estimate;

/* One order of a component. All but `imag` describe the real part. */
typedef struct {
    tek_estimate real, imag; /* plain means, with the jackknife's errors */
    int64_t bin, bins;       /* the jackknife's least rows per bin, and its number of bins */
    double dof;              /* of real.error^2: one less than the bins */
    tek_best_estimate best;  /* the plain mean, unless the controls do better */
    double *bin_means;       /* of a result: the best estimate in each of the shared bins */
    int regressor_count;     /* that the best estimate has subtracted: see analysis/control.h */
    tek_regressor *regressors;
    double gamma_error, gamma_dof;
    tek_estimate tau_int;                  /* in rows; 1/2 without autocorrelation */
    int64_t window;                        /* in rows */
    double q_value;                        /* of the agreement between chains; NaN for one chain */
    tek_estimate cumulants[TEK_CUMULANTS]; /* of a row: [0] is `real`, [1] the variance */
    double rms;                            /* of a row, about zero */

    /* It is the same in every sample, so its spread is only leak and round-off. Show it as 0 and
     * leave it out of fits and plots. A real dataset has a trivial imaginary part. */
    bool trivial, imag_trivial;
    /* The spectral ring's leak or round-off is not negligible here. Every output must say so. */
    bool inexact;
    tek_alarms alarms;
} tek_coefficient;

/* Order 2l over order 2l - 2, from the best estimates. */
typedef struct {
    tek_estimate ratio; /* NaN where the denominator is trivial */
    bool resolved;      /* the denominator is 3 errors from zero; if not, the error means little */
    bool inexact;
    tek_alarms alarms;
} tek_ratio;

/* What the plots of one coefficient's real part show. */
typedef struct {
    double *history; /* [history_count] of the dataset */

    /* rho[i] is the normalised autocorrelation at a distance of i * lag_step rows, of means over
     * `block` rows. Both are 1 unless the run is very long or very slow. */
    int lag_count;
    int64_t lag_step, block;
    tek_estimate rho[TEK_PLOTTED_LAGS];

    /* Cell i counts the rows from low + i * width to low + (i + 1) * width. All rows are in. */
    double low, width;
    int64_t histogram[TEK_HISTOGRAM_CELLS];
} tek_plot_data;

/* A point of a history is the mean over `rows` rows of a chain, from row `first` of its file. */
typedef struct {
    int chain; /* counts the chains that have rows, over all files */
    int64_t first, rows;
} tek_stretch;

/* Jackknife bins that are long enough for the slowest coefficient. All results that are measured in
 * every row have the same ones, so that their correlations can be found. */
typedef struct {
    int count;
    int64_t *rows; /* [bin] */
} tek_shared_bins;

typedef struct tek_dataset_estimate tek_dataset_estimate;

typedef struct {
    const tek_dataset_estimate *parent;
    int index;                     /* its number in parent->dataset, for observable.h */
    tek_component component;       /* its `whole` counts in parent->components */
    bool is_whole;                 /* it is not a part of another, as S1 is of all planes */
    double exact, exact_with_bias; /* order 2 at zero step size and at the run's, or NaN */
    tek_coefficient *coefficients; /* [order] */
    tek_ratio *ratios;             /* of a whole result: [l], for 2 <= l <= order/2 */
    tek_plot_data *plots;          /* of a whole result, with options.plots: [order] */
} tek_component_estimate;

/* The components that all pooled files have. Controls have none. */
struct tek_dataset_estimate {
    const tek_dataset *dataset;
    int chains;
    int64_t rows;
    int component_count;
    tek_component_estimate *components;
    tek_shared_bins bins;         /* of results only */
    int64_t fold_rows[TEK_FOLDS]; /* the rows in each fold of the controls' regression */
    int history_count;            /* with options.plots only */
    tek_stretch *history;         /* in the order of chain and row */
};

/* The paper's ansatz for the variance of a row, c (R T)^2 / N^2 * growth^order, fitted with c and
 * growth free. The paper has c = 0.0013 and growth = 2 - 1/sqrt(N), at gamma = 0.5. */
typedef struct {
    bool fitted; /* false with fewer than two orders */
    int lowest_order;
    tek_estimate c, growth;
    double scatter; /* the typical factor between a variance and the fit */
} tek_variance_ansatz;

/* chi(R,T) of analysis/creutz.h, from the best estimates over all planes. series[l] multiplies
 * lambda^l, for l = 1 .. order/2. A non-perturbative run has series[0], the ratio itself. */
typedef struct {
    tek_loop loop;
    tek_estimate series[TEK_MAX_ORDER / 2 + 1];
    bool inexact[TEK_MAX_ORDER / 2 + 1];
    tek_alarms alarms[TEK_MAX_ORDER / 2 + 1];
} tek_creutz_ratio;

/* It points into itself, and must not be copied. */
struct tek_analysis {
    tek_parameters parameters; /* of the first file, with only the loops of the options */
    tek_row_format format;
    tek_analysis_options options;
    int path_count;
    char **paths;
    uint64_t *seeds; /* [path_count] */
    int chains;      /* those that have rows to use */
    int64_t rows;    /* used, over all chains */
    int unused_chains;
    bool finished; /* every chain has all its rows */

    int dataset_count;
    tek_dataset_estimate datasets[TEK_MAX_DATASETS]; /* as in the pool */

    /* Of the Wilson loops. */
    int creutz_count;
    tek_creutz_ratio *creutz;
    tek_variance_ansatz ansatz;

    int health_count;
    tek_health_line health[TEK_MAX_HEALTH_LINES];
};

static inline bool tek_is_result(const tek_dataset *dataset)
{
    return dataset->observable->role == TEK_RESULT;
}

/* Each is NULL if there is none. The first gives the observable's first dataset, and the last also
 * takes a NULL dataset. */
const tek_dataset_estimate *tek_estimates_of(const tek_analysis *analysis,
                                             const tek_observable *observable);
const tek_dataset_estimate *tek_estimates_named(const tek_analysis *analysis, const char *name);
const tek_component_estimate *tek_component_named(const tek_dataset_estimate *dataset,
                                                  const char *name);

/* Frees what it points to. */
void tek_component_estimate_clear(tek_component_estimate *estimate);

/* The best estimate from all the shared bins but one. */
double tek_best_without_bin(const tek_dataset_estimate *dataset, const tek_coefficient *coefficient,
                            int bin);

enum { TEK_MOST_ARGUMENTS = 4, TEK_MOST_RESULTS = TEK_MAX_ORDER / 2 + 1 };

/* `series` is [argument][orders]. */
typedef void tek_series_function(const double *series, int orders, const void *context,
                                 double *results);

/* A function of the best estimates of a few components of one result, with jackknife errors that
 * know their correlations. A NULL argument, which the first must not be, is the series 1. */
void tek_jackknife_components(const tek_component_estimate *const *arguments, int argument_count,
                              tek_series_function *function, const void *context, int result_count,
                              tek_estimate *results);

/* Outputs list the orders of a loop from this one to parameters.order. */
static inline int tek_lowest_order(const tek_parameters *parameters)
{
    return tek_is_perturbative(parameters) ? 1 : 0;
}

/* The loop's number in parameters->loops, or -1. */
int tek_find_loop(const tek_parameters *parameters, tek_loop loop);

/* Shortcuts to the Wilson loops, which every run has. `loop` is a number in parameters.loops. */
const tek_component_estimate *tek_loop_at(const tek_analysis *analysis, int loop,
                                          tek_plane_set planes);

static inline tek_coefficient *tek_coefficient_at(const tek_analysis *analysis, int loop,
                                                  tek_plane_set planes, int order)
{
    return &tek_loop_at(analysis, loop, planes)->coefficients[order];
}

#endif
