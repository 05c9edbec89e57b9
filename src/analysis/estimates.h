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

#include "derived/derived.h"
#include "stats/jackknife.h"
#include "stats/regression.h"

enum { TEK_PLANE_SETS = 3, TEK_HISTOGRAM_CELLS = 60, TEK_PLOTTED_LAGS = 64 };

typedef struct {
    int64_t bin;  /* rows per jackknife bin; 0 takes it from the autocorrelation */
    int64_t skip; /* rows of each chain to leave out beyond the thermalization */
    bool plain;   /* leave the controls out: every best estimate is the plain mean */
    bool plots;   /* also gather the tek_plot_data */
    /* Unless there are none, only these Wilson loops are shown. That changes no number. */
    int loop_count;
    tek_loop loops[TEK_MAX_LOOPS];
    bool has_chosen_orders, chosen_orders[TEK_MAX_ORDER + 1]; /* for tables and figures */
    bool
        is_for_fit; /* which checks the options and makes the sums, and calls tek_analysis_derive */
    tek_derived_options derived; /* its `is_plain` follows `plain` */
} tek_analysis_options;

/* One order of a component. All but `imag` describe the real part. */
typedef struct {
    tek_estimate real, imag; /* plain means, with the jackknife's errors */
    int64_t bin, bins;       /* the jackknife's least rows per bin, and its number of bins */
    double dof;              /* of real.error^2: one less than the bins */
    tek_number *best;        /* in the table: the plain mean, unless the controls do better */
    double gain;             /* the plain mean's squared error over the best estimate's */
    int regressor_count;     /* that the best estimate has subtracted: see analysis/control.h */
    tek_regressor *regressors;
    double gamma_error, gamma_dof;
    tek_estimate tau_int;                  /* in rows; 1/2 without autocorrelation */
    int64_t window;                        /* in rows */
    double q_value;                        /* of the agreement between chains; NaN for one chain */
    tek_estimate cumulants[TEK_CUMULANTS]; /* of a row: [0] is `real`, [1] the variance */
    double rms;                            /* of a row, about zero */

    /* It is the same in every sample, so its spread is only leak and round-off. Its best estimate
     * is exact. A real dataset has a trivial imaginary part. */
    bool trivial, imag_trivial;

    /* In a fit with twins: `best` has lost this step-size bias, and this twin has measured it. */
    bool is_at_zero_step;
    double step_bias;
    const struct tek_twin *twin;
} tek_coefficient;

/* For scripts, which get the measured round-off of a trivial coefficient. */
static inline tek_estimate tek_reported_best(const tek_coefficient *c)
{
    return c->trivial ? c->real : c->best->estimate;
}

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

typedef struct tek_dataset_estimate tek_dataset_estimate;

typedef struct tek_component_estimate {
    const tek_dataset_estimate *parent;
    tek_component component;
    tek_result *result;            /* in the table, unless it is a diagnostic */
    double exact_with_bias;        /* order 2 at the run's step size, or NaN */
    tek_coefficient *coefficients; /* [order] */
    tek_plot_data *plots;          /* of a whole result, with options.plots: [order] */
} tek_component_estimate;

/* The components that all pooled files have. Controls have none. */
struct tek_dataset_estimate {
    const tek_dataset *dataset;
    int chains;
    int64_t rows;
    tek_result_list *list;
    int component_count;
    tek_component_estimate *components;
    int64_t *bin_rows; /* [bin]: its measurements in each of the bins of analysis/bins.h */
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

/* It points into itself, and must not be copied. */
struct tek_analysis {
    tek_parameters parameters; /* of the first file */
    tek_row_format format;
    tek_analysis_options options;
    int path_count;
    const char **paths;
    uint64_t *seeds; /* [path_count] */
    int chains;      /* those that have rows to use */
    int64_t rows;    /* used, over all chains */
    int unused_chains;
    bool finished; /* every chain has all its rows */

    int dataset_count;
    tek_dataset_estimate datasets[TEK_MAX_DATASETS]; /* as in the pool */

    tek_variance_ansatz ansatz; /* of the Wilson loops */

    tek_result_table table; /* the best estimates, what is derived from them, and the health */
};

static inline bool tek_is_result(const tek_dataset *dataset)
{
    return dataset->observable->role == TEK_RESULT;
}

/* Each is NULL if there is none. The first gives the observable's first dataset. */
const tek_dataset_estimate *tek_estimates_of(const tek_analysis *analysis,
                                             const tek_observable *observable);
const tek_dataset_estimate *tek_estimates_named(const tek_analysis *analysis, const char *name);

bool tek_measures_loop(const tek_parameters *parameters, tek_loop loop);

/* Shortcuts to the Wilson loops that all files have, of which there is at least one. They are
 * numbered in the order of the first file, and tek_find_loop() gives -1 for any other. */
int tek_loop_count(const tek_analysis *analysis);
int tek_find_loop(const tek_analysis *analysis, tek_loop loop);
const tek_component_estimate *tek_loop_at(const tek_analysis *analysis, int loop,
                                          tek_plane_set planes);

static inline tek_coefficient *tek_coefficient_at(const tek_analysis *analysis, int loop,
                                                  tek_plane_set planes, int order)
{
    return &tek_loop_at(analysis, loop, planes)->coefficients[order];
}

#endif
